//! Finds loops, and cuts one out of its procedure to be compiled by itself.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Block, BlockId, Body, Exit};

/// How the blocks of a body lead to one another.
pub(super) struct Loops {
    predecessors: Vec<Vec<BlockId>>,
    /// Each block's place in reverse postorder. An edge that does not go up in it closes a loop.
    ranks: Vec<usize>,
}

impl Loops {
    pub(super) fn of(body: &Body) -> Self {
        let mut predecessors = vec![Vec::new(); body.blocks.len()];
        let mut ranks = vec![0; body.blocks.len()];
        for (rank, id) in body.reverse_postorder(0).into_iter().enumerate() {
            ranks[id] = rank;
            body.blocks[id].exit.targets().iter().for_each(|&target| predecessors[target].push(id));
        }
        Self { predecessors, ranks }
    }

    pub(super) fn predecessors(&self, id: BlockId) -> &[BlockId] {
        &self.predecessors[id]
    }

    /// The blocks of the loop that starts at `head`, if one does.
    pub(super) fn blocks(&self, head: BlockId) -> Option<FxHashSet<BlockId>> {
        let is_after_head = |id: &BlockId| self.ranks[*id] >= self.ranks[head];
        let mut pending: Vec<BlockId> =
            self.predecessors[head].iter().copied().filter(is_after_head).collect();
        let mut inside = FxHashSet::from_iter(pending.first().map(|_| head));
        while let Some(id) = pending.pop() {
            if inside.insert(id) {
                pending.extend(self.predecessors[id].iter().copied().filter(is_after_head));
            }
        }
        Some(inside).filter(|inside| !inside.is_empty())
    }

    /// The loop whose head is the instruction with index `pc`, in the order of the file, and its
    /// head. Each way out of it leads back to the stepper. None if no loop starts there, or if
    /// words wait on the operand stack where it is entered or left.
    pub(super) fn cut(&self, body: &Body, pc: usize) -> Option<(Body, BlockId)> {
        let blocks = &body.blocks;
        let head = blocks
            .binary_search_by_key(&pc, |block| block.pc)
            .ok()
            .filter(|&head| blocks[head].depth == 0)?;
        let inside = self.blocks(head)?;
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

/// For each block, how many loops it lies in.
pub(super) fn depths(body: &Body) -> Vec<usize> {
    let (loops, mut depths) = (Loops::of(body), vec![0; body.blocks.len()]);
    (0..body.blocks.len())
        .filter_map(|head| loops.blocks(head))
        .flatten()
        .for_each(|id| depths[id] += 1);
    depths
}
