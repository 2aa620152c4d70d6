//! Speculation: running an operation before the branch that decides whether it is needed.
//!
//! ```text
//!       if t1 > 9 goto done        t2 := a[t1]             wrong: t1 may be anything here
//!       t2 := a[t1]                t3 := t1 > 9 ? 0 : t2
//! done: t3 := phi(0, t2)
//! ```
//!
//! The load above has no check, because the branch has made its check needless. A missing check is
//! therefore no reason to move an operation. Each pass that moves one above a branch asks
//! [`Speculation::allows`], which looks for a proof that holds at the new position.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::flow::Flow;
use super::unit::{Context, Unit};
use crate::ir::{Action, BlockId, Guard, IrOperand, LValue, Optimised};
use crate::memory::SLACK;

pub(super) struct Speculation<'s> {
    flow: &'s Flow,
    word_bytes: usize,
    /// For each base address, the offsets that can be read, each from some block on.
    readable: FxHashMap<IrOperand, Vec<(BlockId, Range<usize>)>>,
    /// The block of each `TestsPassed`, by its result.
    passed_tests: FxHashMap<IrOperand, BlockId>,
}

impl<'s> Speculation<'s> {
    pub(super) fn new(context: Context<'_>, unit: &Unit, flow: &'s Flow) -> Self {
        let word_bytes = context.word().bytes();
        let mut speculation = Self {
            flow,
            word_bytes,
            readable: FxHashMap::default(),
            passed_tests: FxHashMap::default(),
        };
        for (id, block) in unit.body.blocks.iter().enumerate() {
            for op in &block.ops {
                match op.action {
                    Action::Optimised(Optimised::CheckAddress(lvalue, bytes)) => {
                        speculation.note_readable(lvalue, bytes, id)
                    }
                    Action::Optimised(Optimised::Require(address, bytes)) => {
                        speculation.note_readable(LValue::at(address), bytes, id)
                    }
                    Action::Optimised(Optimised::SafeLoad(lvalue, _))
                        if unit.is_in_frame(context.program, lvalue, word_bytes) =>
                    {
                        speculation.note_readable(lvalue, word_bytes, 0)
                    }
                    Action::Optimised(Optimised::TestsPassed) => {
                        speculation.passed_tests.extend(op.to.map(|result| (result, id)))
                    }
                    _ => {}
                }
            }
        }
        speculation
    }

    fn note_readable(&mut self, lvalue: LValue, bytes: usize, from: BlockId) {
        let Some(offsets) = offsets_of(lvalue, bytes) else { return };
        // As in value numbering, the check of one field serves all within the memory's slack.
        let offsets = if offsets.end < SLACK { 0..SLACK } else { offsets };
        self.readable.entry(lvalue.base).or_default().push((from, offsets));
    }

    /// Whether the action may run at the end of block `to`, although the program may not get to it
    /// from there. It must have no effect, and it must not trap.
    pub(super) fn allows(&self, action: &Action, to: BlockId) -> bool {
        match *action {
            Action::Optimised(Optimised::SafeLoad(lvalue, Guard::Path)) => {
                self.is_readable(lvalue, to)
            }
            Action::Optimised(Optimised::SafeLoad(_, Guard::LoopTests(passed))) => {
                self.passed_tests.get(&passed).is_some_and(|&id| self.flow.dominates(id, to))
            }
            _ => action.is_pure(),
        }
    }

    /// Whether the word is known to be in memory at block `at`, whatever branches follow.
    fn is_readable(&self, lvalue: LValue, at: BlockId) -> bool {
        let Some(needed) = offsets_of(lvalue, self.word_bytes) else { return false };
        self.readable.get(&lvalue.base).into_iter().flatten().any(|(from, known)| {
            known.start <= needed.start && needed.end <= known.end && self.flow.dominates(*from, at)
        })
    }
}

/// How far above its base the bytes at the l-value lie. None if that depends on an index.
fn offsets_of(lvalue: LValue, bytes: usize) -> Option<Range<usize>> {
    let start = usize::try_from(lvalue.offset).ok()?;
    lvalue.index.is_none().then_some(start..start + bytes)
}
