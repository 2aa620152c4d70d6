//! Changes to the control-flow graph (CFG) of a body. They keep its phis right.

use super::flow::{self, Flow};
use super::ssa;
use super::unit::Unit;
use crate::ir::{Block, BlockId, Body, Op, Optimised, Terminator};

impl Body {
    /// Drops what `entry` does not lead to, and puts the rest in reverse postorder.
    pub(super) fn reorder(&mut self, entry: BlockId) {
        let order = self.reverse_postorder(entry);
        let mut new_ids = vec![BlockId::MAX; self.blocks.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_ids[old] = new);
        self.blocks = order.into_iter().map(|old| self.blocks[old].take()).collect();
        for target in self.blocks.iter_mut().flat_map(|block| block.terminator.targets_mut()) {
            *target = new_ids[*target];
        }
        let predecessors = flow::predecessors(self);
        for (block, predecessors) in self.blocks.iter_mut().zip(predecessors) {
            for inputs in block.phi_inputs_mut() {
                inputs.iter_mut().for_each(|(from, _)| *from = new_ids[*from]);
                inputs.retain(|(from, _)| predecessors.binary_search(from).is_ok());
            }
        }
    }

    /// Drops needless branches, blocks and phis, and joins blocks that always run in a row.
    pub(super) fn simplify_cfg(&mut self) {
        for id in 0..self.blocks.len() {
            for way in 0..self.blocks[id].terminator.targets().len() {
                let target = self.past_empty_blocks(self.blocks[id].terminator.targets()[way]);
                if self.blocks[target].phis().is_empty() {
                    self.blocks[id].terminator.targets_mut()[way] = target;
                }
            }
            if let Terminator::Branch(_, [one, other]) = self.blocks[id].terminator
                && one == other
            {
                self.blocks[id].terminator = Terminator::Jump(one);
            }
        }
        self.reorder(0);
        ssa::remove_needless_phis(self);
        let predecessors = flow::predecessors(self);
        for id in 0..self.blocks.len() {
            while let Terminator::Jump(next) = self.blocks[id].terminator
                && predecessors[next].len() == 1
                && next != id
            {
                let Block { mut ops, terminator, terminator_pc, pc, .. } = self.blocks[next].take();
                for &target in terminator.targets() {
                    let inputs = self.blocks[target].phi_inputs_mut().flatten();
                    inputs.filter(|(from, _)| *from == next).for_each(|(from, _)| *from = id);
                }
                self.blocks[id].ops.append(&mut ops);
                self.blocks[id].terminator = terminator;
                self.blocks[id].terminator_pc = terminator_pc;
                self.blocks[id].pc = pc.max(self.blocks[id].pc);
            }
        }
        self.reorder(0);
    }

    /// The blocks must be in reverse postorder.
    pub(super) fn has_cycle(&self) -> bool {
        let mut blocks = self.blocks.iter().enumerate();
        blocks.any(|(id, block)| block.terminator.targets().iter().any(|&target| target <= id))
    }

    /// Gives `from` a copy of its successor `id` for itself. The body must not be in SSA form.
    pub(super) fn duplicate(&mut self, id: BlockId, from: &[BlockId]) {
        let copy = self.add(self.blocks[id].clone());
        from.iter().for_each(|&from| self.blocks[from].terminator.redirect(id, copy));
    }
}

/// Leads the edges from `sources` to `target` through a new block.
pub(super) fn merge_edges(unit: &mut Unit, sources: &[BlockId], target: BlockId) {
    let (new, mut phis) = (unit.body.blocks.len(), Vec::new());
    for inputs in unit.body.blocks[target].phi_inputs_mut() {
        let moved: Vec<_> = inputs.extract_if(.., |(from, _)| sources.contains(from)).collect();
        let value = if let [(_, only)] = moved[..] { only } else { unit.temps.fresh() };
        phis.extend((moved.len() > 1).then(|| Op::new(value, Optimised::Phi(moved))));
        inputs.push((new, value));
    }
    let is_cold = unit.body.blocks[target].is_cold;
    unit.body.add(Block { is_cold, ..Block::new(phis, Terminator::Jump(target)) });
    sources.iter().for_each(|&source| unit.body.blocks[source].terminator.redirect(target, new));
}

/// Gives each loop one latch, and a preheader: one block before it that leads nowhere else.
pub(super) fn canonicalise_loops(unit: &mut Unit) -> Flow {
    let (flow, count) = (Flow::of(&unit.body), unit.body.blocks.len());
    for each in flow.loops() {
        let is_preheader =
            |id: BlockId| matches!(unit.body.blocks[id].terminator, Terminator::Jump(_));
        if !matches!(each.entering[..], [only] if is_preheader(only)) {
            merge_edges(unit, &each.entering, each.head());
        }
        if each.latches.len() > 1 {
            merge_edges(unit, &each.latches, each.head());
        }
    }
    if unit.body.blocks.len() == count {
        return flow;
    }
    unit.body.reorder(0);
    Flow::of(&unit.body)
}
