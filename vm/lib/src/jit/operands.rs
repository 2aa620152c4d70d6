//! Ways to visit the operands and targets of the three-address code, for the passes.

use crate::ir::{Action, Block, BlockId, Body, Exit, Op, Operand, Optimised, Place, Test};

impl Action {
    /// The place in memory that it reads, writes or finds.
    pub(super) fn place(&self) -> Option<&Place> {
        match self {
            Self::AddressOf(place) | Self::Load(place) | Self::Store(place, _) => Some(place),
            Self::Optimised(Optimised::SafeLoad(place) | Optimised::SafeStore(place, _)) => {
                Some(place)
            }
            _ => None,
        }
    }

    /// Visits each operand that it reads. A place's base comes first.
    pub(super) fn visit_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        use Optimised::*;
        match self {
            Self::Move(a) | Self::CheckIndex { index: a, .. } | Self::CheckPointer(a) => visit(a),
            Self::Optimised(Require { pointer: a, .. } | Poll { stride: a }) => visit(a),
            Self::Arithmetic { a, b, .. }
            | Self::Compare(Test { a, b, .. })
            | Self::Service([a, b]) => [a, b].into_iter().for_each(visit),
            Self::Optimised(Unsigned { a, b, .. }) => [a, b].into_iter().for_each(visit),
            Self::Optimised(Select(Test { a, b, .. }, [c, d])) => {
                [a, b, c, d].into_iter().for_each(visit)
            }
            Self::AddressOf(place) | Self::Load(place) | Self::Optimised(SafeLoad(place)) => {
                std::iter::once(&mut place.base).chain(&mut place.index).for_each(visit);
            }
            Self::Store(place, value) | Self::Optimised(SafeStore(place, value)) => {
                std::iter::once(&mut place.base)
                    .chain(&mut place.index)
                    .chain([value])
                    .for_each(visit);
            }
            Self::Call { arguments, .. } => arguments.iter_mut().for_each(visit),
            Self::Optimised(Argument(_) | Enter | CheckRoom | ClearFrame) => {}
        }
    }

    pub(super) fn visit(&self, mut visit: impl FnMut(Operand)) {
        self.clone().visit_mut(|operand| visit(*operand));
    }

    /// Drops the check of a load's or a store's address.
    pub(super) fn trust(&mut self) {
        match *self {
            Self::Load(place) => *self = Self::Optimised(Optimised::SafeLoad(place)),
            Self::Store(place, value) => {
                *self = Self::Optimised(Optimised::SafeStore(place, value))
            }
            _ => {}
        }
    }

    /// Whether it does nothing but compute its result.
    pub(super) fn is_pure(&self) -> bool {
        use crate::arithmetic::Operator::{Divide, Remainder};
        match self {
            Self::Arithmetic { operator: Divide | Remainder, b, .. } => {
                matches!(b, Operand::Constant(..-1 | 1..))
            }
            Self::Arithmetic { traps, .. } => !traps,
            Self::Move(_) | Self::Compare(_) | Self::AddressOf(_) => true,
            Self::Optimised(
                Optimised::Select(..)
                | Optimised::Unsigned { .. }
                | Optimised::SafeLoad(_)
                | Optimised::Argument(_),
            ) => true,
            _ => false,
        }
    }
}

impl Exit {
    pub(super) fn visit_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Self::Branch(Test { a, b, .. }, _) => [a, b].into_iter().for_each(visit),
            Self::Switch { value, .. } | Self::Return(value) => visit(value),
            Self::Jump(_) | Self::End(_) | Self::Leave(_) => {}
        }
    }

    pub(super) fn visit(&self, mut visit: impl FnMut(Operand)) {
        match *self {
            Self::Branch(Test { a, b, .. }, _) => [a, b].into_iter().for_each(visit),
            Self::Switch { value, .. } | Self::Return(value) => visit(value),
            Self::Jump(_) | Self::End(_) | Self::Leave(_) => {}
        }
    }
}

impl Block {
    pub(super) fn new(ops: Vec<Op>, exit: Exit) -> Self {
        Self { pc: 0, depth: 0, instructions: 0, ops, exit }
    }

    /// Visits each operand that it reads or writes.
    pub(super) fn visit(&self, mut visit: impl FnMut(Operand)) {
        for op in &self.ops {
            op.action.visit(&mut visit);
            op.to.into_iter().for_each(&mut visit);
        }
        self.exit.visit(visit);
    }

    pub(super) fn visit_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        for op in &mut self.ops {
            op.action.visit_mut(&mut visit);
            op.to.iter_mut().for_each(&mut visit);
        }
        self.exit.visit_mut(visit);
    }
}

impl Body {
    pub(super) fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.iter().flat_map(|block| &block.ops)
    }

    /// What it costs to compile, in operations.
    pub(super) fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.ops.len() + block.exit.targets().len()).sum()
    }

    /// Drops what `entry` does not lead to, and puts the rest in reverse postorder.
    pub(super) fn reorder(&mut self, entry: BlockId) {
        let order = self.reverse_postorder(entry);
        let mut new_ids = vec![0; self.blocks.len()];
        order.iter().enumerate().for_each(|(new, &old)| new_ids[old] = new);
        let take = |old: BlockId| {
            std::mem::replace(&mut self.blocks[old], Block::new(Vec::new(), Exit::Leave(0)))
        };
        self.blocks = order.into_iter().map(take).collect();
        for target in self.blocks.iter_mut().flat_map(|block| block.exit.targets_mut()) {
            *target = new_ids[*target];
        }
    }
}

impl Place {
    /// The least and the most that it can lie above its base, if index checks tell.
    pub(super) fn reach(&self) -> Option<(i64, i64)> {
        let (least, most) = self.span?;
        Some((i64::from(least) + i64::from(self.offset), i64::from(most) + i64::from(self.offset)))
    }
}
