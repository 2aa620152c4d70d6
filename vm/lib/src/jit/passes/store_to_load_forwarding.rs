//! Hands a word from one round to the next in a register, where the next would load what this one
//! has stored. The load would have to wait for the store.
//!
//! ```text
//!                                        t4 := a[t0 - 1]
//! loop: t2 := a[t1 - 1]            loop: t2 := phi(t4, t3)
//!       t3 := t2 + t1                    t3 := t2 + t1
//!       a[t1] := t3                      a[t1] := t3
//! ```
//!
//! Why it is sound: every round makes the store, and nothing else in the loop may write the word.
//! The load for the first round stays behind its guard, the tests before the loop.

use super::induction::{Counter, Rounds};
use crate::ir::{Action, Guard, Op, Operand, Optimised, Place};
use crate::jit::aliases::{Aliases, is_write};
use crate::jit::edits;
use crate::jit::flow::{Flow, Loop};
use crate::jit::speculation::Speculation;
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};

pub(crate) fn carry_stores(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::shape_loops(unit);
    let (aliases, definitions) = (Aliases::of(context, unit), Definitions::of(&unit.body));
    let speculation = Speculation::new(context, unit, &flow);
    let mut count = 0;
    for inside in flow.loops().filter(|each| flow.is_innermost(each)) {
        let mut rounds = Rounds::new(context.word(), &inside, &definitions);
        let counter = rounds.find_counter(&unit.body, &flow);
        let search =
            Search { flow: &flow, aliases: &aliases, speculation: &speculation, rounds, counter };
        while let Some(carried) = search.find(unit) {
            carried.apply(unit, &inside);
            count += 1;
        }
    }
    count
}

struct Search<'s> {
    flow: &'s Flow,
    aliases: &'s Aliases<'s>,
    speculation: &'s Speculation<'s>,
    rounds: Rounds<'s>,
    counter: Option<Counter>,
}

struct Carried {
    /// The load's block, and its index there.
    load: (usize, usize),
    /// The load of the first round, and what each round stores for the next.
    first: Action,
    stored: Operand,
}

impl Search<'_> {
    fn find(&self, unit: &Unit) -> Option<Carried> {
        let inside = self.rounds.inside;
        let of_block = |&id: &usize| {
            unit.body.blocks[id].ops.iter().enumerate().map(move |(index, op)| ((id, index), op))
        };
        let ops = inside.blocks.iter().flat_map(of_block);
        ops.clone().find_map(|(load, op)| {
            let Action::Optimised(Optimised::SafeLoad(place, guard @ Guard::LoopTests(_))) =
                op.action
            else {
                return None;
            };
            let (first, next) = self.first_and_next(place)?;
            let first = Optimised::SafeLoad(first, guard).into();
            if !self.speculation.allows(&first, inside.entrances[0]) {
                return None;
            }
            let mut writes = ops.clone().filter(|(_, op)| {
                is_write(op)
                    && (self.aliases.is_changed_by(op, place)
                        || self.aliases.is_changed_by(op, next))
            });
            let ((store, write), None) = (writes.next()?, writes.next()) else { return None };
            let Action::Optimised(Optimised::SafeStore(to, stored)) = write.action else {
                return None;
            };
            let is_always = self.flow.dominates(store.0, inside.latches[0]);
            (to == next && is_always && (next != place || load < store)).then_some(Carried {
                load,
                first,
                stored,
            })
        })
    }

    /// The place as it is in the first round, and as it will be in the next.
    fn first_and_next(&self, place: Place) -> Option<(Place, Place)> {
        if !self.rounds.stays(place.base) {
            return None;
        } else if place.index.is_none_or(|index| self.rounds.stays(index)) {
            return Some((place, place));
        }
        let counter = self.counter.as_ref().filter(|counter| place.index == Some(counter.phi))?;
        let bytes = counter.stride.as_constant()? * counter.direction * i64::from(place.scale);
        let offset = place.offset.checked_add(bytes.try_into().ok()?)?;
        Some((Place { index: Some(counter.start), ..place }, Place { offset, ..place }))
    }
}

impl Carried {
    fn apply(self, unit: &mut Unit, inside: &Loop) {
        let (blocks, first, entrance) =
            (&mut unit.body.blocks, unit.temps.fresh(), inside.entrances[0]);
        let load = blocks[self.load.0].ops.remove(self.load.1);
        blocks[entrance].ops.push(Op { action: self.first, to: Some(first), ..load });
        let phi = Optimised::Phi(vec![(entrance, first), (inside.latches[0], self.stored)]);
        blocks[inside.head()].ops.insert(0, Op::new(load.to, phi));
    }
}

#[cfg(test)]
mod tests {
    use crate::jit::passes::testing::count_in_hot_loops;

    #[test]
    fn what_the_last_round_has_stored_is_not_loaded() {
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
