//! A procedure's loops and calls, as far as a glance at its instructions tells.

use std::ops::Range;

use pl0_format::Opcode;

use crate::Program;

/// The stretches of instructions that backward jumps span, sorted by their starts.
pub(super) struct Outline(Vec<Stretch>);

struct Stretch {
    instructions: Range<usize>,
    /// The index of the one around it.
    outer: Option<usize>,
}

impl Outline {
    pub(super) fn of(program: &Program, procedure: usize) -> Self {
        let jump = |pc: usize| {
            Some(program.file.instructions()[pc].target().filter(|&to| to <= pc)?..pc + 1)
        };
        let mut jumps: Vec<_> =
            program.procedures[procedure].instructions.clone().filter_map(jump).collect();
        jumps.sort_unstable_by_key(|jump| (jump.start, std::cmp::Reverse(jump.end)));
        let (mut stretches, mut open) = (Vec::<Stretch>::new(), Vec::<usize>::new());
        for jump in jumps {
            while open.pop_if(|&mut last| stretches[last].instructions.end <= jump.start).is_some()
            {
            }
            match open.last().map(|&last| &mut stretches[last].instructions) {
                // The two jumps of C's `for` overlap, and make one loop.
                Some(last) if last.start == jump.start || last.end < jump.end => {
                    last.end = last.end.max(jump.end)
                }
                _ => {
                    stretches.push(Stretch { instructions: jump, outer: open.last().copied() });
                    open.push(stretches.len() - 1);
                }
            }
        }
        Self(stretches)
    }

    /// The loops that hold this instruction, from the innermost out.
    pub(super) fn loops_around(&self, pc: usize) -> impl Iterator<Item = Range<usize>> {
        let last =
            self.0.partition_point(|stretch| stretch.instructions.start <= pc).checked_sub(1);
        let outwards = std::iter::successors(last, |&index| self.0[index].outer);
        outwards
            .map(|index| self.0[index].instructions.clone())
            .filter(move |held| held.contains(&pc))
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
