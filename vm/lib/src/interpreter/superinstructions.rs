//! Steps that do the work of several operations.

use rustc_hash::FxHashMap;

use super::step::{Element, Item, Step, Target};
use super::writer::Writer;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Block, Frame, Op, Operand, Place, Test, Variable};

/// An operation, and whether its result is a temp that is read just once.
pub(super) type Link<'o> = (&'o Op, bool);

pub(super) fn links(block: &Block) -> Vec<Link<'_>> {
    let mut reads: FxHashMap<Operand, usize> = FxHashMap::default();
    block.exit.visit(|operand| *reads.entry(operand).or_default() += 1);
    let mut links = Vec::with_capacity(block.ops.len());
    for op in block.ops.iter().rev() {
        let temp = op.to.filter(|to| matches!(to, Operand::Temp(_)));
        links.push((op, temp.and_then(|temp| reads.remove(&temp)) == Some(1)));
        op.action.visit(|operand| {
            if let Operand::Temp(_) = operand {
                *reads.entry(operand).or_default() += 1;
            }
        });
    }
    links.reverse();
    links
}

impl Writer<'_, '_> {
    /// One step for the first operations, and how many those are.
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

    /// An operation whose result the next one adds to.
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

    /// Where the operation puts its result, and what it adds to the operand.
    fn as_sum(&self, op: &Op, operand: Operand) -> Option<(Operand, Operand)> {
        let Action::Arithmetic { operator, a, b, traps: false } = op.action else { return None };
        let other = match (operator, b) {
            (Operator::Add, _) if a == operand => b,
            (Operator::Add, _) if b == operand => a,
            (Operator::Subtract, Operand::Constant(b)) if a == operand => {
                Operand::Constant(self.state.word.wrap(b.wrapping_neg()))
            }
            _ => return None,
        };
        Some((op.to?, other))
    }

    fn access(&mut self, check: Option<&Op>, access: &Op) -> Option<Step> {
        match access.action {
            Action::Load(place) => {
                Some(Step::LoadItem(self.direct(access.to?)?, self.item(check, place)?))
            }
            Action::Store(place, value) => {
                Some(Step::StoreItem(self.direct(value)?, self.item(check, place)?))
            }
            _ => None,
        }
    }

    /// None unless the place lies in its frame, and the `check` is that of its index.
    fn item(&mut self, check: Option<&Op>, place: Place) -> Option<Item> {
        let (Operand::Address(array), Some(index), Some((least, most))) =
            (place.base, place.index, place.span)
        else {
            return None;
        };
        let owner = if array.frame == Frame::Main { 0 } else { self.number };
        let [first, last] = [least, most].map(|bytes| {
            i64::from(array.displacement) + i64::from(bytes) + i64::from(place.offset)
        });
        let is_in_frame = first >= 0
            && last as usize + self.state.word.bytes()
                <= self.state.program.procedures[owner].frame_bytes;
        let (low, high) = (least / place.scale, most / place.scale);
        let own_check = Action::CheckIndex { index, low: low.into(), high: high.into() };
        if !is_in_frame || check.is_some_and(|check| check.action != own_check) {
            return None;
        }
        let first =
            self.direct(Operand::Variable(Variable { displacement: first as i32, ..array }))?;
        Some(Item {
            first,
            index: self.direct(index)?,
            low,
            count: (high - low + 1) as u32,
            bytes: place.scale as u32,
        })
    }

    /// One step for the last operations of a block and for its jump, and how many operations it takes.
    pub(super) fn fuse_with_jump(
        &mut self,
        ops: &[Link<'_>],
        test: Test,
        target: Target,
    ) -> Option<(Step, usize)> {
        let (&(last, is_read_once), before) = ops.split_last()?;
        let other = self.direct(test.b).filter(|_| last.to == Some(test.a) && test.a != test.b)?;
        let Action::Load(place) = last.action else {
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
            before.last().and_then(|&(check, _)| Some((self.item(Some(check), place)?, 2)));
        let (item, count) = checked.or_else(|| Some((self.item(None, place)?, 1)))?;
        Some((step(item, other, target), count))
    }

    /// One step for a check and the access that follows it, if each of the two takes one.
    pub(super) fn shortcut(&mut self, check: &Op, access: &Op) -> Option<Step> {
        let (place, value) = match access.action {
            Action::Load(place) => (place, self.direct(access.to?)?),
            Action::Store(place, value) => (place, self.direct(value)?),
            _ => return None,
        };
        let base = self.direct(place.base)?;
        match check.action {
            Action::CheckIndex { index, low, high } if place.index == Some(index) => {
                let element = Element {
                    base,
                    index: self.direct(index)?,
                    scale: place.scale,
                    offset: place.offset,
                };
                let (low, count) =
                    (low.try_into().ok()?, high.checked_sub(low)?.checked_add(1)?.try_into().ok()?);
                Some(match access.to {
                    Some(_) => Step::TryLoadElement { to: value, element, low, count },
                    None => Step::TryStoreElement { from: value, element, low, count },
                })
            }
            Action::CheckPointer(pointer)
                if pointer == place.base && place.index.is_none() && access.to.is_some() =>
            {
                Some(Step::TryLoad { to: value, pointer: base, offset: place.offset })
            }
            _ => None,
        }
    }
}
