//! Finds the calls that are not worth inlining, by what the interpreter has seen.

use std::ops::Range;

use pl0_format::Opcode;
use rustc_hash::FxHashSet;

use super::planner::Planner;
use crate::Program;
use crate::interpreter::Interpreter;
use crate::jit::passes::LARGEST_INLINED;

/// A call is rare if its procedure, or another call in that procedure, runs N times as often.
const RARE_FACTOR: u64 = 12;
/// Fewer calls tell nothing.
const FEWEST_CALLS: u64 = 48;
/// A call that takes this many nanoseconds in the interpreter gains little from inlining.
const LONG_CALL: u64 = 600;

/// The indexes of such calls, in these instructions and in the procedures that they could inline.
pub(super) fn needless_inlinings(
    program: &Program,
    planner: &Planner<'_>,
    interpreter: &Interpreter,
    instructions: Range<usize>,
) -> FxHashSet<usize> {
    let (mut needless, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![instructions];
    while let Some(instructions) = pending.pop() {
        let (file, owner) = (&program.file, program.file.procedure_at(instructions.start));
        let is_whole = owner.instructions == instructions;
        let entries = if is_whole { planner.calls_of(interpreter, owner.number) } else { 0 };
        let calls = instructions.filter(|&pc| program.opcode_at(pc) == Opcode::Call);
        let most = calls.clone().map(|pc| interpreter.calls_at(pc)).fold(entries, u64::max);
        for pc in calls {
            let callee = &program.procedures[file.instructions()[pc].first() as usize];
            let is_rare = most >= FEWEST_CALLS && interpreter.calls_at(pc) * RARE_FACTOR < most;
            if is_rare || planner.time_of_call(interpreter, callee.number) > LONG_CALL {
                needless.insert(pc);
            } else if callee.instructions.len() <= LARGEST_INLINED && seen.insert(callee.number) {
                pending.push(callee.instructions.clone());
            }
        }
    }
    needless
}
