//! Loop-invariant code motion: moves out of a loop what is the same in each iteration.
//!
//! ```text
//!                                        t2 := [t1 + 4]
//!                                        t3 := t2 * t2
//! loop: t2 := [t1 + 4]             loop: t5 := t4 + t3
//!       t3 := t2 * t2
//!       t5 := t4 + t3
//! ```
//!
//! Why it is sound: a moved operation reads only values from outside the loop, and `speculation`
//! shows that it cannot fail before the loop. A load moves only if the loop never writes its word.

use super::loop_facts::LoopFacts;
use crate::ir::Op;
use crate::jit::aliases::is_write;
use crate::jit::edits;
use crate::jit::unit::{Context, Unit};

/// With more writes in a loop, comparing each load with each write would take too long.
const MOST_WRITES: usize = 64;

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::canonicalise_loops(unit);
    let LoopFacts { aliases, mut definitions, speculation, .. } =
        LoopFacts::of(context, unit, &flow);
    let mut count = 0;
    for each in flow.loops().rev() {
        let ops = unit.body.ops_in(&each.blocks);
        let writes: Vec<Op> = ops.filter(|op| is_write(op)).cloned().collect();
        let (preheader, blocks) = (each.preheader(), &mut unit.body.blocks);
        // Across a call, a value waits in memory anyway.
        if writes.len() > MOST_WRITES || writes.iter().any(|op| op.action.is_call()) {
            continue;
        }
        let may_change = |lvalue| writes.iter().any(|write| aliases.is_changed_by(write, lvalue));
        let mut hoisted = Vec::new();
        for &id in each.blocks.iter().filter(|&&id| flow.dominates(id, each.latch())) {
            blocks[id].ops.retain(|op| {
                let is_outside =
                    |operand| definitions.block(operand).is_none_or(|id| !each.contains(id));
                let can_move = op.action.reads_only(is_outside)
                    && speculation.allows(&op.action, preheader)
                    && !op.action.source().is_some_and(may_change);
                if can_move {
                    definitions.note(preheader, op);
                    hoisted.push(op.clone());
                }
                !can_move
            });
        }
        count += hoisted.len();
        blocks[preheader].ops.append(&mut hoisted);
    }
    count
}

#[cfg(test)]
mod tests {
    use crate::jit::passes::testing::count_in_hot_loops;

    #[test]
    fn a_load_leaves_the_loop_unless_a_store_may_change_it() {
        let loads = |stored: &str| {
            let source = format!(
                "var a[99], b[99]; procedure p(n); while n > 0 do begin {stored}[n] := a[3]; n := n / 2 end; p(1)."
            );
            count_in_hot_loops(&source, |action| action.source().is_some())
        };
        assert_eq!(["b", "a"].map(loads), [0, 1]);
    }
}
