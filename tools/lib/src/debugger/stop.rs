//! Why the debugger has stopped.

use pl0_vm::RuntimeError;

use crate::Refusal;
use crate::inspect::Word;

/// Where a [`Journey`](super::Journey) has ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// Where it was meant to.
    Arrived,
    /// At one or more breakpoints or watches.
    Hit(Vec<Hit>),
    /// Before a number is read. The command goes on when there is more input, or none will come.
    NeedsInput,
    /// At the start of the program, going backwards.
    AtStart,
    /// At the end of the program.
    Ended,
    /// At a run-time error, with all calls still there.
    Failed(RuntimeError),
    /// Before a fault of a broken file, which [`fault_ahead`](super::Debugger::fault_ahead) gives.
    AtFault,
}

/// What a breakpoint or a watch has noticed. Each carries the number of its
/// [`Trigger`](super::Trigger).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hit {
    /// A breakpoint is reached, and its condition holds.
    Breakpoint(usize),
    /// A breakpoint is reached, and its condition cannot be worked out.
    BrokenCondition(usize, Refusal),
    /// A watched value has changed.
    #[non_exhaustive]
    Change {
        /// The watch.
        number: usize,
        /// The name of the first word that has changed.
        name: String,
        /// What that held before.
        old: Word,
        /// What it holds now.
        new: Word,
    },
    /// The frame that holds the watched value of this name is gone, and so the watch is removed.
    FrameGone(usize, String),
}
