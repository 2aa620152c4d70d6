//! Gathers the arithmetic that finds an element or a field into one [`Place`].

use pl0_format::WordSize;

use super::stack::{Entry, Scaled, Stack};
use super::{Action, Operand, Place};
use crate::arithmetic::Operator;

/// A low bound up to this is folded into the offset, rather than subtracted.
const LARGEST_FOLDED_LOW: i64 = 1024;

impl Stack {
    /// index → index − low
    pub(super) fn check_index(&mut self, low: i64, high: i64, word: WordSize) {
        let mut index = self.pop();
        if let Operand::Constant(value) = index
            && (low..=high).contains(&value)
        {
            return self.push(Operand::Constant(word.wrap(value.wrapping_sub(low))));
        }
        self.emit(Action::CheckIndex { index, low, high });
        let mut bounds = (low, Some(high));
        if !(0..=LARGEST_FOLDED_LOW).contains(&low) {
            index = self.wrapping(Operator::Subtract, index, Operand::Constant(low));
            bounds = (0, high.checked_sub(low).filter(|&high| high <= word.max()));
        }
        let high = bounds.1.and_then(|high| high.try_into().ok());
        self.entries.push(Entry::Scaled(Scaled { index, low: bounds.0 as i32, high, scale: 1 }));
    }

    /// Multiplies the top two without emitting anything, if one may be an index and no trap is due.
    pub(super) fn scale(&mut self, traps: bool, word: WordSize) -> bool {
        let [.., left, Entry::Plain(Operand::Constant(factor @ 1..))] = self.entries[..] else {
            return false;
        };
        let scaled = match left {
            Entry::Plain(Operand::Constant(value)) => {
                let Ok(product) = Operator::Multiply.apply(value, factor, word, traps) else {
                    return false;
                };
                return self.replace_pair(Entry::Plain(Operand::Constant(product)));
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
        matches!(self.entries[..], [.., Entry::Place(_) | Entry::Plain(Operand::Address(_)), _])
    }

    pub(super) fn pop_place(&mut self) -> Place {
        match self.pop_entry() {
            Entry::Place(place) => place,
            other => Place::at(self.operand(other)),
        }
    }

    /// address offset → address
    pub(super) fn add_to_address(&mut self, word: WordSize) {
        let step = self.pop_entry();
        let place = self.pop_place();
        let sum = match step {
            Entry::Plain(Operand::Constant(bytes)) => add_offset(place, bytes),
            Entry::Scaled(scaled) => self.add_index(place, scaled, word),
            _ => None,
        };
        let sum = sum.unwrap_or_else(|| {
            let index = Some(self.operand(step));
            let base = if place == Place::at(place.base) {
                place.base
            } else {
                self.operand(Entry::Place(place))
            };
            Place { base, index, scale: 1, offset: 0, span: None }
        });
        self.entries.push(Entry::Place(sum));
    }

    fn add_index(&mut self, place: Place, step: Scaled, word: WordSize) -> Option<Place> {
        let mut sum = add_offset(place, -i64::from(step.low) * i64::from(step.scale))?;
        let extend = |bound: i32, index: i32| bound.checked_add(index.checked_mul(step.scale)?);
        let span = place
            .span
            .and_then(|(least, most)| extend(least, step.low).zip(extend(most, step.high?)));
        sum.span = span.filter(|&(_, most)| i64::from(most) <= word.max());
        (sum.index, sum.scale) = (Some(step.index), step.scale);
        if let Some(outer) = place.index {
            // Two indexes become one, that counts in the largest unit that they share.
            sum.scale = greatest_common_divisor(place.scale, step.scale);
            let [outer, inner] =
                [(outer, place.scale), (step.index, step.scale)].map(|(index, scale)| {
                    self.wrapping(
                        Operator::Multiply,
                        index,
                        Operand::Constant((scale / sum.scale).into()),
                    )
                });
            sum.index = Some(self.wrapping(Operator::Add, outer, inner));
        }
        Some(sum)
    }
}

fn add_offset(place: Place, bytes: i64) -> Option<Place> {
    Some(Place { offset: place.offset.checked_add(bytes.try_into().ok()?)?, ..place })
}

fn greatest_common_divisor(a: i32, b: i32) -> i32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
