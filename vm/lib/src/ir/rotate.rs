//! Saves jumps: skips empty blocks, and rotates each loop so that its test is at its end.

use std::ops::RangeInclusive;

use super::{Action, Block, BlockId, Body, IrOperand, Op, Terminator};

/// The most operations worth copying to save a jump.
const LONGEST_COPY: usize = 12;
const MOST_HOPS: usize = 4;

impl Body {
    /// Lets each terminator lead past blocks that only jump on, or only return.
    pub(crate) fn skip_empty_blocks(&mut self) {
        for id in 0..self.blocks.len() {
            for way in 0..self.blocks[id].terminator.targets().len() {
                let target = self.past_empty_blocks(self.blocks[id].terminator.targets()[way]);
                self.blocks[id].terminator.targets_mut()[way] = target;
            }
            if let Terminator::Jump(target) = self.blocks[id].terminator
                && let Block { ops, terminator: terminator @ Terminator::Return(_), .. } =
                    &self.blocks[target]
                && ops.is_empty()
            {
                self.blocks[id].terminator = terminator.clone();
            }
        }
    }

    pub(crate) fn past_empty_blocks(&self, mut id: BlockId) -> BlockId {
        for _ in 0..MOST_HOPS {
            match &self.blocks[id] {
                Block { ops, terminator: Terminator::Jump(next), .. } if ops.is_empty() => {
                    id = *next
                }
                _ => break,
            }
        }
        id
    }
}

/// Replaces the jump that ends an iteration by a copy of the test that it leads to. One branch then
/// does the work of a jump and a branch.
///
/// Returns each test that has been copied, and the block that iterations now start with. The
/// machine's state is the same at the start of both blocks.
pub(crate) fn rotate_loops(body: &mut Body) -> Vec<(BlockId, BlockId)> {
    let mut ways_in = vec![0; body.blocks.len()];
    for id in body.reverse_postorder(0) {
        body.blocks[id].terminator.targets().iter().for_each(|&target| ways_in[target] += 1);
    }
    let mut rotated = Vec::new();
    // From the end, so that the step of C's `for` is copied before it gets its own copy of the test.
    for id in (0..body.blocks.len()).rev() {
        for _ in 0..MOST_HOPS {
            let Terminator::Jump(target) = body.blocks[id].terminator else { break };
            let block = &body.blocks[target];
            let is_call = |op: &Op| op.action.is_call();
            if target >= id || block.ops.len() > LONGEST_COPY || block.ops.iter().any(is_call) {
                break;
            }
            match (first_of_iteration(block, target..=id), &block.terminator) {
                (Some(first), _) if ways_in[first] == 1 => rotated.push((target, first)),
                (_, &Terminator::Jump(next)) if next < target => {}
                _ => break,
            }
            // No temp outlives its block, so the copy can use the same ones.
            let Block { ops, terminator, instructions, .. } = block.clone();
            body.blocks[id].ops.extend(ops);
            body.blocks[id].terminator = terminator;
            body.blocks[id].instructions += instructions;
        }
    }
    rotated
}

/// If `test` only decides whether to leave the loop, returns its successor inside the loop.
fn first_of_iteration(test: &Block, inside: RangeInclusive<BlockId>) -> Option<BlockId> {
    let has_no_side_effect = |op: &Op| {
        matches!(op.to, None | Some(IrOperand::Temp(_)))
            && !matches!(
                op.action,
                Action::Store(..) | Action::Copy { .. } | Action::Clear(..) | Action::Service(_)
            )
    };
    let Terminator::Branch(_, targets) = test.terminator else { return None };
    match targets.map(|target| inside.contains(&target)) {
        _ if !test.ops.iter().all(has_no_side_effect) => None,
        [true, false] => Some(targets[0]),
        [false, true] => Some(targets[1]),
        _ => None,
    }
}
