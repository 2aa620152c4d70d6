//! Finds the calls that are not worth inlining, by what the interpreter has seen.

use std::ops::Range;

use pl0_format::Opcode;
use rustc_hash::FxHashSet;

use super::planner::Planner;
use crate::Program;
use crate::interpreter::Interpreter;
use crate::jit::passes::LARGEST_INLINED;

/// A call is rare if its procedure, or another of its calls, is made so many times as often.
const RARITY: u64 = 12;
/// Fewer calls tell nothing.
const FEWEST_CALLS: u64 = 48;
/// A call that takes this many nanoseconds in the interpreter hides the cost of being made.
const LONG_CALL: u64 = 600;

/// Their indexes, among these instructions and in what they could inline.
pub(super) fn needless_inlinings(
    program: &Program,
    planner: &Planner<'_>,
    fused: &Interpreter,
    instructions: Range<usize>,
) -> FxHashSet<usize> {
    let (mut needless, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![instructions];
    while let Some(instructions) = pending.pop() {
        let (file, owner) = (&program.file, program.file.procedure_at(instructions.start));
        let entries = if owner.instructions == instructions {
            planner.calls_of(fused, owner.number)
        } else {
            0
        };
        let calls = instructions.filter(|&pc| file.instructions()[pc].opcode() == Opcode::Call);
        let most = calls.clone().map(|pc| fused.calls_at(pc)).fold(entries, u64::max);
        for pc in calls {
            let callee = &program.procedures[file.instructions()[pc].first() as usize];
            let is_rare = most >= FEWEST_CALLS && fused.calls_at(pc) * RARITY < most;
            if is_rare || planner.time_of_call(fused, callee.number) > LONG_CALL {
                needless.insert(pc);
            } else if callee.instructions.len() <= LARGEST_INLINED && seen.insert(callee.number) {
                pending.push(callee.instructions.clone());
            }
        }
    }
    needless
}
