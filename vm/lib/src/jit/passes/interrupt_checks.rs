//! Interrupt checks: they let Ctrl-C stop a loop, and a unit that makes calls. Both may run long.
//!
//! ```text
//!                                  loop: stop if interrupted
//! loop: r1 := r1 * r2                    r1 := r1 * r2
//!       if r1 # 0 goto loop              if r1 # 0 goto loop
//! ```
//!
//! A check would slow a short loop down. So a loop that surely ends within seconds gets none,
//! except in a block that may take long. Not every loop with a counter ends:
//! `while i <= n do i := i + 1` runs for ever if `n` is the largest integer. Such a loop keeps its
//! check. But `loop_versioning` adds a copy without one, which runs if tests show that the counter
//! reaches its limit.

use pl0_format::WordSize;

use super::induction::Iterations;
use crate::ir::{Action, BlockId, Body, LValue, Op, Optimised, Site};
use crate::jit::edits;
use crate::jit::flow::{Flow, Loop};
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};

/// In a loop with more operations than this, the cost of a check does not matter.
const LONGEST_UNCHECKED: usize = 40;
/// To copy or clear so many bytes takes longer than an interrupt check.
const MANY_BYTES: usize = 256;

const ALWAYS: Optimised = Optimised::CheckInterrupt { unless_it_ends: false };
const UNLESS_IT_ENDS: Optimised = Optimised::CheckInterrupt { unless_it_ends: true };

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::canonicalise_loops(unit);
    let (body, definitions) = (&unit.body, Definitions::of(&unit.body));
    let start = context.program.start_of(unit.procedure_of(0));
    let search = Search { context, unit, flow: &flow, depths: flow.depths(), definitions };
    let mut checks = Vec::new();
    for head in (0..body.blocks.len()).filter(|&id| flow.starts_cycle(id)) {
        let (blocks, needed) = match flow.loop_at(head) {
            Some(inside) => (inside.blocks.clone(), search.checks_of(&inside)),
            None => (vec![head], vec![(head, ALWAYS)]),
        };
        let site = site_within(body, &blocks).unwrap_or(Site { pc: start as u32, call: 0 });
        checks.extend(needed.into_iter().map(|(id, check)| (id, check, site)));
    }
    // With one call, a recursion soon ends or overflows the stack. With two it can take for ever.
    let second_call = body.ops().filter(|op| op.action.is_call()).nth(1);
    checks.extend(second_call.map(|call| (0, ALWAYS, call.site)));
    let count = checks.len();
    for (id, check, site) in checks {
        let block = &mut unit.body.blocks[id];
        block.ops.insert(block.phis().len(), Op { action: check.into(), to: None, site });
    }
    count
}

struct Search<'s> {
    context: Context<'s>,
    unit: &'s Unit,
    flow: &'s Flow,
    depths: Vec<usize>,
    definitions: Definitions,
}

impl Search<'_> {
    /// The checks that the loop needs, each with its block.
    fn checks_of(&self, inside: &Loop) -> Vec<(BlockId, Optimised)> {
        let head = inside.head();
        // Most checks are gone by the time that the loop runs, so they do not count as work.
        let work = self.ops_of_each_iteration(inside).filter(|op| !op.action.is_check()).count();
        // Counting through all integers of 8 bytes takes years.
        if self.context.word() == WordSize::Eight || work > LONGEST_UNCHECKED {
            return vec![(head, ALWAYS)];
        }
        let slow = inside.blocks.iter().filter(|&&id| self.may_take_long(id, inside));
        let mut checks: Vec<_> = slow.map(|&id| (id, ALWAYS)).collect();
        let each_iteration_checks =
            checks.iter().any(|&(id, _)| self.flow.dominates(id, inside.latch()));
        if each_iteration_checks || self.is_sure_to_end(inside) {
            return checks;
        } else if !self.flow.is_innermost(inside) {
            // It gets no other version, so the check at its head stays, and serves all its blocks.
            return vec![(head, ALWAYS)];
        }
        checks.push((head, UNLESS_IT_ENDS));
        checks
    }

    fn ops_of_each_iteration(&self, inside: &Loop) -> impl Iterator<Item = &Op> {
        let always = inside.blocks.iter().filter(|&&id| self.flow.dominates(id, inside.latch()));
        always.flat_map(|&id| &self.unit.body.blocks[id].ops)
    }

    /// Two nested short loops can take very long. So a block that enters an inner loop is slow.
    fn may_take_long(&self, id: BlockId, inside: &Loop) -> bool {
        let (block, depth) = (&self.unit.body.blocks[id], self.depths[inside.head()]);
        let enters_loop =
            block.terminator.targets().iter().any(|&target| self.depths[target] > depth);
        self.depths[id] == depth && (enters_loop || block.ops.iter().any(|op| self.is_slow(op)))
    }

    fn is_slow(&self, op: &Op) -> bool {
        match op.action {
            Action::Call { .. } | Action::Service(_) => true,
            Action::Copy { bytes, .. } | Action::Clear(_, bytes) => bytes >= MANY_BYTES,
            Action::Optimised(Optimised::Enter) => {
                let procedure = self.unit.procedure_of(op.site.call);
                self.context.program.procedures[procedure].frame_bytes >= MANY_BYTES
            }
            _ => false,
        }
    }

    fn is_sure_to_end(&self, inside: &Loop) -> bool {
        let mut iterations = Iterations::new(self.context.word(), inside, &self.definitions);
        let counter = iterations.find_counter(&self.unit.body, self.flow);
        counter.is_some_and(|counter| counter.cannot_miss_its_limit(self.context.word()))
            || self.ops_of_each_iteration(inside).any(|op| self.will_fail(&op.action, &iterations))
    }

    /// A walk through memory ends at a check, unless it can step over all values that fail it.
    fn will_fail(&self, check: &Action, iterations: &Iterations<'_>) -> bool {
        let (moving, passing) = match *check {
            Action::CheckIndex { index, low, high } => {
                (index, i128::from(high) - i128::from(low) + 1)
            }
            Action::Optimised(Optimised::CheckAddress(LValue { base, index: None, .. }, _)) => {
                (base, self.context.memory.len() as i128)
            }
            _ => return false,
        };
        let failing = (1 << (8 * self.context.word().bytes())) - passing;
        let step = iterations.step_of(moving).map_or(0, |step| self.context.word().wrap(step));
        (1..=failing).contains(&i128::from(step).abs())
    }
}

/// An instruction of the file that belongs to these blocks. Operations that a pass added have none.
fn site_within(body: &Body, ids: &[BlockId]) -> Option<Site> {
    let blocks = || ids.iter().map(|&id| &body.blocks[id]);
    let sites = blocks().flat_map(|block| &block.ops).map(|op| op.site).filter(|site| site.pc > 0);
    let starts =
        blocks().filter(|block| block.pc > 0).map(|block| Site { pc: block.pc as u32, call: 0 });
    sites.min_by_key(|site| (site.call, site.pc)).or(starts.max_by_key(|site| site.pc))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::{count, count_in_hot_loops};

    /// All of them, and those that remain where the loop usually runs.
    fn checks(statement: &str) -> [usize; 2] {
        let source = format!("var i, n, s, a[9]; procedure p; {statement}; p.");
        let is_check =
            |action: &Action| matches!(action, Action::Optimised(Optimised::CheckInterrupt { .. }));
        [count(&source, is_check), count_in_hot_loops(&source, is_check)]
    }

    #[test]
    fn a_loop_that_is_sure_to_end_has_no_check() {
        assert_eq!(checks("for i := 1 to n do s := s + i"), [0, 0]);
        assert_eq!(checks("while i # n do i := i + 1"), [0, 0]);
        assert_eq!(checks("while i > 0 do begin s := s + i; i := i - 2 end"), [0, 0]);
        assert_eq!(checks("while a[i] # 0 do i := i + 2"), [0, 0]);
    }

    #[test]
    fn a_counter_that_may_miss_its_limit_is_tested_before_the_loop() {
        assert_eq!(checks("while i # 100 do i := i + 2"), [1, 0]);
        assert_eq!(checks("while i <= n do i := i + 1"), [1, 0]);
        assert_eq!(checks("while i > n do i := i - 2"), [1, 0]);
        assert_eq!(checks("while i < n do i := i + s"), [1, 0]);
    }

    #[test]
    fn any_other_loop_keeps_its_check() {
        assert_eq!(checks("while i < n do s := s + i"), [1, 1]);
        assert_eq!(checks("while i < n do i := i - 1"), [1, 1]);
        assert_eq!(checks("while n # 0 do for i := 1 to n do s := s * i"), [1, 1]);
        assert_eq!(checks("while i < n do if 10 / s = 1 then i := i + 1"), [1, 1]);
    }
}
