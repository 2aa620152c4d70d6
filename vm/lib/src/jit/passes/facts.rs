//! What is known of each register's value at a point in the code: an abstract interpretation. It is
//! no pass of its own, but the means by which `checks` proves that a check cannot fail.
//!
//! ```text
//! r1 := x mod 10        r1 in -9..9
//! if r1 < 0 goto away   r1 in 0..9
//! r2 := r1 * 3          r2 in 0..27
//! ```
//!
//! Why it is sound: each rule gives a range that holds the result for all operands in their ranges.
//! The bounds are computed in 128 bits, and where the result might wrap, it can be anything.

use pl0_format::WordSize;

use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Op, Operand, Optimised, Place, Test};
use crate::memory::SLACK;

/// A word's offsets up to this are covered by [`Fact::is_near_memory`].
const NEAR: i32 = SLACK as i32 - 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Fact {
    pub(super) low: i64,
    pub(super) high: i64,
    pub(super) is_not_zero: bool,
    /// An access close above this address has succeeded. Another one as close can at worst reach
    /// the slack round the program's memory, and only for a stray pointer.
    pub(super) is_near_memory: bool,
}

impl Fact {
    fn between(low: i64, high: i64) -> Self {
        Self { low, high, is_not_zero: low > 0 || high < 0, is_near_memory: false }
    }

    /// What holds on both of two paths.
    pub(super) fn join(self, other: Self) -> Self {
        Self {
            low: self.low.min(other.low),
            high: self.high.max(other.high),
            is_not_zero: self.is_not_zero && other.is_not_zero,
            is_near_memory: self.is_near_memory && other.is_near_memory,
        }
    }
}

pub(super) fn is_near(place: &Place) -> bool {
    place.index.is_none() && (0..=NEAR).contains(&place.offset)
}

#[derive(Clone)]
pub(super) struct Facts<'n> {
    word: WordSize,
    /// For each register that is used, its index in `registers`.
    indexes: &'n [usize],
    pub(super) registers: Vec<Fact>,
    temps: Vec<Fact>,
}

impl<'n> Facts<'n> {
    pub(super) fn new(word: WordSize, indexes: &'n [usize], registers: Option<Vec<Fact>>) -> Self {
        let count = indexes.iter().max().map_or(0, |last| last + 1);
        let registers =
            registers.unwrap_or_else(|| vec![Fact::between(word.min(), word.max()); count]);
        Self { word, indexes, registers, temps: Vec::new() }
    }

    fn anything(&self) -> Fact {
        Fact::between(self.word.min(), self.word.max())
    }

    pub(super) fn of(&self, operand: Operand) -> Fact {
        match operand {
            Operand::Constant(value) => Fact::between(value, value),
            Operand::Stack(register) => self.registers[self.indexes[register as usize]],
            Operand::Temp(temp) => {
                self.temps.get(temp as usize).copied().unwrap_or(self.anything())
            }
            Operand::Address(_) => {
                Fact { is_not_zero: true, is_near_memory: true, ..self.anything() }
            }
            Operand::Variable(_) => self.anything(),
        }
    }

    fn set(&mut self, operand: Operand, fact: Fact) {
        match operand {
            Operand::Stack(register) => self.registers[self.indexes[register as usize]] = fact,
            Operand::Temp(temp) => {
                let anything = self.anything();
                self.temps.resize(self.temps.len().max(temp as usize + 1), anything);
                self.temps[temp as usize] = fact;
            }
            _ => {}
        }
    }

    /// Learns that the operand lies between these, and tells whether it can.
    fn narrow(&mut self, operand: Operand, low: i64, high: i64) -> bool {
        let known = self.of(operand);
        let (low, high) = (low.max(known.low), high.min(known.high));
        if low <= high {
            self.set(
                operand,
                Fact { low, high, is_not_zero: known.is_not_zero || low > 0 || high < 0, ..known },
            );
        }
        low <= high
    }

    fn learn_not_zero(&mut self, operand: Operand) {
        let known = self.of(operand);
        self.set(operand, Fact { is_not_zero: true, ..known });
        self.narrow(operand, known.low + i64::from(known.low == 0), known.high);
    }

    /// Learns that the test holds, and tells whether it can.
    pub(super) fn assume(&mut self, Test { relation, a, b }: Test) -> bool {
        let (first, second) = (self.of(a), self.of(b));
        let mut ordered = |lesser, greater, low: i64, high: i64, gap: i64| {
            self.narrow(lesser, i64::MIN, high.saturating_sub(gap))
                && self.narrow(greater, low.saturating_add(gap), i64::MAX)
        };
        match relation {
            Relation::Less => ordered(a, b, first.low, second.high, 1),
            Relation::LessEqual => ordered(a, b, first.low, second.high, 0),
            Relation::Greater => ordered(b, a, second.low, first.high, 1),
            Relation::GreaterEqual => ordered(b, a, second.low, first.high, 0),
            Relation::Equal => {
                self.narrow(a, second.low, second.high) && self.narrow(b, first.low, first.high)
            }
            Relation::NotEqual => {
                if b == Operand::Constant(0) {
                    self.learn_not_zero(a);
                }
                true
            }
        }
    }

    /// Moves on past an operation that has not failed. `is_in_frame` tells that of its place.
    pub(super) fn apply(&mut self, op: &Op, is_in_frame: bool) {
        let result = match op.action {
            Action::Move(from) => self.of(from),
            Action::Arithmetic { operator, a, b, .. }
            | Action::Optimised(Optimised::Unsigned { operator, a, b }) => {
                self.exact(operator, a, b).unwrap_or(self.anything())
            }
            Action::Compare(_) => Fact::between(0, 1),
            Action::Optimised(Optimised::Select(test, choices)) => self.choice(test, choices),
            Action::AddressOf(_) => {
                Fact { is_not_zero: is_in_frame, is_near_memory: is_in_frame, ..self.anything() }
            }
            _ => {
                self.learn_from_check(&op.action);
                self.anything()
            }
        };
        op.to.into_iter().for_each(|to| self.set(to, result));
    }

    fn choice(&self, test: Test, [first, second]: [Operand; 2]) -> Fact {
        let under = |test, choice| {
            let mut facts = self.clone();
            facts.assume(test);
            facts.of(choice)
        };
        under(test, first).join(under(test.negated(), second))
    }

    fn learn_from_check(&mut self, action: &Action) {
        match *action {
            Action::CheckIndex { index, low, high } => _ = self.narrow(index, low, high),
            Action::CheckPointer(pointer) => self.learn_not_zero(pointer),
            Action::Load(place) | Action::Store(place, _) if is_near(&place) => {
                self.set(place.base, Fact { is_near_memory: true, ..self.of(place.base) });
            }
            _ => {}
        }
    }

    /// The range of the result, unless it may overflow.
    pub(super) fn exact(&self, operator: Operator, a: Operand, b: Operand) -> Option<Fact> {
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
        fits.then(|| Fact::between(low as i64, high as i64))
    }
}
