//! Moves a computation down to where it is needed: out of a loop, or into one arm of a branch. The
//! step of a counter goes to the end of the round, so that its old and new value need one register.
//!
//! ```text
//! loop: t2 := t1 - 1               loop: a[t1] := 7
//!       a[t1] := 7                       t2 := t1 - 1
//!       if t2 > 0 goto loop              if t2 > 0 goto loop
//! ```
//!
//! Why it is sound: the operation is pure, and its new block still dominates each of its uses.

use crate::ir::{BlockId, Op, Operand};
use crate::jit::flow::Flow;
use crate::jit::unit::{Context, Unit};

pub(crate) fn sink_to_uses(_: Context<'_>, unit: &mut Unit) -> usize {
    let (flow, blocks) = (Flow::of(&unit.body), &mut unit.body.blocks);
    let mut heads = vec![None; blocks.len()];
    flow.loops().for_each(|each| each.blocks.iter().for_each(|&id| heads[id] = Some(each.head())));
    let mut uses = Uses { flow: &flow, blocks: vec![None; unit.temps.count()] };
    for inputs in
        blocks.iter().flat_map(|block| block.phis()).filter_map(|phi| phi.action.phi_inputs())
    {
        inputs.iter().for_each(|&(from, input)| uses.note(input, from));
    }
    let mut moved = 0;
    // Backwards, so that all uses of a temp are known, and in their final places, when it comes.
    for id in (0..blocks.len()).rev() {
        blocks[id].exit.visit(|operand| uses.note(operand, id));
        for index in (blocks[id].phis().len()..blocks[id].ops.len()).rev() {
            let op = &blocks[id].ops[index];
            // It must not come to lie in a loop that it has not been in.
            let is_in_no_new_loop = |&to: &BlockId| heads[to].is_none_or(|head| head <= id);
            let mut upwards = std::iter::successors(uses.block_of(op), |&to| {
                (to > id).then(|| flow.nearest_dominator(to))
            });
            let to = upwards.find(is_in_no_new_loop).filter(|_| is_worth_moving(op));
            op.action.visit(|operand| uses.note(operand, to.unwrap_or(id)));
            if let Some(to) = to {
                let op = blocks[id].ops.remove(index);
                let start = if to == id { index } else { blocks[to].phis().len() };
                let is_later =
                    |later: &&Op| later.action.reads_only(|operand| Some(operand) != op.to);
                let position = start + blocks[to].ops[start..].iter().take_while(is_later).count();
                blocks[to].ops.insert(position, op);
                moved += usize::from((to, position) != (id, index));
            }
        }
    }
    moved
}

/// With two temps to read, it would keep more registers busy further down than it frees.
fn is_worth_moving(op: &Op) -> bool {
    let mut temps = 0;
    op.action.visit(|operand| temps += usize::from(matches!(operand, Operand::Temp(_))));
    op.action.is_pure() && temps <= 1
}

struct Uses<'u> {
    flow: &'u Flow,
    /// For each temp, the nearest block that dominates all its uses so far.
    blocks: Vec<Option<BlockId>>,
}

impl Uses<'_> {
    fn note(&mut self, operand: Operand, id: BlockId) {
        if let Operand::Temp(temp) = operand {
            let shared = self.blocks[temp as usize].get_or_insert(id);
            while !self.flow.dominates(*shared, id) {
                *shared = self.flow.nearest_dominator(*shared);
            }
        }
    }

    fn block_of(&self, op: &Op) -> Option<BlockId> {
        let Some(Operand::Temp(temp)) = op.to else { return None };
        self.blocks[temp as usize]
    }
}

#[cfg(test)]
mod tests {
    use crate::arithmetic::Operator;
    use crate::ir::Action;
    use crate::jit::passes::testing::count_in_hot_loops;

    #[test]
    fn what_only_the_last_round_needs_is_computed_after_the_loop() {
        let source = "procedure p(n); var m; begin repeat m := n * 7; n := n / 2 until n < 9; !m end; p(99).";
        assert_eq!(
            count_in_hot_loops(source, |action| matches!(
                action,
                Action::Arithmetic { operator: Operator::Multiply, .. }
            )),
            0
        );
    }
}
