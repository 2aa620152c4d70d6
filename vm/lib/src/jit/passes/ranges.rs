//! Value-range analysis, an abstract interpretation with intervals. This is not a pass.
//! `bounds_check_elimination` uses it to prove that a check cannot fail.
//!
//! ```text
//! t1 := t0 mod 10       t1 in -9..9
//! if t1 < 0 goto away   t1 in 0..9
//! t2 := t1 * 3          t2 in 0..27
//! ```
//!
//! Why it is sound: each rule gives a range that holds the result for all operands in their ranges.
//! The bounds are computed in 128 bits, and where the result might wrap, it can be anything.

use pl0_format::WordSize;

use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, IrOperand, Op, Optimised, Test};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Range {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) is_not_zero: bool,
}

impl Range {
    pub(super) fn between(low: i64, high: i64) -> Self {
        Self { low, high, is_not_zero: low > 0 || high < 0 }
    }

    /// What holds on both of two paths.
    pub(super) fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            is_not_zero: self.is_not_zero && other.is_not_zero,
        }
    }
}

pub(super) struct Ranges {
    word: WordSize,
    temps: Vec<Range>,
    /// An undo log: the range that each temp had before it was narrowed.
    trail: Vec<(usize, Range)>,
}

impl Ranges {
    pub(super) fn new(word: WordSize, temps: usize) -> Self {
        Self { word, temps: vec![Range::between(word.min(), word.max()); temps], trail: Vec::new() }
    }

    pub(super) fn anything(&self) -> Range {
        Range::between(self.word.min(), self.word.max())
    }

    pub(super) fn of(&self, operand: IrOperand) -> Range {
        match operand {
            IrOperand::Constant(value) => Range::between(value, value),
            IrOperand::Temp(temp) => self.temps[temp as usize],
            _ => Range { is_not_zero: true, ..self.anything() },
        }
    }

    pub(super) fn set(&mut self, operand: IrOperand, range: Range) {
        if let IrOperand::Temp(temp) = operand {
            self.trail.push((temp as usize, self.temps[temp as usize]));
            self.temps[temp as usize] = range;
        }
    }

    pub(super) fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Forgets what has been learnt since the mark.
    pub(super) fn back_to(&mut self, mark: usize) {
        self.trail.drain(mark..).rev().for_each(|(temp, range)| self.temps[temp] = range);
    }

    /// Calls `look` under the assumption that the test holds. Returns None if the test cannot hold.
    pub(super) fn supposing<T>(&mut self, test: Test, look: impl FnOnce(&Self) -> T) -> Option<T> {
        let mark = self.mark();
        let seen = self.assume(test).then(|| look(self));
        self.back_to(mark);
        seen
    }

    /// Whether the test always holds, or never.
    pub(super) fn decide(&mut self, test: Test) -> Option<bool> {
        let [can_hold, can_fail] =
            [test, test.negated()].map(|test| self.supposing(test, |_| ()).is_some());
        (can_hold != can_fail).then_some(can_hold)
    }

    /// Learns that the operand lies between these, and returns whether it can.
    fn narrow(&mut self, operand: IrOperand, low: i64, high: i64) -> bool {
        let known = self.of(operand);
        let narrower = Range::between(low.max(known.low), high.min(known.high));
        let can = narrower.low <= narrower.high
            && !(known.is_not_zero && (narrower.low, narrower.high) == (0, 0));
        if can {
            let is_not_zero = known.is_not_zero || narrower.is_not_zero;
            self.set(operand, Range { is_not_zero, ..narrower });
        }
        can
    }

    fn exclude(&mut self, operand: IrOperand, value: i64) -> bool {
        let known = self.of(operand);
        self.set(operand, Range { is_not_zero: known.is_not_zero || value == 0, ..known });
        if known.low >= known.high {
            return known.low == known.high && known.low != value;
        }
        let low = known.low + i64::from(known.low == value);
        let high = known.high - i64::from(known.high == value);
        self.narrow(operand, low, high)
    }

    /// Learns that the test holds, and returns whether it can.
    pub(super) fn assume(&mut self, test: Test) -> bool {
        let (Test { a, b, .. }, first, second) = (test, self.of(test.a), self.of(test.b));
        match test.relation {
            Relation::Less => {
                first.low < second.high
                    && self.narrow(a, i64::MIN, second.high - 1)
                    && self.narrow(b, first.low + 1, i64::MAX)
            }
            Relation::LessEqual => {
                self.narrow(a, i64::MIN, second.high) && self.narrow(b, first.low, i64::MAX)
            }
            Relation::Greater | Relation::GreaterEqual => self.assume(test.mirrored()),
            Relation::Equal => {
                self.narrow(a, second.low, second.high) && self.narrow(b, first.low, first.high)
            }
            Relation::NotEqual => second.low < second.high || self.exclude(a, second.low),
        }
    }

    /// Learns what is true after an operation that has not failed.
    pub(super) fn apply(&mut self, op: &Op) {
        let result = match op.action {
            Action::Move(from) => Some(self.of(from)),
            Action::Arithmetic { operator, a, b, .. } => self.exact(operator, a, b),
            Action::Optimised(Optimised::Unsigned { operator, a, b }) => {
                let has_no_sign = self.of(a).low >= 0 && self.of(b).low >= 0;
                if has_no_sign { self.exact(operator, a, b) } else { None }
            }
            Action::Compare(_) | Action::Optimised(Optimised::AtMost(..)) => {
                Some(Range::between(0, 1))
            }
            Action::Optimised(Optimised::Select(test, [first, second])) => {
                let arms = [(test, first), (test.negated(), second)];
                arms.into_iter()
                    .filter_map(|(test, choice)| self.supposing(test, |ranges| ranges.of(choice)))
                    .reduce(Range::join)
            }
            Action::CheckIndex { index, low, high } => {
                self.narrow(index, low, high);
                None
            }
            Action::CheckPointer(pointer) => {
                self.exclude(pointer, 0);
                None
            }
            _ => None,
        };
        op.to.into_iter().for_each(|to| self.set(to, result.unwrap_or(self.anything())));
    }

    /// The range of the result, unless it may overflow.
    pub(super) fn exact(&self, operator: Operator, a: IrOperand, b: IrOperand) -> Option<Range> {
        let (a, b) = (self.of(a), self.of(b));
        let [a_low, a_high, b_low, b_high] = [a.low, a.high, b.low, b.high].map(i128::from);
        let corners = |combine: fn(i128, i128) -> i128| {
            let all = [(a_low, b_low), (a_low, b_high), (a_high, b_low), (a_high, b_high)]
                .map(|(a, b)| combine(a, b));
            all.into_iter().min().zip(all.into_iter().max())
        };
        let (low, high) = match operator {
            Operator::Add => (a_low + b_low, a_high + b_high),
            Operator::Subtract => (a_low - b_high, a_high - b_low),
            Operator::Multiply => corners(|a, b| a * b)?,
            Operator::Divide if b_low > 0 => corners(|a, b| a / b)?,
            Operator::Divide if b_low == 0 => (a_low.min(0), a_high.max(0)),
            Operator::Divide => return None,
            Operator::Remainder => {
                let largest = (b_low.abs().max(b_high.abs()) - 1).max(0);
                (a_low.clamp(-largest, 0), a_high.clamp(0, largest))
            }
            Operator::And => (0, (b_low >= 0).then_some(b_high)?),
        };
        let fits = low >= self.word.min().into() && high <= self.word.max().into();
        fits.then(|| Range::between(low as i64, high as i64))
    }
}
