//! Lets an interrupt stop whatever could run for long: a loop, and a unit that makes calls.
//!
//! ```text
//!                                  loop: stop if interrupted
//! loop: r1 := r1 * r2                    r1 := r1 * r2
//!       if r1 # 0 goto loop              if r1 # 0 goto loop
//! ```
//!
//! A poll would slow a short loop that counts towards a limit. Such a loop ends within seconds if
//! its stride is positive, so its poll names that stride, and `checks` drops it where that is sure.

use rustc_hash::FxHashSet;

use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Block, BlockId, Body, Exit, Op, Operand, Optimised, Site};
use crate::jit::loops::{self, Loops};

/// In a longer loop, a poll costs nothing to speak of.
const LONGEST_UNPOLLED: usize = 32;
const NO_STRIDE: Operand = Operand::Constant(0);

/// With `counts_are_short`, counting through all integers takes seconds rather than years.
pub(crate) fn add(body: &mut Body, counts_are_short: bool) {
    let poll =
        |stride, site| Op { action: Action::Optimised(Optimised::Poll { stride }), to: None, site };
    let loops = Loops::of(body);
    let depths = loops::depths(body);
    for head in 0..body.blocks.len() {
        let Some(inside) = loops.blocks(head) else { continue };
        let own = inside.iter().filter(|&&id| depths[id] == depths[head]);
        let is_short =
            own.map(|&id| body.blocks[id].ops.len() + 1).sum::<usize>() <= LONGEST_UNPOLLED;
        let stride = (is_short && counts_are_short)
            .then(|| stride_of(body, &loops, head, &inside))
            .flatten();
        let site = site_within(body, &inside);
        body.blocks[head].ops.insert(0, poll(stride.unwrap_or(NO_STRIDE), site));
        if stride.is_some() && depths[head] > 1 {
            // Two counts, one inside the other, can take for ever.
            for &entrance in loops.predecessors(head).iter().filter(|id| !inside.contains(id)) {
                body.blocks[entrance].ops.push(poll(NO_STRIDE, site));
            }
        }
    }
    let call = body.ops().find(|op| matches!(op.action, Action::Call { .. })).map(|call| call.site);
    body.blocks[0].ops.extend(call.map(|site| poll(NO_STRIDE, site)));
}

/// How far each round moves a register towards a limit that stays, if the loop makes no calls.
fn stride_of(
    body: &Body,
    loops: &Loops,
    head: BlockId,
    inside: &FxHashSet<BlockId>,
) -> Option<Operand> {
    let ops = || inside.iter().flat_map(|&id| &body.blocks[id].ops);
    let is_slow = |op: &Op| matches!(op.action, Action::Call { .. } | Action::Service(_));
    if ops().any(is_slow) {
        return None;
    }
    // The blocks that every round passes: the head, and those before the only way back to it.
    let only_way_to = |&id: &BlockId| {
        let mut from = loops.predecessors(id).iter().filter(|from| inside.contains(from));
        from.next().copied().filter(|&first| from.next().is_none() && first != head)
    };
    let always: Vec<&Block> = std::iter::successors(Some(head), only_way_to)
        .take(inside.len())
        .map(|id| &body.blocks[id])
        .collect();
    let assignments = |operand| ops().filter(|op| op.to == Some(operand)).count();
    let stays = |operand| {
        matches!(operand, Operand::Stack(_) | Operand::Constant(_)) && assignments(operand) == 0
    };
    always.iter().find_map(|block| {
        let Exit::Branch(test, targets) = block.exit else { return None };
        let towards = match (targets.map(|target| inside.contains(&target)), test.relation) {
            ([true, false], Relation::Less | Relation::LessEqual)
            | ([false, true], Relation::Greater | Relation::GreaterEqual) => Operator::Add,
            ([false, true], Relation::Less | Relation::LessEqual)
            | ([true, false], Relation::Greater | Relation::GreaterEqual) => Operator::Subtract,
            _ => return None,
        };
        let step = always.iter().flat_map(|block| &block.ops).find(|op| op.to == Some(test.a))?;
        let Action::Arithmetic { operator, a, b: stride, .. } = step.action else { return None };
        let counts = operator == towards && a == test.a && assignments(a) == 1;
        (counts && stays(stride) && stays(test.b)).then_some(stride)
    })
}

/// A place in the file that belongs to these blocks. What the passes have added has none.
fn site_within(body: &Body, inside: &FxHashSet<BlockId>) -> Site {
    let blocks = || inside.iter().map(|&id| &body.blocks[id]);
    let sites = blocks().flat_map(|block| &block.ops).map(|op| op.site).filter(|site| site.pc > 0);
    let start = |block: &Block| Site { pc: block.pc as u32, call: 0 };
    let outermost = sites.min_by_key(|site| (site.call, site.pc));
    outermost.or_else(|| blocks().map(start).max_by_key(|site| site.pc)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    fn polls(statement: &str) -> usize {
        let source = format!("var i, n, s; procedure p; {statement}; p.");
        count(&source, |action| matches!(action, Action::Optimised(Optimised::Poll { .. })))
    }

    #[test]
    fn only_a_loop_that_is_sure_to_end_goes_unpolled() {
        assert_eq!(polls("for i := 1 to n do s := s + i"), 0);
        assert_eq!(polls("while i > 0 do begin s := s + i; i := i - 2 end"), 0);
        assert_eq!(polls("while i < n do s := s + i"), 1);
        assert_eq!(polls("while i < n do i := i - 1"), 1);
        assert_eq!(polls("while i < n do if 10 / s = 1 then i := i + 1"), 1);
    }
}
