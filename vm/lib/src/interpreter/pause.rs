//! The slow path: what the dispatch loop does not handle. These are errors, services and pauses.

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
    /// The call that the interpreter took over has returned this value.
    Returned(i64),
    IntervalEnded,
    /// The next step calls a procedure that has machine code. The arguments are in memory.
    Call {
        callee: usize,
        frame: usize,
    },
    /// The next step is the OSR entry of the loop that starts with this instruction.
    OsrEntry {
        head: usize,
    },
}

/// Handles the step at which `dispatch` has stopped.
pub(super) fn slow_path<const W: usize>(
    encoder: &mut Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) -> Result<Option<Pause>, Stop> {
    state.check_interrupt()?;
    if at.interval <= 0 {
        return Ok(Some(Pause::IntervalEnded));
    }
    let cells = Cells::<W>::new(&mut state.memory, at.frame);
    let stray = |address| Fault::Address(address_in(address, word::<W>()));
    let fault = match encoder.steps[at.step] {
        Step::Return(value) => return Ok(Some(Pause::Returned(cells.get(value)))),
        Step::OsrEntry { head } => return Ok(Some(Pause::OsrEntry { head: head as usize })),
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
            let (index, low) = (cells.get(item.index), i64::from(item.low));
            Fault::Index { index, low, high: low + i64::from(item.count) - 1 }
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

/// `dispatch` has stopped before a call. Encodes the callee and makes room for the call.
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
