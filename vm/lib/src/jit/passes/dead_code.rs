//! Removes assignments to registers that nothing reads. Cranelift would, except for loads.
//!
//! ```text
//! r1 := x
//! r2 := y                          r2 := y
//! r1 := r2 + 1                     r1 := r2 + 1
//! x := r1                          x := r1
//! ```
//!
//! Why it is sound: a register is live where some path reads it before assigning to it, and that is
//! worked out backwards until nothing changes. Only a pure operation whose register is not live is
//! removed: it can neither fail nor store, so all that it did was to make a value that nobody uses.

use super::registers::{Registers, VARIABLE_REGISTERS};
use crate::ir::{Block, Body, Op, Operand};

pub(crate) fn remove(body: &mut Body) {
    let mut live_at_starts = vec![0; body.blocks.len()];
    let live_at_end = |block: &Block, starts: &[Registers]| {
        let mut live = block.exit.targets().iter().fold(0, |live, &target| live | starts[target]);
        block.exit.visit(|operand| live |= set_of(operand));
        live
    };
    let mut is_stable = false;
    while !std::mem::replace(&mut is_stable, true) {
        for (id, block) in body.blocks.iter().enumerate().rev() {
            let mut live = live_at_end(block, &live_at_starts);
            block.ops.iter().rev().for_each(|op| _ = step_back(op, &mut live));
            is_stable &= std::mem::replace(&mut live_at_starts[id], live) == live;
        }
    }
    for block in &mut body.blocks {
        let mut live = live_at_end(block, &live_at_starts);
        block.ops.reverse();
        block.ops.retain(|op| step_back(op, &mut live));
        block.ops.reverse();
    }
}

/// Turns what is live after `op` into what is live before it, and tells whether it is needed.
fn step_back(op: &Op, live: &mut Registers) -> bool {
    let assigned = op.to.map_or(0, set_of);
    if assigned != 0 && *live & assigned == 0 && op.action.is_pure() {
        return false;
    }
    *live &= !assigned;
    op.action.visit(|operand| *live |= set_of(operand));
    true
}

fn set_of(operand: Operand) -> Registers {
    match operand {
        Operand::Stack(register @ ..VARIABLE_REGISTERS) => 1 << register,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::{Action, Operand};
    use crate::jit::passes::testing::count;

    #[test]
    fn a_variable_that_is_assigned_first_is_not_loaded() {
        let source = "var x, y; procedure p; x := y + 1; p.";
        assert_eq!(count(source, |action| matches!(action, Action::Move(Operand::Variable(_)))), 1);
    }
}
