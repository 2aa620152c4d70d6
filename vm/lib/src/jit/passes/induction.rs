//! Finds a loop's counter, and how other values follow it. It is no pass of its own, but what
//! `version`, `vectorise` and `polls` know of a loop.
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
use crate::ir::{Action, BlockId, Body, Exit, Operand, Test};
use crate::jit::flow::{Flow, Loop};
use crate::jit::ssa::Definitions;

/// How far a value is traced back.
const DEEPEST: usize = 7;
/// Larger steps and factors are not worth the care that their overflow would take.
const LARGEST_STEP: i64 = 1 << 14;

/// A phi to which each round adds the same.
pub(super) struct Induction {
    pub(super) phi: Operand,
    pub(super) start: Operand,
    pub(super) step: Linear,
}

/// The induction variable that ends the loop.
pub(super) struct Counter {
    pub(super) phi: Operand,
    pub(super) start: Operand,
    /// 1 or −1, and how far it moves in that direction. A stride that is no constant may be negative.
    pub(super) direction: i64,
    pub(super) stride: Linear,
    /// Every round passes this block, and goes on only if `tested` stands in the `relation` to the
    /// `limit`. `tested` is the counter plus what stays.
    pub(super) block: BlockId,
    pub(super) tested: Linear,
    pub(super) relation: Relation,
    pub(super) limit: Linear,
}

impl Counter {
    /// Otherwise it may step over its limit, or have no value beyond it, and wrap around for ever.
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

/// The loop must have one entrance and one latch.
pub(super) struct Rounds<'r> {
    pub(super) word: WordSize,
    pub(super) inside: &'r Loop,
    pub(super) definitions: &'r Definitions,
    /// Values of the loop that have been moved before it.
    pub(super) hoisted: Vec<Operand>,
    pub(super) inductions: Vec<Induction>,
}

impl<'r> Rounds<'r> {
    pub(super) fn new(word: WordSize, inside: &'r Loop, definitions: &'r Definitions) -> Self {
        Self { word, inside, definitions, hoisted: Vec::new(), inductions: Vec::new() }
    }

    pub(super) fn stays(&self, operand: Operand) -> bool {
        self.definitions.block(operand).is_none_or(|id| !self.inside.contains(id))
            || self.hoisted.contains(&operand)
    }

    fn is_constant(&self, linear: &Linear) -> bool {
        linear.terms.keys().all(|&operand| self.stays(operand))
    }

    /// In terms of operands that are not computed from others by such sums.
    pub(super) fn linear(&self, operand: Operand) -> Linear {
        let mut linear = self.trace(operand, DEEPEST);
        linear
            .terms
            .values_mut()
            .chain([&mut linear.constant])
            .for_each(|number| *number = self.word.wrap(*number));
        linear.terms.retain(|_, factor| *factor != 0);
        linear
    }

    fn trace(&self, operand: Operand, depth: usize) -> Linear {
        let Some(depth) = depth.checked_sub(1) else { return operand.into() };
        let trace = |operand| self.trace(operand, depth);
        let linear = match self.definitions.action(operand) {
            Some(&Action::Arithmetic { operator: Operator::Add, a, b, .. }) => {
                trace(a).plus(1, trace(b))
            }
            Some(&Action::Arithmetic { operator: Operator::Subtract, a, b, .. }) => {
                trace(a).plus(-1, trace(b))
            }
            Some(&Action::Arithmetic {
                operator: Operator::Multiply,
                a,
                b: Operand::Constant(factor),
                ..
            }) => trace(a).times(factor),
            Some(&Action::AddressOf(place)) => {
                let index = place.index.map(trace).unwrap_or_default();
                trace(place.base).plus(place.scale.into(), index).plus(1, i64::from(place.offset))
            }
            _ => return operand.into(),
        };
        // A sum from before the loop is at hand, and is not worth computing anew from many parts.
        if self.stays(operand) && linear.terms.len() > 2 { operand.into() } else { linear }
    }

    pub(super) fn find_counter(&mut self, body: &Body, flow: &Flow) -> Option<Counter> {
        let (&[entrance], &[latch]) = (&self.inside.entrances[..], &self.inside.latches[..]) else {
            return None;
        };
        let inductions = body.blocks[self.inside.head()].phis().iter().filter_map(|op| {
            let (phi, start) = (op.to?, op.input_from(entrance)?);
            let step = self.linear(op.input_from(latch)?).plus(-1, phi);
            self.is_constant(&step).then_some(Induction { phi, start, step })
        });
        self.inductions = inductions.collect();
        let always = self.inside.blocks.iter().rev().filter(|&&id| flow.dominates(id, latch));
        always.into_iter().find_map(|&id| {
            let Exit::Branch(test, targets) = body.blocks[id].exit else { return None };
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
            |induction: &&Induction| self.is_constant(&tested.clone().plus(-1, induction.phi));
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
        (advances && self.is_constant(&limit)).then_some(Counter {
            phi,
            start,
            direction,
            stride,
            block,
            tested,
            relation: goes_on.relation,
            limit,
        })
    }

    /// What each round adds to the operand, if that is a constant.
    pub(super) fn step_of(&self, operand: Operand) -> Option<i64> {
        let step_of_term = |(&term, &factor): (&Operand, &i64)| match self
            .inductions
            .iter()
            .find(|induction| induction.phi == term)
        {
            Some(induction) => induction.step.as_constant()?.checked_mul(factor),
            None => self.stays(term).then_some(0),
        };
        self.linear(operand)
            .terms
            .iter()
            .try_fold(0_i64, |sum, term| sum.checked_add(step_of_term(term)?))
    }

    /// In terms of the counter and of what stays.
    pub(super) fn follow(&self, counter: &Counter, operand: Operand) -> Option<Linear> {
        let mut linear = self.linear(operand);
        for other in self.inductions.iter().filter(|other| other.phi != counter.phi) {
            if linear.factor_of(other.phi) != 0 {
                let (step, own_step) =
                    (other.step.as_constant()?, counter.stride.as_constant()? * counter.direction);
                let ratio = step.checked_div(own_step).filter(|_| step % own_step == 0)?;
                let travel = Linear::from(counter.phi).plus(-1, self.linear(counter.start));
                linear = linear.replacing(other.phi, self.linear(other.start).plus(ratio, travel));
            }
        }
        let is_small = linear.factor_of(counter.phi).unsigned_abs() <= LARGEST_STEP as u64;
        (is_small && self.is_constant(&linear.clone().replacing(counter.phi, 0))).then_some(linear)
    }
}
