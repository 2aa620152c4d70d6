//! Checks the address in a `var` parameter once, in the prologue, rather than at each access.
//!
//! ```text
//!                                        require r1 to r1 + 32 in memory
//! loop: check r2 in 0..8           loop: check r2 in 0..8
//!       check r1 + 4 * r2 in memory      t1 := [r1 + 4 * r2]
//!       t1 := [r1 + 4 * r2]
//! ```
//!
//! Why it is sound: only the prologue assigns to the register, and the index checks bound how far
//! above it each access can reach. So one test of the farthest covers them all. If that test fails,
//! nothing has run yet: the unit declines, and the stepper makes the call with every check.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::registers::VARIABLE_REGISTERS;
use crate::ir::{Action, Body, Op, Operand, Optimised, Site};

/// Applies to each register that only the prologue assigns, and that is used as an address without
/// a check for nil: a pointer would have one.
pub(crate) fn require_valid(body: &mut Body) {
    let assigned = body.blocks[1..].iter().flat_map(|block| &block.ops).filter_map(|op| op.to);
    let checked = body.ops().filter_map(|op| {
        if let Action::CheckPointer(pointer) = op.action { Some(pointer) } else { None }
    });
    let unfit: FxHashSet<Operand> = assigned.chain(checked).collect();
    let mut reaches: BTreeMap<u32, i64> = BTreeMap::new();
    for op in body.blocks.iter_mut().flat_map(|block| &mut block.ops) {
        let (Action::Load(place) | Action::Store(place, _)) = op.action else { continue };
        if let (Operand::Stack(register @ ..VARIABLE_REGISTERS), Some((least, most))) =
            (place.base, place.reach())
            && least >= 0
            && !unfit.contains(&place.base)
        {
            let reach = reaches.entry(register).or_default();
            *reach = most.max(*reach);
            op.action.trust();
        }
    }
    body.blocks[0].ops.extend(reaches.into_iter().map(|(register, most)| {
        let require = Optimised::Require { pointer: Operand::Stack(register), most };
        Op { action: Action::Optimised(require), to: None, site: Site::default() }
    }));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    #[test]
    fn an_array_parameter_is_checked_once() {
        let source = "type t = array[9] of integer; var v: t;
            procedure p(var a: t; n: integer); while n > 0 do begin a[n] := a[n - 1]; n := n - 1 end; p(v, 8).";
        assert_eq!(
            count(source, |action| matches!(action, Action::Optimised(Optimised::Require { .. }))),
            1
        );
        assert_eq!(
            count(source, |action| matches!(action, Action::Load(_) | Action::Store(..))),
            0
        );
    }
}
