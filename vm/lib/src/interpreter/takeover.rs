//! The fused interpreter as the engines see it: it takes over a call, and runs it to each pause.

use super::encoder::{Encoder, can_fuse};
use super::execute::{Position, run_fast};
use super::pause::{Pause, run_slow};
use crate::error::Stop;
use crate::memory::with_word;
use crate::state::State;

#[derive(Default)]
pub(crate) struct Interpreter {
    pub(super) encoder: Encoder,
}

impl Interpreter {
    /// Where the stepper stands, which must be the start of a block. None if its procedure must
    /// stay on the stepper.
    pub(crate) fn take_over(&mut self, state: &mut State<'_>) -> Option<Position> {
        can_fuse(state.program, state.procedure)
            .then(|| Position::of(&mut self.encoder, state))
            .flatten()
    }

    #[inline]
    pub(crate) fn resume(
        &mut self,
        state: &mut State<'_>,
        at: &mut Position,
    ) -> Result<Pause, Stop> {
        with_word!(state.word, self.run_to_pause(state, at))
    }

    fn run_to_pause<const W: usize>(
        &mut self,
        state: &mut State<'_>,
        at: &mut Position,
    ) -> Result<Pause, Stop> {
        loop {
            run_fast::<W>(&mut self.encoder, state, at);
            if let Some(pause) = run_slow::<W>(&mut self.encoder, state, at)? {
                return Ok(pause);
            }
        }
    }

    /// Notes the calls that were in progress when the run stopped.
    pub(crate) fn give_up(&self, state: &mut State<'_>, at: &Position, stop: Stop) -> Stop {
        let steps = std::iter::once(at.step).chain(at.waiting_steps());
        state.note_places(steps.map(|step| self.encoder.sites[step]));
        state.take_back();
        stop
    }
}
