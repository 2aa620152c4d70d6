//! Chooses the engine for a run.

use crate::error::Stop;
use crate::memory::with_word;
use crate::state::State;
use crate::{Program, interpreter};

/// What the JIT has done in a run.
#[derive(Default)]
pub(crate) struct Log(#[cfg(feature = "jit")] Vec<crate::jit::Entry>);

#[cfg(feature = "jit")]
impl Log {
    pub(crate) fn lines(&self, program: &Program) -> Vec<String> {
        self.0.iter().map(|entry| entry.describe(program)).collect()
    }

    pub(crate) fn fault_of_host(&self) -> Option<String> {
        self.0.iter().find_map(crate::jit::Entry::fault_of_host)
    }
}

#[cfg(not(feature = "jit"))]
impl Log {
    pub(crate) fn lines(&self, _: &Program) -> Vec<String> {
        Vec::new()
    }

    pub(crate) fn fault_of_host(&self) -> Option<String> {
        None
    }
}

/// Runs until something stops the program, be it only its end.
pub(crate) fn run(state: &mut State<'_>) -> (Stop, Log) {
    if state.options.max_steps.is_some() {
        return (with_word!(state.word, count_steps(state)), Log::default());
    }
    #[cfg(feature = "jit")]
    if state.options.engine != crate::Engine::Interpreter {
        let (stop, entries) = crate::jit::run(state);
        return (stop, Log(entries));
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
