//! Chooses the engine for a run.

use crate::error::Stop;
use crate::machine::with_word;
use crate::{Machine, fused};

/// Runs until something stops the program, be it only its end.
pub(crate) fn run(machine: &mut Machine<'_>) -> Stop {
    if machine.options.max_steps.is_some() {
        return with_word!(machine.word, count_steps(machine));
    }
    #[cfg(feature = "jit")]
    if machine.options.engine != crate::Engine::Interpreter
        && let Some(stop) = crate::jit::run(machine)
    {
        return stop;
    }
    fused::run(machine)
}

/// Only the stepper knows how many of the file's instructions have run.
fn count_steps<const W: usize>(machine: &mut Machine<'_>) -> Stop {
    loop {
        if let Err(stop) = machine.limited_step::<W>() {
            return stop;
        }
    }
}
