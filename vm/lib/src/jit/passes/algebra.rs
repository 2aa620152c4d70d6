//! The rules by which `values` finds a simpler form of an operation, given how its operands were
//! computed.

use pl0_format::WordSize;

use crate::arithmetic::{Operator, Relation};
use crate::ir::Operand::Constant;
use crate::ir::{Action, Operand, Optimised, Place, Test};
use crate::jit::ssa::Definitions;
use crate::memory::address_in;

pub(super) struct Algebra<'a> {
    pub(super) word: WordSize,
    pub(super) definitions: &'a Definitions,
}

impl Algebra<'_> {
    /// A `Move` if the result is at hand.
    pub(super) fn simplify(&self, action: Action) -> Action {
        use Optimised::*;
        let unsigned = |value| address_in(value, self.word);
        match action {
            Action::Arithmetic { operator, a, b, traps } => self.arithmetic(operator, a, b, traps),
            Action::Compare(test) => self
                .test(test)
                .map_or_else(|holds| Action::Move(Constant(holds.into())), Action::Compare),
            Action::AddressOf(place) => match self.place(place) {
                Place { base, index: None, offset: 0, .. } => Action::Move(base),
                place => Action::AddressOf(place),
            },
            Action::Copy { to, from, bytes } => {
                Action::Copy { to: self.place(to), from: self.place(from), bytes }
            }
            Action::Clear(place, bytes) => Action::Clear(self.place(place), bytes),
            Action::Optimised(optimised) => match optimised {
                Select(test, choices) => self.select(test, choices),
                CheckAddress(place, bytes) => CheckAddress(self.place(place), bytes).into(),
                SafeLoad(place, guard) => SafeLoad(self.place(place), guard).into(),
                SafeStore(place, value) => SafeStore(self.place(place), value).into(),
                AtMost(Constant(a), Constant(b)) => {
                    Action::Move(Constant((unsigned(a) <= unsigned(b)).into()))
                }
                AtMost(a, b) if a == b || a == Constant(0) || b == Constant(-1) => {
                    Action::Move(Constant(1))
                }
                Unsigned { operator: Operator::Divide, a, b: Constant(1) } => Action::Move(a),
                Unsigned { operator: Operator::Divide, a: Constant(a), b: Constant(b @ 1..) } => {
                    Action::Move(Constant(self.word.wrap((unsigned(a) / b as u64) as i64)))
                }
                other => other.into(),
            },
            other => other,
        }
    }

    fn arithmetic(&self, operator: Operator, a: Operand, b: Operand, traps: bool) -> Action {
        use Operator::*;
        let sum = |a, constant| self.arithmetic(Add, a, Constant(self.word.wrap(constant)), false);
        match (operator, a, b) {
            (_, Constant(a), Constant(b))
                if let Ok(result) = operator.apply(a, b, self.word, traps) =>
            {
                Action::Move(Constant(result))
            }
            (Add | Subtract, _, Constant(0)) | (Multiply | Divide, _, Constant(1)) => {
                Action::Move(a)
            }
            (Multiply, _, Constant(0)) | (Remainder, _, Constant(1)) => Action::Move(Constant(0)),
            (Subtract, ..) if a == b => Action::Move(Constant(0)),
            // The message of an overflow names the operands as they were written.
            _ if traps => Action::Arithmetic { operator, a, b, traps },
            (Add | Multiply, ..) if a < b => self.arithmetic(operator, b, a, false),
            (Subtract, _, Constant(b)) => sum(a, b.wrapping_neg()),
            (Add, _, Constant(b)) if let Some((inner, earlier)) = self.as_sum(a) => {
                sum(inner, earlier.wrapping_add(b))
            }
            _ => Action::Arithmetic { operator, a, b, traps },
        }
    }

    /// The operand as another plus a constant.
    fn as_sum(&self, operand: Operand) -> Option<(Operand, i64)> {
        match *self.definitions.action(operand)? {
            Action::Arithmetic { operator: Operator::Add, a, b: Constant(b), .. } => Some((a, b)),
            _ => None,
        }
    }

    /// The simpler test, or else whether it always holds or never.
    pub(super) fn test(&self, test: Test) -> Result<Test, bool> {
        let (Test { relation, a, b }, is_equal) = (test, test.relation == Relation::Equal);
        let is_equality = is_equal || relation == Relation::NotEqual;
        match (a, b, self.definitions.action(a)) {
            (Constant(a), Constant(b), _) => Err(relation.holds(a, b)),
            _ if a == b => Err(relation.holds(0, 0)),
            (Constant(_), ..) => self.test(test.mirrored()),
            (_, Constant(truth @ (0 | 1)), Some(&Action::Compare(inner))) if is_equality => {
                Ok(if is_equal == (truth == 1) { inner } else { inner.negated() })
            }
            _ => Ok(test),
        }
    }

    fn select(&self, test: Test, [first, second]: [Operand; 2]) -> Action {
        match (self.test(test), first, second) {
            (Err(holds), ..) => Action::Move(if holds { first } else { second }),
            _ if first == second => Action::Move(first),
            (Ok(test), Constant(1), Constant(0)) => Action::Compare(test),
            (Ok(test), Constant(0), Constant(1)) => Action::Compare(test.negated()),
            (Ok(test), ..) => Optimised::Select(test, [first, second]).into(),
        }
    }

    /// Takes a constant index into the offset, and the parts of an address into the place.
    fn place(&self, mut place: Place) -> Place {
        if let (Some(Constant(index)), Some((least, most))) = (place.index, place.span)
            && let Some(bytes) = index.checked_mul(place.scale.into())
            && (least.into()..=most.into()).contains(&bytes)
            && let Some(offset) = place.offset.checked_add(bytes as i32)
        {
            place = Place { offset, ..Place::at(place.base) };
        }
        match self.definitions.action(place.base) {
            Some(&Action::AddressOf(inner)) if inner.is_plain() && place.is_plain() => {
                match (inner.index, place.index) {
                    (_, None) => inner.plus(place.offset as usize),
                    (None, _) => Place {
                        base: inner.base,
                        offset: place.offset.saturating_add(inner.offset),
                        ..place
                    },
                    _ => place,
                }
            }
            _ => place,
        }
    }
}
