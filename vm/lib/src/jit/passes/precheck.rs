//! Builds the run-time tests before a special version of a loop, which decide whether it may run.

use pl0_format::WordSize;

use super::algebra::Algebra;
use super::induction::Counter;
use super::linear::Linear;
use crate::arithmetic::{Operator, Relation};
use crate::ir::IrOperand::Constant;
use crate::ir::{Action, Block, BlockId, Body, IrOperand, Op, Optimised, Terminator, Test};
use crate::jit::ssa::Definitions;
use crate::jit::unit::Temps;

pub(super) struct Precheck {
    word: WordSize,
    temps: Temps,
    /// The operations before each test, and after the last.
    guards: Vec<(Vec<Op>, Test)>,
    pub(super) ops: Vec<Op>,
    /// A test is sure to fail.
    pub(super) is_hopeless: bool,
}

impl Precheck {
    pub(super) fn new(word: WordSize, temps: &Temps) -> Self {
        Self { word, temps: temps.clone(), guards: Vec::new(), ops: Vec::new(), is_hopeless: false }
    }

    /// Folds constants.
    pub(super) fn compute(&mut self, action: impl Into<Action>) -> IrOperand {
        let algebra = Algebra { word: self.word, definitions: &Definitions::default() };
        match algebra.simplify(action.into()) {
            Action::Move(value) => value,
            action => {
                let temp = self.temps.fresh();
                self.ops.push(Op::new(temp, action));
                temp
            }
        }
    }

    pub(super) fn wrapping(&mut self, operator: Operator, a: IrOperand, b: IrOperand) -> IrOperand {
        self.compute(Action::wrapping(operator, a, b))
    }

    pub(super) fn sum(&mut self, linear: Linear) -> IrOperand {
        let mut sum = Constant(0);
        for (operand, factor) in linear.terms {
            let (operator, factor) = if factor < 0 {
                (Operator::Subtract, factor.wrapping_neg())
            } else {
                (Operator::Add, factor)
            };
            let term = self.wrapping(Operator::Multiply, operand, Constant(self.word.wrap(factor)));
            sum = self.wrapping(operator, sum, term);
        }
        self.wrapping(Operator::Add, sum, Constant(self.word.wrap(linear.constant)))
    }

    /// The unsigned quotient of `a` and a positive divisor.
    pub(super) fn divide(&mut self, a: Linear, divisor: i64) -> IrOperand {
        let a = self.sum(a);
        if divisor.count_ones() > 1 {
            self.require(a, Relation::GreaterEqual, Constant(0));
        }
        self.compute(Optimised::Unsigned { operator: Operator::Divide, a, b: Constant(divisor) })
    }

    pub(super) fn require(&mut self, a: IrOperand, relation: Relation, b: IrOperand) {
        match (a, b) {
            (Constant(a), Constant(b)) if relation.holds(a, b) => return,
            (Constant(_), Constant(_)) => self.is_hopeless = true,
            _ => {}
        }
        self.guards.push((std::mem::take(&mut self.ops), Test::new(a, relation, b)));
    }

    /// Requires `a <= b`, as unsigned numbers.
    pub(super) fn require_at_most(&mut self, a: impl Into<Linear>, b: impl Into<Linear>) {
        let (a, b) = (self.sum(a.into()), self.sum(b.into()));
        let holds = self.compute(Optimised::AtMost(a, b));
        self.require(holds, Relation::NotEqual, Constant(0));
    }

    /// Requires `low <= value <= low + width`, and returns `value - low`.
    pub(super) fn require_within(&mut self, value: Linear, low: i64, width: i64) -> Linear {
        let above = value.plus(-1, low);
        self.require_at_most(above.clone(), width);
        above
    }

    /// The counter's travel: the farthest that it can be from its start when an iteration begins.
    /// With a constant stride, the result is exact. Requires that the counter does not wrap.
    pub(super) fn travel(&mut self, counter: &Counter) -> Linear {
        let first = counter.tested.clone().replacing(counter.phi, counter.start);
        let distance = counter.limit.clone().plus(-1, first.clone()).times(counter.direction);
        if counter.relation == Relation::NotEqual {
            let distance = self.sum(distance.clone());
            let low_bits = self.sum(counter.stride.clone().plus(1, -1));
            let rest = self.wrapping(Operator::And, distance, low_bits);
            self.require(rest, Relation::Equal, Constant(0));
            return distance.into();
        }
        let (towards, end) = if counter.direction > 0 {
            (Relation::LessEqual, self.word.max())
        } else {
            (Relation::GreaterEqual, self.word.min())
        };
        let is_strict = matches!(counter.relation, Relation::Less | Relation::Greater);
        let overshoot = counter.stride.clone().plus(-1, i64::from(is_strict));
        let last_limit = Linear::from(end).plus(-counter.direction, overshoot.clone());
        let [stride, first, limit, last_limit] =
            [counter.stride.clone(), first, counter.limit.clone(), last_limit]
                .map(|linear| self.sum(linear));
        self.require(stride, Relation::Greater, Constant(0));
        self.require(first, towards, limit);
        if last_limit != Constant(end) {
            self.require(limit, towards, last_limit);
        }
        match counter.stride.as_constant() {
            Some(stride @ 2..) => {
                Linear::from(self.divide(distance.plus(1, overshoot), stride)).times(stride)
            }
            _ => distance.plus(1, overshoot),
        }
    }

    /// As `require_within`, for each iteration of a value that follows the counter.
    pub(super) fn require_always_within(
        &mut self,
        counter: &Counter,
        travel: &Linear,
        value: Linear,
        low: i64,
        width: u64,
    ) {
        let slope = value.factor_of(counter.phi) * counter.direction;
        let above =
            self.require_within(value.replacing(counter.phi, counter.start), low, width as i64);
        if slope.abs() > 1 {
            // The product must not wrap.
            self.require_at_most(travel.clone(), (width / slope.unsigned_abs()) as i64);
        }
        let room = if slope > 0 { Linear::from(width as i64).plus(-1, above) } else { above };
        self.require_at_most(travel.clone().times(slope.abs()), room);
    }

    /// Adds its blocks to the body, and returns the first.
    pub(super) fn finish(self, body: &mut Body, success: BlockId, failure: BlockId) -> BlockId {
        let last = body.add(Block::new(self.ops, Terminator::Jump(success)));
        self.guards.into_iter().rfold(last, |next, (ops, test)| {
            body.add(Block::new(ops, Terminator::Branch(test, [next, failure])))
        })
    }
}
