//! The fused interpreter's loop.

use std::sync::atomic::Ordering::Relaxed;

use pl0_format::limits;

use super::encode::{Callee, Encoder};
use super::step::{Cell, Element, Step};
use crate::arithmetic::Operator;
use crate::calls::make_room;
use crate::error::{Cause, Fault, Stop};
use crate::memory::{self, address_in, read, word, write};
use crate::state::State;

/// A call that waits for another.
pub(super) struct Caller {
    /// The index of its `Call`.
    pub(super) step: u32,
    pub(super) frame: u32,
    /// What the callee's entry in the display was before.
    pub(super) hidden_frame: u32,
}

pub(super) struct Position {
    pub(super) step: usize,
    pub(super) frame: u32,
    pub(super) callers: Vec<Caller>,
    /// In a counted run, how many more instructions may be executed.
    pub(super) fuel: u32,
}

impl Position {
    /// Where the state stands, if that is the start of a block.
    pub(super) fn of(encoder: &mut Encoder, state: &mut State<'_>, fuel: u32) -> Option<Self> {
        encoder.encode(state, state.procedure);
        let step = *encoder.entries.get(&state.pc)? as usize;
        Some(Self { step, frame: state.frame as u32, callers: Vec::new(), fuel })
    }
}

/// Runs the machine's current call from the start of a block until it returns, and gives its
/// result.
pub(super) fn finish_call<const W: usize>(
    encoder: &mut Encoder,
    state: &mut State<'_>,
) -> Result<i64, Stop> {
    let mut at = Position::of(encoder, state, 0).expect("a call or a jump leads to a block");
    loop {
        run_fast::<W>(encoder, state, &mut at);
        match run_slow::<W>(encoder, state, &mut at) {
            Ok(None) => {}
            Ok(Some(result)) => return Ok(result),
            Err(stop) => {
                let steps = std::iter::once(at.step)
                    .chain(at.callers.iter().rev().map(|caller| caller.step as usize));
                state.unwound.extend(steps.map(|step| encoder.sites[step]));
                return Err(stop);
            }
        }
    }
}

/// The memory as the steps see it.
struct Cells<'m, const W: usize> {
    bytes: &'m mut [u8],
    frame: u32,
    bottom: u64,
    /// How far above `bottom` a word can start.
    room: u64,
}

impl<'m, const W: usize> Cells<'m, W> {
    fn new(memory: &'m mut memory::Memory, frame: u32) -> Self {
        let (bottom, room) =
            (memory.bottom as u64, (memory.top + 1).saturating_sub(memory.bottom + W) as u64);
        Self { bytes: &mut memory.bytes, frame, bottom, room }
    }

    #[inline(always)]
    fn get(&self, cell: Cell) -> i64 {
        read::<W>(self.bytes, cell.address(self.frame))
    }

    #[inline(always)]
    fn set(&mut self, cell: Cell, value: i64) {
        write::<W>(self.bytes, cell.address(self.frame), value);
    }

    #[inline(always)]
    fn pointee(&self, pointer: Cell, offset: i32) -> i64 {
        self.get(pointer).wrapping_add(offset.into())
    }

    #[inline(always)]
    fn element(&self, element: &Element) -> i64 {
        let bytes = self.get(element.index).wrapping_mul(element.scale.into());
        self.pointee(element.base, element.offset).wrapping_add(bytes)
    }

    #[inline(always)]
    fn is_within(&self, index: Cell, low: u16, count: u32) -> bool {
        (self.get(index).wrapping_sub(low.into()) as u64) < count.into()
    }

    /// None if the program may not touch the word at `address`, as for `store`.
    #[inline(always)]
    fn load(&mut self, to: Cell, address: i64) -> Option<()> {
        let value = read::<W>(self.bytes, self.check(address)?);
        self.set(to, value);
        Some(())
    }

    #[inline(always)]
    fn store(&mut self, address: i64, from: Cell) -> Option<()> {
        let (at, value) = (self.check(address)?, self.get(from));
        write::<W>(self.bytes, at, value);
        Some(())
    }

    #[inline(always)]
    fn check(&self, address: i64) -> Option<usize> {
        let address = address_in(address, word::<W>());
        (address.wrapping_sub(self.bottom) < self.room).then_some(address as u32 as usize)
    }

    #[inline(always)]
    fn operate(
        &mut self,
        operator: Operator,
        to: Cell,
        a: Cell,
        b: Cell,
        traps: bool,
    ) -> Option<()> {
        let result = operator.apply(self.get(a), self.get(b), word::<W>(), traps).ok()?;
        self.set(to, result);
        Some(())
    }
}

/// Executes steps up to one that fails, or needs more of the machine than its memory; or up to the
/// first jump after an interrupt.
#[inline(never)]
pub(super) fn run_fast<const W: usize>(
    encoder: &Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) {
    let deepest = (limits::CALL_DEPTH - state.calls_in_progress()).min(at.callers.capacity());
    let stack_limit = state.heap.floor - state.program.stack_margin;
    let (steps, display) = (&encoder.steps[..], &mut state.display[..]);
    let mut cells = Cells::<W>::new(&mut state.memory, at.frame);
    let (mut next, interrupt) = (at.step, &*state.options.interrupt);
    // A step that cannot be done leaves the loop, and the position stays on it.
    macro_rules! or_leave {
        ($attempt:expr) => {
            if $attempt.is_none() {
                break;
            }
        };
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                next = $target as usize;
                if interrupt.load(Relaxed) {
                    break;
                }
                continue;
            }
        };
    }
    loop {
        let outer = |procedure: u32, displacement| {
            display[procedure as usize].wrapping_add_signed(displacement) as usize
        };
        match steps[next] {
            Step::Move(to, from) => cells.set(to, cells.get(from)),
            Step::Add(to, a, b) => or_leave!(cells.operate(Operator::Add, to, a, b, false)),
            Step::Subtract(to, a, b) => {
                or_leave!(cells.operate(Operator::Subtract, to, a, b, false))
            }
            Step::Multiply(to, a, b) => {
                or_leave!(cells.operate(Operator::Multiply, to, a, b, false))
            }
            Step::Divide(to, a, b) => or_leave!(cells.operate(Operator::Divide, to, a, b, false)),
            Step::Remainder(to, a, b) => {
                or_leave!(cells.operate(Operator::Remainder, to, a, b, false))
            }
            Step::And(to, a, b) => or_leave!(cells.operate(Operator::And, to, a, b, false)),
            Step::Trapping(operator, to, a, b) => {
                or_leave!(cells.operate(operator, to, a, b, true))
            }
            Step::Compare(relation, to, a, b) => {
                cells.set(to, relation.holds(cells.get(a), cells.get(b)).into())
            }

            Step::AddressOf(to, cell) => cells.set(to, cell.address(cells.frame) as i64),
            Step::AddressOfOuter { to, procedure, displacement } => {
                cells.set(to, outer(procedure, displacement) as i64)
            }
            Step::AddressOfElement(to, ref element) => cells.set(to, cells.element(element)),
            Step::LoadOuter { to, procedure, displacement } => {
                cells.set(to, cells.get(Cell::fixed(outer(procedure, displacement))))
            }
            Step::StoreOuter { from, procedure, displacement } => {
                cells.set(Cell::fixed(outer(procedure, displacement)), cells.get(from))
            }
            Step::Load { to, pointer, offset } => {
                or_leave!(cells.load(to, cells.pointee(pointer, offset)))
            }
            Step::Store { from, pointer, offset } => {
                or_leave!(cells.store(cells.pointee(pointer, offset), from))
            }
            Step::LoadElement(to, ref element) => or_leave!(cells.load(to, cells.element(element))),
            Step::StoreElement(from, ref element) => {
                or_leave!(cells.store(cells.element(element), from))
            }
            Step::CheckIndex { index, low, high } if (low..=high).contains(&cells.get(index)) => {}
            Step::CheckPointer(pointer) if cells.get(pointer) != 0 => {}

            Step::TryLoadElement { to, ref element, low, count } => jump_if!(
                cells.is_within(element.index, low, count)
                    && cells.load(to, cells.element(element)).is_some(),
                next + 3
            ),
            Step::TryStoreElement { from, ref element, low, count } => jump_if!(
                cells.is_within(element.index, low, count)
                    && cells.store(cells.element(element), from).is_some(),
                next + 3
            ),
            Step::TryLoad { to, pointer, offset } => {
                jump_if!(
                    cells.get(pointer) != 0
                        && cells.load(to, cells.pointee(pointer, offset)).is_some(),
                    next + 3
                );
            }

            Step::Charge { instructions, .. } => match at.fuel.checked_sub(instructions) {
                Some(rest) => at.fuel = rest,
                None => break,
            },
            Step::ChargedCountUp(counter, limit, target, instructions) => {
                let count = cells.get(counter);
                if count < cells.get(limit) && instructions <= at.fuel {
                    at.fuel -= instructions;
                    cells.set(counter, count + 1);
                    jump_if!(true, target);
                }
            }

            Step::Jump(target) => jump_if!(true, target),
            Step::JumpIfEqual(a, b, target) => jump_if!(cells.get(a) == cells.get(b), target),
            Step::JumpIfNotEqual(a, b, target) => jump_if!(cells.get(a) != cells.get(b), target),
            Step::JumpIfLess(a, b, target) => jump_if!(cells.get(a) < cells.get(b), target),
            Step::JumpIfLessEqual(a, b, target) => jump_if!(cells.get(a) <= cells.get(b), target),
            Step::CountUp(counter, limit, target) => {
                let count = cells.get(counter);
                if count < cells.get(limit) {
                    cells.set(counter, count + 1);
                    jump_if!(true, target);
                }
            }
            Step::Switch { value, low, count } => {
                next += address_in(cells.get(value).wrapping_sub(low), word::<W>())
                    .min(count.into()) as usize;
                if let Step::Jump(target) = steps[next + 1] {
                    jump_if!(true, target);
                }
            }

            Step::Call { callee, distance, .. } => {
                let Callee { entry: Some(entry), frame_bytes } = encoder.callees[callee as usize]
                else {
                    break;
                };
                let frame = cells.frame as usize + distance as usize;
                if frame + frame_bytes as usize > stack_limit || at.callers.len() >= deepest {
                    break;
                }
                let hidden_frame = std::mem::replace(&mut display[callee as usize], frame as u32);
                at.callers.push(Caller { step: next as u32, frame: cells.frame, hidden_frame });
                memory::clear(&mut cells.bytes[frame..frame + frame_bytes as usize]);
                cells.frame = frame as u32;
                jump_if!(true, entry);
            }
            Step::Return(value) => {
                let Some(caller) = at.callers.pop() else { break };
                let value = cells.get(value);
                (next, cells.frame) = (caller.step as usize, caller.frame);
                if let Step::Call { result, callee, .. } = steps[next] {
                    display[callee as usize] = caller.hidden_frame;
                    cells.set(result, value);
                }
            }
            Step::CheckIndex { .. } | Step::CheckPointer(_) | Step::Service(..) | Step::End => {
                break;
            }
        }
        next += 1;
    }
    (at.step, at.frame) = (next, cells.frame);
}

/// Deals with the step that `run_fast` has left. Gives the result if the outermost call has
/// returned.
pub(super) fn run_slow<const W: usize>(
    encoder: &mut Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) -> Result<Option<i64>, Stop> {
    state.check_interrupt()?;
    let cells = Cells::<W>::new(&mut state.memory, at.frame);
    let stray = |address| Fault::Address(address_in(address, word::<W>()));
    let fault = match encoder.steps[at.step] {
        Step::Return(value) => return Ok(Some(cells.get(value))),
        Step::End => return Err(Box::new(Cause::End)),
        Step::Service(to, operands) => {
            let operands = operands.map(|operand| cells.get(operand));
            let running = at.callers.last().map(|caller| encoder.steps[caller.step as usize]);
            let procedure = if let Some(Step::Call { callee, .. }) = running {
                callee as usize
            } else {
                state.procedure
            };
            let stack_top = state.frame_end(procedure, at.frame as usize);
            let result = state.serve(encoder.sites[at.step] as usize, operands, stack_top)?;
            Cells::<W>::new(&mut state.memory, at.frame).set(to, result);
            at.step += 1;
            return Ok(None);
        }
        Step::Call { callee, distance, .. } => {
            let frame_end = state.frame_end(callee as usize, at.frame as usize + distance as usize);
            state.check_room(frame_end, state.calls_in_progress() + at.callers.len())?;
            make_room(&mut at.callers, &mut state.unwound)?;
            encoder.encode(state, callee as usize);
            return Ok(None);
        }
        Step::CheckIndex { index, low, high } => {
            Fault::Index { index: cells.get(index), low, high }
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
