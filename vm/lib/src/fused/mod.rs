//! The interpreter's fast form: safe code that executes fused, three-address steps.
//!
//! The stepper starts each run. Once a procedure loops or is called again, this takes over until
//! that call returns. If any procedure cannot be lowered, the program stays on the stepper.

mod counted;
mod encode;
mod execute;
mod step;

pub(crate) use counted::Counted;
use encode::Encoder;

use crate::Program;
use crate::error::Stop;
use crate::memory::with_word;
use crate::state::State;
use crate::stepper::Flow;

/// Keeps the scratch area from eating the address space of a huge program, which then is not fused.
const LARGEST_SCRATCH: usize = 256 << 20;

/// The cells that the constants may take, and the temps likewise: no instruction makes more than
/// two.
fn scratch_cells(program: &Program) -> usize {
    2 * program.file.instructions().len() + 16
}

/// The room for constants and temps above the program's memory, so that every operand is a cell.
pub(crate) fn scratch_bytes(program: &Program) -> usize {
    let bytes = 2 * scratch_cells(program) * program.file.word().bytes();
    if bytes <= LARGEST_SCRATCH { bytes } else { 0 }
}

fn can_fuse(program: &Program) -> bool {
    scratch_bytes(program) > 0 && !program.can_be_lowered().contains(&false)
}

pub(crate) fn run(state: &mut State<'_>) -> Stop {
    let Err(stop) = with_word!(state.word, alternate(state));
    stop
}

fn alternate<const W: usize>(state: &mut State<'_>) -> Result<std::convert::Infallible, Stop> {
    let program = state.program;
    let mut is_warm = vec![false; program.procedures.len()];
    let mut encoder = None;
    loop {
        if state.run_to_event::<W>()? == Flow::Returned
            || !std::mem::replace(&mut is_warm[state.procedure], true)
        {
            continue;
        }
        if let Some(encoder) =
            encoder.get_or_insert_with(|| can_fuse(program).then(|| Encoder::new(state, false)))
        {
            let result =
                execute::finish_call::<W>(encoder, state).inspect_err(|_| state.take_back())?;
            state.return_with(result)?;
        }
    }
}
