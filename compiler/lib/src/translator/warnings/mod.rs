//! Warns of code that is valid, but is probably a mistake. A first reading can skip this folder.

mod flow;
mod lints;
mod unused;

use rustc_hash::FxHashMap;

use crate::Span;
use crate::names::EntryId;
use crate::operand::Operator;

#[derive(Default)]
pub(super) struct State {
    /// One for each entry of the name stack.
    usages: Vec<Usage>,
    path: flow::Path,
    /// For a procedure and a variable of another that it counts with, the first such `for`.
    outer_counters: FxHashMap<(u32, EntryId), Span>,
    /// The operator of the last comparison, and its text up to the right operand.
    last_comparison: Option<(Operator, Span)>,
    /// The last left operand that was a `char`, before it became an integer.
    last_character: Span,
}

/// How a name has been used so far.
#[derive(Default)]
struct Usage {
    is_read: bool,
    is_assigned: bool,
    fact: Option<Fact>,
}

/// What is known of a variable here, and may make its next use a mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Fact {
    /// Nothing has been stored in it, and its value is then not to be relied on.
    Unassigned,
    /// It is the counter of an open `for`.
    Counting,
    /// A `for` has left its last value in it.
    Counted,
    /// It points into the frame of its own procedure.
    HoldsLocalAddress,
}

impl State {
    fn usage(&mut self, entry: EntryId) -> &mut Usage {
        &mut self.usages[entry as usize]
    }
}
