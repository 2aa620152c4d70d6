//! Ways to build the three-address code, and to visit its operands, for the passes.

use crate::arithmetic::{Operator, Relation};
use crate::ir::{
    Action, Block, BlockId, Body, Exit, Guard, Op, Operand, Optimised, Place, Site, Test, Variable,
};

impl From<Optimised> for Action {
    fn from(optimised: Optimised) -> Self {
        Self::Optimised(optimised)
    }
}

impl Action {
    pub(super) fn wrapping(operator: Operator, a: Operand, b: Operand) -> Self {
        Self::Arithmetic { operator, a, b, traps: false }
    }

    /// A load that stays where the program has it, unless a proof is found that it may move.
    pub(super) fn load(place: Place) -> Self {
        Optimised::SafeLoad(place, Guard::Path).into()
    }

    pub(super) fn reads_only(&self, is_fine: impl Fn(Operand) -> bool) -> bool {
        let mut are_fine = true;
        self.visit(|operand| are_fine &= is_fine(operand));
        are_fine
    }

    /// The place in memory that it reads.
    pub(super) fn source(&self) -> Option<Place> {
        match *self {
            Self::Load(place)
            | Self::Copy { from: place, .. }
            | Self::Optimised(Optimised::SafeLoad(place, _) | Optimised::LoadLanes(place)) => {
                Some(place)
            }
            _ => None,
        }
    }

    /// The place in memory that it writes.
    pub(super) fn destination(&self) -> Option<Place> {
        match *self {
            Self::Store(place, _)
            | Self::Copy { to: place, .. }
            | Self::Clear(place, _)
            | Self::Optimised(Optimised::SafeStore(place, _) | Optimised::StoreLanes(place, _)) => {
                Some(place)
            }
            _ => None,
        }
    }

    /// Visits the operands that are not just the base of a place that it reads or writes.
    pub(super) fn visit_values(&self, visit: impl FnMut(Operand)) {
        match *self {
            Self::Optimised(Optimised::CheckAddress(..) | Optimised::Origin(_)) => {}
            Self::Store(place, value) | Self::Optimised(Optimised::SafeStore(place, value)) => {
                place.index.into_iter().chain([value]).for_each(visit)
            }
            _ => match [self.source(), self.destination()] {
                [None, None] => self.visit(visit),
                places => places.into_iter().filter_map(|place| place?.index).for_each(visit),
            },
        }
    }

    /// Whether it only computes a result from its operands, and cannot fail whatever they are.
    pub(super) fn is_pure(&self) -> bool {
        use Optimised::*;
        match self {
            Self::Arithmetic { operator: Operator::Divide | Operator::Remainder, b, .. }
            | Self::Optimised(Unsigned { b, .. }) => b.harmless_divisor().is_some(),
            Self::Arithmetic { traps, .. } => !traps,
            Self::Move(_) | Self::Compare(_) | Self::AddressOf(_) => true,
            Self::Optimised(Select(..) | AtMost(..) | Origin(_) | Lanes(..) | Lane(..)) => true,
            _ => false,
        }
    }

    pub(super) fn phi_inputs(&self) -> Option<&[(BlockId, Operand)]> {
        if let Self::Optimised(Optimised::Phi(inputs)) = self { Some(inputs) } else { None }
    }
}

impl Operand {
    /// Its value, if it is a constant by which the processor can divide any number. Only such a
    /// division may be moved. A pass can make 0 of a divisor, in code that turns out never to run.
    pub(super) fn harmless_divisor(self) -> Option<i64> {
        match self {
            Self::Constant(divisor @ (..-1 | 1..)) => Some(divisor),
            _ => None,
        }
    }
}

impl Op {
    /// One that a pass has added, and that no instruction is to blame for.
    pub(super) fn new(to: impl Into<Option<Operand>>, action: impl Into<Action>) -> Self {
        Self { action: action.into(), to: to.into(), site: Site::default() }
    }

    /// What this phi is when control comes from that block.
    pub(super) fn input_from(&self, id: BlockId) -> Option<Operand> {
        self.action.phi_inputs()?.iter().find(|(from, _)| *from == id).map(|&(_, input)| input)
    }
}

impl Test {
    pub(super) fn new(a: Operand, relation: Relation, b: Operand) -> Self {
        Self { relation, a, b }
    }

    pub(super) fn is_not_zero(a: Operand) -> Self {
        Self::new(a, Relation::NotEqual, Operand::Constant(0))
    }

    pub(super) fn mirrored(self) -> Self {
        Self::new(self.b, self.relation.mirrored(), self.a)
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

    pub(super) fn redirect(&mut self, old: BlockId, new: BlockId) {
        self.targets_mut()
            .iter_mut()
            .filter(|target| **target == old)
            .for_each(|target| *target = new);
    }
}

impl Block {
    pub(super) fn new(ops: Vec<Op>, exit: Exit) -> Self {
        Self { pc: 0, depth: 0, instructions: 0, ops, exit, exit_pc: 0, is_cold: false }
    }

    /// Takes its content, and leaves a block that nothing should lead to.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(Vec::new(), Exit::Leave(0)))
    }

    pub(super) fn phis(&self) -> &[Op] {
        &self.ops[..self.ops.iter().take_while(|op| op.action.phi_inputs().is_some()).count()]
    }

    pub(super) fn phi_inputs_mut(&mut self) -> impl Iterator<Item = &mut Vec<(BlockId, Operand)>> {
        self.ops.iter_mut().map_while(|op| match &mut op.action {
            Action::Optimised(Optimised::Phi(inputs)) => Some(inputs),
            _ => None,
        })
    }

    /// Visits the variables whose address it uses as a value.
    pub(super) fn visit_exposed(&self, mut visit: impl FnMut(Variable)) {
        let mut note = |operand| {
            if let Operand::Address(variable) = operand {
                visit(variable);
            }
        };
        self.ops.iter().for_each(|op| op.action.visit_values(&mut note));
        self.exit.visit(note);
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

    pub(super) fn add(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        self.blocks.len() - 1
    }
}

impl Place {
    /// The least and the most that it can lie above its base, if index checks tell.
    pub(super) fn reach(&self) -> Option<(i64, i64)> {
        let (least, most) = self.span?;
        Some((i64::from(least) + i64::from(self.offset), i64::from(most) + i64::from(self.offset)))
    }

    /// Whether it lies at or above its base, and not far: then its address can be summed up in any
    /// number of bits.
    pub(super) fn is_plain(&self) -> bool {
        self.reach().is_some_and(|(least, most)| least >= 0 && most < 1 << 30)
    }

    pub(super) fn plus(self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes as i32, ..self }
    }
}
