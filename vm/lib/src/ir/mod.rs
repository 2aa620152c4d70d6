//! The intermediate representation (IR): three-address code in basic blocks, without a stack.
//!
//! The interpreter encodes it as it is. The JIT optimises it first.

mod addresses;
mod lower;
#[cfg(feature = "jit")]
mod optimised;
mod rotate;
mod stack;
mod visit;

pub(crate) use lower::{lower, lower_spilled};
#[cfg(feature = "jit")]
pub(crate) use optimised::{Guard, Optimised};
pub(crate) use rotate::rotate_loops;

use crate::arithmetic::{Operator, Relation};

/// An index into [`Body::blocks`].
pub(crate) type BlockId = usize;

/// One procedure's code. It starts with block 0.
#[derive(Clone, Debug, Default)]
pub(crate) struct Body {
    pub(crate) blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// The index of its first instruction in the file.
    pub(crate) pc: usize,
    /// The words on the operand stack at its start.
    pub(crate) depth: usize,
    /// How many instructions of the file the stepper would execute for it.
    pub(crate) instructions: usize,
    pub(crate) ops: Vec<Op>,
    pub(crate) terminator: Terminator,
    /// The index of the instruction that its terminator comes from, or 0.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) terminator_pc: u32,
    /// It is expected to run seldom.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) is_cold: bool,
}

/// Whose frame a variable is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Frame {
    Main,
    /// The frame of the running call. The JIT numbers the calls that it has inlined from 1.
    Own(u32),
    /// The frame of the latest call of the procedure with this number.
    Outer(u32),
}

/// Where a variable lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FrameSlot {
    pub(crate) frame: Frame,
    pub(crate) displacement: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum IrOperand {
    Constant(i64),
    Variable(FrameSlot),
    /// A variable's address.
    Address(FrameSlot),
    /// Assigned once in its block, and dead at the next call and at the block's end. In the JIT's
    /// SSA form, it is assigned once in the whole unit.
    Temp(u32),
    /// The word at this depth of the operand stack. It holds a value that must outlive a temp.
    Stack(u32),
}

/// An l-value: the word of memory at `base + index × scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LValue {
    pub(crate) base: IrOperand,
    pub(crate) index: Option<IrOperand>,
    pub(crate) scale: i32,
    pub(crate) offset: i32,
    /// The bounds of `index × scale`, if index checks tell them. Neither is negative.
    pub(crate) span: Option<(i32, i32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub(crate) relation: Relation,
    pub(crate) a: IrOperand,
    pub(crate) b: IrOperand,
}

/// The instruction that an operation comes from, for error messages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Site {
    pub(crate) pc: u32,
    /// As in [`Frame::Own`].
    pub(crate) call: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Op {
    pub(crate) action: Action,
    /// Where its result goes: a variable, a temp or a word of the stack.
    pub(crate) to: Option<IrOperand>,
    pub(crate) site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Move(IrOperand),
    Arithmetic {
        operator: Operator,
        a: IrOperand,
        b: IrOperand,
        traps: bool,
    },
    Compare(Test),
    AddressOf(LValue),
    Load(LValue),
    Store(LValue, IrOperand),
    /// The source and the destination may overlap.
    Copy {
        to: LValue,
        from: LValue,
        bytes: usize,
    },
    Clear(LValue, usize),
    CheckIndex {
        index: IrOperand,
        low: i64,
        high: i64,
    },
    CheckPointer(IrOperand),
    /// `depth` counts the words on the operand stack, the `arguments` among them.
    Call {
        callee: usize,
        depth: usize,
        arguments: Vec<IrOperand>,
    },
    /// Whatever `State::serve` does for the site's instruction.
    Service([IrOperand; 2]),
    /// What only the JIT's passes make.
    #[cfg(feature = "jit")]
    Optimised(Optimised),
}

#[derive(Clone, Debug)]
pub(crate) enum Terminator {
    Jump(BlockId),
    /// To the first block if the test holds, and else to the second.
    Branch(Test, [BlockId; 2]),
    /// To target number `value − low`, or else to the last.
    Switch {
        value: IrOperand,
        low: i64,
        targets: Vec<BlockId>,
    },
    Return(IrOperand),
    /// The program ends.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    End(Site),
    /// The stepper or the interpreter continues at the instruction with this index.
    #[cfg(feature = "jit")]
    Leave(usize),
}

impl Body {
    /// The blocks that `entry` leads to. Each precedes its successors, except along a back edge.
    pub(crate) fn reverse_postorder(&self, entry: BlockId) -> Vec<BlockId> {
        let mut is_seen = vec![false; self.blocks.len()];
        let (mut order, mut path) = (Vec::new(), vec![(entry, 0)]);
        is_seen[entry] = true;
        while let Some((id, next)) = path.pop() {
            let Some(&target) = self.blocks[id].terminator.targets().get(next) else {
                order.push(id);
                continue;
            };
            path.push((id, next + 1));
            if !is_seen[target] {
                is_seen[target] = true;
                path.push((target, 0));
            }
        }
        order.reverse();
        order
    }
}

impl Block {
    pub(crate) fn new(ops: Vec<Op>, terminator: Terminator) -> Self {
        Self { pc: 0, depth: 0, instructions: 0, ops, terminator, terminator_pc: 0, is_cold: false }
    }
}

impl Action {
    pub(crate) fn is_call(&self) -> bool {
        matches!(self, Self::Call { .. })
    }
}

impl Terminator {
    pub(crate) fn targets(&self) -> &[BlockId] {
        match self {
            Self::Jump(target) => std::slice::from_ref(target),
            Self::Branch(_, targets) => targets,
            Self::Switch { targets, .. } => targets,
            _ => &[],
        }
    }

    pub(crate) fn targets_mut(&mut self) -> &mut [BlockId] {
        match self {
            Self::Jump(target) => std::slice::from_mut(target),
            Self::Branch(_, targets) => targets,
            Self::Switch { targets, .. } => targets,
            _ => &mut [],
        }
    }
}

impl LValue {
    /// The word that `base` points at.
    pub(crate) fn at(base: IrOperand) -> Self {
        Self { base, index: None, scale: 0, offset: 0, span: Some((0, 0)) }
    }

    /// The l-value as a variable, if it is a whole variable that is reached without a pointer.
    pub(crate) fn variable(&self) -> Option<IrOperand> {
        match *self {
            Self { base: IrOperand::Address(variable), index: None, offset: 0, .. } => {
                Some(IrOperand::Variable(variable))
            }
            _ => None,
        }
    }
}

impl Test {
    pub(crate) fn is_not_zero(a: IrOperand) -> Self {
        Self { relation: Relation::NotEqual, a, b: IrOperand::Constant(0) }
    }

    pub(crate) fn negated(self) -> Self {
        Self { relation: self.relation.negated(), ..self }
    }
}
