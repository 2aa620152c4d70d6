//! The compiler at one step. Of each long list, the page gets the end.

use pl0_compiler::trace::{Action, Instruction};
use pl0_tools::replay::{Buffer, Flushed, Name, Recording};
use serde_json::{Value, json};

use crate::code::Code;
use crate::editor::Editor;

const MOST_NAMES: usize = 200;
const MOST_RULES: usize = 40;
const MOST_CONSTANTS: usize = 100;
const MOST_BUFFERS: usize = 3;
const MOST_INSTRUCTIONS: usize = 120;
const MOST_FLUSHED: usize = 30;
const MOST_BYTES: usize = 24;

/// `code` is that of the same source, if it has no errors.
pub fn scene(recording: &Recording, step: usize, editor: &Editor, code: Option<&Code>) -> Value {
    let (scene, event) = (recording.scene(step), recording.event(step));
    let action = event.map(|event| &event.action);
    let touched = match action {
        Some(Action::Emit(instruction) | Action::Patch(instruction)) => Some(instruction),
        _ => None,
    };
    let token = scene.token.map(|span| json!({"place": editor.place(span), "text": editor.document.text(span).chars().take(60).collect::<String>()}));
    let hook = scene.hook.map(|hook| json!({"name": hook.name, "lectureName": hook.lecture_name}));
    let title = |procedure| match recording.procedure_name(procedure) {
        Some(name) => name,
        None if procedure == 0 => "main".to_owned(),
        None => format!("procedure {procedure}"),
    };
    let scope = |&(start, procedure)| json!({"start": start, "procedure": procedure, "title": title(procedure)});
    let buffers =
        scene.buffers.iter().map(|buffer| self::buffer(buffer, &title(buffer.procedure), touched));
    let open = scene.buffers.last().map(|own| (own.procedure, own.instructions.len() - 1));
    let latest = open.or(scene.flushed.last().map(|own| (own.procedure, 0)));
    json!({
        "step": step, "steps": recording.steps(), "sentence": recording.sentence(step),
        "change": action.map(change), "line": event.map(|_| recording.line(step)),
        "row": touched.and_then(|at| code?.row_in(at.procedure, at.index)),
        "latestRow": latest.and_then(|(procedure, index)| code?.row_in(procedure, index)),
        "token": token, "hook": hook,
        "rules": end_of(&scene.rules, MOST_RULES, |&rule| rule.into()),
        "names": end_of(&scene.names, MOST_NAMES, name),
        "scopes": Value::from_iter(scene.scopes.iter().map(scope)),
        "constants": end_of(&scene.constants, MOST_CONSTANTS, |value| value.to_string().into()),
        "buffers": Value::from_iter(buffers.skip(scene.buffers.len().saturating_sub(MOST_BUFFERS))),
        "flushed": end_of(&scene.flushed, MOST_FLUSHED, |own| flushed(own, &title(own.procedure))),
        "flushedProcedures": Value::from_iter(scene.flushed.iter().map(|own| own.procedure)),
    })
}

fn end_of<T>(items: &[T], most: usize, describe: impl Fn(&T) -> Value) -> Value {
    let skipped = items.len().saturating_sub(most);
    json!({"skipped": skipped, "items": Value::from_iter(items[skipped..].iter().map(describe))})
}

/// Which part of the scene a step has changed.
fn change(action: &Action) -> &'static str {
    match action {
        Action::Token(_) => "token",
        Action::Hook(_) => "hook",
        Action::OpenScope { .. } => "scope",
        Action::PushName { .. } => "name",
        Action::CutScope { .. } => "cut",
        Action::PoolConstant { .. } => "constant",
        Action::Flush { .. } => "flush",
        _ => "code",
    }
}

fn name(name: &Name<'_>) -> Value {
    json!({"signature": name.signature, "placement": name.placement})
}

/// The rows up to a little after the `touched` one, or else the last.
fn buffer(buffer: &Buffer<'_>, title: &str, touched: Option<&Instruction>) -> Value {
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
        json!({
            "offset": offset - instruction.size, "name": instruction.opcode.name(),
            "operands": instruction.operands.as_ref().map(|_| operands),
            "isTouched": touched == Some(instruction.index),
        })
    };
    let items = Value::from_iter(buffer.instructions[start..end].iter().map(row));
    json!({
        "procedure": buffer.procedure, "title": title, "length": length,
        "skipped": start, "items": items,
    })
}

fn flushed(flushed: &Flushed<'_>, title: &str) -> Value {
    let bytes = flushed.bytes;
    json!({"title": title, "length": bytes.len(), "bytes": bytes[..bytes.len().min(MOST_BYTES)]})
}
