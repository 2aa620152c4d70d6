//! The interpreter's fast form: safe code that executes fused, three-address steps.
//!
//! The stepper starts each run. Once a procedure is warm, this takes over until that call returns.
//! It pauses now and then, and wherever the JIT has asked it to.

mod blocks;
mod cells;
mod counted;
mod encode;
mod encoder;
mod execute;
#[cfg(feature = "jit")]
mod on_stack_replacement;
mod pause;
mod step;
mod superinstructions;
mod takeover;
mod writer;

pub(crate) use counted::Counted;
pub(crate) use encoder::scratch_bytes;
#[cfg(feature = "jit")]
pub(crate) use execute::Position;
pub(crate) use pause::Pause;
pub(crate) use takeover::Interpreter;

use crate::error::Stop;
use crate::memory::with_word;
use crate::state::State;
use crate::stepper::Flow;

/// The steps between two looks for an interrupt.
const LAP: i64 = 100_000;

/// Runs the program with no JIT.
pub(crate) fn run(state: &mut State<'_>) -> Stop {
    let Err(stop) = alternate(state);
    stop
}

fn alternate(state: &mut State<'_>) -> Result<std::convert::Infallible, Stop> {
    let mut is_warm = vec![false; state.program.procedures.len()];
    let mut interpreter = Interpreter::default();
    loop {
        if with_word!(state.word, state.run_to_event())? != Flow::Returned
            && std::mem::replace(&mut is_warm[state.procedure], true)
            && let Some(mut at) = interpreter.take_over(state)
        {
            let result = loop {
                at.lap = LAP;
                match interpreter.resume(state, &mut at) {
                    Ok(Pause::Returned(result)) => break result,
                    Ok(_) => {}
                    Err(stop) => return Err(interpreter.give_up(state, &at, stop)),
                }
            };
            state.return_with(result)?;
        }
    }
}
