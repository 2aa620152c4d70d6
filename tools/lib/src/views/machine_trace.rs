//! A run step by step: each instruction, the operand stack after it, and the store that it made.

use std::ops::Range;

use pl0_format::{CodeFile, Opcode};
use pl0_vm::{Error, Machine};

use crate::inspect::Inspector;

/// An unbalanced stack grows without end, so only its top is kept.
const SHOWN_WORDS: usize = 8;

/// What one instruction has done.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TracedStep {
    /// Its index.
    pub instruction: usize,
    /// The top of the operand stack after it, with the topmost word last.
    pub operands: Vec<i64>,
    /// Whether more words lie below those.
    pub has_more_operands: bool,
    /// What it has stored, such as `a[2] := 7`.
    pub store: Option<String>,
}

/// Makes one step, and tells what it has done.
///
/// # Errors
/// If the step fails.
pub fn traced_step(machine: &mut Machine<'_>) -> Result<TracedStep, Error> {
    let (instruction, stored) = (machine.current().instruction, next_store(machine));
    machine.step()?;
    let inspector = Inspector::new(machine);
    let store = stored.map(|Range { start, end }| {
        let name = inspector
            .in_stack(start, 0)
            .map_or_else(|| format!("memory[{start}]"), |value| value.name);
        match inspector.file.instructions()[instruction].opcode() {
            Opcode::Copy | Opcode::Clear => format!("{} bytes from {name} on", end - start),
            _ => format!("{name} := {}", machine.word_at(start).unwrap_or(0)),
        }
    });
    let hidden = machine.operand_stack().len().saturating_sub(SHOWN_WORDS);
    let mut operands: Vec<i64> = machine.operand_stack().rev().take(SHOWN_WORDS).collect();
    operands.reverse();
    Ok(TracedStep { instruction, operands, has_more_operands: hidden > 0, store })
}

/// The addresses that the next instruction stores to, if it is a store.
pub(crate) fn next_store(machine: &Machine<'_>) -> Option<Range<u64>> {
    let file = machine.program().file();
    let instruction = &file.instructions()[machine.current().instruction];
    let bytes = match instruction.opcode() {
        Opcode::StoreVal | Opcode::GetVal => file.word().bytes() as u64,
        Opcode::Copy | Opcode::Clear => instruction.first() as u64,
        _ => return None,
    };
    let address =
        machine.address_in(machine.operand_stack().nth_back(instruction.opcode().pops() - 1)?);
    Some(address..address.saturating_add(bytes))
}

impl TracedStep {
    /// As a row of text.
    pub fn row(&self, file: &CodeFile) -> String {
        let more = self.has_more_operands.then(|| "...".to_owned());
        let words: Vec<String> =
            more.into_iter().chain(self.operands.iter().map(i64::to_string)).collect();
        let row = format!(
            "{:04X}: {:<36} {:<24} {}",
            file.instructions()[self.instruction].offset(),
            file.instruction_text(self.instruction),
            format!("[{}]", words.join(" ")),
            self.store.as_deref().unwrap_or_default()
        );
        row.trim_end().to_owned()
    }
}
