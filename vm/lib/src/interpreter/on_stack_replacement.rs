//! On-stack replacement (OSR): machine code takes over a loop in a call that is already running.
//! Here the JIT's driver watches the interpreter, and makes it pause where machine code exists.

use super::encoder::can_interpret;
use super::execute::{Position, dispatch};
use super::pause::prepare_call;
use super::step::Step;
use super::takeover::Interpreter;
use crate::error::Stop;
use crate::memory::{with_word, write};
use crate::state::State;

impl Interpreter {
    /// The procedure and the instruction of each call in progress, from the innermost out.
    pub(crate) fn positions(
        &self,
        state: &State<'_>,
        at: &Position,
    ) -> impl Iterator<Item = (usize, usize)> {
        let callees = at.callers.iter().rev().map(|caller| caller.callee as usize);
        let steps = std::iter::once(at.step).chain(at.waiting_steps());
        callees.chain([state.procedure]).zip(steps.map(|step| self.encoder.sites[step] as usize))
    }

    pub(crate) fn running_position(&self, state: &State<'_>, at: &Position) -> (usize, usize) {
        (at.procedure(state), self.encoder.sites[at.step] as usize)
    }

    /// How often the interpreter has called this procedure.
    pub(crate) fn calls_of(&self, procedure: usize) -> u64 {
        self.encoder.callees.get(procedure).map_or(0, |callee| callee.calls)
    }

    /// About how often the interpreter has reached the call with this index in the file.
    pub(crate) fn calls_at(&self, pc: usize) -> u64 {
        match self.encoder.calls.get(&pc).map(|&step| self.encoder.steps[step as usize]) {
            Some(Step::Call { count, .. }) => count.into(),
            _ => 0,
        }
    }

    /// From now on the interpreter pauses before each call of this procedure.
    pub(crate) fn divert(&mut self, state: &State<'_>, procedure: usize) {
        self.encoder.prepare(state.program);
        let callee = &mut self.encoder.callees[procedure];
        callee.is_diverted = true;
        callee.entry = None;
    }

    /// Continues after the call at which the interpreter has paused. Machine code has made it.
    pub(crate) fn finish_call(&self, state: &mut State<'_>, at: &mut Position, result: i64) {
        if let Step::Call { result: cell, .. } = self.encoder.steps[at.step] {
            let address = cell.address(at.frame);
            with_word!(state.word, write(&mut state.memory.bytes, address, result));
        }
        at.step += 1;
    }

    /// The interpreter has paused before a call, but machine code cannot make it. Makes the call.
    pub(crate) fn make_call(
        &mut self,
        state: &mut State<'_>,
        at: &mut Position,
    ) -> Result<(), Stop> {
        let Step::Call { callee, .. } = self.encoder.steps[at.step] else { return Ok(()) };
        let callee = callee as usize;
        prepare_call(&mut self.encoder, state, at)?;
        // With the shortest interval, `dispatch` makes the call and nothing else.
        let first = state.program.start_of(callee);
        self.encoder.callees[callee].entry = Some(self.encoder.entries[&first]);
        let interval = std::mem::replace(&mut at.interval, 1);
        with_word!(state.word, dispatch(&mut self.encoder, state, at));
        self.encoder.callees[callee].entry = None;
        at.interval = interval;
        Ok(())
    }

    /// From now on the interpreter pauses before each iteration of the loop with this `head`.
    pub(crate) fn add_osr_entry(&mut self, state: &mut State<'_>, procedure: usize, head: usize) {
        if can_interpret(state.program, procedure) {
            self.encoder.encode(state, procedure);
        }
        if let Some(&step) = self.encoder.iteration_starts.get(&head) {
            let osr_entry = Step::OsrEntry { head: head as u32 };
            let hidden = std::mem::replace(&mut self.encoder.steps[step as usize], osr_entry);
            self.encoder.replaced_steps.entry(step).or_insert(hidden);
        }
    }

    /// Removes the OSR entry at which the interpreter has paused, so that it runs the loop itself.
    pub(crate) fn remove_osr_entry(&mut self, at: &Position) {
        if let Some(hidden) = self.encoder.replaced_steps.remove(&(at.step as u32)) {
            self.encoder.steps[at.step] = hidden;
        }
    }

    /// Continues at the block that starts with this instruction.
    pub(crate) fn go_to(&self, at: &mut Position, pc: usize) {
        at.step = self.encoder.entries[&pc] as usize;
    }
}
