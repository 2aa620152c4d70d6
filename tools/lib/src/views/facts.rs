//! The facts of the listing, for scripts. `docs/commands.md` describes the fields.

use std::io::{self, Write};

use pl0_format::{CodeFile, Problem, Procedure};
use serde_json::{Value, json};

/// Writes the facts of the listing as one JSON object.
pub fn write_facts(file: &CodeFile, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:#}", facts(file))
}

pub(super) fn facts(file: &CodeFile) -> Value {
    json!({
        "version": file.version(),
        "word_size": file.word().bytes(),
        "call_record": file.call_record().bytes(file.word()),
        "source": file.debug().map(|debug| &debug.source_name),
        "constants": file.constants(),
        "problems": Value::from_iter(file.problems().iter().map(problem_as_json)),
        "procedures": Value::from_iter(file.procedures().iter().map(|each| procedure(file, each))),
    })
}

/// A fault or a warning, as `pl0dump --json` and `pl0vm --message-format json` give it.
pub fn problem_as_json(problem: &Problem) -> Value {
    let severity = if problem.is_fault { "error" } else { "warning" };
    let Problem { byte, offset, message, .. } = problem;
    let mut facts =
        json!({"severity": severity, "byte": byte, "offset": offset, "message": message});
    if let Some(name) = problem.name {
        facts["name"] = name.into();
    }
    facts
}

fn procedure(file: &CodeFile, procedure: &Procedure) -> Value {
    let described = file.debug().and_then(|debug| debug.procedures.get(procedure.number));
    let variables = described
        .iter()
        .flat_map(|described| &described.variables)
        .map(|variable| json!({"name": variable.name, "displacement": variable.displacement}));
    let instructions = procedure.instructions.clone().map(|index| instruction(file, index));
    json!({
        "number": procedure.number as isize,
        "name": described.map(|described| &described.name),
        "offset": procedure.offsets.start,
        "length": procedure.offsets.len(),
        "variable_bytes": procedure.variable_bytes as isize,
        "variables": Value::from_iter(variables),
        "instructions": Value::from_iter(instructions),
    })
}

fn instruction(file: &CodeFile, index: usize) -> Value {
    let instruction = &file.instructions()[index];
    let mut facts = json!({
        "offset": instruction.offset(),
        "opcode": instruction.opcode() as u8,
        "name": instruction.opcode().name(),
        "operands": file.operands(index),
    });
    let position = file.debug().zip(file.instruction_line(index));
    let optional = [
        ("text", file.text(instruction).map(|text| String::from_utf8_lossy(text).into())),
        ("target", instruction.target().map(|target| file.instructions()[target].offset().into())),
        ("line", position.map(|(debug, line)| debug.place(line).1.into())),
        (
            "file",
            position.and_then(|(debug, line)| Some(debug.module_at(line)?.name.as_str().into())),
        ),
        ("comment", file.instruction_comment(index).map(Value::from)),
    ];
    for (field, value) in optional {
        value.into_iter().for_each(|value| facts[field] = value);
    }
    facts
}
