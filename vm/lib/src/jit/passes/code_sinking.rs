//! Code sinking: moves a computation down to its uses, out of a loop or into one arm of a branch. A
//! counter's step goes to the end of the iteration, so its old and new value can share a register.
//!
//! ```text
//! loop: t2 := t1 - 1               loop: a[t1] := 7
//!       a[t1] := 7                       t2 := t1 - 1
//!       if t2 > 0 goto loop              if t2 > 0 goto loop
//! ```
//!
//! Why it is sound: the operation is pure, and its new block still dominates each of its uses.

use crate::ir::{BlockId, IrOperand, Op};
use crate::jit::flow::Flow;
use crate::jit::unit::{Context, Unit};

pub(super) fn run(_: Context<'_>, unit: &mut Unit) -> usize {
    let (flow, blocks) = (Flow::of(&unit.body), &mut unit.body.blocks);
    let mut heads = vec![None; blocks.len()];
    flow.loops().for_each(|each| each.blocks.iter().for_each(|&id| heads[id] = Some(each.head())));
    let mut uses = Uses { flow: &flow, blocks: vec![None; unit.temps.count()] };
    for phi in blocks.iter().flat_map(|block| block.phis()) {
        for &(from, input) in phi.action.phi_inputs().unwrap_or_default() {
            uses.note(input, from);
        }
    }
    let mut moved = 0;
    // Go backwards, so that all uses of a temp are in their final blocks before the temp is moved.
    for id in (0..blocks.len()).rev() {
        blocks[id].terminator.visit(|operand| uses.note(operand, id));
        for index in (blocks[id].phis().len()..blocks[id].ops.len()).rev() {
            let op = &blocks[id].ops[index];
            // It must not come to lie in a loop that it has not been in.
            let is_in_no_new_loop = |&to: &BlockId| heads[to].is_none_or(|head| head <= id);
            let mut upwards = std::iter::successors(uses.block_of(op), |&to| {
                (to > id).then(|| flow.immediate_dominator(to))
            });
            let to = if is_worth_moving(op) { upwards.find(is_in_no_new_loop) } else { None };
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

/// Moving an operation that reads two temps would keep two registers busy, and free only one.
fn is_worth_moving(op: &Op) -> bool {
    let mut temps = 0;
    op.action.visit(|operand| temps += usize::from(matches!(operand, IrOperand::Temp(_))));
    op.action.is_pure() && temps <= 1
}

struct Uses<'u> {
    flow: &'u Flow,
    /// For each temp, the nearest block that dominates all its uses so far.
    blocks: Vec<Option<BlockId>>,
}

impl Uses<'_> {
    fn note(&mut self, operand: IrOperand, id: BlockId) {
        if let IrOperand::Temp(temp) = operand {
            let shared = self.blocks[temp as usize].get_or_insert(id);
            while !self.flow.dominates(*shared, id) {
                *shared = self.flow.immediate_dominator(*shared);
            }
        }
    }

    fn block_of(&self, op: &Op) -> Option<BlockId> {
        let Some(IrOperand::Temp(temp)) = op.to else { return None };
        self.blocks[temp as usize]
    }
}

#[cfg(test)]
mod tests {
    use crate::arithmetic::Operator;
    use crate::ir::Action;
    use crate::jit::passes::testing::count_in_hot_loops;

    #[test]
    fn what_only_the_last_iteration_needs_is_computed_after_the_loop() {
        let source = "procedure p(n); var m; begin repeat m := n * 7; n := n / 2 until n < 9; !m end; p(99).";
        let multiplies = |action: &Action| {
            matches!(action, Action::Arithmetic { operator: Operator::Multiply, .. })
        };
        assert_eq!(count_in_hot_loops(source, multiplies), 0);
    }
}
