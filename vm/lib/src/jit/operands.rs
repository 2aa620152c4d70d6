//! Ways to build the three-address code, and to visit its operands, for the passes.

use crate::arithmetic::{Operator, Relation};
use crate::ir::{
    Action, Block, BlockId, Body, Frame, FrameSlot, Guard, IrOperand, LValue, Op, Optimised, Site,
    Terminator, Test,
};

/// A block, and an index among its operations. The terminator comes after the last of them.
pub(super) type Position = (BlockId, usize);

impl From<Optimised> for Action {
    fn from(optimised: Optimised) -> Self {
        Self::Optimised(optimised)
    }
}

impl Action {
    pub(super) fn wrapping(operator: Operator, a: IrOperand, b: IrOperand) -> Self {
        Self::Arithmetic { operator, a, b, traps: false }
    }

    /// A load that stays where the program has it, unless a proof is found that it may move.
    pub(super) fn load(lvalue: LValue) -> Self {
        Optimised::SafeLoad(lvalue, Guard::Path).into()
    }

    pub(super) fn reads_only(&self, is_fine: impl Fn(IrOperand) -> bool) -> bool {
        let mut are_fine = true;
        self.visit(|operand| are_fine &= is_fine(operand));
        are_fine
    }

    /// The l-value in memory that it reads.
    pub(super) fn source(&self) -> Option<LValue> {
        match *self {
            Self::Load(lvalue)
            | Self::Copy { from: lvalue, .. }
            | Self::Optimised(Optimised::SafeLoad(lvalue, _) | Optimised::LoadLanes(lvalue)) => {
                Some(lvalue)
            }
            _ => None,
        }
    }

    /// The l-value in memory that it writes.
    pub(super) fn destination(&self) -> Option<LValue> {
        match *self {
            Self::Store(lvalue, _)
            | Self::Copy { to: lvalue, .. }
            | Self::Clear(lvalue, _)
            | Self::Optimised(Optimised::SafeStore(lvalue, _) | Optimised::StoreLanes(lvalue, _)) => {
                Some(lvalue)
            }
            _ => None,
        }
    }

    /// The l-value that it reads, or else the one that it writes.
    pub(super) fn accessed(&self) -> Option<LValue> {
        self.source().or(self.destination())
    }

    /// Whether it is a check of an index, a pointer or an address.
    pub(super) fn is_check(&self) -> bool {
        let checks_address = matches!(self, Self::Optimised(Optimised::CheckAddress(..)));
        checks_address || matches!(self, Self::CheckIndex { .. } | Self::CheckPointer(_))
    }

    /// Visits the operands that are not just the base of an l-value that it reads or writes.
    pub(super) fn visit_values(&self, visit: impl FnMut(IrOperand)) {
        match *self {
            Self::Optimised(Optimised::CheckAddress(..) | Optimised::Origin(_)) => {}
            Self::Store(lvalue, value) | Self::Optimised(Optimised::SafeStore(lvalue, value)) => {
                lvalue.index.into_iter().chain([value]).for_each(visit)
            }
            _ => match [self.source(), self.destination()] {
                [None, None] => self.visit(visit),
                lvalues => lvalues.into_iter().filter_map(|lvalue| lvalue?.index).for_each(visit),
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

    pub(super) fn phi_inputs(&self) -> Option<&[(BlockId, IrOperand)]> {
        if let Self::Optimised(Optimised::Phi(inputs)) = self { Some(inputs) } else { None }
    }
}

impl Frame {
    /// The number of the procedure whose frame it is.
    pub(super) fn owner(self, procedure_of_call: impl FnOnce(u32) -> usize) -> usize {
        match self {
            Self::Main => 0,
            Self::Own(call) => procedure_of_call(call),
            Self::Outer(procedure) => procedure as usize,
        }
    }
}

impl IrOperand {
    /// The operand's value, if it is a constant by which the processor can divide any number. Only
    /// such a division may be moved, because a divisor can be 0 in code that never runs.
    pub(super) fn harmless_divisor(self) -> Option<i64> {
        match self {
            Self::Constant(divisor @ (..-1 | 1..)) => Some(divisor),
            _ => None,
        }
    }
}

impl Op {
    /// An operation that a pass has added. It belongs to no instruction of the file.
    pub(super) fn new(to: impl Into<Option<IrOperand>>, action: impl Into<Action>) -> Self {
        Self { action: action.into(), to: to.into(), site: Site::default() }
    }

    pub(super) fn at(self, site: Site) -> Self {
        Self { site, ..self }
    }

    /// What this phi is when control comes from that block.
    pub(super) fn input_from(&self, id: BlockId) -> Option<IrOperand> {
        self.action.phi_inputs()?.iter().find(|(from, _)| *from == id).map(|&(_, input)| input)
    }
}

impl Test {
    pub(super) fn new(a: IrOperand, relation: Relation, b: IrOperand) -> Self {
        Self { relation, a, b }
    }

    /// Whether choosing the first of `choices` if the test holds gives their minimum (`Less`) or
    /// their maximum (`Greater`). None unless the test compares just these two.
    pub(super) fn relation_between(self, choices: [IrOperand; 2]) -> Option<Relation> {
        let test = [self, self.mirrored()].into_iter().find(|test| [test.a, test.b] == choices);
        test.map(|test| test.relation)
    }

    pub(super) fn mirrored(self) -> Self {
        Self::new(self.b, self.relation.mirrored(), self.a)
    }
}

impl Terminator {
    pub(super) fn visit_mut(&mut self, mut visit: impl FnMut(&mut IrOperand)) {
        match self {
            Self::Branch(Test { a, b, .. }, _) => [a, b].into_iter().for_each(visit),
            Self::Switch { value, .. } | Self::Return(value) => visit(value),
            Self::Jump(_) | Self::End(_) | Self::Leave(_) => {}
        }
    }

    pub(super) fn redirect(&mut self, old: BlockId, new: BlockId) {
        for target in self.targets_mut().iter_mut().filter(|target| **target == old) {
            *target = new;
        }
    }
}

impl Block {
    /// Takes its content, and leaves a block that nothing should lead to.
    pub(super) fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(Vec::new(), Terminator::Leave(0)))
    }

    pub(super) fn phis(&self) -> &[Op] {
        &self.ops[..self.ops.iter().take_while(|op| op.action.phi_inputs().is_some()).count()]
    }

    pub(super) fn phi_inputs_mut(
        &mut self,
    ) -> impl Iterator<Item = &mut Vec<(BlockId, IrOperand)>> {
        self.ops.iter_mut().map_while(|op| match &mut op.action {
            Action::Optimised(Optimised::Phi(inputs)) => Some(inputs),
            _ => None,
        })
    }

    /// Visits the variables whose address it uses as a value.
    pub(super) fn visit_exposed(&self, mut visit: impl FnMut(FrameSlot)) {
        let mut note = |operand| {
            if let IrOperand::Address(variable) = operand {
                visit(variable);
            }
        };
        self.ops.iter().for_each(|op| op.action.visit_values(&mut note));
        self.terminator.visit(note);
    }

    /// Visits each operand that it reads or writes.
    pub(super) fn visit(&self, mut visit: impl FnMut(IrOperand)) {
        for op in &self.ops {
            op.action.visit(&mut visit);
            op.to.into_iter().for_each(&mut visit);
        }
        self.terminator.visit(visit);
    }

    pub(super) fn visit_mut(&mut self, mut visit: impl FnMut(&mut IrOperand)) {
        for op in &mut self.ops {
            op.action.visit_mut(&mut visit);
            op.to.iter_mut().for_each(&mut visit);
        }
        self.terminator.visit_mut(visit);
    }
}

impl Body {
    pub(super) fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks.iter().flat_map(|block| &block.ops)
    }

    /// The operations of these blocks, each with its position.
    pub(super) fn positioned_ops<'b>(
        &'b self,
        ids: &'b [BlockId],
    ) -> impl Iterator<Item = (Position, &'b Op)> + Clone {
        ids.iter().flat_map(|&id| (0..).map(move |index| (id, index)).zip(&self.blocks[id].ops))
    }

    pub(super) fn ops_in<'b>(&'b self, ids: &'b [BlockId]) -> impl Iterator<Item = &'b Op> {
        ids.iter().flat_map(|&id| &self.blocks[id].ops)
    }

    /// What it costs to compile, in operations.
    pub(super) fn size(&self) -> usize {
        self.blocks.iter().map(|block| block.ops.len() + block.terminator.targets().len()).sum()
    }

    pub(super) fn add(&mut self, block: Block) -> BlockId {
        self.blocks.push(block);
        self.blocks.len() - 1
    }
}

impl LValue {
    /// The least and the most that it can lie above its base, if index checks tell.
    pub(super) fn reach(&self) -> Option<(i64, i64)> {
        let (least, most) = self.span?;
        Some((i64::from(least) + i64::from(self.offset), i64::from(most) + i64::from(self.offset)))
    }

    /// Whether the l-value lies at or above its base, and not far from it. Its address is then the
    /// same whether it is computed in a word or in 64 bits.
    pub(super) fn is_plain(&self) -> bool {
        self.reach().is_some_and(|(least, most)| least >= 0 && most < 1 << 30)
    }

    pub(super) fn plus(self, bytes: usize) -> Self {
        Self { offset: self.offset + bytes as i32, ..self }
    }
}
