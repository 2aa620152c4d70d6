//! Chooses the engine for a run.

use crate::error::Stop;
use crate::interpreter;
use crate::memory::with_word;
use crate::state::State;

/// What the JIT has done in a run.
#[derive(Default)]
pub(crate) struct Log {
    pub(crate) lines: Vec<String>,
    pub(crate) fault_of_host: Option<String>,
}

/// Runs until the program ends, or something stops it.
pub(crate) fn run(state: &mut State<'_>) -> (Stop, Log) {
    if state.options.max_steps.is_some() {
        return (with_word!(state.word, count_steps(state)), Log::default());
    }
    #[cfg(feature = "jit")]
    if state.options.engine != crate::Engine::Interpreter {
        let (stop, entries) = crate::jit::run(state);
        let lines = entries.iter().map(|entry| entry.describe(state.program)).collect();
        let fault_of_host = entries.iter().find_map(crate::jit::Entry::fault_of_host);
        return (stop, Log { lines, fault_of_host });
    }
    (interpreter::run(state), Log::default())
}

/// Only the stepper knows how many of the file's instructions have run.
fn count_steps<const W: usize>(state: &mut State<'_>) -> Stop {
    loop {
        if let Err(stop) = state.limited_step::<W>() {
            return stop;
        }
    }
}
