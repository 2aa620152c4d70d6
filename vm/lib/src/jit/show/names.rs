//! What the source calls a unit's operands and l-values, as far as debug information tells.

use pl0_format::debug::{DebugInfo, Type};

use crate::Program;
use crate::error::line_of;
use crate::ir::{Frame, FrameSlot, IrOperand, LValue};
use crate::jit::unit::{Unit, Word};

pub(super) struct Names<'n> {
    pub(super) program: &'n Program,
    /// The procedure of each call, by its number in [`Frame::Own`].
    pub(super) procedures: Vec<usize>,
    unit: Option<&'n Unit>,
}

impl<'n> Names<'n> {
    pub(super) fn of_procedure(program: &'n Program, procedure: usize) -> Self {
        Self { program, procedures: vec![procedure], unit: None }
    }

    pub(super) fn of_unit(program: &'n Program, unit: &'n Unit) -> Self {
        let procedures = unit.calls.iter().map(|call| call.procedure).collect();
        Self { program, procedures, unit: Some(unit) }
    }

    /// A comment with the instruction's source line, unless that is the `last` one shown.
    pub(super) fn new_line(&self, pc: u32, last: &mut u32) -> Option<String> {
        let (debug, line) = line_of(&self.program.file, pc as usize)?;
        // Instruction 0 starts a procedure, so it can stand for none.
        if pc == 0 || line == *last {
            return None;
        }
        *last = line;
        Some(format!("; {}: {}\n", debug.spell_line(line), debug.quote(line)))
    }

    /// The word whose value a temp is.
    pub(super) fn held_in(&self, temp: IrOperand) -> Option<String> {
        self.unit?.names.get(&temp).map(|&word| self.word(word))
    }

    pub(super) fn operand(&self, operand: IrOperand) -> String {
        match operand {
            IrOperand::Constant(value) => value.to_string(),
            IrOperand::Variable(variable) => self.variable(variable).0,
            IrOperand::Address(variable) => format!("@{}", self.variable(variable).0),
            IrOperand::Temp(number) => self
                .held_in(operand)
                .map_or_else(|| format!("%{number}"), |name| format!("{name}%{number}")),
            IrOperand::Stack(depth) => format!("%stack{depth}"),
        }
    }

    pub(super) fn address(&self, lvalue: LValue) -> String {
        let signed = |number: i32| {
            format!(" {} {}", if number < 0 { '-' } else { '+' }, number.unsigned_abs())
        };
        let index =
            lvalue.index.map(|index| format!("{} * {}", signed(lvalue.scale), self.operand(index)));
        let offset = (lvalue.offset != 0).then(|| signed(lvalue.offset));
        [Some(self.operand(lvalue.base)), index, offset].into_iter().flatten().collect()
    }

    /// Its name, and its type if that is known.
    fn variable(&self, FrameSlot { frame, displacement }: FrameSlot) -> (String, Option<usize>) {
        let owner = frame.owner(|call| self.procedures[call as usize]);
        let declared =
            self.program.file.debug().and_then(|debug| debug.variable_at(owner, displacement));
        let Some(declared) = declared else {
            let kind = match frame {
                Frame::Main => "main".to_owned(),
                Frame::Outer(_) => format!("outer{owner}_"),
                Frame::Own(_) => if displacement < 0 { "argument" } else { "local" }.to_owned(),
            };
            return (format!("{kind}{}", displacement.unsigned_abs()), None);
        };
        let name = pl0_format::escape(&declared.name);
        (name, (!declared.is_reference).then_some(declared.type_index))
    }

    fn word(&self, word: Word) -> String {
        let (name, kind) = self.variable(word.variable);
        let words = word.offset as usize / self.program.file.word().bytes();
        match self.program.file.debug().zip(kind) {
            Some((debug, kind)) => name + &path_to(debug, kind, words),
            None if words > 0 => format!("{name}+{}", word.offset),
            None => name,
        }
    }
}

/// The fields and indexes that lead to the word with this number in a value of a type.
fn path_to(debug: &DebugInfo, mut kind: usize, mut words: usize) -> String {
    let mut path = String::new();
    loop {
        match &debug.types[kind] {
            Type::Array { low, element, .. } => {
                let size = debug.words_of(*element).max(1);
                path += &format!("[{}]", low.wrapping_add((words / size) as i64));
                kind = *element;
                words %= size;
            }
            Type::Record(fields) => {
                let mut fields = fields.iter().peekable();
                while let Some((_, skipped)) =
                    fields.next_if(|(_, field)| debug.words_of(*field) <= words)
                {
                    words -= debug.words_of(*skipped);
                }
                let Some((name, field)) = fields.next() else { return path };
                path += &format!(".{}", pl0_format::escape(name));
                kind = *field;
            }
            _ => return path,
        }
    }
}
