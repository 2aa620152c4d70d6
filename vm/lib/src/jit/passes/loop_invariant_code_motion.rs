//! Moves out of a loop what is the same in each round.
//!
//! ```text
//!                                        t2 := [t1 + 4]
//!                                        t3 := t2 * t2
//! loop: t2 := [t1 + 4]             loop: t5 := t4 + t3
//!       t3 := t2 * t2
//!       t5 := t4 + t3
//! ```
//!
//! Why it is sound: what is moved cannot fail before the loop, as `speculation` tells, and reads only
//! values from outside the loop. A load is moved only if nothing in the loop may write its word.

use crate::ir::{Action, Op};
use crate::jit::aliases::{Aliases, is_write};
use crate::jit::edits;
use crate::jit::speculation::Speculation;
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};

/// In a loop with more writes, looking at each for each load would take long.
const MOST_WRITES: usize = 64;

pub(crate) fn hoist_invariants(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::shape_loops(unit);
    let (aliases, mut definitions) = (Aliases::of(context, unit), Definitions::of(&unit.body));
    let speculation = Speculation::new(context, unit, &flow);
    let mut count = 0;
    for each in flow.loops().rev() {
        let (entrance, blocks) = (each.entrances[0], &mut unit.body.blocks);
        let ops = each.blocks.iter().flat_map(|&id| &blocks[id].ops);
        let writes: Vec<Op> = ops.filter(|op| is_write(op)).cloned().collect();
        // Across a call, a value waits in memory anyway.
        if writes.len() > MOST_WRITES
            || writes.iter().any(|op| matches!(op.action, Action::Call { .. }))
        {
            continue;
        }
        let may_change = |place| writes.iter().any(|write| aliases.is_changed_by(write, place));
        let mut hoisted = Vec::new();
        for &id in each.blocks.iter().filter(|&&id| flow.dominates(id, each.latches[0])) {
            blocks[id].ops.retain(|op| {
                let is_outside =
                    |operand| definitions.block(operand).is_none_or(|id| !each.contains(id));
                let can_move = op.action.reads_only(is_outside)
                    && speculation.allows(&op.action, entrance)
                    && !op.action.source().is_some_and(may_change);
                if can_move {
                    definitions.note(entrance, op);
                    hoisted.push(op.clone());
                }
                !can_move
            });
        }
        count += hoisted.len();
        blocks[entrance].ops.append(&mut hoisted);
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
