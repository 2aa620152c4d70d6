//! `pl0vm --trace`: a row for each step, on standard error.

use std::io::{self, BufWriter, Stderr, Write};

use pl0_tools::views;
use pl0_vm::Machine;

use crate::status::Outcome;
use crate::streams::{cannot_run, cannot_write};

pub(crate) struct Tracer {
    out: BufWriter<Stderr>,
    shown_line: Option<u32>,
}

impl Tracer {
    pub(crate) fn new() -> Self {
        Self { out: BufWriter::new(io::stderr()), shown_line: None }
    }

    /// The program's prompts, output and errors must appear between the right rows, so the rows
    /// are flushed before each of them.
    pub(crate) fn step(&mut self, machine: &mut Machine<'_>) -> Outcome {
        let (file, index) = (machine.program().file(), machine.current().instruction);
        let opcode = file.instructions()[index].opcode();
        let heading = match file.debug().zip(file.instruction_line(index)) {
            Some((debug, line)) if self.shown_line != Some(line) => {
                self.shown_line = Some(line);
                format!("; {}: {}\n", debug.spell_line(line), debug.quote(line))
            }
            _ => String::new(),
        };
        self.write("", opcode.reads_input())?;
        match views::traced_step(machine) {
            Ok(step) => {
                self.write(&format!("{heading}{}\n", step.row(file)), opcode.prints())?;
                machine.flush().map_err(cannot_run)
            }
            Err(error) => self.write(&heading, true).and_then(|()| Err(cannot_run(error))),
        }
    }

    fn write(&mut self, rows: &str, flushes: bool) -> Outcome {
        let mut written = self.out.write_all(rows.as_bytes());
        if flushes && written.is_ok() {
            written = self.out.flush();
        }
        written.map_err(|error| cannot_write("the trace", &error))
    }
}
