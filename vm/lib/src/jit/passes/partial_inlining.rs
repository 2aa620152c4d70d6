//! Finds the part of a procedure that returns at once, as at the base of a recursion. Half of all
//! calls end there, so that part is inlined even where the rest is not.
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

use crate::ir::{Block, Body, Exit, Frame, Op, Operand, Variable};

/// The most operations worth putting in front of a call.
const LARGEST: usize = 10;

/// The body up to where it would first do something that shows. There it leaves, and can be called
/// as if nothing had happened. None if it cannot return before that.
pub(super) fn cut_off(mut body: Body) -> Option<Body> {
    for block in &mut body.blocks {
        if !block.ops.iter().all(leaves_no_trace)
            || !matches!(block.exit, Exit::Jump(_) | Exit::Branch(..) | Exit::Return(_))
        {
            *block = Block::new(Vec::new(), Exit::Leave(0));
        }
    }
    body.reorder(0);
    let can_return = body.blocks.iter().any(|block| matches!(block.exit, Exit::Return(_)));
    (can_return && !body.has_cycle() && body.size() <= LARGEST).then_some(body)
}

fn leaves_no_trace(op: &Op) -> bool {
    let is_private = matches!(
        op.to,
        Some(
            Operand::Temp(_)
                | Operand::Stack(_)
                | Operand::Variable(Variable { frame: Frame::Own(_), displacement: 0.. })
        )
    );
    op.action.is_pure() && is_private
}

#[cfg(test)]
mod tests {
    use crate::ir::Exit;
    use crate::jit::passes::testing::optimise;

    #[test]
    fn the_test_of_a_large_procedure_comes_before_its_call() {
        let source = format!(
            "procedure large(n); if n > 0 then begin {} end; procedure p(n); large(n); p(1).",
            "!n;".repeat(200)
        );
        assert_eq!(
            optimise(&source)
                .blocks
                .iter()
                .filter(|block| matches!(block.exit, Exit::Branch(..)))
                .count(),
            1
        );
    }
}
