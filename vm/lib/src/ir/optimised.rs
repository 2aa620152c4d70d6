//! The operations that only the JIT's passes make.

use super::{BlockId, Operand, Place, Test};
use crate::arithmetic::Operator;

/// Why a load that has no check of its own cannot trap. It must stay behind its guard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Guard {
    /// Any check or branch on the way to it. A branch can make a check needless.
    Path,
    /// The tests before the fast version of its loop, which cover all iterations. The operand is the
    /// result of their `TestsPassed`.
    LoopTests(Operand),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Optimised {
    /// The value that belongs to the block that control has come from. A block starts with these.
    Phi(Vec<(BlockId, Operand)>),
    /// The first if the test holds, and else the second.
    Select(Test, [Operand; 2]),
    /// A division without signs. The dividend is not negative, unless the divisor is a power of two.
    /// It has no check, since the path to it has shown the divisor to be positive.
    Unsigned {
        operator: Operator,
        a: Operand,
        b: Operand,
    },
    /// 1 if the first is at most the second, without signs, and else 0.
    AtMost(Operand, Operand),

    /// Fails unless this many bytes at the place are in memory.
    CheckAddress(Place, usize),
    /// Declines to run the unit unless this many bytes at the address are in memory.
    Require(Operand, usize),
    /// Marks where the tests before a loop have passed. Its result only serves a [`Guard`].
    TestsPassed,
    /// Accesses that are known to be in memory. A store never moves above a branch.
    SafeLoad(Place, Guard),
    SafeStore(Place, Operand),
    /// A place's address in 64 bits, where it cannot wrap. It serves as another place's base, and
    /// arithmetic reads its low word.
    Origin(Place),

    /// The argument that has this many after it, from its register.
    Argument(usize),
    /// The frame of its site's call comes into being, and its variables in memory become 0.
    Enter,
    /// Fails as its site's call would if the frame does not fit.
    CheckRoom,
    /// Stops if the run has been interrupted. Some are needed only because their loop may not end.
    Poll {
        unless_it_ends: bool,
    },

    /// The words of 16 bytes from the place on, as the lanes of a vector.
    /// Arithmetic, comparisons and selections work on it lane by lane.
    LoadLanes(Place),
    StoreLanes(Place, Operand),
    /// A vector that has this word in its first lane, and so much more in each next one.
    Lanes(Operand, i64),
    /// The word in one lane.
    Lane(Operand, usize),
}
