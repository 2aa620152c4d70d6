//! A procedure's loops and calls, estimated from its instructions without a flow graph.

use std::ops::Range;

use pl0_format::Opcode;

use crate::Program;

/// The ranges of instructions that backward jumps span, sorted by their starts.
pub(super) struct LoopNest(Vec<Span>);

struct Span {
    instructions: Range<usize>,
    /// The index of the span around this one.
    outer: Option<usize>,
}

impl LoopNest {
    pub(super) fn of(program: &Program, procedure: usize) -> Self {
        let jump = |pc: usize| {
            Some(program.file.instructions()[pc].target().filter(|&to| to <= pc)?..pc + 1)
        };
        let mut jumps: Vec<_> =
            program.procedures[procedure].instructions.clone().filter_map(jump).collect();
        jumps.sort_unstable_by_key(|jump| (jump.start, std::cmp::Reverse(jump.end)));
        let (mut spans, mut open) = (Vec::<Span>::new(), Vec::<usize>::new());
        for jump in jumps {
            while open.last().is_some_and(|&last| spans[last].instructions.end <= jump.start) {
                open.pop();
            }
            match open.last().map(|&last| &mut spans[last].instructions) {
                // The two jumps of C's `for` overlap, and make one loop.
                Some(last) if last.start == jump.start || last.end < jump.end => {
                    last.end = last.end.max(jump.end)
                }
                _ => {
                    spans.push(Span { instructions: jump, outer: open.last().copied() });
                    open.push(spans.len() - 1);
                }
            }
        }
        Self(spans)
    }

    /// The loops that hold this instruction, from the innermost out.
    pub(super) fn loops_around(&self, pc: usize) -> impl Iterator<Item = Range<usize>> {
        let last = self.0.partition_point(|span| span.instructions.start <= pc).checked_sub(1);
        let outwards = std::iter::successors(last, |&index| self.0[index].outer);
        let loops = outwards.map(|index| self.0[index].instructions.clone());
        loops.filter(move |code| code.contains(&pc))
    }
}

/// The procedures that these instructions call, each once.
pub(super) fn callees(program: &Program, instructions: Range<usize>) -> Vec<usize> {
    let calls =
        program.file.instructions()[instructions].iter().filter(|it| it.opcode() == Opcode::Call);
    let mut callees: Vec<usize> = calls.map(|call| call.first() as usize).collect();
    callees.sort_unstable();
    callees.dedup();
    callees
}
