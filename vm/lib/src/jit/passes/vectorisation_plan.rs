//! Decides, for `vectorise`, whether several rounds of a loop can run at once, one in each lane.
//!
//! Why it is sound: such a loop is straight code that cannot fail, and all its places move by one
//! word a round. A vector does each operation for several rounds before it does the next. That shows
//! only if a later operation touches what an earlier one does in the next few rounds, and the
//! distance between the two places rules that out.

use super::induction::{Counter, Induction, Rounds};
use super::linear::Linear;
use super::precheck::Prelude;
use super::reductions::Reduction;
use crate::arithmetic::Operator;
use crate::ir::{Action, Exit, Op, Operand, Optimised, Place};
use crate::jit::aliases::Aliases;
use crate::jit::flow::Flow;
use crate::jit::unit::{Context, Unit};

pub(super) const VECTOR_BYTES: i64 = 16;
const LARGEST_LOOP: usize = 100;
const MOST_ACCESSES: usize = 16;

pub(super) struct Plan {
    pub(super) counter: Counter,
    pub(super) inductions: Vec<Induction>,
    /// Each with its phi, and what that becomes.
    pub(super) reductions: Vec<(Reduction, Operand, Operand)>,
    /// What a round does for its stores and its reductions.
    pub(super) ops: Vec<Op>,
    /// 1 if the places move up, and −1 if down.
    pub(super) heading: i64,
    /// How many rounds come before the last.
    pub(super) rounds: Operand,
    pub(super) prelude: Prelude,
}

pub(super) fn plan(
    context: Context<'_>,
    unit: &Unit,
    flow: &Flow,
    mut rounds: Rounds<'_>,
    aliases: &Aliases<'_>,
) -> Option<Plan> {
    let (inside, blocks, word) = (rounds.inside, &unit.body.blocks, context.word());
    let counter = rounds.find_counter(&unit.body, flow)?;
    let stride = counter.stride.as_constant()?;
    let is_straight = inside
        .blocks
        .iter()
        .all(|&id| id == counter.block || matches!(blocks[id].exit, Exit::Jump(_)));
    let phis = blocks[inside.head()].phis();
    let ops: Vec<&Op> =
        inside.blocks.iter().flat_map(|&id| &blocks[id].ops).skip(phis.len()).collect();
    if !is_straight
        || ops.len() > LARGEST_LOOP
        || !ops.iter().all(|op| works_on_lanes(&op.action, word.bytes()))
    {
        return None;
    }
    rounds.inductions.retain(|induction| induction.step.as_constant().is_some());
    let others = phis
        .iter()
        .filter(|op| !rounds.inductions.iter().any(|induction| op.to == Some(induction.phi)));
    let gathered: Vec<Operand> =
        others.clone().filter_map(|op| op.input_from(inside.latches[0])).collect();
    let reduction = |op: &Op| {
        let (phi, next) = (op.to?, op.input_from(inside.latches[0])?);
        Some((Reduction::of(phi, next, &ops, &gathered)?, phi, next))
    };
    let reductions: Vec<_> = others.map(reduction).collect::<Option<_>>()?;
    let ops = needed(&ops, reductions.iter().map(|&(.., next)| next).collect());

    let access = |op: &Op| Some((op.action.source().or(op.action.destination())?, op.to.is_none()));
    let accesses: Vec<(Place, bool)> = ops.iter().filter_map(access).collect();
    let bytes_per_round = |place: Place| i64::from(place.scale) * stride * counter.direction;
    let follows = |place: Place| place.index == Some(counter.phi) && rounds.stays(place.base);
    let heading = bytes_per_round(accesses.iter().find(|(place, _)| follows(*place))?.0).signum();
    let is_fit = |&(place, is_store): &(Place, bool)| match place.index {
        _ if follows(place) => bytes_per_round(place) == heading * word.bytes() as i64,
        index => {
            !is_store && rounds.stays(place.base) && index.is_none_or(|index| rounds.stays(index))
        }
    };
    if accesses.len() > MOST_ACCESSES || !accesses.iter().all(is_fit) {
        return None;
    }

    let mut prelude = Prelude::new(word, &unit.temps);
    let travel = prelude.travel(&counter);
    let count = prelude.divide(travel, stride);
    prelude.require_at_most(VECTOR_BYTES / word.bytes() as i64, count);
    for (index, &(later, later_stores)) in accesses.iter().enumerate() {
        for &(earlier, _) in accesses[..index].iter().filter(|&&(earlier, stores)| {
            (stores || later_stores) && aliases.may_share(earlier, later)
        }) {
            let [earlier_start, later_start] =
                [earlier, later].map(|place| first_address(&counter, place));
            let ahead = later_start.plus(-1, earlier_start).times(heading);
            if follows(earlier) && follows(later) {
                prelude.require_at_most(VECTOR_BYTES - 1, ahead.plus(1, -1));
            } else {
                // The word that stays must lie outside all that is stored.
                let (bytes, ahead) =
                    (word.bytes() as i64, ahead.times(if follows(earlier) { 1 } else { -1 }));
                prelude.require_at_most(
                    Linear::from(count).plus(1, 1).times(bytes),
                    ahead.plus(1, bytes - 1),
                );
            }
        }
    }
    let inductions = rounds.inductions;
    (!prelude.is_hopeless).then_some(Plan {
        counter,
        inductions,
        reductions,
        ops,
        heading,
        rounds: count,
        prelude,
    })
}

fn works_on_lanes(action: &Action, word_bytes: usize) -> bool {
    match *action {
        Action::Arithmetic { operator: Operator::Divide | Operator::Remainder, b, .. }
        | Action::Optimised(Optimised::Unsigned { b, .. }) => {
            matches!(b, Operand::Constant(divisor @ 2..) if divisor.count_ones() == 1 || word_bytes < 8)
        }
        // The loop ends soon, as it moves through memory.
        Action::Optimised(
            Optimised::SafeLoad(..) | Optimised::SafeStore(..) | Optimised::Poll { .. },
        ) => true,
        Action::Optimised(Optimised::AtMost(..) | Optimised::Origin(_)) => false,
        _ => action.is_pure(),
    }
}

/// The stores, and what computes their values and the `results`.
fn needed(ops: &[&Op], mut results: Vec<Operand>) -> Vec<Op> {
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

/// As a sum, in which a base that two places share cancels.
fn first_address(counter: &Counter, place: Place) -> Linear {
    let base = place.base;
    let index = place.index.map(|index| Linear::from(index).replacing(counter.phi, counter.start));
    Linear::from(base)
        .plus(place.scale.into(), index.unwrap_or_default())
        .plus(1, i64::from(place.offset))
}
