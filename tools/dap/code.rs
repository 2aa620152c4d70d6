//! The calls in progress, and the instructions. An instruction's address is its offset in the listing.

use pl0_format::CodeFile;
use pl0_tools::inspect::Frame;
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Reply;
use super::session::Session;

/// In one reply. A recursion may be millions of calls deep.
const MOST_FRAMES: usize = 1000;
const MOST_INSTRUCTIONS: i64 = 100_000;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StackTrace {
    start_frame: Option<usize>,
    levels: Option<usize>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Disassemble {
    memory_reference: String,
    offset: Option<i64>,
    instruction_offset: Option<i32>,
    instruction_count: u32,
}

pub fn address_of(file: &CodeFile, instruction: usize) -> String {
    format!("0x{:04X}", file.instructions()[instruction].offset())
}

/// So many `bytes` after an address.
pub fn offset_at(address: &str, bytes: Option<i64>) -> Reply<usize> {
    let start = match address.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => address.parse(),
    };
    let offset =
        start.ok().and_then(|start| start.checked_add(bytes.unwrap_or(0))?.try_into().ok());
    Ok(offset.ok_or("this is no address in the code")?)
}

impl Session {
    /// A frame's identifier is its depth plus 1. Without one, the running call is meant.
    pub fn frame(&self, id: Option<usize>) -> Reply<Frame> {
        let inspector = self.debugger.inspector();
        let frame = id.map_or(Some(inspector.running()), |id| inspector.frame(id.checked_sub(1)?));
        Ok(frame.ok_or("there is no such frame")?)
    }

    pub fn stack_trace(&self, wanted: StackTrace, column: u32) -> Reply {
        let (inspector, machine) = (self.debugger.inspector(), self.debugger.machine());
        let file = self.file();
        let describe = |frame: Frame| {
            let mut facts = json!({
                "id": frame.depth + 1, "name": file.procedure_name(frame.procedure), "line": 0, "column": 0,
                "instructionPointerReference": address_of(file, frame.instruction),
            });
            if let Some((source, line)) = self.sources.position(frame.line) {
                facts["source"] = source;
                facts["line"] = line.into();
                facts["column"] = column.into();
            }
            facts
        };
        let most =
            wanted.levels.filter(|&levels| levels > 0).unwrap_or(MOST_FRAMES).min(MOST_FRAMES);
        let depths = (0..=machine.depth()).rev().skip(wanted.start_frame.unwrap_or(0)).take(most);
        let frames: Vec<Value> =
            depths.filter_map(|depth| inspector.frame(depth)).map(describe).collect();
        Ok(json!({"stackFrames": frames, "totalFrames": machine.depth() + 1}))
    }

    pub fn disassemble(&self, wanted: Disassemble) -> Reply {
        let (file, count) = (self.file(), i64::from(wanted.instruction_count));
        if count > MOST_INSTRUCTIONS {
            return Err(format!("at most {MOST_INSTRUCTIONS} instructions can be listed at once"));
        }
        let offset = offset_at(&wanted.memory_reference, wanted.offset)?;
        let before = file.instructions().partition_point(|each| each.offset() < offset);
        let first = before as i64 + i64::from(wanted.instruction_offset.unwrap_or(0));
        let describe = |index: usize| {
            let comment = file.instruction_comment(index).map(|comment| format!("  ; {comment}"));
            let mut facts = json!({
                "address": address_of(file, index),
                "instruction": file.instruction_text(index) + &comment.unwrap_or_default(),
                "symbol": file.procedure_name(file.procedure_at(index).number),
            });
            if let Some((source, line)) = self.sources.position(file.instruction_line(index)) {
                facts["location"] = source;
                facts["line"] = line.into();
            }
            facts
        };
        // The protocol wants as many as were asked for, even outside the code.
        let row = |index: i64| match usize::try_from(index) {
            Ok(index) if index < file.instructions().len() => describe(index),
            _ => json!({"address": "-1", "instruction": "", "presentationHint": "invalid"}),
        };
        Ok(json!({"instructions": Value::from_iter((first..first + count).map(row))}))
    }
}
