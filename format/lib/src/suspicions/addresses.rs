//! Warns of an address where a value belongs, and the reverse. This is an abstract interpretation:
//! it follows what kind of word each instruction leaves on the operand stack.

use rustc_hash::FxHashSet;

use crate::{CodeFile, Opcode, Problem};

/// A procedure's number and a displacement.
type VariableId = (usize, i32);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Word {
    /// The address of this variable, or one that is computed from it.
    Address(VariableId),
    /// What this variable holds, or a sum with that. It may be an address.
    Loaded(VariableId),
    /// Surely no address.
    Number,
    Unknown,
}

/// Some uses are fine in a language with pointers, so they are judged when the whole file is known.
#[derive(Default)]
struct Survey {
    sure: Vec<Problem>,
    /// Where an address is stored, and in which variable.
    stored_addresses: Vec<(VariableId, Problem)>,
    passes_address: bool,
    /// The variables whose values are printed, multiplied or the like.
    numbers: FxHashSet<VariableId>,
    /// Where the value of a variable that is no argument is used as an address.
    followed_values: Vec<Problem>,
}

pub(super) fn check(file: &CodeFile) -> Vec<Problem> {
    let mut is_target = vec![false; file.instructions.len()];
    let (mut survey, mut stack) = (Survey::default(), Vec::new());
    for procedure in &file.procedures {
        file.mark_jump_targets(procedure, &mut is_target);
        for index in procedure.instructions.clone() {
            let instruction = &file.instructions[index];
            let opcode = instruction.opcode;
            if is_target[index] || opcode.is_entry() {
                stack.clear();
            }
            let mut operands = [Word::Unknown; 2];
            for operand in operands[..opcode.pops()].iter_mut().rev() {
                *operand = stack.pop().unwrap_or(Word::Unknown);
            }
            if opcode == Opcode::Call {
                survey.passes_address |=
                    stack.drain(..).any(|word| matches!(word, Word::Address(_) | Word::Unknown));
            }
            survey.note(opcode, operands, file.byte_of(index));
            let result = result_of(opcode, instruction.variable(procedure.number), operands);
            stack.extend(std::iter::repeat_n(result, opcode.pushes()));
        }
    }
    survey.conclude()
}

fn result_of(opcode: Opcode, variable: Option<VariableId>, [a, b]: [Word; 2]) -> Word {
    use {Opcode::*, Word::*};
    match (opcode, variable, a, b) {
        (PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal, Some(variable), ..) => {
            Address(variable)
        }
        (_, Some(variable), ..) => Loaded(variable),
        (Swap | AddAddr, ..) | (Add | Sub, _, Unknown, _) | (Add, _, _, Unknown) => Unknown,
        (Sub, _, _, Address(_)) => Number,
        (Add | Sub, _, Address(_), _) | (Add | Sub, _, Loaded(_), Number | Loaded(_)) => a,
        (Add, ..) => b,
        _ => Number,
    }
}

impl Survey {
    fn note(&mut self, opcode: Opcode, [a, b]: [Word; 2], byte: usize) {
        use {Opcode::*, Word::*};
        let name = opcode.course_name();
        let as_value = || {
            let message = format!(
                "this {name} takes the address of a variable for a value: was puAdrVr… emitted \
                 where puValVr… belongs?"
            );
            Problem::suspicion("address-as-value", byte, message)
        };
        let as_address = || {
            let message = format!(
                "this {name} takes a value for an address: was puValVr… emitted where puAdrVr… belongs?"
            );
            Problem::suspicion("value-as-address", byte, message)
        };
        let is_order =
            matches!(opcode, CmpLessThan | CmpLessEqual | CmpGreaterThan | CmpGreaterEqual);
        if is_order || matches!(opcode, PutVal | VzMinus | Odd | Mul | Div) {
            for operand in [a, b] {
                match operand {
                    Address(_) => self.sure.push(as_value()),
                    Loaded(variable) => _ = self.numbers.insert(variable),
                    _ => {}
                }
            }
        }
        match (opcode, a, b) {
            (StoreVal, Number | Loaded((_, 0..)), Address(_)) => {
                let message = "this storeVal finds its operands swapped: the address must be pushed \
                               first, and then the value";
                self.sure.push(Problem::suspicion("swapped-store", byte, message));
            }
            (StoreVal | GetVal | Swap, Number, _) => self.sure.push(as_address()),
            (StoreVal | GetVal | Swap, Loaded((_, 0..)), _) => {
                self.followed_values.push(as_address())
            }
            (StoreVal, Address(target), Address(_)) => {
                self.stored_addresses.push((target, as_value()))
            }
            (Add, Address(_), Address(_))
            | (Sub | CmpEqual | CmpNotEqual, Number, Address(_))
            | (CmpEqual | CmpNotEqual, Address(_), Number) => self.sure.push(as_value()),
            _ => {}
        }
    }

    fn conclude(mut self) -> Vec<Problem> {
        if !self.passes_address && self.stored_addresses.is_empty() {
            self.sure.append(&mut self.followed_values);
        }
        let misused =
            self.stored_addresses.into_iter().filter(|(target, _)| self.numbers.contains(target));
        self.sure.extend(misused.map(|(_, problem)| problem));
        self.sure.sort_by_key(|problem| problem.byte);
        self.sure
    }
}
