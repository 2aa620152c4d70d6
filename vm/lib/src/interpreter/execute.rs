//! The interpreter's loop.

use pl0_format::limits;

use super::cells::Cells;
use super::encoder::{Callee, Encoder};
use super::step::{Cell, Step};
use crate::arithmetic::Operator;
use crate::memory::{EVERY_ADDRESS, address_in, word};
use crate::state::State;

/// A call that waits for another.
pub(super) struct Caller {
    /// The index of its `Call`, and two of that step's operands.
    pub(super) step: u32,
    pub(super) callee: u32,
    result: Cell,
    pub(super) frame: u32,
    /// What the callee's entry in the display was before.
    pub(super) hidden_frame: u32,
}

pub(crate) struct Position {
    pub(super) step: usize,
    pub(crate) frame: u32,
    pub(super) callers: Vec<Caller>,
    /// The sampling interval: the interpreter pauses at the first jump after this many more steps.
    pub(crate) interval: i64,
    /// In a counted run, how many more instructions may be executed.
    pub(super) fuel: u32,
}

impl Position {
    /// The stepper's position, if it stands at the start of a block.
    pub(super) fn of(encoder: &mut Encoder, state: &mut State<'_>) -> Option<Self> {
        encoder.encode(state, state.procedure);
        let step = *encoder.entries.get(&state.pc)? as usize;
        let frame = state.frame as u32;
        Some(Self { step, frame, callers: Vec::new(), interval: i64::MAX / 2, fuel: 0 })
    }

    /// How many calls the interpreter has made that are still in progress.
    pub(crate) fn depth(&self) -> usize {
        self.callers.len()
    }

    pub(super) fn procedure(&self, state: &State<'_>) -> usize {
        self.callers.last().map_or(state.procedure, |caller| caller.callee as usize)
    }

    /// The `Call` steps that wait, from the innermost out.
    pub(super) fn waiting_steps(&self) -> impl Iterator<Item = usize> {
        self.callers.iter().rev().map(|caller| caller.step as usize)
    }
}

/// The dispatch loop. It stops at a step that fails, or that needs more of the machine than its
/// memory. It also stops at the first jump after the end of the interval.
#[inline]
pub(super) fn dispatch<const W: usize>(
    encoder: &mut Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) {
    if state.memory.bytes.len() as u64 >= EVERY_ADDRESS {
        run::<W, true>(encoder, state, at)
    } else {
        run::<W, false>(encoder, state, at)
    }
}

#[inline(never)]
fn run<const W: usize, const HAS_EVERY_ADDRESS: bool>(
    encoder: &mut Encoder,
    state: &mut State<'_>,
    at: &mut Position,
) {
    let deepest = (limits::CALL_DEPTH - state.calls_in_progress()).min(at.callers.capacity());
    let stack_limit = state.heap.floor - state.program.stack_margin;
    let (steps, display) = (&mut encoder.steps[..], &mut state.display[..]);
    let mut cells = Cells::<W>::new(&mut state.memory, at.frame);
    if HAS_EVERY_ADDRESS {
        // From this the Rust compiler sees that no index can be out of bounds.
        cells.bytes = &mut cells.bytes[..EVERY_ADDRESS as usize];
    }
    let mut next = at.step;
    // Without more jumps, the interval would end at this step. So only jumps need to count.
    let mut horizon = next as i64 + at.interval;
    macro_rules! go_to {
        ($target:expr) => {
            horizon += $target as i64 - next as i64 - 1;
            next = $target as usize;
        };
    }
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
                go_to!($target);
                if horizon <= next as i64 {
                    break;
                }
                continue;
            }
        };
    }
    // A shortcut has done the work of the next two steps, a check and an access.
    macro_rules! skip_if {
        ($has_worked:expr) => {
            if $has_worked {
                next += 2;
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
            Step::MultiplyAdd(to, a, b, c) => {
                cells.set(to, cells.get(a).wrapping_mul(cells.get(b)).wrapping_add(cells.get(c)))
            }
            Step::AddAdd(to, a, b, c) => {
                cells.set(to, cells.get(a).wrapping_add(cells.get(b)).wrapping_add(cells.get(c)))
            }
            Step::SubtractAdd(to, a, b, c) => {
                cells.set(to, cells.get(a).wrapping_sub(cells.get(b)).wrapping_add(cells.get(c)))
            }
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
            Step::LoadItem(to, ref item) => {
                or_leave!(cells.item(item).map(|item| cells.set(to, cells.get(item))))
            }
            Step::StoreItem(from, ref item) => {
                or_leave!(cells.item(item).map(|item| cells.set(item, cells.get(from))))
            }
            Step::Copy(to, from, bytes) => or_leave!(cells.copy(to, from, bytes)),
            Step::Clear(address, bytes) => or_leave!(cells.clear(address, bytes)),
            Step::CheckIndex { index, low, high } if (low..=high).contains(&cells.get(index)) => {}
            Step::CheckPointer(pointer) if cells.get(pointer) != 0 => {}

            Step::TryLoadElement { to, ref element, low, count } => skip_if!(
                cells.is_within(element.index, low, count)
                    && cells.load(to, cells.element(element)).is_some()
            ),
            Step::TryStoreElement { from, ref element, low, count } => skip_if!(
                cells.is_within(element.index, low, count)
                    && cells.store(cells.element(element), from).is_some()
            ),
            Step::TryLoad { to, pointer, offset } => {
                skip_if!(
                    cells.get(pointer) != 0
                        && cells.load(to, cells.pointee(pointer, offset)).is_some()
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
            Step::CountDown(counter, limit, target) => {
                let count = cells.get(counter);
                if count > cells.get(limit) {
                    cells.set(counter, count - 1);
                    jump_if!(true, target);
                }
            }
            Step::AddJumpIfLess(counter, step, limit, target) => {
                jump_if!(cells.add_to(counter, step) < cells.get(limit), target)
            }
            Step::AddJumpIfLessEqual(counter, step, limit, target) => {
                jump_if!(cells.add_to(counter, step) <= cells.get(limit), target)
            }
            Step::ItemJumpIfEqual(ref item, other, target) => {
                let Some(item) = cells.item(item) else { break };
                jump_if!(cells.get(item) == cells.get(other), target)
            }
            Step::ItemJumpIfNotEqual(ref item, other, target) => {
                let Some(item) = cells.item(item) else { break };
                jump_if!(cells.get(item) != cells.get(other), target)
            }
            Step::Switch { value, low, count } => {
                let arm =
                    address_in(cells.get(value).wrapping_sub(low), word::<W>()).min(count.into());
                // The jumps that it passes over take no time.
                next += arm as usize;
                horizon += arm as i64;
                if let Step::Jump(target) = steps[next + 1] {
                    jump_if!(true, target);
                }
            }

            Step::Call { result, callee, distance, ref mut count } => {
                *count = count.wrapping_add(1);
                let Callee { entry: Some(entry), frame_bytes, ref mut calls, .. } =
                    encoder.callees[callee as usize]
                else {
                    break;
                };
                let frame = cells.frame as usize + distance as usize;
                if frame + frame_bytes as usize > stack_limit || at.callers.len() >= deepest {
                    break;
                }
                let hidden_frame = std::mem::replace(&mut display[callee as usize], frame as u32);
                *calls += 1;
                at.callers.push(Caller {
                    step: next as u32,
                    callee,
                    result,
                    frame: cells.frame,
                    hidden_frame,
                });
                cells.clear_frame(frame, frame_bytes as usize, stack_limit);
                cells.frame = frame as u32;
                jump_if!(true, entry);
            }
            Step::Return(value) => {
                let Some(caller) = at.callers.pop() else { break };
                let value = cells.get(value);
                go_to!(caller.step + 1);
                cells.frame = caller.frame;
                display[caller.callee as usize] = caller.hidden_frame;
                cells.set(caller.result, value);
                continue;
            }
            Step::CheckIndex { .. }
            | Step::CheckPointer(_)
            | Step::Service(..)
            | Step::OsrEntry { .. }
            | Step::End => {
                break;
            }
        }
        next += 1;
    }
    at.step = next;
    at.frame = cells.frame;
    at.interval = horizon - next as i64;
}
