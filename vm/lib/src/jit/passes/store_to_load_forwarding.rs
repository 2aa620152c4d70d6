//! Store-to-load forwarding across iterations. If an iteration loads what the one before it has
//! stored, the word is passed on in a register. A load would have to wait for the store.
//!
//! ```text
//!                                        t4 := a[t0 - 1]
//! loop: t2 := a[t1 - 1]            loop: t2 := phi(t4, t3)
//!       t3 := t2 + t1                    t3 := t2 + t1
//!       a[t1] := t3                      a[t1] := t3
//! ```
//!
//! Why it is sound: every iteration makes the store, and nothing else in the loop may write the
//! word. The load for the first iteration stays behind its guard, the tests before the loop.

use super::induction::{Counter, Iterations};
use super::loop_facts::LoopFacts;
use crate::ir::{Action, Guard, IrOperand, LValue, Op, Optimised};
use crate::jit::aliases::is_write;
use crate::jit::edits;
use crate::jit::flow::Loop;
use crate::jit::operands::Position;
use crate::jit::unit::{Context, Unit};

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::canonicalise_loops(unit);
    let facts = LoopFacts::of(context, unit, &flow);
    let mut count = 0;
    for inside in flow.loops().filter(|each| flow.is_innermost(each)) {
        let mut iterations = Iterations::new(context.word(), &inside, &facts.definitions);
        let counter = iterations.find_counter(&unit.body, &flow);
        let search = Search { facts: &facts, iterations, counter };
        while let Some(forwarding) = search.find(unit) {
            forwarding.apply(unit, &inside);
            count += 1;
        }
    }
    count
}

struct Search<'s> {
    facts: &'s LoopFacts<'s>,
    iterations: Iterations<'s>,
    counter: Option<Counter>,
}

struct Forwarding {
    load: Position,
    /// The load of the first iteration, and what each iteration stores for the next.
    first: Action,
    stored: IrOperand,
}

impl Search<'_> {
    fn find(&self, unit: &Unit) -> Option<Forwarding> {
        let LoopFacts { flow, aliases, speculation, .. } = self.facts;
        let inside = self.iterations.inside;
        let ops = unit.body.positioned_ops(&inside.blocks);
        ops.clone().find_map(|(load, op)| {
            let Action::Optimised(Optimised::SafeLoad(lvalue, guard @ Guard::LoopTests(_))) =
                op.action
            else {
                return None;
            };
            let (first, next) = self.first_and_next(lvalue)?;
            let first = Optimised::SafeLoad(first, guard).into();
            if !speculation.allows(&first, inside.preheader()) {
                return None;
            }
            let mut writes = ops.clone().filter(|(_, op)| {
                is_write(op)
                    && (aliases.is_changed_by(op, lvalue) || aliases.is_changed_by(op, next))
            });
            let ((store, write), None) = (writes.next()?, writes.next()) else { return None };
            let Action::Optimised(Optimised::SafeStore(to, stored)) = write.action else {
                return None;
            };
            let is_always = flow.dominates(store.0, inside.latch());
            let is_forwarded = to == next && is_always && (next != lvalue || load < store);
            is_forwarded.then_some(Forwarding { load, first, stored })
        })
    }

    /// The l-value as it is in the first iteration, and as it will be in the next.
    fn first_and_next(&self, lvalue: LValue) -> Option<(LValue, LValue)> {
        if !self.iterations.is_invariant(lvalue.base) {
            return None;
        } else if lvalue.index.is_none_or(|index| self.iterations.is_invariant(index)) {
            return Some((lvalue, lvalue));
        }
        let counter = self.counter.as_ref().filter(|counter| lvalue.index == Some(counter.phi))?;
        let bytes = counter.stride.as_constant()? * counter.direction * i64::from(lvalue.scale);
        let offset = lvalue.offset.checked_add(bytes.try_into().ok()?)?;
        Some((LValue { index: Some(counter.start), ..lvalue }, LValue { offset, ..lvalue }))
    }
}

impl Forwarding {
    fn apply(self, unit: &mut Unit, inside: &Loop) {
        let blocks = &mut unit.body.blocks;
        let first = unit.temps.fresh();
        let preheader = inside.preheader();
        let load = blocks[self.load.0].ops.remove(self.load.1);
        blocks[preheader].ops.push(Op { action: self.first, to: Some(first), ..load });
        let phi = Optimised::Phi(vec![(preheader, first), (inside.latch(), self.stored)]);
        blocks[inside.head()].ops.insert(0, Op::new(load.to, phi));
    }
}

#[cfg(test)]
mod tests {
    use crate::jit::passes::testing::count_in_hot_loops;

    #[test]
    fn what_the_last_iteration_has_stored_is_not_loaded() {
        let loads = |statement: &str| {
            let source = format!(
                "var a[99], b[99]; procedure p(n); var i; for i := 2 to n do {statement}; p(1)."
            );
            count_in_hot_loops(&source, |action| action.source().is_some())
        };
        assert_eq!(loads("a[i] := a[i - 1] * i"), 0);
        assert_eq!(loads("a[n] := a[n] * i"), 0);
        assert_eq!(loads("begin a[i] := a[i - 1] * i; a[b[i]] := 0 end"), 2);
    }
}
