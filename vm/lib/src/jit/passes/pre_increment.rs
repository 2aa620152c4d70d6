//! Moves the step of a `for` loop from its end to its start, by entering the loop one step early.
//! A round then takes one branch, and not a branch and a jump.
//!
//! ```text
//! top:  t1 := phi(t0, t2)                t3 := t0 - 1
//!       the body                   top:  t4 := phi(t3, t1)
//!       if t1 >= t9 goto end             t1 := t4 + 1
//!       t2 := t1 + 1                     the body
//!       goto top                         if t1 < t9 goto top
//! end:                             end:
//! ```
//!
//! Why it is sound: a wrapping subtraction and addition of one constant cancel for every value.

use super::precheck::Prelude;
use crate::arithmetic::Operator;
use crate::ir::{Action, Op, Operand, Optimised};
use crate::jit::edits;
use crate::jit::flow::Loop;
use crate::jit::unit::{Context, Unit};

pub(crate) fn step_first(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::shape_loops(unit);
    flow.loops().filter_map(|each| move_step(context, unit, &each)).count()
}

fn move_step(context: Context<'_>, unit: &mut Unit, each: &Loop) -> Option<()> {
    let (entrance, latch, head, blocks) =
        (each.entrances[0], each.latches[0], each.head(), &mut unit.body.blocks);
    let [
        Op {
            action:
                Action::Arithmetic {
                    operator: Operator::Add,
                    a: counter,
                    b: step @ Operand::Constant(_),
                    traps: false,
                },
            to: next,
            ..
        },
    ] = blocks[latch].ops[..]
    else {
        return None;
    };
    let phis = blocks[head].phis();
    let index =
        phis.iter().position(|phi| phi.to == Some(counter) && phi.input_from(latch) == next)?;
    let is_only_use = phis.iter().filter(|phi| phi.input_from(latch) == next).count() == 1;
    let (start, after_phis) = (phis[index].input_from(entrance)?, phis.len());
    if !is_only_use || blocks[latch].exit.targets() != [head] {
        return None;
    }
    let mut prelude = Prelude::new(context.word(), &unit.temps);
    let (early, previous) =
        (prelude.compute(Action::wrapping(Operator::Subtract, start, step)), unit.temps.fresh());
    blocks[entrance].ops.append(&mut prelude.ops);
    blocks[head].ops[index] =
        Op::new(previous, Optimised::Phi(vec![(entrance, early), (latch, counter)]));
    let site = blocks[latch].ops.pop()?.site;
    blocks[head].ops.insert(
        after_phis,
        Op { action: Action::wrapping(Operator::Add, previous, step), to: Some(counter), site },
    );
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::ir::Exit;
    use crate::jit::passes::testing::ends_of_rounds;

    #[test]
    fn a_round_ends_with_its_test() {
        let ends = ends_of_rounds(
            "procedure p(n); var i; for i := 1 to n do begin !i; if odd i then !n end; p(2).",
        );
        assert!(matches!(ends[..], [Exit::Branch(..)]));
    }
}
