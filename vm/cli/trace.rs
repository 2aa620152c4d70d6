//! `--trace`: a row for each step, with the operand stack after it and the store that it made.

use std::io::{self, BufWriter, Stderr, Write};

use pl0_format::Opcode;
use pl0_vm::Machine;

use crate::values::{Value, Viewer};
use pl0_terminal::running;
use pl0_terminal::{self as terminal, Outcome};

/// An unbalanced stack grows without end, so only its top is shown.
const SHOWN_WORDS: usize = 8;
/// How many calls are searched for the variable behind an address, besides main.
const SEARCHED_CALLS: usize = 64;

pub struct Tracer {
    out: BufWriter<Stderr>,
    shown_line: Option<u32>,
    main: Option<pl0_vm::Activation>,
}

impl Tracer {
    pub fn new() -> Self {
        Self { out: BufWriter::new(io::stderr()), shown_line: None, main: None }
    }

    pub fn step(&mut self, machine: &mut Machine<'_>) -> Outcome {
        let (file, call) = (machine.program().file(), machine.current());
        self.main.get_or_insert(call);
        let instruction = &file.instructions()[call.instruction];
        let opcode = instruction.opcode();
        let mut rows = String::new();
        if let Some((debug, line)) =
            file.debug().and_then(|debug| Some((debug, debug.line_at(instruction.offset())?)))
            && self.shown_line.replace(line) != Some(line)
        {
            rows = format!("; {line}: {}\n", debug.quote(line));
        }
        let address = opcode
            .pops()
            .checked_sub(1)
            .and_then(|depth| machine.operand_stack().nth_back(depth))
            .map(|word| machine.address_in(word));
        if opcode == Opcode::GetVal {
            self.write("", true)?;
        }
        if let Err(error) = machine.step() {
            self.write(&rows, true)?;
            return Err(running::report(error));
        }
        let store = match (opcode, address) {
            (Opcode::StoreVal | Opcode::GetVal, Some(address)) => {
                format!(
                    "{} := {}",
                    self.name_of(machine, address),
                    machine.word_at(address).unwrap_or(0)
                )
            }
            (Opcode::Copy | Opcode::Clear, Some(address)) => {
                format!("{} bytes from {} on", instruction.first(), self.name_of(machine, address))
            }
            _ => String::new(),
        };
        let row = format!(
            "{:04X}: {:<36} {:<24} {store}",
            instruction.offset(),
            file.instruction_text(call.instruction),
            operand_stack(machine)
        );
        // The program's output must appear between the right rows.
        let prints = matches!(
            opcode,
            Opcode::PutVal | Opcode::PrintVal | Opcode::PutString | Opcode::PrintString
        );
        self.write(&format!("{rows}{}\n", row.trim_end()), prints)?;
        machine.flush().map_err(running::report)
    }

    fn write(&mut self, rows: &str, flushes: bool) -> Outcome {
        let written = self
            .out
            .write_all(rows.as_bytes())
            .and_then(|()| if flushes { self.out.flush() } else { Ok(()) });
        written.map_err(|error| terminal::cannot_write("the trace", &error))
    }

    fn name_of(&self, machine: &Machine<'_>, address: u64) -> String {
        let (viewer, file) = (Viewer::new(machine), machine.program().file());
        let in_call = |call: pl0_vm::Activation| {
            let displacement = viewer.displacement_in(call, address)?;
            let owned = viewer
                .declarations(call.procedure)
                .into_iter()
                .flat_map(|declarations| &declarations.variables);
            let nearest = owned
                .filter(|variable| !variable.is_reference && variable.displacement <= displacement)
                .max_by_key(|variable| variable.displacement);
            let named = nearest.and_then(|variable| {
                viewer.part_at(viewer.variable(variable, call.frame), address)
            });
            let unnamed =
                || file.procedure_name(call.procedure) + &Value::at(call.frame, displacement).name;
            Some(named.map_or_else(unnamed, |value| value.name))
        };
        let mut calls = machine.activations().take(SEARCHED_CALLS).chain(self.main);
        calls.find_map(in_call).unwrap_or_else(|| format!("memory[{address}]"))
    }
}

/// The running call's, with its top on the right.
pub fn operand_stack(machine: &Machine<'_>) -> String {
    let mut words: Vec<String> =
        machine.operand_stack().rev().take(SHOWN_WORDS).map(|word| word.to_string()).collect();
    words.extend((machine.operand_stack().len() > SHOWN_WORDS).then(|| "...".to_owned()));
    words.reverse();
    format!("[{}]", words.join(" "))
}
