//! Plans for `vectorisation`: can several iterations of a loop run at once, one in each lane?
//!
//! Why it is sound: such a loop has no inner branches and cannot fail, and all its l-values move by
//! one word in each iteration. A vector does one operation for several iterations before it does
//! the next operation. That changes the result only if a later operation touches a word that an
//! earlier one touches in the next few iterations. A dependence test on the distance between the
//! two rules that out.

use super::induction::{Counter, Induction, Iterations};
use super::linear::Linear;
use super::precheck::Precheck;
use super::reductions::Reduction;
use crate::arithmetic::Operator;
use crate::ir::{Action, IrOperand, LValue, Op, Optimised, Terminator};
use crate::jit::aliases::Aliases;
use crate::jit::flow::Flow;
use crate::jit::unit::{Context, Unit};

pub(super) const VECTOR_BYTES: i64 = 16;
const LARGEST_LOOP: usize = 100;
const MOST_ACCESSES: usize = 16;

pub(super) struct Plan {
    pub(super) counter: Counter,
    pub(super) inductions: Vec<Induction>,
    /// Each reduction, with its phi and the phi's value for the next iteration.
    pub(super) reductions: Vec<(Reduction, IrOperand, IrOperand)>,
    /// What an iteration does for its stores and its reductions.
    pub(super) ops: Vec<Op>,
    /// 1 if the l-values move up, and −1 if down.
    pub(super) heading: i64,
    /// How many iterations come before the last.
    pub(super) iterations: IrOperand,
    pub(super) precheck: Precheck,
}

pub(super) fn plan(
    context: Context<'_>,
    unit: &Unit,
    flow: &Flow,
    mut iterations: Iterations<'_>,
    aliases: &Aliases<'_>,
) -> Option<Plan> {
    let (inside, blocks, word) = (iterations.inside, &unit.body.blocks, context.word());
    let counter = iterations.find_counter(&unit.body, flow)?;
    let stride = counter.stride.as_constant()?;
    let jumps_on = |id: usize| matches!(blocks[id].terminator, Terminator::Jump(_));
    let is_straight = inside.blocks.iter().all(|&id| id == counter.block || jumps_on(id));
    let phis = blocks[inside.head()].phis();
    let ops: Vec<&Op> = unit.body.ops_in(&inside.blocks).skip(phis.len()).collect();
    if !is_straight
        || ops.len() > LARGEST_LOOP
        || !ops.iter().all(|op| works_on_lanes(&op.action, word.bytes()))
    {
        return None;
    }
    iterations.inductions.retain(|induction| induction.step.as_constant().is_some());
    let is_induction = |op: &Op| iterations.inductions.iter().any(|each| op.to == Some(each.phi));
    let others = phis.iter().filter(|op| !is_induction(op));
    let gathered: Vec<IrOperand> =
        others.clone().filter_map(|op| op.input_from(inside.latch())).collect();
    let reduction = |op: &Op| {
        let (phi, next) = (op.to?, op.input_from(inside.latch())?);
        Some((Reduction::of(phi, next, &ops, &gathered)?, phi, next))
    };
    let reductions: Vec<_> = others.map(reduction).collect::<Option<_>>()?;
    let ops = needed(&ops, reductions.iter().map(|&(.., next)| next).collect());

    let access = |op: &Op| Some((op.action.accessed()?, op.to.is_none()));
    let accesses: Vec<(LValue, bool)> = ops.iter().filter_map(access).collect();
    let bytes_per_iteration = |lvalue: LValue| i64::from(lvalue.scale) * stride * counter.direction;
    let follows =
        |lvalue: LValue| lvalue.index == Some(counter.phi) && iterations.is_invariant(lvalue.base);
    let heading =
        bytes_per_iteration(accesses.iter().find(|(lvalue, _)| follows(*lvalue))?.0).signum();
    let is_fit = |&(lvalue, is_store): &(LValue, bool)| match lvalue.index {
        _ if follows(lvalue) => bytes_per_iteration(lvalue) == heading * word.bytes() as i64,
        index => {
            !is_store
                && iterations.is_invariant(lvalue.base)
                && index.is_none_or(|index| iterations.is_invariant(index))
        }
    };
    if accesses.len() > MOST_ACCESSES || !accesses.iter().all(is_fit) {
        return None;
    }

    let mut precheck = Precheck::new(word, &unit.temps);
    let travel = precheck.travel(&counter);
    let count = precheck.divide(travel, stride);
    precheck.require_at_most(VECTOR_BYTES / word.bytes() as i64, count);
    for (index, &(later, later_stores)) in accesses.iter().enumerate() {
        for &(earlier, stores) in &accesses[..index] {
            if !(stores || later_stores) || !aliases.may_share(earlier, later) {
                continue;
            }
            let [earlier_start, later_start] =
                [earlier, later].map(|lvalue| first_address(&counter, lvalue));
            let ahead = later_start.plus(-1, earlier_start).times(heading);
            if follows(earlier) && follows(later) {
                precheck.require_at_most(VECTOR_BYTES - 1, ahead.plus(1, -1));
            } else {
                // The invariant word must lie outside all that the loop stores.
                let bytes = word.bytes() as i64;
                let ahead = ahead.times(if follows(earlier) { 1 } else { -1 });
                let stored_bytes = Linear::from(count).plus(1, 1).times(bytes);
                precheck.require_at_most(stored_bytes, ahead.plus(1, bytes - 1));
            }
        }
    }
    let inductions = iterations.inductions;
    let plan = Plan { counter, inductions, reductions, ops, heading, iterations: count, precheck };
    (!plan.precheck.is_hopeless).then_some(plan)
}

fn works_on_lanes(action: &Action, word_bytes: usize) -> bool {
    match *action {
        Action::Arithmetic { operator: Operator::Divide | Operator::Remainder, b, .. }
        | Action::Optimised(Optimised::Unsigned { b, .. }) => {
            matches!(b, IrOperand::Constant(divisor @ 2..) if divisor.count_ones() == 1 || word_bytes < 8)
        }
        // The loop ends soon, as it moves through memory.
        Action::Optimised(
            Optimised::SafeLoad(..) | Optimised::SafeStore(..) | Optimised::CheckInterrupt { .. },
        ) => true,
        Action::Optimised(Optimised::AtMost(..) | Optimised::Origin(_)) => false,
        _ => action.is_pure(),
    }
}

/// The stores, and what computes their values and the `results`.
fn needed(ops: &[&Op], mut results: Vec<IrOperand>) -> Vec<Op> {
    let mut needed = Vec::new();
    for &op in ops.iter().rev() {
        match op.action {
            Action::Optimised(Optimised::SafeStore(_, value)) => results.push(value),
            _ if !op.to.is_some_and(|to| results.contains(&to)) => continue,
            Action::Optimised(Optimised::SafeLoad(..)) => {}
            ref action => action.visit(|operand| results.push(operand)),
        }
        needed.push(op.clone());
    }
    needed.reverse();
    needed
}

/// The l-value's address in the first iteration. It is a sum, so that a common base can cancel.
fn first_address(counter: &Counter, lvalue: LValue) -> Linear {
    let index = lvalue.index.map(|index| Linear::from(index).replacing(counter.phi, counter.start));
    let element = Linear::from(lvalue.base).plus(lvalue.scale.into(), index.unwrap_or_default());
    element.plus(1, i64::from(lvalue.offset))
}
