//! Gathers the arithmetic that finds an element or a field into one [`LValue`].

use pl0_format::WordSize;

use super::stack::{Entry, Scaled, Stack};
use super::{Action, IrOperand, LValue};
use crate::arithmetic::Operator;

/// A low bound up to this is folded into the offset, rather than subtracted.
const LARGEST_FOLDED_LOW: i64 = 1024;

impl Stack {
    /// index → index − low
    pub(super) fn check_index(&mut self, low: i64, high: i64, word: WordSize) {
        let mut index = self.pop();
        if let IrOperand::Constant(value) = index
            && (low..=high).contains(&value)
        {
            return self.push(IrOperand::Constant(word.wrap(value.wrapping_sub(low))));
        }
        self.emit(Action::CheckIndex { index, low, high });
        let mut bounds = (low, Some(high));
        if !(0..=LARGEST_FOLDED_LOW).contains(&low) {
            index = self.wrapping(Operator::Subtract, index, IrOperand::Constant(low));
            bounds = (0, high.checked_sub(low).filter(|&high| high <= word.max()));
        }
        let high = bounds.1.and_then(|high| high.try_into().ok());
        self.entries.push(Entry::Scaled(Scaled { index, low: bounds.0 as i32, high, scale: 1 }));
    }

    /// Multiplies the top two without emitting code, if one may be an index and nothing can trap.
    pub(super) fn scale(&mut self, traps: bool, word: WordSize) -> bool {
        let [.., left, Entry::Plain(IrOperand::Constant(factor @ 1..))] = self.entries[..] else {
            return false;
        };
        let scaled = match left {
            Entry::Plain(IrOperand::Constant(value)) => {
                let Ok(product) = Operator::Multiply.apply(value, factor, word, traps) else {
                    return false;
                };
                return self.replace_pair(Entry::Plain(IrOperand::Constant(product)));
            }
            Entry::Plain(index) => Scaled { index, low: 0, high: None, scale: 1 },
            Entry::Scaled(scaled @ Scaled { scale: 1, .. }) => scaled,
            _ => return false,
        };
        let fits =
            |high: i32| i64::from(high).checked_mul(factor).is_some_and(|most| most <= word.max());
        match i32::try_from(factor) {
            Ok(scale) if !traps || scaled.high.is_some_and(fits) => {
                self.replace_pair(Entry::Scaled(Scaled { scale, ..scaled }))
            }
            _ => false,
        }
    }

    fn replace_pair(&mut self, entry: Entry) -> bool {
        self.entries.truncate(self.entries.len() - 2);
        self.entries.push(entry);
        true
    }

    /// Whether the lower of the top two is known to be an address.
    pub(super) fn adds_to_address(&self) -> bool {
        matches!(self.entries[..], [.., Entry::LValue(_) | Entry::Plain(IrOperand::Address(_)), _])
    }

    pub(super) fn pop_lvalue(&mut self) -> LValue {
        match self.pop_entry() {
            Entry::LValue(lvalue) => lvalue,
            other => LValue::at(self.operand(other)),
        }
    }

    /// address offset → address
    pub(super) fn add_to_address(&mut self, word: WordSize) {
        let step = self.pop_entry();
        let lvalue = self.pop_lvalue();
        let sum = match step {
            Entry::Plain(IrOperand::Constant(bytes)) => add_offset(lvalue, bytes),
            Entry::Scaled(scaled) => self.add_index(lvalue, scaled, word),
            _ => None,
        };
        let sum = sum.unwrap_or_else(|| {
            let index = Some(self.operand(step));
            let base = if lvalue == LValue::at(lvalue.base) {
                lvalue.base
            } else {
                self.operand(Entry::LValue(lvalue))
            };
            LValue { base, index, scale: 1, offset: 0, span: None }
        });
        self.entries.push(Entry::LValue(sum));
    }

    fn add_index(&mut self, lvalue: LValue, step: Scaled, word: WordSize) -> Option<LValue> {
        let mut sum = add_offset(lvalue, -i64::from(step.low) * i64::from(step.scale))?;
        let extend = |bound: i32, index: i32| bound.checked_add(index.checked_mul(step.scale)?);
        let span = lvalue
            .span
            .and_then(|(least, most)| extend(least, step.low).zip(extend(most, step.high?)));
        sum.span = span.filter(|&(_, most)| i64::from(most) <= word.max());
        sum.index = Some(step.index);
        sum.scale = step.scale;
        if let Some(outer) = lvalue.index {
            // Two indexes become one. Its scale is the greatest common divisor of their scales.
            sum.scale = greatest_common_divisor(lvalue.scale, step.scale);
            let in_unit = |scale: i32| IrOperand::Constant((scale / sum.scale).into());
            let outer = self.wrapping(Operator::Multiply, outer, in_unit(lvalue.scale));
            let inner = self.wrapping(Operator::Multiply, step.index, in_unit(step.scale));
            sum.index = Some(self.wrapping(Operator::Add, outer, inner));
        }
        Some(sum)
    }
}

fn add_offset(lvalue: LValue, bytes: i64) -> Option<LValue> {
    Some(LValue { offset: lvalue.offset.checked_add(bytes.try_into().ok()?)?, ..lvalue })
}

fn greatest_common_divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
