//! Pre-increment: moves the step of a `for` loop from its end to its start, and enters the loop one
//! step early. An iteration then takes one branch, and not a branch and a jump.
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

use super::precheck::Precheck;
use crate::arithmetic::Operator;
use crate::ir::{Action, IrOperand, Op, Optimised};
use crate::jit::edits;
use crate::jit::flow::Loop;
use crate::jit::unit::{Context, Unit};

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::canonicalise_loops(unit);
    let mut count = 0;
    for each in flow.loops() {
        count += usize::from(move_step(context, unit, &each).is_some());
    }
    count
}

fn move_step(context: Context<'_>, unit: &mut Unit, each: &Loop) -> Option<()> {
    let preheader = each.preheader();
    let latch = each.latch();
    let head = each.head();
    let blocks = &mut unit.body.blocks;
    let [
        Op {
            action: Action::Arithmetic { operator, a: counter, b: step, traps }, to: next, ..
        },
    ] = blocks[latch].ops[..]
    else {
        return None;
    };
    if operator != Operator::Add || traps || !matches!(step, IrOperand::Constant(_)) {
        return None;
    }
    let phis = blocks[head].phis();
    let index =
        phis.iter().position(|phi| phi.to == Some(counter) && phi.input_from(latch) == next)?;
    let is_only_use = phis.iter().filter(|phi| phi.input_from(latch) == next).count() == 1;
    let (start, after_phis) = (phis[index].input_from(preheader)?, phis.len());
    if !is_only_use || blocks[latch].terminator.targets() != [head] {
        return None;
    }
    let mut precheck = Precheck::new(context.word(), &unit.temps);
    let early = precheck.wrapping(Operator::Subtract, start, step);
    let previous = unit.temps.fresh();
    blocks[preheader].ops.append(&mut precheck.ops);
    blocks[head].ops[index] =
        Op::new(previous, Optimised::Phi(vec![(preheader, early), (latch, counter)]));
    let site = blocks[latch].ops.pop()?.site;
    let increment = Op::new(counter, Action::wrapping(Operator::Add, previous, step));
    blocks[head].ops.insert(after_phis, increment.at(site));
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::ir::Terminator;
    use crate::jit::passes::testing::ends_of_iterations;

    #[test]
    fn an_iteration_ends_with_its_test() {
        let ends = ends_of_iterations(
            "procedure p(n); var i; for i := 1 to n do begin !i; if odd i then !n end; p(2).",
        );
        assert!(matches!(ends[..], [Terminator::Branch(..)]));
    }
}
