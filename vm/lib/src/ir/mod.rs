//! The form that the fast engines work on: three-address code in basic blocks, with no operand
//! stack.
//!
//! The fused interpreter encodes it as it is. The JIT optimises it first.

mod addresses;
mod lower;
#[cfg(feature = "jit")]
mod optimised;
mod rotate;
mod stack;
mod visit;

pub(crate) use lower::{lower, lower_settled};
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
    pub(crate) exit: Exit,
    /// The index of the instruction that its exit comes from, or 0.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) exit_pc: u32,
    /// It is expected to run seldom.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    pub(crate) is_cold: bool,
}

/// Whose frame a variable is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Frame {
    Main,
    /// The running call's. The JIT numbers the calls that it has inlined from 1.
    Own(u32),
    /// The latest call's of the procedure with this number.
    Outer(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Variable {
    pub(crate) frame: Frame,
    pub(crate) displacement: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Operand {
    Constant(i64),
    Variable(Variable),
    /// A variable's address.
    Address(Variable),
    /// Assigned once in its block, and dead at the next call and at the block's end. In the JIT's SSA
    /// form, it is assigned once in the whole unit.
    Temp(u32),
    /// The word at this depth of the operand stack, for what must live longer.
    Stack(u32),
}

/// The word at `base + index × scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) base: Operand,
    pub(crate) index: Option<Operand>,
    pub(crate) scale: i32,
    pub(crate) offset: i32,
    /// The least and the most that `index × scale` can be, if index checks tell. Neither is
    /// negative.
    pub(crate) span: Option<(i32, i32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Test {
    pub(crate) relation: Relation,
    pub(crate) a: Operand,
    pub(crate) b: Operand,
}

/// Where an operation comes from, for its errors.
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
    pub(crate) to: Option<Operand>,
    pub(crate) site: Site,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Action {
    Move(Operand),
    Arithmetic {
        operator: Operator,
        a: Operand,
        b: Operand,
        traps: bool,
    },
    Compare(Test),
    AddressOf(Place),
    Load(Place),
    Store(Place, Operand),
    /// The two may overlap.
    Copy {
        to: Place,
        from: Place,
        bytes: usize,
    },
    Clear(Place, usize),
    CheckIndex {
        index: Operand,
        low: i64,
        high: i64,
    },
    CheckPointer(Operand),
    /// `depth` counts the words on the operand stack, the `arguments` among them.
    Call {
        callee: usize,
        depth: usize,
        arguments: Vec<Operand>,
    },
    /// Whatever `State::serve` does for the site's instruction.
    Service([Operand; 2]),
    /// What only the JIT's passes make.
    #[cfg(feature = "jit")]
    Optimised(Optimised),
}

#[derive(Clone, Debug)]
pub(crate) enum Exit {
    Jump(BlockId),
    /// To the first block if the test holds, and else to the second.
    Branch(Test, [BlockId; 2]),
    /// To target number `value − low`, or else to the last.
    Switch {
        value: Operand,
        low: i64,
        targets: Vec<BlockId>,
    },
    Return(Operand),
    /// The program ends.
    #[cfg_attr(not(feature = "jit"), expect(dead_code))]
    End(Site),
    /// An interpreter goes on at the instruction with this index.
    #[cfg(feature = "jit")]
    Leave(usize),
}

impl Body {
    /// The blocks that `entry` leads to, each before those that it leads to, except round a loop.
    pub(crate) fn reverse_postorder(&self, entry: BlockId) -> Vec<BlockId> {
        let mut is_seen = vec![false; self.blocks.len()];
        let (mut order, mut path) = (Vec::new(), vec![(entry, 0)]);
        is_seen[entry] = true;
        while let Some((id, next)) = path.pop() {
            let Some(&target) = self.blocks[id].exit.targets().get(next) else {
                order.push(id);
                continue;
            };
            path.push((id, next + 1));
            if !std::mem::replace(&mut is_seen[target], true) {
                path.push((target, 0));
            }
        }
        order.reverse();
        order
    }
}

impl Exit {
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

impl Place {
    /// The word that `base` points at.
    pub(crate) fn at(base: Operand) -> Self {
        Self { base, index: None, scale: 0, offset: 0, span: Some((0, 0)) }
    }

    /// The variable that it is, if it is no part of one and needs no pointer.
    pub(crate) fn variable(&self) -> Option<Operand> {
        match *self {
            Self { base: Operand::Address(variable), index: None, offset: 0, .. } => {
                Some(Operand::Variable(variable))
            }
            _ => None,
        }
    }
}

impl Test {
    pub(crate) fn negated(self) -> Self {
        Self { relation: self.relation.negated(), ..self }
    }
}
