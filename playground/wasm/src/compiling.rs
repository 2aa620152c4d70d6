//! The compiler at one step. Of each long list, the page gets the end.

use pl0_compiler::trace::{Action, Instruction};
use pl0_tools::replay::{Buffer, Flushed, Name, Recording};

use crate::code::Code;
use crate::editor::Editor;
use crate::protocol::reply::{self, BufferRow, Change, Excerpt, Hook, Scene, Scope, Tail};

const MOST_NAMES: usize = 200;
const MOST_RULES: usize = 40;
const MOST_CONSTANTS: usize = 100;
const MOST_BUFFERS: usize = 3;
const MOST_INSTRUCTIONS: usize = 120;
const MOST_FLUSHED: usize = 30;
const MOST_BYTES: usize = 24;

/// `code` is that of the same source, if it has no errors.
pub fn scene(recording: &Recording, step: usize, editor: &Editor, code: Option<&Code>) -> Scene {
    let (scene, event) = (recording.scene(step), recording.event(step));
    let action = event.map(|event| &event.action);
    let touched = match action {
        Some(Action::Emit(instruction) | Action::Patch(instruction)) => Some(instruction),
        _ => None,
    };
    let token = |span| Excerpt {
        range: editor.range(span),
        text: editor.document.text(span).chars().take(60).collect(),
    };
    let title = |procedure| match recording.procedure_name(procedure) {
        Some(name) => name,
        None if procedure == 0 => "main".to_owned(),
        None => format!("procedure {procedure}"),
    };
    let scope = |&(start, procedure)| Scope { start, procedure, title: title(procedure) };
    let buffers = scene.buffers.iter().skip(scene.buffers.len().saturating_sub(MOST_BUFFERS));
    let open = scene.buffers.last().map(|own| (own.procedure, own.instructions.len() - 1));
    let latest = open.or(scene.flushed.last().map(|own| (own.procedure, 0)));
    Scene {
        step,
        steps: recording.steps(),
        sentence: recording.sentence(step),
        change: action.map(change),
        line: event.map(|_| recording.line(step)),
        row: touched.and_then(|at| code?.row_in(at.procedure, at.index)),
        latest_row: latest.and_then(|(procedure, index)| code?.row_in(procedure, index)),
        token: scene.token.map(token),
        hook: scene.hook.map(|hook| Hook { name: hook.name, lecture_name: hook.lecture_name }),
        rules: end_of(&scene.rules, MOST_RULES, |&rule| rule),
        names: end_of(&scene.names, MOST_NAMES, name),
        scopes: scene.scopes.iter().map(scope).collect(),
        constants: end_of(&scene.constants, MOST_CONSTANTS, i64::to_string),
        buffers: buffers.map(|own| buffer(own, title(own.procedure), touched)).collect(),
        flushed: end_of(&scene.flushed, MOST_FLUSHED, |own| flushed(own, title(own.procedure))),
        flushed_procedures: scene.flushed.iter().map(|own| own.procedure).collect(),
        drawing: None,
        error: None,
    }
}

pub fn end_of<T, Item>(items: &[T], most: usize, describe: impl Fn(&T) -> Item) -> Tail<Item> {
    let skipped = items.len().saturating_sub(most);
    Tail { skipped, items: items[skipped..].iter().map(describe).collect() }
}

fn change(action: &Action) -> Change {
    match action {
        Action::Token(_) => Change::Token,
        Action::Hook(_) => Change::Hook,
        Action::OpenScope { .. } => Change::Scope,
        Action::PushName { .. } => Change::Name,
        Action::CutScope { .. } => Change::Cut,
        Action::PoolConstant { .. } => Change::Constant,
        Action::Flush { .. } => Change::Flush,
        _ => Change::Code,
    }
}

fn name(name: &Name<'_>) -> reply::Name {
    reply::Name { signature: name.signature.into(), placement: name.placement.into() }
}

/// The rows up to a little after the `touched` one, or else the last.
fn buffer(buffer: &Buffer<'_>, title: String, touched: Option<&Instruction>) -> reply::Buffer {
    let touched = touched.filter(|at| at.procedure == buffer.procedure).map(|at| at.index);
    let length = buffer.instructions.len();
    let end = touched.map_or(length, |index| length.min(index + MOST_INSTRUCTIONS));
    let start = end.saturating_sub(MOST_INSTRUCTIONS);
    // A patch can shorten an instruction, so offsets are added up afresh.
    let mut offset: usize = buffer.instructions[..start].iter().map(|(each, _)| each.size).sum();
    let row = |&(instruction, text): &(&Instruction, Option<&str>)| {
        let operands = match (text, instruction.target) {
            (Some(text), _) => format!("\"{}\"", pl0_format::escape(text)),
            (_, Some(target)) => format!("→ +{target:04X}"),
            _ => instruction.operand_text(),
        };
        offset += instruction.size;
        BufferRow {
            offset: offset - instruction.size,
            name: instruction.opcode.name(),
            operands: instruction.operands.is_some().then_some(operands),
            is_touched: touched == Some(instruction.index),
        }
    };
    let items = buffer.instructions[start..end].iter().map(row).collect();
    reply::Buffer { procedure: buffer.procedure, title, length, skipped: start, items }
}

fn flushed(flushed: &Flushed<'_>, title: String) -> reply::Flushed {
    let length = flushed.bytes.len();
    reply::Flushed { title, length, bytes: flushed.bytes[..length.min(MOST_BYTES)].into() }
}
