//! Constant folding and algebraic simplification, for `value_numbering`. The rules may look at how
//! an operation's operands were computed.

use pl0_format::WordSize;

use crate::arithmetic::{Operator, Relation};
use crate::ir::IrOperand::Constant;
use crate::ir::{Action, IrOperand, LValue, Optimised, Test};
use crate::jit::ssa::Definitions;
use crate::memory::address_in;

pub(super) struct Algebra<'a> {
    pub(super) word: WordSize,
    pub(super) definitions: &'a Definitions,
}

impl Algebra<'_> {
    /// A `Move` if the result is available.
    pub(super) fn simplify(&self, action: Action) -> Action {
        use Optimised::*;
        let unsigned = |value| address_in(value, self.word);
        match action {
            Action::Arithmetic { operator, a, b, traps } => self.arithmetic(operator, a, b, traps),
            Action::Compare(test) => self
                .test(test)
                .map_or_else(|holds| Action::Move(Constant(holds.into())), Action::Compare),
            Action::AddressOf(lvalue) => match self.lvalue(lvalue) {
                LValue { base, index: None, offset: 0, .. } => Action::Move(base),
                lvalue => Action::AddressOf(lvalue),
            },
            Action::Copy { to, from, bytes } => {
                Action::Copy { to: self.lvalue(to), from: self.lvalue(from), bytes }
            }
            Action::Clear(lvalue, bytes) => Action::Clear(self.lvalue(lvalue), bytes),
            Action::Optimised(optimised) => match optimised {
                Select(test, choices) => self.select(test, choices),
                CheckAddress(lvalue, bytes) => CheckAddress(self.lvalue(lvalue), bytes).into(),
                SafeLoad(lvalue, guard) => SafeLoad(self.lvalue(lvalue), guard).into(),
                SafeStore(lvalue, value) => SafeStore(self.lvalue(lvalue), value).into(),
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

    fn arithmetic(&self, operator: Operator, a: IrOperand, b: IrOperand, traps: bool) -> Action {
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
    fn as_sum(&self, operand: IrOperand) -> Option<(IrOperand, i64)> {
        match *self.definitions.action(operand)? {
            Action::Arithmetic { operator: Operator::Add, a, b: Constant(b), .. } => Some((a, b)),
            _ => None,
        }
    }

    /// Returns a simpler test, or as the error its outcome, if that is always the same.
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

    fn select(&self, test: Test, [first, second]: [IrOperand; 2]) -> Action {
        match (self.test(test), first, second) {
            (Err(holds), ..) => Action::Move(if holds { first } else { second }),
            _ if first == second => Action::Move(first),
            (Ok(test), Constant(1), Constant(0)) => Action::Compare(test),
            (Ok(test), Constant(0), Constant(1)) => Action::Compare(test.negated()),
            (Ok(test), ..) => Optimised::Select(test, [first, second]).into(),
        }
    }

    /// Takes a constant index into the offset, and the parts of an address into the l-value.
    fn lvalue(&self, mut lvalue: LValue) -> LValue {
        if let (Some(Constant(index)), Some((least, most))) = (lvalue.index, lvalue.span)
            && let Some(bytes) = index.checked_mul(lvalue.scale.into())
            && (least.into()..=most.into()).contains(&bytes)
            && let Some(offset) = lvalue.offset.checked_add(bytes as i32)
        {
            lvalue = LValue { offset, ..LValue::at(lvalue.base) };
        }
        match self.definitions.action(lvalue.base) {
            Some(&Action::AddressOf(inner)) if inner.is_plain() && lvalue.is_plain() => {
                match (inner.index, lvalue.index) {
                    (_, None) => inner.plus(lvalue.offset as usize),
                    (None, _) => LValue {
                        base: inner.base,
                        offset: lvalue.offset.saturating_add(inner.offset),
                        ..lvalue
                    },
                    _ => lvalue,
                }
            }
            _ => lvalue,
        }
    }
}
