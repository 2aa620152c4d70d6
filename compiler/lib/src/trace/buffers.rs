//! Follows the open code buffers, to turn the emitter's labels into the offsets that a trace shows.

use pl0_format::{Label, Opcode};

use super::event::{Action, Instruction};
use crate::emitter::NO_LABEL;
use crate::journal::Change;

const OPERAND_BYTES: usize = 2;

/// Those of the procedures whose code has begun and is not flushed yet, with the innermost last.
#[derive(Default)]
pub(super) struct Buffers(Vec<Buffer>);

struct Buffer {
    procedure: usize,
    /// For each label, where its instruction starts. The last is where the next one will.
    offsets: Vec<usize>,
}

impl Buffers {
    /// Tells `observe` what a change amounts to.
    pub(super) fn apply(&mut self, change: Change, mut observe: impl FnMut(Action)) {
        let action = match change {
            Change::ScopeOpened { procedure } => {
                Action::OpenScope { procedure: procedure as usize }
            }
            Change::NamePushed { index, name, signature, placement } => {
                Action::PushName { index, name, signature, placement }
            }
            Change::ScopeCut { kept, dropped } => Action::CutScope { kept, dropped },
            Change::ConstantPooled { index, value } => Action::PoolConstant { index, value },
            Change::EntryEmitted { procedure } => {
                let offsets = vec![size_of(Opcode::EntryProc)];
                self.0.push(Buffer { procedure: procedure as usize, offsets });
                Action::Emit(self.innermost().entry(Opcode::EntryProc, None))
            }
            Change::Emitted { opcode, operands, text } => {
                Action::Emit(self.innermost().emit(opcode, operands, text))
            }
            Change::Patched { label, opcode, operands } => {
                Action::Patch(self.innermost().patch(label, opcode, operands))
            }
            Change::Flushed { offset, bytes } => {
                let (opcode, operands) = read_entry(&bytes);
                observe(Action::Patch(self.innermost().entry(opcode, Some(operands))));
                Action::Flush { procedure: self.close(), offset, bytes }
            }
            Change::Dropped => Action::Drop { procedure: self.close() },
        };
        observe(action);
    }

    fn innermost(&mut self) -> &mut Buffer {
        self.0.last_mut().expect("each procedure's code starts with entryProc")
    }

    fn close(&mut self) -> usize {
        let procedure = self.innermost().procedure;
        self.0.pop();
        procedure
    }
}

impl Buffer {
    fn entry(&self, opcode: Opcode, operands: Option<Vec<i32>>) -> Instruction {
        let (procedure, size) = (self.procedure, self.offsets[0]);
        Instruction {
            procedure,
            index: 0,
            offset: 0,
            size,
            opcode,
            operands,
            target: None,
            text: None,
        }
    }

    fn emit(&mut self, opcode: Opcode, operands: [i32; 2], text: Option<String>) -> Instruction {
        let label = self.offsets.len() - 1;
        let size = size_of(opcode) + text.as_ref().map_or(0, |text| text.len() + 1);
        self.offsets.push(self.offsets[label] + size);
        Instruction { text, ..self.instruction(label, opcode, operands) }
    }

    fn patch(&mut self, label: Label, opcode: Opcode, operands: [i32; 2]) -> Instruction {
        let label = label as usize;
        if opcode == Opcode::PutVal {
            // It replaces `PrintVal`, which has an operand, so what follows moves up.
            for offset in &mut self.offsets[label + 1..] {
                *offset -= OPERAND_BYTES;
            }
        }
        self.instruction(label, opcode, operands)
    }

    fn instruction(&self, label: usize, opcode: Opcode, operands: [i32; 2]) -> Instruction {
        let (offset, end) = (self.offsets[label], self.offsets[label + 1]);
        let (operands, target) = match operands[0] as Label {
            _ if !opcode.is_jump() => (Some(operands[..opcode.operand_count()].to_vec()), None),
            NO_LABEL => (None, None),
            target => {
                let target = self.offsets[target as usize];
                (Some(vec![target as i32 - end as i32]), Some(target))
            }
        };
        let (procedure, index, size) = (self.procedure, label + 1, end - offset);
        Instruction { procedure, index, offset, size, opcode, operands, target, text: None }
    }
}

fn size_of(opcode: Opcode) -> usize {
    1 + opcode.operand_count() * OPERAND_BYTES
}

/// The first instruction of a procedure, as the writer has patched it.
fn read_entry(bytes: &[u8]) -> (Opcode, Vec<i32>) {
    if bytes[0] == Opcode::EntryProc as u8 {
        let operands = bytes[1..].as_chunks().0.iter().take(3);
        (Opcode::EntryProc, operands.map(|&operand| i16::from_le_bytes(operand).into()).collect())
    } else {
        let operands = bytes[1..].as_chunks().0.iter().take(3);
        (Opcode::EntryProcWide, operands.map(|&operand| i32::from_le_bytes(operand)).collect())
    }
}
