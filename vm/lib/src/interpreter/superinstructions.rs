//! Superinstructions: steps that do the work of several operations, and so save dispatches.

use rustc_hash::FxHashMap;

use super::step::{Element, Item, Step, Target};
use super::writer::Writer;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Block, Frame, FrameSlot, IrOperand, LValue, Op, Test};

/// An operation, and whether its result is a temp that is read just once.
pub(super) type Link<'o> = (&'o Op, bool);

pub(super) fn links(block: &Block) -> Vec<Link<'_>> {
    let mut reads: FxHashMap<IrOperand, usize> = FxHashMap::default();
    block.terminator.visit(|operand| *reads.entry(operand).or_default() += 1);
    let mut links = Vec::with_capacity(block.ops.len());
    for op in block.ops.iter().rev() {
        let temp = op.to.filter(|to| matches!(to, IrOperand::Temp(_)));
        links.push((op, temp.and_then(|temp| reads.remove(&temp)) == Some(1)));
        op.action.visit(|operand| {
            if let IrOperand::Temp(_) = operand {
                *reads.entry(operand).or_default() += 1;
            }
        });
    }
    links.reverse();
    links
}

impl Writer<'_, '_> {
    /// A superinstruction for the first operations, and how many operations it replaces.
    pub(super) fn fuse(&mut self, ops: &[Link<'_>]) -> Option<(Step, usize)> {
        match *ops {
            [(check @ Op { action: Action::CheckIndex { .. }, .. }, _), (access, _), ..] => {
                Some((self.access(Some(check), access)?, 2))
            }
            [(first, true), (second, _), ..] if let Some(step) = self.chain(first, second) => {
                Some((step, 2))
            }
            [(access, _), ..] => Some((self.access(None, access)?, 1)),
            [] => None,
        }
    }

    /// A superinstruction for two operations, if the second adds something to the first's result.
    fn chain(&mut self, first: &Op, second: &Op) -> Option<Step> {
        let Action::Arithmetic { operator, a, b, traps: false } = first.action else { return None };
        let step = match operator {
            Operator::Multiply => Step::MultiplyAdd,
            Operator::Add => Step::AddAdd,
            Operator::Subtract => Step::SubtractAdd,
            _ => return None,
        };
        let (result, other) = self.as_sum(second, first.to?)?;
        Some(step(self.direct(result)?, self.direct(a)?, self.direct(b)?, self.direct(other)?))
    }

    /// If `op` adds something to `operand`, returns where the sum goes and what is added.
    fn as_sum(&self, op: &Op, operand: IrOperand) -> Option<(IrOperand, IrOperand)> {
        let Action::Arithmetic { operator, a, b, traps: false } = op.action else { return None };
        let other = match (operator, b) {
            (Operator::Add, _) if a == operand => b,
            (Operator::Add, _) if b == operand => a,
            (Operator::Subtract, IrOperand::Constant(b)) if a == operand => {
                IrOperand::Constant(self.state.word.wrap(b.wrapping_neg()))
            }
            _ => return None,
        };
        Some((op.to?, other))
    }

    fn access(&mut self, check: Option<&Op>, access: &Op) -> Option<Step> {
        match access.action {
            Action::Load(lvalue) => {
                Some(Step::LoadItem(self.direct(access.to?)?, self.item(check, lvalue)?))
            }
            Action::Store(lvalue, value) => {
                Some(Step::StoreItem(self.direct(value)?, self.item(check, lvalue)?))
            }
            _ => None,
        }
    }

    /// None unless the l-value lies in its frame, and the `check` is that of its index.
    fn item(&mut self, check: Option<&Op>, lvalue: LValue) -> Option<Item> {
        let (IrOperand::Address(array), Some(index), Some((least, most))) =
            (lvalue.base, lvalue.index, lvalue.span)
        else {
            return None;
        };
        let owner = if array.frame == Frame::Main { 0 } else { self.number };
        let [first, last] = [least, most].map(|bytes| {
            i64::from(array.displacement) + i64::from(bytes) + i64::from(lvalue.offset)
        });
        let is_in_frame = first >= 0
            && last as usize + self.state.word.bytes()
                <= self.state.program.procedures[owner].frame_bytes;
        let (low, high) = (least / lvalue.scale, most / lvalue.scale);
        let own_check = Action::CheckIndex { index, low: low.into(), high: high.into() };
        if !is_in_frame || check.is_some_and(|check| check.action != own_check) {
            return None;
        }
        let first =
            self.direct(IrOperand::Variable(FrameSlot { displacement: first as i32, ..array }))?;
        let (index, count) = (self.direct(index)?, (high - low + 1) as u32);
        Some(Item { first, index, low, count, bytes: lvalue.scale as u32 })
    }

    /// A superinstruction for a block's last operations and its jump, and how many those are.
    pub(super) fn fuse_with_jump(
        &mut self,
        ops: &[Link<'_>],
        test: Test,
        target: Target,
    ) -> Option<(Step, usize)> {
        let (&(last, is_read_once), before) = ops.split_last()?;
        if last.to != Some(test.a) || test.a == test.b {
            return None;
        }
        let other = self.direct(test.b)?;
        let Action::Load(lvalue) = last.action else {
            let (counter, step) = self.as_sum(last, test.a)?;
            let (counter, step) = (self.direct(counter)?, self.direct(step)?);
            return match test.relation {
                Relation::Less => Some((Step::AddJumpIfLess(counter, step, other, target), 1)),
                Relation::LessEqual => {
                    Some((Step::AddJumpIfLessEqual(counter, step, other, target), 1))
                }
                _ => None,
            };
        };
        let step = match test.relation {
            Relation::Equal if is_read_once => Step::ItemJumpIfEqual,
            Relation::NotEqual if is_read_once => Step::ItemJumpIfNotEqual,
            _ => return None,
        };
        let checked =
            before.last().and_then(|&(check, _)| Some((self.item(Some(check), lvalue)?, 2)));
        let (item, count) = checked.or_else(|| Some((self.item(None, lvalue)?, 1)))?;
        Some((step(item, other, target), count))
    }

    /// A superinstruction for a check and the access after it, if each of them takes a single step.
    pub(super) fn shortcut(&mut self, check: &Op, access: &Op) -> Option<Step> {
        let (lvalue, value) = match access.action {
            Action::Load(lvalue) => (lvalue, self.direct(access.to?)?),
            Action::Store(lvalue, value) => (lvalue, self.direct(value)?),
            _ => return None,
        };
        let base = self.direct(lvalue.base)?;
        match check.action {
            Action::CheckIndex { index, low, high } if lvalue.index == Some(index) => {
                let index = self.direct(index)?;
                let element = Element { base, index, scale: lvalue.scale, offset: lvalue.offset };
                let (low, count) =
                    (low.try_into().ok()?, high.checked_sub(low)?.checked_add(1)?.try_into().ok()?);
                Some(match access.to {
                    Some(_) => Step::TryLoadElement { to: value, element, low, count },
                    None => Step::TryStoreElement { from: value, element, low, count },
                })
            }
            Action::CheckPointer(pointer)
                if pointer == lvalue.base && lvalue.index.is_none() && access.to.is_some() =>
            {
                Some(Step::TryLoad { to: value, pointer: base, offset: lvalue.offset })
            }
            _ => None,
        }
    }
}
