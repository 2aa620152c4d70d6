//! Where a breakpoint on the head of a loop stands, besides at the start of its line. A `for` passes
//! that start only once, but the breakpoint is meant for each iteration.

use std::collections::HashSet;

use pl0_format::{CodeFile, Opcode};
use pl0_vm::Machine;

/// An instruction at which a breakpoint stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) instruction: usize,
    /// It counts only after a jump back. On the way into the loop, the line's start has just stopped.
    pub(super) needs_jump_back: bool,
}

impl Site {
    pub(super) fn at(instruction: usize) -> Self {
        Self { instruction, needs_jump_back: false }
    }
}

/// The sites for the loops on the line that starts at the instruction `start`. A loop that is all on
/// that line gets one only for a condition.
pub(super) fn sites_in_loops(file: &CodeFile, start: usize, has_condition: bool) -> Vec<Site> {
    let line_of = |index| file.instruction_line(index);
    let line = line_of(start);
    let mut sites = Vec::new();
    for jump in start..file.procedure_at(start).instructions.end {
        let Some(top) = top_of_loop(file, jump) else { continue };
        // PL/0's `for` starts an iteration with its body, and has its test and its step at the end.
        let is_for = line_of(jump) == line && line_of(top) > line;
        if !is_for && line_of(top) != line {
            continue;
        }
        let body = reachable(file, top, jump);
        let spans_lines = body.iter().any(|&index| line_of(index) != line);
        // A `case` jumps back too, to an arm. But no arm leads to that jump again.
        if !body.contains(&jump) || !(has_condition || spans_lines) {
            continue;
        }
        if !is_for {
            sites.push(Site { instruction: top, needs_jump_back: !has_condition });
            continue;
        }
        sites.push(Site::at(jump));
        if has_condition {
            // The variable has its first value at the test that skips an empty range.
            let skips_loop = |&index: &usize| file.instructions()[index].target() == Some(jump + 1);
            sites.extend((start..top).rfind(skips_loop).map(Site::at));
        }
    }
    sites
}

/// Where the next iteration starts, if the instruction `jump` goes back. C's `for` first goes back to
/// its step:
///
/// ```text
///  TOP: test
///       Jmp BODY
/// STEP: step
///       Jmp TOP
/// BODY: body
///       Jmp STEP
/// ```
fn top_of_loop(file: &CodeFile, jump: usize) -> Option<usize> {
    let code = file.instructions();
    let target = code[jump].target().filter(|&target| 0 < target && target <= jump)?;
    if code[target - 1].opcode() == Opcode::Jmp
        && let Some(body) = code[target - 1].target()
        && (target + 1..=jump).contains(&body)
        && let Some(top) = code[body - 1].target()
        && top < target
    {
        return Some(top);
    }
    Some(target)
}

/// The instructions from `first` to `last` that can run after `first`, without leaving that range.
fn reachable(file: &CodeFile, first: usize, last: usize) -> HashSet<usize> {
    let mut found = HashSet::new();
    let mut pending = vec![first];
    while let Some(index) = pending.pop() {
        if (first..=last).contains(&index) && found.insert(index) {
            pending.extend(file.successors(index));
        }
    }
    found
}

/// Whether the step that has just run the instruction `before` has jumped back.
pub(super) fn has_jumped_back(machine: &Machine<'_>, before: usize) -> bool {
    machine.current().instruction <= before
        && machine.program().file().instructions()[before].opcode().is_jump()
}
