//! How the blocks of a body lead to one another: predecessors, dominators and loops.

use crate::ir::{BlockId, Body};

/// The body must be in reverse postorder. An edge then closes a cycle if it leads to an earlier block.
pub(super) struct Flow {
    /// Each without repetitions, in ascending order.
    predecessors: Vec<Vec<BlockId>>,
    /// A block dominates another if every path to that one passes it. This has the nearest.
    dominators: Vec<BlockId>,
    /// Each block's place in a walk down the tree of dominators, and the size of its subtree.
    places: Vec<usize>,
    sizes: Vec<usize>,
}

/// Blocks that lead back to a head which dominates them.
#[derive(Clone)]
pub(super) struct Loop {
    /// In ascending order, so the head is the first.
    pub(super) blocks: Vec<BlockId>,
    /// The blocks that jump to the head from outside, and from inside.
    pub(super) entrances: Vec<BlockId>,
    pub(super) latches: Vec<BlockId>,
}

impl Loop {
    pub(super) fn head(&self) -> BlockId {
        self.blocks[0]
    }

    pub(super) fn contains(&self, id: BlockId) -> bool {
        self.blocks.binary_search(&id).is_ok()
    }
}

pub(super) fn predecessors(body: &Body) -> Vec<Vec<BlockId>> {
    let mut predecessors = vec![Vec::new(); body.blocks.len()];
    for (id, block) in body.blocks.iter().enumerate() {
        for &target in block.exit.targets() {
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
        let dominators = nearest_dominators(&predecessors);
        let mut sizes = vec![1; count];
        (1..count).rev().for_each(|id| sizes[dominators[id]] += sizes[id]);
        let (mut places, mut next_places) = (vec![0; count], vec![1; count]);
        for id in 1..count {
            places[id] = next_places[dominators[id]];
            next_places[dominators[id]] += sizes[id];
            next_places[id] = places[id] + 1;
        }
        Self { predecessors, dominators, places, sizes }
    }

    pub(super) fn predecessors(&self, id: BlockId) -> &[BlockId] {
        &self.predecessors[id]
    }

    pub(super) fn nearest_dominator(&self, id: BlockId) -> BlockId {
        self.dominators[id]
    }

    /// Each block dominates itself.
    pub(super) fn dominates(&self, upper: BlockId, lower: BlockId) -> bool {
        self.places[lower].wrapping_sub(self.places[upper]) < self.sizes[upper]
    }

    /// Each block after its dominators, and after its predecessors except round a cycle.
    pub(super) fn down_the_tree(&self) -> Vec<BlockId> {
        let mut order = vec![0; self.places.len()];
        self.places.iter().enumerate().for_each(|(id, &place)| order[place] = id);
        order
    }

    pub(super) fn starts_cycle(&self, id: BlockId) -> bool {
        self.predecessors[id].last().is_some_and(|&last| last >= id)
    }

    /// None also for a cycle that can be entered at several blocks.
    pub(super) fn loop_at(&self, head: BlockId) -> Option<Loop> {
        let predecessors = &self.predecessors[head];
        let (entrances, latches) =
            predecessors.split_at(predecessors.partition_point(|&id| id < head));
        if latches.is_empty() || !latches.iter().all(|&latch| self.dominates(head, latch)) {
            return None;
        }
        let (mut inside, mut pending) =
            (std::collections::BTreeSet::from([head]), latches.to_vec());
        while let Some(id) = pending.pop() {
            if inside.insert(id) {
                pending.extend(&self.predecessors[id]);
            }
        }
        Some(Loop {
            blocks: inside.into_iter().collect(),
            entrances: entrances.to_vec(),
            latches: latches.to_vec(),
        })
    }

    /// Each before those inside it.
    pub(super) fn loops(&self) -> impl DoubleEndedIterator<Item = Loop> {
        (0..self.places.len()).filter_map(|head| self.loop_at(head))
    }

    pub(super) fn is_innermost(&self, inner: &Loop) -> bool {
        !inner.blocks[1..].iter().any(|&id| self.starts_cycle(id))
    }

    /// For each block, how many loops it lies in.
    pub(super) fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.places.len()];
        self.loops().flat_map(|each| each.blocks).for_each(|id| depths[id] += 1);
        depths
    }
}

/// A block's nearest dominator is the nearest that all of its predecessors share.
fn nearest_dominators(predecessors: &[Vec<BlockId>]) -> Vec<BlockId> {
    let mut dominators: Vec<BlockId> =
        predecessors.iter().map(|from| from.first().copied().unwrap_or(0)).collect();
    let mut is_stable = false;
    while !std::mem::replace(&mut is_stable, true) {
        for (id, from) in predecessors.iter().enumerate().skip(1) {
            let shared = from.iter().fold(dominators[id], |mut one, &(mut other)| {
                while one != other {
                    (one, other) = (one.min(other), dominators[one.max(other)]);
                }
                one
            });
            is_stable &= std::mem::replace(&mut dominators[id], shared) == shared;
        }
    }
    dominators
}
