//! Cuts one loop out of a procedure, to be compiled by itself.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Block, BlockId, Body, Exit};

/// A procedure, and how its blocks lead to one another.
pub(super) struct Loops {
    body: Body,
    predecessors: Vec<Vec<BlockId>>,
    /// Each block's place in reverse postorder. An edge that does not go up in it closes a loop.
    ranks: Vec<usize>,
}

impl Loops {
    pub(super) fn of(body: Body) -> Self {
        let mut predecessors = vec![Vec::new(); body.blocks.len()];
        let mut ranks = vec![0; body.blocks.len()];
        for (rank, id) in body.reverse_postorder(0).into_iter().enumerate() {
            ranks[id] = rank;
            body.blocks[id].exit.targets().iter().for_each(|&target| predecessors[target].push(id));
        }
        Self { body, predecessors, ranks }
    }

    /// The loop whose head is the instruction with index `pc`, in the order of the file, and its head.
    /// Each way out of it leads back to the stepper. None if no loop starts there, or if words wait
    /// on the operand stack where it is entered or left.
    pub(super) fn cut(&self, pc: usize) -> Option<(Body, BlockId)> {
        let blocks = &self.body.blocks;
        let head = blocks.binary_search_by_key(&pc, |block| block.pc).ok()?;
        let is_after_head = |id: &BlockId| self.ranks[*id] >= self.ranks[head];
        let mut pending: Vec<BlockId> =
            self.predecessors[head].iter().copied().filter(is_after_head).collect();
        if pending.is_empty() || blocks[head].depth > 0 {
            return None;
        }
        let mut inside = FxHashSet::from_iter([head]);
        while let Some(id) = pending.pop() {
            if inside.insert(id) {
                pending.extend(self.predecessors[id].iter().copied().filter(is_after_head));
            }
        }
        let mut ids: Vec<BlockId> = inside
            .iter()
            .flat_map(|&id| blocks[id].exit.targets().iter().copied().chain([id]))
            .collect();
        ids.sort_unstable();
        ids.dedup();
        let new_ids: FxHashMap<BlockId, BlockId> = ids.iter().copied().zip(0..).collect();
        let copy = |&id: &BlockId| {
            if !inside.contains(&id) {
                return (blocks[id].depth == 0)
                    .then(|| Block::new(Vec::new(), Exit::Leave(blocks[id].pc)));
            }
            let mut block = blocks[id].clone();
            block.exit.targets_mut().iter_mut().for_each(|target| *target = new_ids[target]);
            Some(block)
        };
        Some((Body { blocks: ids.iter().map(copy).collect::<Option<_>>()? }, new_ids[&head]))
    }
}
