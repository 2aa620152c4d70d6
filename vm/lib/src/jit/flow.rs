//! Control-flow analysis: predecessors, dominators and natural loops.

use crate::ir::{BlockId, Body};

/// The body must be in reverse postorder. A back edge is then an edge to an earlier block.
pub(super) struct Flow {
    /// Each without repetitions, in ascending order.
    predecessors: Vec<Vec<BlockId>>,
    /// Each block's immediate dominator. A dominates B if every path to B passes A.
    dominators: Vec<BlockId>,
    /// Each block's preorder number in the dominator tree, and the size of its subtree.
    preorder: Vec<usize>,
    sizes: Vec<usize>,
}

/// A natural loop: blocks that lead back to a head (or header) which dominates them.
#[derive(Clone)]
pub(super) struct Loop {
    /// In ascending order, so the head is the first.
    pub(super) blocks: Vec<BlockId>,
    /// The blocks that jump to the head from outside, and those that jump to it from inside.
    pub(super) entering: Vec<BlockId>,
    pub(super) latches: Vec<BlockId>,
}

impl Loop {
    pub(super) fn head(&self) -> BlockId {
        self.blocks[0]
    }

    /// After `canonicalise_loops`, a loop has one preheader and one latch.
    pub(super) fn preheader(&self) -> BlockId {
        self.entering[0]
    }

    pub(super) fn latch(&self) -> BlockId {
        self.latches[0]
    }

    pub(super) fn contains(&self, id: BlockId) -> bool {
        self.blocks.binary_search(&id).is_ok()
    }
}

pub(super) fn predecessors(body: &Body) -> Vec<Vec<BlockId>> {
    let mut predecessors = vec![Vec::new(); body.blocks.len()];
    for (id, block) in body.blocks.iter().enumerate() {
        for &target in block.terminator.targets() {
            if predecessors[target].last() != Some(&id) {
                predecessors[target].push(id);
            }
        }
    }
    predecessors
}

impl Flow {
    pub(super) fn of(body: &Body) -> Self {
        let (count, predecessors) = (body.blocks.len(), predecessors(body));
        let dominators = immediate_dominators(&predecessors);
        let mut sizes = vec![1; count];
        (1..count).rev().for_each(|id| sizes[dominators[id]] += sizes[id]);
        let (mut preorder, mut next_numbers) = (vec![0; count], vec![1; count]);
        for id in 1..count {
            preorder[id] = next_numbers[dominators[id]];
            next_numbers[dominators[id]] += sizes[id];
            next_numbers[id] = preorder[id] + 1;
        }
        Self { predecessors, dominators, preorder, sizes }
    }

    pub(super) fn predecessors(&self, id: BlockId) -> &[BlockId] {
        &self.predecessors[id]
    }

    pub(super) fn immediate_dominator(&self, id: BlockId) -> BlockId {
        self.dominators[id]
    }

    /// Each block dominates itself.
    pub(super) fn dominates(&self, upper: BlockId, lower: BlockId) -> bool {
        self.preorder[lower].wrapping_sub(self.preorder[upper]) < self.sizes[upper]
    }

    /// The dominator tree in preorder. A block follows its predecessors, except along a back edge.
    pub(super) fn preorder(&self) -> Vec<BlockId> {
        let mut order = vec![0; self.preorder.len()];
        self.preorder.iter().enumerate().for_each(|(id, &number)| order[number] = id);
        order
    }

    pub(super) fn starts_cycle(&self, id: BlockId) -> bool {
        self.predecessors[id].last().is_some_and(|&last| last >= id)
    }

    /// The loop with this head. An irreducible cycle, which has several ways in, is no loop.
    pub(super) fn loop_at(&self, head: BlockId) -> Option<Loop> {
        let predecessors = &self.predecessors[head];
        let (entering, latches) =
            predecessors.split_at(predecessors.partition_point(|&id| id < head));
        if latches.is_empty() || !latches.iter().all(|&latch| self.dominates(head, latch)) {
            return None;
        }
        let mut inside = std::collections::BTreeSet::from([head]);
        let mut pending = latches.to_vec();
        while let Some(id) = pending.pop() {
            if inside.insert(id) {
                pending.extend(&self.predecessors[id]);
            }
        }
        Some(Loop {
            blocks: inside.into_iter().collect(),
            entering: entering.to_vec(),
            latches: latches.to_vec(),
        })
    }

    /// All loops. An outer loop comes before the loops inside it.
    pub(super) fn loops(&self) -> impl DoubleEndedIterator<Item = Loop> {
        (0..self.preorder.len()).filter_map(|head| self.loop_at(head))
    }

    pub(super) fn is_innermost(&self, inner: &Loop) -> bool {
        !inner.blocks[1..].iter().any(|&id| self.starts_cycle(id))
    }

    /// For each block, how many loops it lies in.
    pub(super) fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.preorder.len()];
        self.loops().flat_map(|each| each.blocks).for_each(|id| depths[id] += 1);
        depths
    }
}

/// Cooper, Harvey and Kennedy's algorithm: a block's immediate dominator is the nearest common
/// dominator of its predecessors.
fn immediate_dominators(predecessors: &[Vec<BlockId>]) -> Vec<BlockId> {
    let mut dominators: Vec<BlockId> =
        predecessors.iter().map(|from| from.first().copied().unwrap_or(0)).collect();
    let mut changed = true;
    while changed {
        changed = false;
        for (id, from) in predecessors.iter().enumerate().skip(1) {
            let mut shared = dominators[id];
            for mut other in from.iter().copied() {
                while shared != other {
                    let later = shared.max(other);
                    shared = shared.min(other);
                    other = dominators[later];
                }
            }
            changed |= dominators[id] != shared;
            dominators[id] = shared;
        }
    }
    dominators
}
