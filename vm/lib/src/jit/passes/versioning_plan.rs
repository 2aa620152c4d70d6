//! Plans for `loop_versioning`: which checks a loop can drop, and which tests before it allow that.
//!
//! Why it is sound: a value that follows the counter is a linear function of it. If the value
//! starts within its bounds, and has room for the counter's whole travel, it stays within them. A
//! load that is moved gets its own tests, because it may have been conditional.
//!
//! Each l-value that follows the counter is also rewritten with the counter as its index. A load
//! that the tests cover gets them as its guard, so later passes may move it within the loop.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::induction::{Counter, Iterations};
use super::linear::Linear;
use super::loop_facts::LoopFacts;
use super::precheck::Precheck;
use crate::ir::{Action, BlockId, Guard, IrOperand, LValue, Op, Optimised, Terminator};
use crate::jit::aliases::is_write;
use crate::jit::flow::Loop;
use crate::jit::operands::Position;
use crate::jit::unit::{Context, Unit};
use crate::memory::address_in;

/// The most operations worth copying.
const LARGEST_LOOP: usize = 200;

pub(super) struct FastLoop {
    pub(super) precheck: Precheck,
    /// What becomes of the operations that change.
    pub(super) changes: FxHashMap<Position, Option<Action>>,
}

/// A value, and the least and the most that it may be.
type Demand = (IrOperand, i128, i128);

/// Values that differ only by a constant need one test, if they are all used before the counter's
/// test or all after it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Family {
    terms: Linear,
    is_after_test: bool,
}

/// Returns None if a second version of the loop would not be faster.
pub(super) fn plan(
    context: Context<'_>,
    unit: &Unit,
    facts: &LoopFacts<'_>,
    inside: &Loop,
) -> Option<FastLoop> {
    let mut ops: Vec<(Position, &Op)> = unit.body.positioned_ops(&inside.blocks).collect();
    if ops.len() > LARGEST_LOOP || ops.iter().any(|(_, op)| op.action.is_call()) {
        return None;
    }
    let writes: Vec<&Op> = ops.iter().map(|&(_, op)| op).filter(|op| is_write(op)).collect();
    let fast = FastLoop {
        precheck: Precheck::new(context.word(), &unit.temps),
        changes: FxHashMap::default(),
    };
    let passed = unit.temps.fresh();
    let iterations = Iterations::new(context.word(), inside, &facts.definitions);
    let mut planner =
        Planner { context, unit, facts, guard: Guard::LoopTests(passed), iterations, fast };
    ops.retain(|&((id, _), _)| planner.is_usual(id));
    let may_change = |lvalue| writes.iter().any(|write| facts.aliases.is_changed_by(write, lvalue));
    ops.retain(|&(position, op)| !planner.hoist(position, op, may_change));
    if let Some(counter) = planner.iterations.find_counter(&unit.body, facts.flow) {
        planner.follow_counter(&counter, &ops)?;
    }
    planner.fast.precheck.ops.push(Op::new(passed, Optimised::TestsPassed));
    Some(planner.fast).filter(|fast| !fast.changes.is_empty() && !fast.precheck.is_hopeless)
}

struct Planner<'p> {
    context: Context<'p>,
    unit: &'p Unit,
    facts: &'p LoopFacts<'p>,
    /// The guard for the loads that the tests cover.
    guard: Guard,
    iterations: Iterations<'p>,
    fast: FastLoop,
}

impl Planner<'_> {
    /// Whether only data decide if the block runs. A test of a counter or an invariant, as in
    /// `if i > 0 then a[i - 1]`, is probably there because the check would fail without it.
    fn is_usual(&self, mut id: BlockId) -> bool {
        let (inside, blocks) = (self.iterations.inside, &self.unit.body.blocks);
        let is_phi = |term| blocks[inside.head()].phis().iter().any(|phi| phi.to == Some(term));
        let is_data = |operand| {
            let terms = self.iterations.linear(operand).terms;
            terms.into_keys().any(|term| !self.iterations.is_invariant(term) && !is_phi(term))
        };
        while !self.facts.flow.dominates(id, inside.latch()) {
            id = self.facts.flow.immediate_dominator(id);
            if matches!(blocks[id].terminator, Terminator::Branch(test, _) if !is_data(test.a) && !is_data(test.b))
            {
                return false;
            }
        }
        true
    }

    /// The bounds in which a check passes, or an access is in memory. None for other operations.
    fn demands(&self, action: &Action) -> Option<Vec<Demand>> {
        let (memory, word) = (self.context.memory, self.context.word());
        let in_memory = |lvalue: LValue, bytes: usize| {
            let (least, most) = lvalue.reach()?;
            let low = memory.start as i128 - i128::from(least);
            let high = memory.end as i128 - bytes as i128 - i128::from(most);
            let is_in_frame = self.unit.is_in_frame(self.context.program, lvalue, bytes);
            Some(Vec::from_iter((!is_in_frame).then_some((lvalue.base, low.max(0), high))))
        };
        match *action {
            Action::CheckIndex { index, low, high } => Some(vec![(index, low.into(), high.into())]),
            Action::CheckPointer(pointer) => Some(vec![(pointer, 1, address_in(-1, word).into())]),
            Action::Optimised(Optimised::CheckAddress(lvalue, bytes)) => in_memory(lvalue, bytes),
            Action::Optimised(Optimised::SafeLoad(lvalue, _) | Optimised::SafeStore(lvalue, _)) => {
                let (mut demands, (least, most)) = (in_memory(lvalue, word.bytes())?, lvalue.span?);
                let bound = |bytes: i32| i128::from(bytes / lvalue.scale);
                demands.extend(lvalue.index.map(|index| (index, bound(least), bound(most))));
                Some(demands)
            }
            _ => None,
        }
    }

    /// Handles an operation whose operands are invariant, and returns whether it could. The
    /// operation moves before the loop, unless it loads a word that may change.
    fn hoist(&mut self, position: Position, op: &Op, may_change: impl Fn(LValue) -> bool) -> bool {
        let preheader = self.iterations.inside.preheader();
        if !op.action.reads_only(|operand| self.iterations.is_invariant(operand)) || is_write(op) {
            return false;
        }
        let is_safe = self.facts.speculation.allows(&op.action, preheader);
        let demands = if is_safe { Some(Vec::new()) } else { self.demands(&op.action) };
        let Some(demands) = demands.filter(|all| all.iter().all(|(_, low, high)| low <= high))
        else {
            return false;
        };
        for (value, low, high) in demands {
            self.fast.precheck.require_within(value.into(), low as i64, (high - low) as i64);
        }
        if let Some(lvalue) = op.action.source().filter(|&lvalue| may_change(lvalue)) {
            self.fast
                .changes
                .insert(position, Some(Optimised::SafeLoad(lvalue, self.guard).into()));
            return true;
        }
        self.fast.precheck.ops.extend(op.to.map(|_| op.clone()));
        self.iterations.hoisted.extend(op.to);
        self.fast.changes.insert(position, None);
        true
    }

    /// Handles the checks and accesses that follow the counter. None if they cannot all pass.
    fn follow_counter(&mut self, counter: &Counter, ops: &[(Position, &Op)]) -> Option<()> {
        let (mut bounds, mut accesses) = (BTreeMap::<Family, (i128, i128)>::new(), Vec::new());
        for &(position, op) in ops {
            let is_after_test =
                position.0 != counter.block && self.facts.flow.dominates(counter.block, position.0);
            let Some(mut demands) = self.demands(&op.action) else { continue };
            if let Some(lvalue) = op.action.accessed() {
                let Some(moving) = self.moving_part(counter, lvalue) else { continue };
                demands.push((counter.phi, 0, address_in(-1, self.context.word()).into()));
                accesses.push((position, op, lvalue, moving, is_after_test));
            }
            let follow = |(value, low, high): Demand| {
                Some((self.iterations.follow(counter, value)?, low, high))
            };
            let Some(demands) = demands.into_iter().map(follow).collect::<Option<Vec<_>>>() else {
                continue;
            };
            for (value, low, high) in demands {
                let constant = i128::from(value.constant);
                let family = Family { terms: Linear { constant: 0, ..value }, is_after_test };
                let (least, most) = bounds.entry(family).or_insert((i128::MIN, i128::MAX));
                *least = (low - constant).max(*least);
                *most = (high - constant).min(*most);
            }
            self.fast.changes.insert(position, None);
        }
        let checks_interrupt =
            |op: &Op| op.action == Optimised::CheckInterrupt { unless_it_ends: true }.into();
        let check = ops.iter().find(|(_, op)| checks_interrupt(op));
        // The tests of the counter's travel show that the loop ends.
        self.fast.changes.extend(check.map(|&(position, _)| (position, None)));
        if bounds.is_empty()
            && (check.is_none() || counter.cannot_miss_its_limit(self.context.word()))
        {
            return Some(());
        }
        let travel = self.fast.precheck.travel(counter);
        for (family, (low, high)) in bounds {
            let travel =
                travel.clone().plus(-i64::from(family.is_after_test), counter.stride.clone());
            let (width, precheck) = (u64::try_from(high - low).ok()?, &mut self.fast.precheck);
            precheck.require_always_within(counter, &travel, family.terms, low as i64, width);
        }
        let mut origins = BTreeMap::new();
        for (position, op, lvalue, moving, is_after_test) in accesses {
            let lvalue =
                self.indexed_by_counter(counter, lvalue, moving, is_after_test, &mut origins)?;
            let access = match op.action {
                Action::Optimised(Optimised::SafeStore(_, value)) => {
                    Optimised::SafeStore(lvalue, value)
                }
                _ => Optimised::SafeLoad(lvalue, self.guard),
            };
            self.fast.changes.insert(position, Some(access.into()));
        }
        Some(())
    }

    /// The index, or else the base, if that follows the counter and the rest is invariant.
    fn moving_part(&self, counter: &Counter, lvalue: LValue) -> Option<Linear> {
        let moving = self.iterations.follow(counter, lvalue.index.unwrap_or(lvalue.base))?;
        let rest_is_invariant = lvalue.index.is_none() || self.iterations.is_invariant(lvalue.base);
        let is_negative = matches!(counter.start, IrOperand::Constant(..0));
        (rest_is_invariant && !is_negative && moving.factor_of(counter.phi) != 0).then_some(moving)
    }

    /// The l-values of one family and one array share an origin: where the first of them would lie
    /// if the counter were 0. `origins` has those, each with the constant of that first l-value.
    fn indexed_by_counter(
        &mut self,
        counter: &Counter,
        lvalue: LValue,
        moving: Linear,
        is_after_test: bool,
        origins: &mut BTreeMap<(Family, IrOperand, i32), (IrOperand, i64)>,
    ) -> Option<LValue> {
        let (array, unit) = match lvalue.index {
            Some(_) => (lvalue.base, lvalue.scale),
            None => (IrOperand::Constant(0), 1),
        };
        let scale = i32::try_from(moving.factor_of(counter.phi)).ok()?.checked_mul(unit)?;
        let family = Family { terms: Linear { constant: 0, ..moving.clone() }, is_after_test };
        let precheck = &mut self.fast.precheck;
        let (base, constant) = if family.terms == counter.phi.into() {
            (array, 0)
        } else {
            *origins.entry((family, array, unit)).or_insert_with(|| {
                let first = precheck.sum(moving.clone().replacing(counter.phi, counter.start));
                let mut origin = array;
                for (index, scale) in [(first, unit), (counter.start, scale.wrapping_neg())] {
                    let lvalue =
                        LValue { base: origin, index: Some(index), scale, offset: 0, span: None };
                    origin = precheck.compute(Optimised::Origin(lvalue));
                }
                (origin, moving.constant)
            })
        };
        let distance = moving.constant.checked_sub(constant)?.checked_mul(unit.into())?;
        let offset = distance.checked_add(lvalue.offset.into())?;
        let offset = i32::try_from(offset).ok().filter(|offset| offset.unsigned_abs() < 1 << 30)?;
        Some(LValue { base, index: Some(counter.phi), scale, offset, span: None })
    }
}
