//! Moves the step of a `for` loop from its end to its start, by entering the loop one step early.
//! A round then takes one branch, and not a branch and a jump.
//!
//! ```text
//! top:  the body                         r1 := r1 - 1
//!       if r1 >= r2 goto end       step: r1 := r1 + 1
//! step: r1 := r1 + 1               top:  the body
//!       goto top                         if r1 < r2 goto step
//! end:                             end:
//! ```
//!
//! Why it is sound: a wrapping subtraction and addition of one constant cancel for every value, and
//! nothing runs between the two. A step that can trap is left alone, as is one of a variable in
//! memory, and a loop with a second way back to its top.

use crate::arithmetic::Operator;
use crate::ir::{Action, Block, Body, Exit, Op, Operand};
use crate::jit::loops::Loops;

pub(crate) fn step_first(body: &mut Body) {
    let loops = Loops::of(body);
    for step in 0..body.blocks.len() {
        // In reverse postorder, only a jump round a loop leads to an earlier block.
        let Block { ops, exit: Exit::Jump(head), .. } = &body.blocks[step] else { continue };
        let (head, Some(undo)) = (*head, undoing(ops).filter(|_| *head < step)) else { continue };
        let (entrances, ends): (Vec<usize>, Vec<usize>) =
            loops.predecessors(head).iter().partition(|&&from| from < head);
        if ends == [step] {
            let early = body.blocks.len();
            body.blocks.push(Block::new(vec![undo], Exit::Jump(step)));
            for from in entrances {
                body.blocks[from]
                    .exit
                    .targets_mut()
                    .iter_mut()
                    .filter(|target| **target == head)
                    .for_each(|target| *target = early);
            }
        }
    }
    body.reorder(0);
}

/// The opposite of `ops`, if they only step a register.
fn undoing(ops: &[Op]) -> Option<Op> {
    let [
        op @ Op {
            action: Action::Arithmetic { operator, a, b: b @ Operand::Constant(_), traps: false },
            ..
        },
    ] = ops
    else {
        return None;
    };
    let operator = match operator {
        _ if op.to != Some(*a) || !matches!(a, Operand::Stack(_)) => return None,
        Operator::Add => Operator::Subtract,
        Operator::Subtract => Operator::Add,
        _ => return None,
    };
    Some(Op { action: Action::Arithmetic { operator, a: *a, b: *b, traps: false }, ..*op })
}

#[cfg(test)]
mod tests {
    use crate::ir::Exit;
    use crate::jit::passes::testing::optimise;

    #[test]
    fn a_round_ends_with_its_test() {
        let body = optimise(
            "procedure p(n); var i; for i := 1 to n do begin !i; if odd i then !n end; p(2).",
        );
        let mut ends = body
            .blocks
            .iter()
            .enumerate()
            .filter(|(id, block)| block.exit.targets().iter().any(|target| target <= id));
        assert!(
            matches!((ends.next(), ends.next()), (Some((_, end)), None) if matches!(end.exit, Exit::Branch(..)))
        );
    }
}
