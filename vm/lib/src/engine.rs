//! Chooses the engine for a run.

use crate::error::Stop;
use crate::fused;
use crate::memory::with_word;
use crate::state::State;

/// Runs until something stops the program, be it only its end.
pub(crate) fn run(state: &mut State<'_>) -> Stop {
    if state.options.max_steps.is_some() {
        return with_word!(state.word, count_steps(state));
    }
    #[cfg(feature = "jit")]
    if state.options.engine != crate::Engine::Interpreter
        && let Some(stop) = crate::jit::run(state)
    {
        return stop;
    }
    fused::run(state)
}

/// Only the stepper knows how many of the file's instructions have run.
fn count_steps<const W: usize>(state: &mut State<'_>) -> Stop {
    loop {
        if let Err(stop) = state.limited_step::<W>() {
            return stop;
        }
    }
}
