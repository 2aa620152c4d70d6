//! Partial inlining: finds the part of a procedure that returns at once, such as the base case of a
//! recursion. Half of all calls end there, so that part is inlined even if the rest is not.
//!
//! ```text
//!                                  if r1 >= 2 goto call
//!                                  r2 := r1
//!                                  goto done
//! r2 := call fibonacci(r1)   call: r2 := call fibonacci(r1)
//!                            done:
//! ```
//!
//! Why it is sound: the part that is kept has only pure operations, which assign to nothing but
//! temps and the callee's own variables. If it reaches a return, it has done what the call would. If
//! not, it has left no trace, and the real call starts afresh with the same arguments.

use crate::ir::{Block, Body, Frame, FrameSlot, IrOperand, Op, Terminator};

/// The most operations worth putting in front of a call.
const LARGEST: usize = 10;

/// Cuts the body off before its first side effect. There it leaves, and the real call can start as
/// if nothing had happened. Returns None if the body cannot return before that.
pub(super) fn cut_off(mut body: Body) -> Option<Body> {
    for block in &mut body.blocks {
        if !block.ops.iter().all(has_no_side_effect)
            || !matches!(
                block.terminator,
                Terminator::Jump(_) | Terminator::Branch(..) | Terminator::Return(_)
            )
        {
            *block = Block::new(Vec::new(), Terminator::Leave(0));
        }
    }
    body.reorder(0);
    let can_return =
        body.blocks.iter().any(|block| matches!(block.terminator, Terminator::Return(_)));
    (can_return && !body.has_cycle() && body.size() <= LARGEST).then_some(body)
}

fn has_no_side_effect(op: &Op) -> bool {
    let is_private = matches!(
        op.to,
        Some(
            IrOperand::Temp(_)
                | IrOperand::Stack(_)
                | IrOperand::Variable(FrameSlot { frame: Frame::Own(_), displacement: 0.. })
        )
    );
    op.action.is_pure() && is_private
}

#[cfg(test)]
mod tests {
    use crate::ir::{Block, Terminator};
    use crate::jit::passes::testing::optimise;

    #[test]
    fn the_test_of_a_large_procedure_comes_before_its_call() {
        let source = format!(
            "procedure large(n); if n > 0 then begin {} end; procedure p(n); large(n); p(1).",
            "!n;".repeat(200)
        );
        let is_branch = |block: &&Block| matches!(block.terminator, Terminator::Branch(..));
        assert_eq!(optimise(&source).blocks.iter().filter(is_branch).count(), 1);
    }
}
