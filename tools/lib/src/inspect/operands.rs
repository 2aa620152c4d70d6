//! The operand stack. The machine does not know which of its words are addresses, but the code
//! tells: it is followed from the procedure's start, with types in place of values.

use pl0_format::debug::Type;
use pl0_format::{Instruction, Opcode};

use super::addresses::Word;
use super::frames::Frame;
use super::inspector::Inspector;

/// What is known of a word before the program runs.
#[derive(Clone, Copy, Debug)]
enum StaticOperand {
    Integer,
    Constant(i64),
    /// It points at a value of this type, or `offset` bytes into one. An index that is not a
    /// constant counts as 0, since all elements are alike.
    Address {
        type_index: Option<usize>,
        offset: Option<i64>,
    },
    /// A function's result, whose type the debug information does not give.
    Result,
}

impl StaticOperand {
    fn address_of(type_index: Option<usize>) -> Self {
        Self::Address { type_index, offset: None }
    }
}

impl Inspector<'_> {
    /// How many words are on a call's operand stack, and the `most` topmost, with the top last.
    /// Those of a call that waits end with the arguments of its callee.
    pub fn operands(&self, frame: &Frame, most: usize) -> (usize, Vec<Word>) {
        let base = self.stack_base(frame);
        let record_bytes = self.file.call_record().bytes(self.file.word()) as u64;
        let count = match self.machine.activation(frame.depth + 1) {
            Some(callee) => (callee.frame.saturating_sub(base + record_bytes) / self.word) as usize,
            None => self.machine.operand_stack().len(),
        };
        let known = (count > 0).then(|| self.operands_before(frame)).flatten();
        // An unbalanced stack has words that no single path explains.
        let known = known.filter(|known| known.len() == count);
        let word = |position: usize| {
            let word = self.machine.word_at(base + position as u64 * self.word).unwrap_or(0);
            self.explain(
                word,
                known.as_ref().map_or(StaticOperand::Integer, |known| known[position]),
            )
        };
        (count, (count.saturating_sub(most)..count).map(word).collect())
    }

    /// The address of the lowest word of a call's operand stack.
    pub(crate) fn stack_base(&self, frame: &Frame) -> u64 {
        let own = self.machine.program().procedure(frame.procedure);
        frame.address + own.map_or(0, |own| own.frame_bytes as u64)
    }

    fn explain(&self, word: i64, operand: StaticOperand) -> Word {
        let address = self.machine.address_in(word);
        let starts_block =
            || self.machine.block_at(address).is_some_and(|block| block.start == address);
        match operand {
            StaticOperand::Address { type_index, offset } => {
                self.pointer(word, if offset.is_none() { type_index } else { None }, None)
            }
            StaticOperand::Result if starts_block() => self.pointer(word, None, None),
            _ => Word::Integer(word),
        }
    }

    /// The operand stack on some path to the frame's instruction.
    fn operands_before(&self, frame: &Frame) -> Option<Vec<StaticOperand>> {
        let code = &self.file.procedure_at(frame.instruction).instructions;
        let mut is_visited = vec![false; code.len()];
        let mut pending = vec![(code.start, Vec::new())];
        while let Some((index, mut stack)) = pending.pop() {
            if index == frame.instruction {
                return Some(stack);
            } else if !code.contains(&index) || is_visited[index - code.start] {
                continue;
            }
            is_visited[index - code.start] = true;
            self.apply(&self.file.instructions()[index], frame.procedure, &mut stack);
            let mut successors = self.file.successors(index);
            let first = successors.next();
            pending.extend(successors.map(|next| (next, stack.clone())));
            pending.extend(first.map(|next| (next, stack)));
        }
        None
    }

    fn apply(&self, instruction: &Instruction, procedure: usize, stack: &mut Vec<StaticOperand>) {
        use Opcode::*;
        let opcode = instruction.opcode();
        let mut popped = [StaticOperand::Integer; 2];
        for operand in popped[..opcode.pops()].iter_mut().rev() {
            *operand = stack.pop().unwrap_or(StaticOperand::Integer);
        }
        let variable = || {
            let (owner, displacement) = instruction.variable(procedure)?;
            self.debug?.variable_at(owner, displacement)
        };
        let result = match (opcode, popped) {
            (PushConst, _) => {
                StaticOperand::Constant(self.file.constants()[instruction.first() as usize])
            }
            (PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal, _) => StaticOperand::address_of(
                variable().filter(|own| !own.is_reference).map(|own| own.type_index),
            ),
            (PushValVarLocal | PushValVarMain | PushValVarGlobal, _) => match variable() {
                Some(own) if own.is_reference => StaticOperand::address_of(Some(own.type_index)),
                own => self.loaded_from(own.map(|own| own.type_index), 0),
            },
            (Swap, [StaticOperand::Address { type_index, offset }, _]) => {
                self.loaded_from(type_index, offset.unwrap_or(0))
            }
            (Add | AddAddr | Sub, [a, b]) => sum(a, b, opcode == Sub),
            (New, _) | (CheckPointer, [StaticOperand::Result, _]) => {
                StaticOperand::address_of(None)
            }
            (CheckPointer, [pointer, _]) => pointer,
            (PushResult, _) => StaticOperand::Result,
            (Dup, [a, _]) => return stack.extend([a, a]),
            (Exchange, [a, b]) => return stack.extend([b, a]),
            _ => StaticOperand::Integer,
        };
        stack.extend((opcode.pushes() > 0).then_some(result));
    }

    /// What the word is that lies `offset` bytes into a value of this type.
    fn loaded_from(&self, mut type_index: Option<usize>, mut offset: i64) -> StaticOperand {
        let bytes_of = |type_index| self.bytes_of(type_index).clamp(1, i64::MAX as u64) as i64;
        loop {
            offset = offset.rem_euclid(bytes_of(type_index));
            type_index = match self.type_at(type_index) {
                Type::Pointer(target) | Type::Object(target) => {
                    return StaticOperand::address_of(Some(*target));
                }
                Type::Array { element, .. } => Some(*element),
                Type::Record(fields) => {
                    let mut fields = fields.iter().map(|&(_, field)| field);
                    let mut field = fields.next();
                    while field.is_some() && offset >= bytes_of(field) {
                        offset -= bytes_of(field);
                        field = fields.next();
                    }
                    field
                }
                _ => return StaticOperand::Integer,
            };
        }
    }
}

/// An address stays one if a number is added to it or taken from it.
fn sum(a: StaticOperand, b: StaticOperand, subtracts: bool) -> StaticOperand {
    use StaticOperand::*;
    let (type_index, offset, number) = match (a, b) {
        (Address { .. }, Address { .. }) => return Integer,
        (Address { type_index, offset }, number) => (type_index, offset, number),
        (number, Address { type_index, offset }) if !subtracts => (type_index, offset, number),
        _ => return Integer,
    };
    let step = if let Constant(bytes) = number { bytes } else { 0 };
    let step = if subtracts { step.wrapping_neg() } else { step };
    Address { type_index, offset: Some(offset.unwrap_or(0).wrapping_add(step)) }
}
