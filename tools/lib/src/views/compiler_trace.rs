//! The events of a compile as JSON. `docs/commands.md` describes the fields.

use pl0_compiler::Source;
use pl0_compiler::trace::lecture::{Outcome, Step};
use pl0_compiler::trace::{Action, Event, Instruction};
use pl0_lectures::htw::lexer::{CLASSES, STATES, TABLE};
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
        Action::Lecture(step) => lecture(step),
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

fn lecture(step: &Step) -> Value {
    match *step {
        Step::Automaton { state, class, character } => json!({
            "event": "automaton", "state": STATES[state], "class": CLASSES[class],
            "character": character, "next": STATES[TABLE[state][class].1 as usize],
        }),
        Step::Arc { graph, index, label, outcome } => {
            let outcome = match outcome {
                Outcome::Fails => "fails",
                Outcome::Enters => "enters",
                Outcome::Follows => "follows",
            };
            json!({"event": "arc", "graph": graph, "index": index, "matches": label, "outcome": outcome})
        }
        Step::Routine { name, .. } => json!({"event": "hook", "hook": name, "lecture": name}),
        Step::Search { ref name, procedure, found, .. } => {
            json!({"event": "search", "name": name, "procedure": procedure, "found": found})
        }
    }
}
