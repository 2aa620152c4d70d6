//! The compiler's trace reports what has happened, and nothing else.

use pl0_compiler::trace::{Action, Event, Instruction};
use pl0_compiler::{Options, Source, compile_observed};
use pl0_format::{CodeFile, Opcode};
use serde_json::{Value, json};

use crate::support::{Folder, options_for, samples};

fn observe(text: &str, options: &Options) -> (Vec<Event>, Option<Vec<u8>>) {
    let mut events = Vec::new();
    let code =
        compile_observed(&Source::new("test", text), options, &mut |event| events.push(event)).code;
    (events, code)
}

fn encode(instruction: &Instruction) -> Vec<u8> {
    let operands = instruction.operands.as_ref().expect("no hole is left at the flush");
    let mut bytes = vec![instruction.opcode as u8];
    bytes.extend(operands.iter().flat_map(|&operand| (operand as i16).to_le_bytes()));
    bytes.extend(instruction.text.iter().flat_map(|text| text.bytes().chain([0])));
    bytes
}

#[test]
fn the_events_add_up_to_the_code_file() {
    for (path, text) in samples() {
        let (events, bytes) = observe(&text, &options_for(&path));
        let (mut buffers, mut code, mut constants) =
            (Vec::<Vec<Instruction>>::new(), Vec::new(), Vec::new());
        for Event { action, .. } in events {
            match action {
                Action::Emit(entry) if entry.index == 0 => buffers.push(vec![entry]),
                Action::Emit(instruction) => {
                    let buffer = buffers.last_mut().unwrap();
                    assert_eq!(
                        instruction.offset,
                        buffer.iter().map(|earlier| earlier.size).sum::<usize>()
                    );
                    buffer.push(instruction);
                }
                Action::Patch(mut instruction) => {
                    let old = &mut buffers.last_mut().unwrap()[instruction.index];
                    instruction.text = old.text.take();
                    *old = instruction;
                }
                Action::Flush { .. } => code.extend(buffers.pop().unwrap().iter().flat_map(encode)),
                Action::PoolConstant { value, .. } => constants.push(value),
                _ => {}
            }
        }
        let bytes = bytes.unwrap();
        let file = CodeFile::read(&bytes, None);
        assert_eq!(
            (&code[..], &constants[..]),
            (&bytes[file.code_bytes()], file.constants()),
            "{path:?}"
        );
    }
}

#[test]
fn rules_nest_and_names_pulse_even_in_a_broken_source() {
    for (path, text) in samples() {
        for text in [text.clone(), text.replacen(';', " ( ", 3)] {
            let (mut rules, mut names) = (Vec::new(), Vec::new());
            let events = observe(&text, &options_for(&path)).0;
            assert!(events.iter().any(|event| event.action == Action::EnterRule("program")));
            for Event { action, .. } in events {
                match action {
                    Action::EnterRule(rule) => rules.push(rule),
                    Action::LeaveRule(rule) => assert_eq!(rules.pop(), Some(rule)),
                    Action::PushName { name, .. } => names.push(name),
                    Action::CutScope { kept, dropped, .. } => {
                        assert_eq!(names.split_off(kept), dropped)
                    }
                    _ => {}
                }
            }
            assert!(rules.is_empty() && names.is_empty(), "{path:?}");
        }
    }
}

#[test]
fn a_long_procedure_is_patched_to_be_wide() {
    let (events, bytes) = observe(&"!1;".repeat(10_000), &Options::default());
    let patch = events.iter().find_map(|event| match &event.action {
        Action::Patch(entry) => Some((entry.opcode, entry.operands.clone()?)),
        _ => None,
    });
    let length = CodeFile::read(&bytes.unwrap(), None).code_bytes().len() as i32;
    assert_eq!(patch, Some((Opcode::EntryProcWide, vec![length, 0, 0])));
}

#[test]
fn the_json_trace_has_an_object_a_line() {
    let folder = Folder::with(
        "a.pl0",
        "const c = 7; var ü;\nprocedure p; !\"\\\u{1B}\";\nif ü < c then call p.",
    );
    let output = folder.run("pl0c --trace-json a.pl0").output();
    assert!(!output.contains('\x1B') && folder.path("a.cl0").exists());
    let events: Vec<Value> =
        output.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let all = |kind: &str, field: &str| -> Value {
        let of_kind = events.iter().filter(|event| event["event"] == kind);
        of_kind.map(|event| event[field].clone()).filter(|value| !value.is_null()).collect()
    };
    assert_eq!(all("hook", "lecture"), json!(["bl1, bl2", "bl3", "bl4", "bl5", "bl5"]));
    assert_eq!(all("name", "name"), json!(["c", "ü", "p"]));
    assert_eq!(all("emit", "text"), json!(["\\\u{1B}"]));
    assert_eq!(all("patch", "operands"), json!([[12, 1, 0], [3], [21, 0, 4]]));
    assert_eq!((all("flush", "line"), all("constant", "column")), (json!([2, 3]), json!([11])));
}
