//! What the fused interpreter's loop leaves undone: errors, services and pauses.

use super::cells::Cells;
use super::encoder::Encoder;
use super::execute::Position;
use super::step::{Cell, Step};
use crate::calls::make_room;
use crate::error::{Cause, Fault, Stop};
use crate::memory::{address_in, word};
use crate::state::State;

#[cfg_attr(not(feature = "jit"), expect(dead_code))]
pub(crate) enum Pause {
    /// The call that it has taken over has returned this.
    Returned(i64),
    LapEnded,
    /// It is about to call a procedure that has been diverted. The arguments are in memory.
    Call {
        callee: usize,
        frame: usize,
    },
    /// It has come to a door in the loop that starts with this instruction.
    Door {
        head: usize,
    },
}

/// Deals with the step that `run_fast` has left.
pub(super) fn run_slow<const W: usize>(
    encoder: &mut Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) -> Result<Option<Pause>, Stop> {
    state.check_interrupt()?;
    if at.lap <= 0 {
        return Ok(Some(Pause::LapEnded));
    }
    let cells = Cells::<W>::new(&mut state.memory, at.frame);
    let stray = |address| Fault::Address(address_in(address, word::<W>()));
    let fault = match encoder.steps[at.step] {
        Step::Return(value) => return Ok(Some(Pause::Returned(cells.get(value)))),
        Step::Door { head } => return Ok(Some(Pause::Door { head: head as usize })),
        Step::End => return Err(Box::new(Cause::End)),
        Step::Service(to, operands) => return serve::<W>(encoder, state, at, Some(to), operands),
        Step::Copy(to, from, _) => return serve::<W>(encoder, state, at, None, [to, from]),
        Step::Clear(address, _) => return serve::<W>(encoder, state, at, None, [address; 2]),
        Step::Call { callee, distance, .. } => {
            let (callee, frame) = (callee as usize, at.frame as usize + distance as usize);
            if encoder.callees[callee].is_diverted {
                return Ok(Some(Pause::Call { callee, frame }));
            }
            return prepare_call(encoder, state, at).map(|()| None);
        }
        Step::CheckIndex { index, low, high } => {
            Fault::Index { index: cells.get(index), low, high }
        }
        Step::LoadItem(_, item)
        | Step::StoreItem(_, item)
        | Step::ItemJumpIfEqual(item, ..)
        | Step::ItemJumpIfNotEqual(item, ..) => {
            let low = i64::from(item.low);
            Fault::Index {
                index: cells.get(item.index),
                low,
                high: low + i64::from(item.count) - 1,
            }
        }
        Step::CheckPointer(_) => state.nil_fault(),
        Step::Load { pointer, offset, .. } | Step::Store { pointer, offset, .. } => {
            stray(cells.pointee(pointer, offset))
        }
        Step::LoadElement(_, element) | Step::StoreElement(_, element) => {
            stray(cells.element(&element))
        }
        Step::Trapping(operator, _, a, b) => {
            operator.fault(cells.get(a), cells.get(b), word::<W>())
        }
        _ => Fault::DivisionByZero,
    };
    Err(fault.into())
}

fn serve<const W: usize>(
    encoder: &Encoder,
    state: &mut State<'_>,
    at: &mut Position,
    to: Option<Cell>,
    operands: [Cell; 2],
) -> Result<Option<Pause>, Stop> {
    let cells = Cells::<W>::new(&mut state.memory, at.frame);
    let operands = operands.map(|operand| cells.get(operand));
    let stack_top = state.frame_end(at.procedure(state), at.frame as usize);
    let result = state.serve(encoder.sites[at.step] as usize, operands, stack_top)?;
    if let Some(to) = to {
        Cells::<W>::new(&mut state.memory, at.frame).set(to, result);
    }
    at.step += 1;
    Ok(None)
}

/// Removes whatever has kept the loop from making the call that it stands before.
pub(super) fn prepare_call(
    encoder: &mut Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) -> Result<(), Stop> {
    if let Step::Call { callee, distance, .. } = encoder.steps[at.step] {
        let frame_end = state.frame_end(callee as usize, at.frame as usize + distance as usize);
        state.check_room(frame_end, state.calls_in_progress() + at.depth())?;
        make_room(&mut at.callers, &mut state.unwound)?;
        encoder.encode(state, callee as usize);
    }
    Ok(())
}
