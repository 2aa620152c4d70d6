//! Where the debugger can be sent, and how it knows that it is there.

use pl0_format::{CodeFile, Opcode};
use pl0_vm::Machine;

use super::loops::has_jumped_back;

/// A command for the debugger: where to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Journey {
    /// Onwards. A breakpoint or a watch stops it early.
    Forward(Motion),
    /// To the last earlier moment at which the same motion forwards could have stopped. A watch
    /// stops it just before the change. In a line that has looped for long, a step by lines goes
    /// back only to the start of an iteration.
    Backward(Motion),
    /// To the moment after this many instructions, past any breakpoint.
    To(u64),
}

/// How far to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    /// One instruction.
    Instruction,
    /// To the start of a line, into calls. Without debug information, one instruction.
    Line,
    /// The same, over calls.
    Over,
    /// The same, but a return stops in the caller, even in the middle of its line.
    OverOrOut,
    /// Out of the running call.
    Out,
    /// Until something else stops it.
    Continue,
}

/// A motion that has begun in a call of this depth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Goal {
    pub(super) motion: Motion,
    pub(super) depth: usize,
}

impl Goal {
    /// Whether the step that has just run the instruction `before` completes it.
    #[inline]
    pub(super) fn is_reached(self, machine: &Machine<'_>, before: usize, lines: &Lines) -> bool {
        match self.motion {
            Motion::Continue => false,
            Motion::Instruction => true,
            Motion::Out => machine.depth() < self.depth,
            Motion::Line => lines.is_new(machine, before),
            Motion::Over => machine.depth() <= self.depth && lines.is_new(machine, before),
            Motion::OverOrOut => {
                let opcode = machine.program().file().instructions()[before].opcode();
                let has_returned = matches!(opcode, Opcode::ReturnProc | Opcode::ReturnValue);
                (has_returned && machine.depth() < self.depth)
                    || Self { motion: Motion::Over, ..self }.is_reached(machine, before, lines)
            }
        }
    }

    /// Whether that step has begun an iteration of a loop, in a call that it steps through by lines.
    pub(super) fn starts_iteration(self, machine: &Machine<'_>, before: usize) -> bool {
        let is_in_sight = match self.motion {
            Motion::Line => true,
            Motion::Over | Motion::OverOrOut => machine.depth() <= self.depth,
            Motion::Instruction | Motion::Out | Motion::Continue => false,
        };
        is_in_sight && has_jumped_back(machine, before)
    }
}

/// Each instruction's source line, since it is asked for at every step. Empty if there are none.
pub(super) struct Lines(Vec<Option<u32>>);

impl Lines {
    pub(super) fn of(file: &CodeFile) -> Self {
        let count = if file.debug().is_some() { file.instructions().len() } else { 0 };
        Self((0..count).map(|index| file.instruction_line(index)).collect())
    }

    fn is_new(&self, machine: &Machine<'_>, before: usize) -> bool {
        let (lines, call) = (&self.0, machine.current());
        match machine.program().file().instructions()[before].opcode() {
            _ if lines.is_empty() => true,
            Opcode::Call => false,
            Opcode::EntryProc | Opcode::EntryProcWide => call.procedure != 0,
            // The rest of the caller's line is no new line.
            Opcode::ReturnProc | Opcode::ReturnValue => {
                lines[call.instruction.saturating_sub(1)] != lines[call.instruction]
            }
            _ => lines[before] != lines[call.instruction],
        }
    }
}
