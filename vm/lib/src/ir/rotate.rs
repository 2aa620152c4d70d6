//! Saves jumps, by leading past empty blocks and by moving each loop's test to its end.

use std::ops::RangeInclusive;

use super::{Action, Block, BlockId, Body, Exit, Op, Operand};

/// The most operations worth copying to save a jump.
const LONGEST_COPY: usize = 12;
const MOST_HOPS: usize = 4;

impl Body {
    /// Lets each exit lead past blocks that only jump on, or only return.
    pub(crate) fn skip_empty_blocks(&mut self) {
        for id in 0..self.blocks.len() {
            for way in 0..self.blocks[id].exit.targets().len() {
                let target = self.past_empty_blocks(self.blocks[id].exit.targets()[way]);
                self.blocks[id].exit.targets_mut()[way] = target;
            }
            if let Exit::Jump(target) = self.blocks[id].exit
                && let Block { ops, exit: exit @ Exit::Return(_), .. } = &self.blocks[target]
                && ops.is_empty()
            {
                self.blocks[id].exit = exit.clone();
            }
        }
    }

    pub(crate) fn past_empty_blocks(&self, mut id: BlockId) -> BlockId {
        for _ in 0..MOST_HOPS {
            match &self.blocks[id] {
                Block { ops, exit: Exit::Jump(next), .. } if ops.is_empty() => id = *next,
                _ => break,
            }
        }
        id
    }
}

/// Replaces the jump that ends a round by a copy of the test that it leads to. One branch then does
/// the work of a jump and a branch.
///
/// Gives each test that has been copied, with the block that rounds now start with. To stand before
/// the one is as good as to stand before the other.
pub(crate) fn rotate_loops(body: &mut Body) -> Vec<(BlockId, BlockId)> {
    let mut ways_in = vec![0; body.blocks.len()];
    for id in body.reverse_postorder(0) {
        body.blocks[id].exit.targets().iter().for_each(|&target| ways_in[target] += 1);
    }
    let mut rotated = Vec::new();
    // From the end, so that the step of C's `for` is copied before it gets its own copy of the test.
    for id in (0..body.blocks.len()).rev() {
        for _ in 0..MOST_HOPS {
            let Exit::Jump(target) = body.blocks[id].exit else { break };
            let block = &body.blocks[target];
            let is_call = |op: &Op| matches!(op.action, Action::Call { .. });
            if target >= id || block.ops.len() > LONGEST_COPY || block.ops.iter().any(is_call) {
                break;
            }
            match (first_of_round(block, target..=id), &block.exit) {
                (Some(first), _) if ways_in[first] == 1 => rotated.push((target, first)),
                (_, &Exit::Jump(next)) if next < target => {}
                _ => break,
            }
            // No temp outlives its block, so the copy can use the same ones.
            let Block { ops, exit, instructions, .. } = block.clone();
            body.blocks[id].ops.extend(ops);
            body.blocks[id].exit = exit;
            body.blocks[id].instructions += instructions;
        }
    }
    rotated
}

/// Where the loop goes on, if this is a test that can leave it, and does nothing else.
fn first_of_round(test: &Block, inside: RangeInclusive<BlockId>) -> Option<BlockId> {
    let leaves_no_trace = |op: &Op| {
        matches!(op.to, None | Some(Operand::Temp(_)))
            && !matches!(
                op.action,
                Action::Store(..) | Action::Copy { .. } | Action::Clear(..) | Action::Service(_)
            )
    };
    let Exit::Branch(_, targets) = test.exit else { return None };
    match targets.map(|target| inside.contains(&target)) {
        _ if !test.ops.iter().all(leaves_no_trace) => None,
        [true, false] => Some(targets[0]),
        [false, true] => Some(targets[1]),
        _ => None,
    }
}
