//! Induction-variable analysis: finds a loop's counter, and how other values follow it. This is not
//! a pass. `loop_versioning`, `vectorisation` and `interrupt_checks` use it.
//!
//! ```text
//! loop: t1 := phi(t0, t3)          t1 counts up from t0, by 1, while t1 + 1 < t9
//!       t2 := phi(t8, t4)          t2 is t8 + 4 * (t1 - t0)
//!       t3 := t1 + 1
//!       t4 := t2 + 4
//!       if t3 < t9 goto loop
//! ```

use pl0_format::WordSize;

use super::linear::Linear;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, BlockId, Body, IrOperand, Terminator, Test};
use crate::jit::flow::{Flow, Loop};
use crate::jit::ssa::Definitions;

/// How far a value is traced back.
const DEEPEST: usize = 7;
/// Larger steps and factors are not worth the care that their overflow would take.
const LARGEST_STEP: i64 = 1 << 14;

/// An induction variable: a phi to which each iteration adds the same amount.
pub(super) struct Induction {
    pub(super) phi: IrOperand,
    pub(super) start: IrOperand,
    pub(super) step: Linear,
}

/// The induction variable that ends the loop.
pub(super) struct Counter {
    pub(super) phi: IrOperand,
    pub(super) start: IrOperand,
    /// 1 or −1, and the step in that direction. A stride that is not constant may be negative.
    pub(super) direction: i64,
    pub(super) stride: Linear,
    /// Every iteration passes this block, and continues only if `tested relation limit` holds.
    /// `tested` is the counter plus an invariant.
    pub(super) block: BlockId,
    pub(super) tested: Linear,
    pub(super) relation: Relation,
    pub(super) limit: Linear,
}

impl Counter {
    /// A counter misses its limit if it steps over it or has no value beyond it. It then wraps.
    pub(super) fn cannot_miss_its_limit(&self, word: WordSize) -> bool {
        let Some(stride) = self.stride.as_constant() else { return false };
        let overshoot = match self.relation {
            Relation::NotEqual => return stride == 1,
            Relation::Less | Relation::Greater => stride - 1,
            _ => stride,
        };
        let safe_limits = word.min() + overshoot..=word.max() - overshoot;
        overshoot == 0 || self.limit.as_constant().is_some_and(|limit| safe_limits.contains(&limit))
    }
}

/// What is known about the iterations of a loop. The loop must have a preheader and one latch.
pub(super) struct Iterations<'r> {
    pub(super) word: WordSize,
    pub(super) inside: &'r Loop,
    pub(super) definitions: &'r Definitions,
    /// Values of the loop that have been moved before it.
    pub(super) hoisted: Vec<IrOperand>,
    pub(super) inductions: Vec<Induction>,
}

impl<'r> Iterations<'r> {
    pub(super) fn new(word: WordSize, inside: &'r Loop, definitions: &'r Definitions) -> Self {
        Self { word, inside, definitions, hoisted: Vec::new(), inductions: Vec::new() }
    }

    pub(super) fn is_invariant(&self, operand: IrOperand) -> bool {
        self.definitions.block(operand).is_none_or(|id| !self.inside.contains(id))
            || self.hoisted.contains(&operand)
    }

    fn is_invariant_sum(&self, linear: &Linear) -> bool {
        linear.terms.keys().all(|&operand| self.is_invariant(operand))
    }

    /// The operand as a linear sum of other operands, traced back as far as possible.
    pub(super) fn linear(&self, operand: IrOperand) -> Linear {
        let mut linear = self.trace(operand, DEEPEST);
        for number in linear.terms.values_mut().chain([&mut linear.constant]) {
            *number = self.word.wrap(*number);
        }
        linear.terms.retain(|_, factor| *factor != 0);
        linear
    }

    fn trace(&self, operand: IrOperand, depth: usize) -> Linear {
        let Some(depth) = depth.checked_sub(1) else { return operand.into() };
        let trace = |operand| self.trace(operand, depth);
        let linear = match self.definitions.action(operand) {
            Some(&Action::Arithmetic { operator, a, b, .. }) => match (operator, b) {
                (Operator::Add, _) => trace(a).plus(1, trace(b)),
                (Operator::Subtract, _) => trace(a).plus(-1, trace(b)),
                (Operator::Multiply, IrOperand::Constant(factor)) => trace(a).times(factor),
                _ => return operand.into(),
            },
            Some(&Action::AddressOf(lvalue)) => {
                let index = lvalue.index.map(trace).unwrap_or_default();
                trace(lvalue.base)
                    .plus(lvalue.scale.into(), index)
                    .plus(1, i64::from(lvalue.offset))
            }
            _ => return operand.into(),
        };
        // A sum from before the loop is not worth computing again from many parts.
        if self.is_invariant(operand) && linear.terms.len() > 2 { operand.into() } else { linear }
    }

    pub(super) fn find_counter(&mut self, body: &Body, flow: &Flow) -> Option<Counter> {
        let (&[preheader], &[latch]) = (&self.inside.entering[..], &self.inside.latches[..]) else {
            return None;
        };
        let inductions = body.blocks[self.inside.head()].phis().iter().filter_map(|op| {
            let (phi, start) = (op.to?, op.input_from(preheader)?);
            let step = self.linear(op.input_from(latch)?).plus(-1, phi);
            self.is_invariant_sum(&step).then_some(Induction { phi, start, step })
        });
        self.inductions = inductions.collect();
        let always = self.inside.blocks.iter().rev().filter(|&&id| flow.dominates(id, latch));
        always.into_iter().find_map(|&id| {
            let Terminator::Branch(test, targets) = body.blocks[id].terminator else { return None };
            let goes_on = match targets.map(|target| self.inside.contains(target)) {
                [true, false] => test,
                [false, true] => test.negated(),
                _ => return None,
            };
            self.counter(id, goes_on).or_else(|| self.counter(id, goes_on.mirrored()))
        })
    }

    fn counter(&self, block: BlockId, goes_on: Test) -> Option<Counter> {
        let (tested, limit) = (self.linear(goes_on.a), self.linear(goes_on.b));
        let is_tested =
            |induction: &&Induction| self.is_invariant_sum(&tested.clone().plus(-1, induction.phi));
        let &Induction { phi, start, ref step } = self.inductions.iter().find(is_tested)?;
        let direction = match goes_on.relation {
            Relation::Less | Relation::LessEqual => 1,
            Relation::Greater | Relation::GreaterEqual => -1,
            Relation::NotEqual => {
                step.as_constant().filter(|step| step.unsigned_abs().is_power_of_two())?.signum()
            }
            Relation::Equal => return None,
        };
        let stride = step.clone().times(direction);
        let advances =
            stride.as_constant().is_none_or(|stride| (1..=LARGEST_STEP).contains(&stride));
        let relation = goes_on.relation;
        let counter = Counter { phi, start, direction, stride, block, tested, relation, limit };
        (advances && self.is_invariant_sum(&counter.limit)).then_some(counter)
    }

    /// What each iteration adds to the operand, if that is a constant.
    pub(super) fn step_of(&self, operand: IrOperand) -> Option<i64> {
        let mut sum = 0_i64;
        for (term, factor) in self.linear(operand).terms {
            if let Some(induction) = self.inductions.iter().find(|each| each.phi == term) {
                sum = sum.checked_add(induction.step.as_constant()?.checked_mul(factor)?)?;
            } else if !self.is_invariant(term) {
                return None;
            }
        }
        Some(sum)
    }

    /// The operand as a linear sum of the counter and of invariants, if it is one.
    pub(super) fn follow(&self, counter: &Counter, operand: IrOperand) -> Option<Linear> {
        let mut linear = self.linear(operand);
        for other in self.inductions.iter().filter(|other| other.phi != counter.phi) {
            if linear.factor_of(other.phi) != 0 {
                let step = other.step.as_constant()?;
                let own_step = counter.stride.as_constant()? * counter.direction;
                let ratio = step.checked_div(own_step)?;
                if step % own_step != 0 {
                    return None;
                }
                let travel = Linear::from(counter.phi).plus(-1, self.linear(counter.start));
                linear = linear.replacing(other.phi, self.linear(other.start).plus(ratio, travel));
            }
        }
        let is_small = linear.factor_of(counter.phi).unsigned_abs() <= LARGEST_STEP as u64;
        (is_small && self.is_invariant_sum(&linear.clone().replacing(counter.phi, 0)))
            .then_some(linear)
    }
}
