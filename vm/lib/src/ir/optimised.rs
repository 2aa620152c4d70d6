//! The operations that only the JIT's passes make.

use super::{BlockId, IrOperand, LValue, Test};
use crate::arithmetic::Operator;

/// The reason why a load without a check cannot trap. The load must never move above its guard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Guard {
    /// Any check or branch on the way to it. A branch can make a check needless.
    Path,
    /// The tests before the fast version of its loop, which cover all iterations. The operand is
    /// the result of their `TestsPassed`.
    LoopTests(IrOperand),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Optimised {
    /// The value that belongs to the block that control has come from. A block starts with these.
    Phi(Vec<(BlockId, IrOperand)>),
    /// The first if the test holds, and else the second.
    Select(Test, [IrOperand; 2]),
    /// An unsigned division. The dividend is not negative, unless the divisor is a power of two. It
    /// needs no check, because the path to it has shown that the divisor is positive.
    Unsigned {
        operator: Operator,
        a: IrOperand,
        b: IrOperand,
    },
    /// An unsigned comparison: 1 if the first is at most the second, and else 0.
    AtMost(IrOperand, IrOperand),

    /// Fails unless this many bytes at the l-value are in memory.
    CheckAddress(LValue, usize),
    /// Declines to run the unit unless this many bytes at the address are in memory.
    Require(IrOperand, usize),
    /// Marks where the tests before a loop have passed. Its result only serves a [`Guard`].
    TestsPassed,
    /// Accesses that are known to be in memory. A store never moves above a branch.
    SafeLoad(LValue, Guard),
    SafeStore(LValue, IrOperand),
    /// An l-value's address in 64 bits, where it cannot wrap. It serves as another l-value's base,
    /// and arithmetic reads its low word.
    Origin(LValue),

    /// The argument that has this many after it, from its register.
    Argument(usize),
    /// Makes the frame of its site's call: the variables that are in memory become 0.
    Enter,
    /// Fails as its site's call would if the frame does not fit.
    CheckRoom,
    /// Stops on an interrupt. A loop that surely ends may drop it, if `unless_it_ends` is set.
    CheckInterrupt {
        unless_it_ends: bool,
    },

    /// The words of 16 bytes from the l-value on, as the lanes of a vector.
    /// Arithmetic, comparisons and selections work on it lane by lane.
    LoadLanes(LValue),
    StoreLanes(LValue, IrOperand),
    /// A vector that has this word in its first lane. Each further lane adds the number.
    Lanes(IrOperand, i64),
    /// The word in one lane.
    Lane(IrOperand, usize),
}
