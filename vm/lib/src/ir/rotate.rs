//! Moves a loop's test to its end, where one branch does the work of a jump and a branch.

use super::{Action, Block, BlockId, Body, Exit};

/// The most operations worth copying to save a jump.
const LONGEST_COPY: usize = 6;
/// Follows C's `for` from its body through its step to its test.
const MOST_HOPS: usize = 4;

/// Replaces a jump to a short block by a copy of that block, where that block is empty or ends a
/// round.
pub(crate) fn rotate_loops(body: &mut Body) {
    for id in 0..body.blocks.len() {
        for _ in 0..MOST_HOPS {
            let Exit::Jump(target) = body.blocks[id].exit else { break };
            if target == id || !is_worth_copying(body, id, target) {
                break;
            }
            // No temp outlives its block, so the copy can use the same ones.
            let Block { ops, exit, instructions, .. } = body.blocks[target].clone();
            body.blocks[id].ops.extend(ops);
            body.blocks[id].exit = exit;
            body.blocks[id].instructions += instructions;
        }
    }
}

fn is_worth_copying(body: &Body, from: BlockId, target: BlockId) -> bool {
    let block = &body.blocks[target];
    let is_short = block.ops.len() <= LONGEST_COPY
        && !block.ops.iter().any(|op| matches!(op.action, Action::Call { .. }));
    let leaves_loop = |next: BlockId| !(target..=from).contains(&next);
    match block.exit {
        Exit::Jump(next) => block.ops.is_empty() || (is_short && target < from && next < target),
        // With two ways on inside the loop, the copy would give the loop a second entrance.
        Exit::Branch(_, [one, other]) => {
            is_short && target < from && leaves_loop(one) != leaves_loop(other)
        }
        _ => false,
    }
}
