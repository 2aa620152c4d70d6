//! The interpreter for a debugger. It counts how many of the file's instructions it has executed.
//! At the start of any block it can hand the run back to the stepper, with all calls in progress.

use super::encoder::{Encoder, can_interpret};
use super::execute::{Position, dispatch};
use super::pause::{Pause, slow_path};
use super::step::Step;
use crate::calls::make_room;
use crate::error::Stop;
use crate::memory::with_word;
use crate::state::{Caller, State};

pub(crate) struct Counted(Encoder);

impl Counted {
    /// None if the program must stay on the stepper.
    pub(crate) fn new(state: &State<'_>) -> Option<Self> {
        let encoder = Encoder { is_counted: true, ..Encoder::default() };
        (state.options.max_steps.is_none() && can_interpret(state.program, 0))
            .then_some(Self(encoder))
    }

    /// Executes at most `fuel` instructions, and returns how many. It stops early when the running
    /// call returns, and before a block that reads input or ends the program. It does not mark the
    /// pages that it writes.
    ///
    /// After an error, the state is in the middle of a block, and of no further use.
    pub(crate) fn run(&mut self, state: &mut State<'_>, fuel: u32) -> Result<u32, Stop> {
        let Some(mut at) = Position::of(&mut self.0, state) else { return Ok(0) };
        at.fuel = fuel;
        with_word!(state.word, self.run_from(state, &mut at))?;
        state.steps += u64::from(fuel - at.fuel);
        Ok(fuel - at.fuel)
    }

    fn run_from<const W: usize>(
        &mut self,
        state: &mut State<'_>,
        at: &mut Position,
    ) -> Result<(), Stop> {
        loop {
            dispatch::<W>(&mut self.0, state, at);
            if let Step::Charge { depth, .. } = self.0.steps[at.step] {
                return self.hand_back(state, at, depth as usize);
            } else if let Some(Pause::Returned(result)) = slow_path::<W>(&mut self.0, state, at)? {
                return state.return_with(result);
            }
        }
    }

    /// Hands the calls in progress to the stepper. The block of each waiting call was paid for as a
    /// whole, so the instructions after the call are paid back.
    fn hand_back(
        &self,
        state: &mut State<'_>,
        at: &mut Position,
        depth: usize,
    ) -> Result<(), Stop> {
        let (encoder, mut procedure) = (&self.0, state.procedure as u32);
        for caller in &at.callers {
            let pc = encoder.sites[caller.step as usize];
            let frame = caller.frame;
            let hidden_frame = caller.hidden_frame;
            make_room(&mut state.callers, &mut state.unwound)?;
            state.callers.push(Caller { pc, procedure, frame, hidden_frame });
            at.fuel += encoder.after_calls[&caller.step];
            procedure = caller.callee;
        }
        state.enter(procedure as usize, at.frame as usize, encoder.sites[at.step] as usize);
        state.stack_top = state.stack_base + depth * state.word.bytes();
        Ok(())
    }
}
