//! The calls in progress, and their variables.

use std::ops::RangeInclusive;

use pl0_format::{CodeFile, Opcode, debug, escape};

use super::inspector::Inspector;
use super::values::Value;

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// How many calls wait for it: 0 for main.
    pub depth: usize,
    /// Its procedure's number.
    pub procedure: usize,
    /// The index of its next instruction, or of the call that it waits for.
    pub instruction: usize,
    /// The source line of that instruction.
    pub line: Option<u32>,
    /// The address that its displacements count from.
    pub address: u64,
}

/// A variable or a parameter of a [`Frame`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name and its value.
    pub value: Value,
    /// Its place in the frame. That of a parameter is negative.
    pub displacement: i32,
    /// Whether that place holds only the address of the value, as for a `var` parameter.
    pub is_reference: bool,
}

impl<'m> Inspector<'m> {
    /// The call that has this many others waiting for it.
    pub fn frame(&self, depth: usize) -> Option<Frame> {
        let call = self.machine.activation(depth)?;
        let (procedure, instruction) = (call.procedure, call.instruction);
        let line = self.file.instruction_line(instruction);
        Some(Frame { depth, procedure, instruction, line, address: call.frame })
    }

    /// The call that is running.
    pub fn running(&self) -> Frame {
        self.frame(self.machine.depth()).expect("one call is always running")
    }

    /// The call whose variables `frame` sees around its own: where a static link would lead.
    pub fn enclosing(&self, frame: &Frame) -> Option<Frame> {
        let parent = self.declarations(frame.procedure)?.parent;
        self.latest_call_of(parent, frame.depth.checked_sub(1)?)
    }

    /// The innermost call of a procedure that is no deeper than `depth`.
    pub(crate) fn latest_call_of(&self, procedure: usize, depth: usize) -> Option<Frame> {
        let is_it = |&depth: &usize| {
            self.machine.activation(depth).is_some_and(|call| call.procedure == procedure)
        };
        self.frame(if procedure == 0 { 0 } else { (0..=depth).rfind(is_it)? })
    }

    /// A call's parameters and variables, with those of the blocks that are open at its line.
    /// Without debug information, each word of its frame.
    pub fn variables(&self, frame: &Frame) -> Box<dyn Iterator<Item = Variable> + 'm> {
        let (inspector, Frame { procedure, line, address, .. }) = (*self, *frame);
        if let Some(declarations) = self.declarations(procedure) {
            let visible = declarations
                .variables
                .iter()
                .filter(move |variable| is_visible(&variable.block_lines, line));
            return Box::new(visible.map(move |variable| Variable {
                value: inspector.value_of(variable, address),
                displacement: variable.displacement,
                is_reference: variable.is_reference,
            }));
        }
        let (file, word) = (self.file, self.word as usize);
        let own = self.machine.program().procedure(procedure);
        let (arguments, bytes) = own.map_or((0, 0), |own| (own.argument_words, own.frame_bytes));
        let arguments = (0..arguments)
            .rev()
            .map(|later| file.call_record().argument_displacement(later, file.word()));
        let variables = (0..bytes / word).map(move |index| (index * word) as i32);
        Box::new(arguments.chain(variables).map(move |displacement| Variable {
            value: Value::at(address, displacement.into()),
            displacement,
            is_reference: false,
        }))
    }

    pub(crate) fn value_of(&self, variable: &debug::Variable, frame_address: u64) -> Value {
        let slot = frame_address.wrapping_add_signed(variable.displacement.into());
        let address = if variable.is_reference { self.pointer_at(slot) } else { slot };
        Value { name: escape(&variable.name), address, type_index: Some(variable.type_index) }
    }

    /// The call among whose arguments or variables `address` lies, and its displacement there.
    pub fn owner_of(&self, address: u64) -> Option<(Frame, i32)> {
        // Frames lie in the order of their calls, so a binary search finds the first that ends
        // above the address.
        let procedure_of = |number| self.machine.program().procedure(number);
        let (mut low, mut high) = (0, self.machine.depth());
        while low < high {
            let middle = low.midpoint(high);
            let call = self.machine.activation(middle)?;
            if address < call.frame + procedure_of(call.procedure)?.frame_bytes as u64 {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        let frame = self.frame(low)?;
        let procedure = procedure_of(frame.procedure)?;
        let displacement = i32::try_from(address.wrapping_sub(frame.address) as i64).ok()?;
        let record = self.file.call_record();
        let lowest = record.argument_displacement(procedure.argument_words, self.file.word());
        (lowest < displacement && displacement < procedure.frame_bytes as i32)
            .then_some((frame, displacement))
    }
}

/// Whether a name with these `block_lines` is in scope at `line`. One of a block is not where no
/// line is given.
pub(crate) fn is_visible(block_lines: &Option<RangeInclusive<u32>>, line: Option<u32>) -> bool {
    block_lines.as_ref().is_none_or(|lines| line.is_some_and(|line| lines.contains(&line)))
}

/// The displacement of the variable for a procedure's result: the one that its last return gives.
pub(crate) fn result_displacement(file: &CodeFile, procedure: usize) -> Option<i32> {
    let code = &file.procedures().iter().find(|each| each.number == procedure)?.instructions;
    let [push, last] = file.instructions()[code.clone()].last_chunk()?;
    let returns_variable =
        push.opcode() == Opcode::PushValVarLocal && last.opcode() == Opcode::ReturnValue;
    returns_variable.then(|| push.first())
}
