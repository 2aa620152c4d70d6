//! Jump threading: an edge that already decides the next test goes straight to that test's target.
//! Such a test remains where a function with a truth value as its result has been inlined.
//!
//! ```text
//!       if t1 < 0 goto no                if t1 < 0 goto skip
//!       goto join
//! no:   goto join
//! join: t2 := phi(1, 0)
//!       if t2 = 0 goto skip
//! ```
//!
//! Why it is sound: each such edge only gets its own copy of the test. Value numbering folds it.

use crate::ir::{Action, BlockId, IrOperand, Optimised, Terminator};
use crate::jit::flow::Flow;
use crate::jit::ssa::{self, Definitions};
use crate::jit::unit::{Context, Unit};

const LONGEST_COPY: usize = 8;
const MOST_WAYS: usize = 16;

pub(super) fn run(_: Context<'_>, unit: &mut Unit) -> usize {
    let (flow, definitions) = (Flow::of(&unit.body), Definitions::of(&unit.body));
    let mut ways: Vec<(BlockId, BlockId)> = Vec::new();
    for (id, block) in unit.body.blocks.iter().enumerate() {
        let Terminator::Branch(test, _) = block.terminator else { continue };
        let phi = block.phis().iter().find(|phi| phi.to == Some(test.a));
        let inputs = phi.and_then(|phi| phi.action.phi_inputs()).unwrap_or_default();
        let is_telling = |&&(from, input): &&(BlockId, IrOperand)| match definitions.action(input) {
            Some(Action::Compare(_)) => true,
            // The next run of this pass continues from there.
            Some(Action::Optimised(Optimised::Phi(earlier))) => {
                definitions.block(input) == Some(from)
                    && earlier.iter().any(|(_, it)| matches!(it, IrOperand::Constant(_)))
            }
            _ => matches!(input, IrOperand::Constant(_)),
        };
        if matches!(test.b, IrOperand::Constant(_))
            && block.ops.len() <= LONGEST_COPY
            && inputs.len() <= MOST_WAYS
            && !flow.starts_cycle(id)
        {
            ways.extend(inputs.iter().filter(is_telling).map(|&(from, _)| (from, id)));
        }
    }
    if !ways.is_empty() {
        ssa::destruct(&mut unit.body);
        // From the end, so that a block is copied after its own terminators have been redirected.
        ways.iter().rev().for_each(|&(from, id)| unit.body.duplicate(id, &[from]));
        ssa::construct(unit);
    }
    ways.len()
}

#[cfg(test)]
mod tests {
    use crate::jit::passes::testing::count;

    #[test]
    fn an_inlined_predicate_leaves_no_truth_value() {
        let source = "var a[9]; function fits(i); if (i > 0) and (a[i] = 0) then fits := 1;
            procedure p(n); if fits(n) = 1 then !n; p(1).";
        assert_eq!(count(source, |action| action.phi_inputs().is_some()), 0);
        let keeps_it = source.replace("if fits(n) = 1 then !n", "!fits(n)");
        assert_eq!(count(&keeps_it, |action| action.phi_inputs().is_some()), 1);
    }
}
