//! How the interpreter is used: it takes over a call, and runs it from pause to pause.

use super::encoder::{Encoder, can_interpret};
use super::execute::{Position, dispatch};
use super::pause::{Pause, slow_path};
use crate::error::Stop;
use crate::memory::with_word;
use crate::state::State;

#[derive(Default)]
pub(crate) struct Interpreter {
    pub(super) encoder: Encoder,
}

impl Interpreter {
    /// Starts where the stepper stands, which must be the start of a block. Returns None if the
    /// procedure must stay on the stepper.
    pub(crate) fn take_over(&mut self, state: &mut State<'_>) -> Option<Position> {
        if can_interpret(state.program, state.procedure) {
            Position::of(&mut self.encoder, state)
        } else {
            None
        }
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
            dispatch::<W>(&mut self.encoder, state, at);
            if let Some(pause) = slow_path::<W>(&mut self.encoder, state, at)? {
                return Ok(pause);
            }
        }
    }

    /// The run has stopped. Adds the interpreter's calls in progress to the call trace.
    pub(crate) fn unwind(&self, state: &mut State<'_>, at: &Position, stop: Stop) -> Stop {
        state.add_to_trace(std::iter::once(self.encoder.sites[at.step]));
        self.unwind_callers(state, at, stop)
    }

    /// As `unwind`, if the running call is in the trace already. Machine code adds its own.
    pub(crate) fn unwind_callers(&self, state: &mut State<'_>, at: &Position, stop: Stop) -> Stop {
        state.add_to_trace(at.waiting_steps().map(|step| self.encoder.sites[step]));
        state.take_back();
        stop
    }
}
