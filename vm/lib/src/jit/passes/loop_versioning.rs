//! Loop versioning: takes the checks out of inner loops. A loop gets a copy without checks, which
//! runs if tests before it show that no check can fail. Otherwise the original loop runs.
//!
//! ```text
//!                                        if t0 < 0 or t0 > 99 or t9 > 100 goto slow
//! loop: t1 := phi(t0, t2)          fast: the same loop, without the check
//!       check t1 in 0..99                goto end
//!       a[t1] := 7                 slow: the loop as it was
//!       t2 := t1 + 1
//!       if t2 < t9 goto loop       end:
//! ```
//!
//! `versioning_plan` works out the tests, and says why they suffice.

use rustc_hash::FxHashMap;

use super::loop_facts::LoopFacts;
use super::versioning_plan::{self, FastLoop};
use crate::ir::{Block, BlockId, Body, Op, Terminator};
use crate::jit::edits;
use crate::jit::flow::Loop;
use crate::jit::ssa;
use crate::jit::unit::{Context, Unit};

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::canonicalise_loops(unit);
    let facts = LoopFacts::of(context, unit, &flow);
    let plan =
        |inside: Loop| Some((versioning_plan::plan(context, unit, &facts, &inside)?, inside));
    let versions: Vec<_> =
        flow.loops().filter(|each| flow.is_innermost(each)).filter_map(plan).collect();
    let count = versions.len();
    if count > 0 {
        ssa::destruct(&mut unit.body);
        versions.into_iter().for_each(|(fast, inside)| add(&mut unit.body, &inside, fast));
        ssa::construct(unit);
    }
    count
}

fn add(body: &mut Body, inside: &Loop, FastLoop { precheck, mut changes }: FastLoop) {
    let copies: FxHashMap<BlockId, BlockId> =
        inside.blocks.iter().copied().zip(body.blocks.len()..).collect();
    for &id in &inside.blocks {
        let mut terminator = body.blocks[id].terminator.clone();
        for target in terminator.targets_mut() {
            *target = *copies.get(target).unwrap_or(target);
        }
        let ops = body.blocks[id].ops.iter().enumerate().filter_map(|(index, op)| {
            let action = changes.remove(&(id, index)).unwrap_or_else(|| Some(op.action.clone()))?;
            Some(Op { action, ..*op })
        });
        let copy = Block { ops: ops.collect(), terminator, ..body.blocks[id] };
        body.add(copy);
        body.blocks[id].is_cold = true;
    }
    let slow = body
        .add(Block { is_cold: true, ..Block::new(Vec::new(), Terminator::Jump(inside.head())) });
    let start = precheck.finish(body, copies[&inside.head()], slow);
    body.blocks[inside.preheader()].terminator.redirect(inside.head(), start);
}

#[cfg(test)]
mod tests {
    use crate::ir::Action;
    use crate::jit::passes::testing::{count, count_in_hot_loops};

    #[test]
    fn the_fast_version_of_a_loop_has_no_checks() {
        for statement in [
            "for i := 1 to n do m[row][i - 1] := i",
            "for i := n downto row do m[i][2 * i] := m[i][0]",
            "while i < n do begin m[row][i] := 1; i := i + row end",
            "for i := 1 to n do q^[i + row] := q^[i - 1]",
        ] {
            let source = format!(
                "type t = array[99] of integer; var m[9][9]; q: ^t; procedure p(row, n); var i; {statement}; p(1, 2)."
            );
            assert!(count(&source, Action::is_check) > 0, "{statement}");
            assert_eq!(count_in_hot_loops(&source, Action::is_check), 0, "{statement}");
        }
    }
}
