//! Check hoisting: checks the address in a `var` parameter once, and not at each access.
//!
//! ```text
//!                                        require 36 bytes at t1
//! loop: check t2 in 0..8           loop: check t2 in 0..8
//!       check 4 bytes at t1 + 4 * t2     t3 := [t1 + 4 * t2]
//!       t3 := [t1 + 4 * t2]
//! ```
//!
//! Why it is sound: the index checks limit how far above the address each access can reach. So one
//! test of the farthest access covers them all. If that test fails, nothing has run yet: the unit
//! declines, and a slower engine makes the call with every check.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::ir::{Action, IrOperand, Op, Optimised, Terminator};
use crate::jit::unit::{Context, Unit};

/// Applies to each value of the prologue that is used as an address and is never compared with nil.
/// Such a value is a `var` parameter, because a pointer would be checked for nil.
pub(super) fn run(_: Context<'_>, unit: &mut Unit) -> usize {
    let body = &mut unit.body;
    let mut fit: FxHashSet<IrOperand> = body.blocks[0].ops.iter().filter_map(|op| op.to).collect();
    for block in &body.blocks {
        for op in &block.ops {
            if matches!(op.action, Action::CheckPointer(_) | Action::Compare(_)) {
                op.action.visit(|operand| _ = fit.remove(&operand));
            }
        }
        if let Terminator::Branch(..) = block.terminator {
            block.terminator.visit(|operand| _ = fit.remove(&operand));
        }
    }
    let mut reaches: BTreeMap<IrOperand, usize> = BTreeMap::new();
    for block in &mut body.blocks {
        block.ops.retain(|op| match op.action {
            Action::Optimised(Optimised::CheckAddress(lvalue, bytes))
                if fit.contains(&lvalue.base)
                    && let Some((_, most)) = lvalue.reach() =>
            {
                let reach = reaches.entry(lvalue.base).or_default();
                *reach = (most as usize + bytes).max(*reach);
                false
            }
            _ => true,
        });
    }
    let required =
        reaches.iter().map(|(&address, &bytes)| Op::new(None, Optimised::Require(address, bytes)));
    body.blocks[0].ops.extend(required);
    reaches.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    #[test]
    fn an_array_parameter_is_checked_once() {
        let source = "type t = array[9] of integer; var v: t;
            procedure p(var a: t; n: integer); while n > 0 do begin a[n] := a[n - 1]; n := n - 1 end; p(v, 8).";
        let is_requirement =
            |action: &Action| matches!(action, Action::Optimised(Optimised::Require(..)));
        let checks_address =
            |action: &Action| matches!(action, Action::Optimised(Optimised::CheckAddress(..)));
        assert_eq!([count(source, is_requirement), count(source, checks_address)], [1, 0]);
    }
}
