//! The interpreter, the second engine. It is a register machine in safe Rust. Its instructions are
//! called steps. They are three-address code, and many of them are superinstructions.
//!
//! The stepper starts each run. When a procedure has run for a while, the interpreter takes over
//! until that call returns. It pauses at intervals, and wherever the JIT has asked it to.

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

/// The number of steps between two checks for an interrupt.
const INTERVAL: i64 = 100_000;

/// Runs the program with no JIT.
pub(crate) fn run(state: &mut State<'_>) -> Stop {
    let Err(stop) = alternate(state);
    stop
}

fn alternate(state: &mut State<'_>) -> Result<std::convert::Infallible, Stop> {
    let mut is_warm = vec![false; state.program.procedures.len()];
    let mut interpreter = Interpreter::default();
    loop {
        if with_word!(state.word, state.run_to_event())? == Flow::Returned {
            continue;
        }
        if !is_warm[state.procedure] {
            is_warm[state.procedure] = true;
        } else if let Some(mut at) = interpreter.take_over(state) {
            let result = loop {
                at.interval = INTERVAL;
                match interpreter.resume(state, &mut at) {
                    Ok(Pause::Returned(result)) => break result,
                    Ok(_) => {}
                    Err(stop) => return Err(interpreter.unwind(state, &at, stop)),
                }
            };
            state.return_with(result)?;
        }
    }
}
