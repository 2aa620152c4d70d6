//! How the JIT watches the fused interpreter, and has it pause where there is machine code.

use super::encoder::can_fuse;
use super::execute::{Position, run_fast};
use super::pause::prepare_call;
use super::step::Step;
use super::takeover::Interpreter;
use crate::error::Stop;
use crate::memory::{with_word, write};
use crate::state::State;

impl Interpreter {
    /// The procedure and the instruction of each of its calls in progress, from the innermost out.
    pub(crate) fn places(
        &self,
        state: &State<'_>,
        at: &Position,
    ) -> impl Iterator<Item = (usize, usize)> {
        let callees = at.callers.iter().rev().map(|caller| caller.callee as usize);
        let steps = std::iter::once(at.step).chain(at.waiting_steps());
        callees.chain([state.procedure]).zip(steps.map(|step| self.encoder.sites[step] as usize))
    }

    pub(crate) fn running_place(&self, state: &State<'_>, at: &Position) -> (usize, usize) {
        (at.procedure(state), self.encoder.sites[at.step] as usize)
    }

    /// How often it has called this procedure.
    pub(crate) fn calls_of(&self, procedure: usize) -> u64 {
        self.encoder.callees.get(procedure).map_or(0, |callee| callee.calls)
    }

    /// About how often it has come to the call with this index in the file.
    pub(crate) fn calls_at(&self, pc: usize) -> u64 {
        match self.encoder.calls.get(&pc).map(|&step| self.encoder.steps[step as usize]) {
            Some(Step::Call { count, .. }) => count.into(),
            _ => 0,
        }
    }

    /// From now on it pauses before each call of this procedure.
    pub(crate) fn divert(&mut self, state: &State<'_>, procedure: usize) {
        self.encoder.prepare(state.program);
        let callee = &mut self.encoder.callees[procedure];
        (callee.is_diverted, callee.entry) = (true, None);
    }

    /// Goes on after the call that it has paused before.
    pub(crate) fn finish_call(&self, state: &mut State<'_>, at: &mut Position, result: i64) {
        if let Step::Call { result: cell, .. } = self.encoder.steps[at.step] {
            let address = cell.address(at.frame);
            with_word!(state.word, write(&mut state.memory.bytes, address, result));
        }
        at.step += 1;
    }

    /// Makes the call that it has paused before, after all.
    pub(crate) fn make_call(
        &mut self,
        state: &mut State<'_>,
        at: &mut Position,
    ) -> Result<(), Stop> {
        let Step::Call { callee, .. } = self.encoder.steps[at.step] else { return Ok(()) };
        let callee = callee as usize;
        prepare_call(&mut self.encoder, state, at)?;
        // With the shortest lap, the loop makes the call and nothing else.
        let first = state.program.procedures[callee].instructions.start;
        self.encoder.callees[callee].entry = Some(self.encoder.entries[&first]);
        let lap = std::mem::replace(&mut at.lap, 1);
        with_word!(state.word, run_fast(&mut self.encoder, state, at));
        (self.encoder.callees[callee].entry, at.lap) = (None, lap);
        Ok(())
    }

    /// From now on it pauses whenever a round starts of the loop with this `head`.
    pub(crate) fn open_door(&mut self, state: &mut State<'_>, procedure: usize, head: usize) {
        if can_fuse(state.program, procedure) {
            self.encoder.encode(state, procedure);
        }
        if let Some(&step) = self.encoder.round_starts.get(&head) {
            let door = Step::Door { head: head as u32 };
            let hidden = std::mem::replace(&mut self.encoder.steps[step as usize], door);
            self.encoder.behind_doors.entry(step).or_insert(hidden);
        }
    }

    /// Removes the door that it has paused at, so that it runs the loop itself.
    pub(crate) fn close_door(&mut self, at: &Position) {
        if let Some(hidden) = self.encoder.behind_doors.remove(&(at.step as u32)) {
            self.encoder.steps[at.step] = hidden;
        }
    }

    /// Goes on at the block that starts with this instruction.
    pub(crate) fn go_to(&self, at: &mut Position, pc: usize) {
        at.step = self.encoder.entries[&pc] as usize;
    }

    /// As `give_up`, but machine code has stopped behind a door, and has noted the running call.
    pub(crate) fn give_up_behind_door(
        &self,
        state: &mut State<'_>,
        at: &Position,
        stop: Stop,
    ) -> Stop {
        state.note_places(at.waiting_steps().map(|step| self.encoder.sites[step]));
        state.take_back();
        stop
    }
}
