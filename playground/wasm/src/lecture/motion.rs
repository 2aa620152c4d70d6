//! Where a command of the timeline ends, in a run on a lecture's machine.

use super::scheme::Scheme;
use crate::protocol::request::Motion;

/// Watches a run instruction by instruction.
pub struct Watch {
    motion: Motion,
    breakpoints: Vec<u32>,
    /// The calls in progress, less those at the start.
    depth: i32,
}

/// An instruction that has just been executed.
pub struct Executed {
    pub index: usize,
    pub next: usize,
    pub change_of_depth: i32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arrival {
    Plain,
    AtBreakpoint,
}

impl Watch {
    pub fn new(motion: Motion, breakpoints: Vec<u32>) -> Self {
        Self { motion, breakpoints, depth: 0 }
    }

    /// In the user's own text, which has no `scheme`, each instruction counts as a line.
    pub fn arrival(&mut self, executed: &Executed, scheme: Option<&Scheme>) -> Option<Arrival> {
        let Executed { index, next, change_of_depth } = *executed;
        self.depth += change_of_depth;
        let begins_line = scheme.is_none_or(|scheme| scheme.begins_line(next));
        let is_breakpoint = |line| self.breakpoints.contains(&line);
        if begins_line && scheme.and_then(|scheme| scheme.line_of(next)).is_some_and(is_breakpoint)
        {
            return Some(Arrival::AtBreakpoint);
        }
        let is_new_line = begins_line || (next <= index && change_of_depth == 0);
        let has_arrived = match self.motion {
            Motion::Instruction => true,
            Motion::Line => is_new_line || change_of_depth != 0,
            Motion::Over => self.depth < 0 || (self.depth == 0 && is_new_line),
            Motion::Out => self.depth < 0,
            Motion::Continue => false,
        };
        has_arrived.then_some(Arrival::Plain)
    }
}
