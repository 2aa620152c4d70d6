//! The events of a compile as JSON. `docs/commands.md` describes the fields.

use pl0_compiler::Source;
use pl0_compiler::trace::{Action, Event, Instruction};
use serde_json::{Value, json};

use super::position::located;
use crate::wording::noun_for;

/// An event of compiling `source`, as an object on one line.
pub fn event_as_json(source: &Source, event: &Event) -> String {
    let fields = match &event.action {
        Action::Token(class) => {
            let text = &source.text()[event.span.range()];
            json!({"event": "token", "class": noun_for(*class), "text": text})
        }
        Action::EnterRule(rule) => json!({"event": "enter", "rule": rule}),
        Action::LeaveRule(rule) => json!({"event": "leave", "rule": rule}),
        Action::Hook(hook) => {
            json!({"event": "hook", "hook": hook.name, "lecture": hook.lecture_name})
        }
        Action::OpenScope { procedure, .. } => json!({"event": "scope", "procedure": procedure}),
        Action::PushName { index, name, signature, placement, .. } => json!({
            "event": "name", "index": index, "name": name,
            "signature": signature, "placement": placement,
        }),
        Action::CutScope { kept, dropped, .. } => {
            json!({"event": "cut", "kept": kept, "dropped": dropped})
        }
        Action::PoolConstant { index, value, .. } => {
            json!({"event": "constant", "index": index, "value": value})
        }
        Action::Emit(instruction) => code("emit", instruction),
        Action::Patch(instruction) => code("patch", instruction),
        Action::Flush { procedure, offset, bytes, .. } => json!({
            "event": "flush", "procedure": procedure, "offset": offset, "length": bytes.len(),
        }),
        Action::Drop { procedure, .. } => json!({"event": "drop", "procedure": procedure}),
        Action::Link(placement) => {
            let ends = |range: &std::ops::Range<usize>| [range.start, range.end];
            json!({
                "event": "link", "module": placement.module,
                "procedures": ends(&placement.procedures), "variables": ends(&placement.variables),
                "constants": ends(&placement.constants), "offsets": ends(&placement.offsets),
            })
        }
        _ => json!({"event": "other"}),
    };
    located(source, event.span, fields).to_string()
}

fn code(event: &str, instruction: &Instruction) -> Value {
    let Instruction { procedure, index, offset, opcode, operands, target, text, .. } = instruction;
    json!({
        "event": event, "procedure": procedure, "index": index, "offset": offset,
        "opcode": *opcode as u8, "name": opcode.name(),
        "operands": operands, "target": target, "text": text,
    })
}
