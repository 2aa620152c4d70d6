//! What the source calls a unit's operands and places, as far as debug information tells.

use pl0_format::debug::{DebugInfo, Type};

use crate::Program;
use crate::error::line_of;
use crate::ir::{Frame, Operand, Place, Variable};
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
        Self {
            program,
            procedures: unit.calls.iter().map(|call| call.procedure).collect(),
            unit: Some(unit),
        }
    }

    /// A comment with the instruction's source line, unless that is the `last` one shown.
    pub(super) fn new_line(&self, pc: u32, last: &mut u32) -> Option<String> {
        // Instruction 0 starts a procedure, so it can stand for none.
        let (debug, line) = line_of(&self.program.file, pc as usize).filter(|_| pc > 0)?;
        (std::mem::replace(last, line) != line)
            .then(|| format!("; {}: {}\n", debug.spell_line(line), debug.quote(line)))
    }

    /// The word whose value a temp is.
    pub(super) fn held_in(&self, temp: Operand) -> Option<String> {
        self.unit?.names.get(&temp).map(|&word| self.word(word))
    }

    pub(super) fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Constant(value) => value.to_string(),
            Operand::Variable(variable) => self.variable(variable).0,
            Operand::Address(variable) => format!("@{}", self.variable(variable).0),
            Operand::Temp(number) => self
                .held_in(operand)
                .map_or_else(|| format!("%{number}"), |name| format!("{name}%{number}")),
            Operand::Stack(depth) => format!("%stack{depth}"),
        }
    }

    pub(super) fn address(&self, place: Place) -> String {
        let signed = |number: i32| {
            format!(" {} {}", if number < 0 { '-' } else { '+' }, number.unsigned_abs())
        };
        let index =
            place.index.map(|index| format!("{} * {}", signed(place.scale), self.operand(index)));
        let offset = (place.offset != 0).then(|| signed(place.offset));
        [Some(self.operand(place.base)), index, offset].into_iter().flatten().collect()
    }

    /// Its name, and its type if that is known.
    fn variable(&self, Variable { frame, displacement }: Variable) -> (String, Option<usize>) {
        let owner = match frame {
            Frame::Main => 0,
            Frame::Own(call) => self.procedures[call as usize],
            Frame::Outer(procedure) => procedure as usize,
        };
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
        (
            pl0_format::escape(&declared.name),
            (!declared.is_reference).then_some(declared.type_index),
        )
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
                (kind, words) = (*element, words % size);
            }
            Type::Record(fields) => {
                let holds_it = |(_, field): &&(String, usize)| {
                    words.checked_sub(debug.words_of(*field)).map(|rest| words = rest).is_none()
                };
                let Some((name, field)) = fields.iter().find(holds_it) else { return path };
                path += &format!(".{}", pl0_format::escape(name));
                kind = *field;
            }
            _ => return path,
        }
    }
}
