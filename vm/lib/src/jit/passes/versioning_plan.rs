//! Works out, for `version`, what a loop can do without, and the tests that allow it.
//!
//! Why it is sound: a value that follows the counter moves by a fixed amount for each unit that the
//! counter moves. If it starts within its bounds, and has room for the counter's whole travel, it
//! stays within them. A load that is moved gets tests of its own, as it may have been conditional.
//!
//! Each place that follows the counter is also rewritten with the counter as its index. A load that
//! the tests cover gets them as its guard, so later passes may move it within the loop.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::induction::{Counter, Rounds};
use super::linear::Linear;
use super::precheck::Prelude;
use crate::ir::{Action, BlockId, Exit, Guard, Op, Operand, Optimised, Place};
use crate::jit::aliases::{Aliases, is_write};
use crate::jit::flow::{Flow, Loop};
use crate::jit::speculation::Speculation;
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};
use crate::memory::address_in;

/// The most operations worth copying.
const LARGEST_LOOP: usize = 200;

/// A block, and an index among its operations.
type Position = (BlockId, usize);

pub(super) struct FastLoop {
    pub(super) prelude: Prelude,
    /// What becomes of the operations that change.
    pub(super) changes: FxHashMap<Position, Option<Action>>,
}

/// A value, and the least and the most that it may be.
type Demand = (Operand, i128, i128);

/// Values that differ only by a constant need one test, if they are all used before the counter's
/// test or all after it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Family {
    terms: Linear,
    is_after_test: bool,
}

/// None if it would be no faster.
pub(super) fn plan(
    context: Context<'_>,
    unit: &Unit,
    flow: &Flow,
    inside: &Loop,
    definitions: &Definitions,
    aliases: &Aliases<'_>,
    speculation: &Speculation<'_>,
) -> Option<FastLoop> {
    let of_block = |&id: &BlockId| {
        unit.body.blocks[id].ops.iter().enumerate().map(move |(index, op)| ((id, index), op))
    };
    let mut ops: Vec<(Position, &Op)> = inside.blocks.iter().flat_map(of_block).collect();
    if ops.len() > LARGEST_LOOP
        || ops.iter().any(|(_, op)| matches!(op.action, Action::Call { .. }))
    {
        return None;
    }
    let writes: Vec<&Op> = ops.iter().map(|&(_, op)| op).filter(|op| is_write(op)).collect();
    let fast = FastLoop {
        prelude: Prelude::new(context.word(), &unit.temps),
        changes: FxHashMap::default(),
    };
    let passed = unit.temps.fresh();
    let mut planner = Planner {
        context,
        unit,
        flow,
        speculation,
        guard: Guard::LoopTests(passed),
        rounds: Rounds::new(context.word(), inside, definitions),
        fast,
    };
    ops.retain(|&((id, _), _)| planner.is_usual(id));
    ops.retain(|&(position, op)| {
        !planner.hoist(position, op, |place| {
            writes.iter().any(|write| aliases.is_changed_by(write, place))
        })
    });
    if let Some(counter) = planner.rounds.find_counter(&unit.body, flow) {
        planner.follow_counter(&counter, &ops)?;
    }
    planner.fast.prelude.ops.push(Op::new(passed, Optimised::TestsPassed));
    Some(planner.fast).filter(|fast| !fast.changes.is_empty() && !fast.prelude.is_hopeless)
}

struct Planner<'p> {
    context: Context<'p>,
    unit: &'p Unit,
    flow: &'p Flow,
    speculation: &'p Speculation<'p>,
    /// That of the loads which the tests cover.
    guard: Guard,
    rounds: Rounds<'p>,
    fast: FastLoop,
}

impl Planner<'_> {
    /// Whether only data decide if the block runs. A test of a counter or of what stays, as in
    /// `if i > 0 then a[i - 1]`, is likely to be there because the check would fail without it.
    fn is_usual(&self, id: BlockId) -> bool {
        let (inside, blocks) = (self.rounds.inside, &self.unit.body.blocks);
        let is_phi = |term| blocks[inside.head()].phis().iter().any(|phi| phi.to == Some(term));
        let is_data = |operand| {
            !self
                .rounds
                .linear(operand)
                .terms
                .keys()
                .all(|&term| self.rounds.stays(term) || is_phi(term))
        };
        let upwards = std::iter::successors(Some(id), |&id| Some(self.flow.nearest_dominator(id)));
        upwards.take_while(|&id| !self.flow.dominates(id, inside.latches[0])).all(|id| match blocks
            [self.flow.nearest_dominator(id)]
        .exit
        {
            Exit::Branch(test, _) => is_data(test.a) || is_data(test.b),
            _ => true,
        })
    }

    /// What keeps a check from failing, or an access in memory. None for any other operation.
    fn demands(&self, action: &Action) -> Option<Vec<Demand>> {
        let (memory, word) = (self.context.memory, self.context.word());
        let in_memory = |place: Place, bytes: usize| {
            let (least, most) = place.reach()?;
            let (low, high) = (
                memory.start as i128 - i128::from(least),
                memory.end as i128 - bytes as i128 - i128::from(most),
            );
            let is_in_frame = self.unit.is_in_frame(self.context.program, place, bytes);
            Some(Vec::from_iter((!is_in_frame).then_some((place.base, low.max(0), high))))
        };
        match *action {
            Action::CheckIndex { index, low, high } => Some(vec![(index, low.into(), high.into())]),
            Action::CheckPointer(pointer) => Some(vec![(pointer, 1, address_in(-1, word).into())]),
            Action::Optimised(Optimised::CheckAddress(place, bytes)) => in_memory(place, bytes),
            Action::Optimised(Optimised::SafeLoad(place, _) | Optimised::SafeStore(place, _)) => {
                let (mut demands, (least, most)) = (in_memory(place, word.bytes())?, place.span?);
                let bound = |bytes: i32| i128::from(bytes / place.scale);
                demands.extend(place.index.map(|index| (index, bound(least), bound(most))));
                Some(demands)
            }
            _ => None,
        }
    }

    /// Deals with an operation whose operands stay, and tells whether it has. It moves before the loop,
    /// unless it loads a word that may change.
    fn hoist(&mut self, position: Position, op: &Op, may_change: impl Fn(Place) -> bool) -> bool {
        let entrance = self.rounds.inside.entrances[0];
        let demands = match op.action {
            _ if !op.action.reads_only(|operand| self.rounds.stays(operand)) || is_write(op) => {
                None
            }
            ref action if self.speculation.allows(action, entrance) => Some(Vec::new()),
            ref action => self.demands(action),
        };
        let Some(demands) =
            demands.filter(|demands| demands.iter().all(|(_, low, high)| low <= high))
        else {
            return false;
        };
        for (value, low, high) in demands {
            self.fast.prelude.require_within(value.into(), low as i64, (high - low) as i64);
        }
        if let Some(place) = op.action.source().filter(|&place| may_change(place)) {
            self.fast.changes.insert(position, Some(Optimised::SafeLoad(place, self.guard).into()));
            return true;
        }
        self.fast.prelude.ops.extend(op.to.map(|_| op.clone()));
        self.rounds.hoisted.extend(op.to);
        self.fast.changes.insert(position, None);
        true
    }

    /// Deals with the checks and the accesses that follow the counter. None if they cannot all pass.
    fn follow_counter(&mut self, counter: &Counter, ops: &[(Position, &Op)]) -> Option<()> {
        let (mut bounds, mut accesses) = (BTreeMap::<Family, (i128, i128)>::new(), Vec::new());
        for &(position, op) in ops {
            let is_after_test =
                position.0 != counter.block && self.flow.dominates(counter.block, position.0);
            let Some(mut demands) = self.demands(&op.action) else { continue };
            let access = op.action.source().or(op.action.destination());
            if let Some(place) = access {
                let Some(moving) = self.moving_part(counter, place) else { continue };
                demands.push((counter.phi, 0, address_in(-1, self.context.word()).into()));
                accesses.push((position, op, place, moving, is_after_test));
            }
            let follow =
                |(value, low, high): Demand| Some((self.rounds.follow(counter, value)?, low, high));
            let Some(demands) = demands.into_iter().map(follow).collect::<Option<Vec<_>>>() else {
                continue;
            };
            for (value, low, high) in demands {
                let constant = i128::from(value.constant);
                let family = Family { terms: Linear { constant: 0, ..value }, is_after_test };
                let (least, most) = bounds.entry(family).or_insert((i128::MIN, i128::MAX));
                (*least, *most) = ((low - constant).max(*least), (high - constant).min(*most));
            }
            self.fast.changes.insert(position, None);
        }
        let is_poll = |op: &Op| op.action == Optimised::Poll { unless_it_ends: true }.into();
        let poll = ops.iter().find(|(_, op)| is_poll(op));
        // The tests of the counter's travel show that the loop ends.
        self.fast.changes.extend(poll.map(|&(position, _)| (position, None)));
        if bounds.is_empty()
            && (poll.is_none() || counter.cannot_miss_its_limit(self.context.word()))
        {
            return Some(());
        }
        let travel = self.fast.prelude.travel(counter);
        for (family, (low, high)) in bounds {
            let travel =
                travel.clone().plus(-i64::from(family.is_after_test), counter.stride.clone());
            let width = u64::try_from(high - low).ok()?;
            self.fast.prelude.require_always_within(
                counter,
                &travel,
                family.terms,
                low as i64,
                width,
            );
        }
        let mut origins = BTreeMap::new();
        for (position, op, place, moving, is_after_test) in accesses {
            let place =
                self.indexed_by_counter(counter, place, moving, is_after_test, &mut origins)?;
            let access = match op.action {
                Action::Optimised(Optimised::SafeStore(_, value)) => {
                    Optimised::SafeStore(place, value)
                }
                _ => Optimised::SafeLoad(place, self.guard),
            };
            self.fast.changes.insert(position, Some(access.into()));
        }
        Some(())
    }

    /// The place's index, or else its base, if that follows the counter and the rest of it stays.
    fn moving_part(&self, counter: &Counter, place: Place) -> Option<Linear> {
        let moving = self.rounds.follow(counter, place.index.unwrap_or(place.base))?;
        let rest_stays = place.index.is_none() || self.rounds.stays(place.base);
        let is_negative = matches!(counter.start, Operand::Constant(..0));
        (rest_stays && !is_negative && moving.factor_of(counter.phi) != 0).then_some(moving)
    }

    /// The places of one family and one array share an origin: where the first of them would lie if
    /// the counter were 0. `origins` has those, each with the constant of that first place.
    fn indexed_by_counter(
        &mut self,
        counter: &Counter,
        place: Place,
        moving: Linear,
        is_after_test: bool,
        origins: &mut BTreeMap<(Family, Operand, i32), (Operand, i64)>,
    ) -> Option<Place> {
        let (array, unit) = if place.index.is_some() {
            (place.base, place.scale)
        } else {
            (Operand::Constant(0), 1)
        };
        let scale = i32::try_from(moving.factor_of(counter.phi)).ok()?.checked_mul(unit)?;
        let family = Family { terms: Linear { constant: 0, ..moving.clone() }, is_after_test };
        let prelude = &mut self.fast.prelude;
        let (base, constant) = if family.terms == counter.phi.into() {
            (array, 0)
        } else {
            *origins.entry((family, array, unit)).or_insert_with(|| {
                let first = prelude.sum(moving.clone().replacing(counter.phi, counter.start));
                let steps = [(first, unit), (counter.start, scale.wrapping_neg())];
                let origin = steps.into_iter().fold(array, |base, (index, scale)| {
                    prelude.compute(Optimised::Origin(Place {
                        base,
                        index: Some(index),
                        scale,
                        offset: 0,
                        span: None,
                    }))
                });
                (origin, moving.constant)
            })
        };
        let offset = moving
            .constant
            .checked_sub(constant)?
            .checked_mul(unit.into())?
            .checked_add(place.offset.into())?;
        let offset = i32::try_from(offset).ok().filter(|offset| offset.unsigned_abs() < 1 << 30)?;
        Some(Place { base, index: Some(counter.phi), scale, offset, span: None })
    }
}
