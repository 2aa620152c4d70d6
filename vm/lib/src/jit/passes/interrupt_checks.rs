//! Lets an interrupt stop whatever could run for long: a loop, and a unit that makes calls.
//!
//! ```text
//!                                  loop: stop if interrupted
//! loop: r1 := r1 * r2                    r1 := r1 * r2
//!       if r1 # 0 goto loop              if r1 # 0 goto loop
//! ```
//!
//! A poll would slow a short loop, so a loop that is sure to end within seconds gets none. Only a
//! block of it that may take long gets one. Not every loop with a counter ends: `while i <= n do
//! i := i + 1` runs for ever if `n` is the largest integer. Such a loop keeps its poll, but `version`
//! gives it a copy without one, which runs if tests show that the counter reaches its limit.

use pl0_format::WordSize;

use super::induction::Rounds;
use crate::ir::{Action, BlockId, Body, Op, Optimised, Place, Site};
use crate::jit::edits;
use crate::jit::flow::{Flow, Loop};
use crate::jit::ssa::Definitions;
use crate::jit::unit::{Context, Unit};

/// In a loop with more operations, a poll costs nothing to speak of.
const LONGEST_UNPOLLED: usize = 40;
/// To copy or clear so many bytes takes longer than a poll.
const MANY_BYTES: usize = 256;

const ALWAYS: Optimised = Optimised::Poll { unless_it_ends: false };
const UNLESS_IT_ENDS: Optimised = Optimised::Poll { unless_it_ends: true };

pub(crate) fn add(context: Context<'_>, unit: &mut Unit) -> usize {
    let flow = edits::shape_loops(unit);
    let (body, definitions) = (&unit.body, Definitions::of(&unit.body));
    let start = context.program.procedures[unit.calls[0].procedure].instructions.start;
    let search = Search { context, unit, flow: &flow, depths: flow.depths(), definitions };
    let mut polls = Vec::new();
    for head in (0..body.blocks.len()).filter(|&id| flow.starts_cycle(id)) {
        let (blocks, needed) = match flow.loop_at(head) {
            Some(inside) => (inside.blocks.clone(), search.polls_of(&inside)),
            None => (vec![head], vec![(head, ALWAYS)]),
        };
        let site = site_within(body, &blocks).unwrap_or(Site { pc: start as u32, call: 0 });
        polls.extend(needed.into_iter().map(|(id, poll)| (id, poll, site)));
    }
    // With one call, a recursion soon ends or overflows the stack. With two it can take for ever.
    let second_call = body.ops().filter(|op| matches!(op.action, Action::Call { .. })).nth(1);
    polls.extend(second_call.map(|call| (0, ALWAYS, call.site)));
    let count = polls.len();
    for (id, poll, site) in polls {
        let block = &mut unit.body.blocks[id];
        block.ops.insert(block.phis().len(), Op { action: poll.into(), to: None, site });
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
    /// The polls that the loop needs, each with its block.
    fn polls_of(&self, inside: &Loop) -> Vec<(BlockId, Optimised)> {
        let head = inside.head();
        let work = self.ops_of_each_iteration(inside).filter(|op| !is_check(&op.action)).count();
        // Counting through all integers of 8 bytes takes years.
        if self.context.word() == WordSize::Eight || work > LONGEST_UNPOLLED {
            return vec![(head, ALWAYS)];
        }
        let slow = inside.blocks.iter().filter(|&&id| self.may_take_long(id, inside));
        let mut polls: Vec<_> = slow.map(|&id| (id, ALWAYS)).collect();
        let each_iteration_polls =
            polls.iter().any(|&(id, _)| self.flow.dominates(id, inside.latches[0]));
        if each_iteration_polls || self.is_sure_to_end(inside) {
            return polls;
        } else if !self.flow.is_innermost(inside) {
            // It gets no other version, so the poll at its head stays, and serves all its blocks.
            return vec![(head, ALWAYS)];
        }
        polls.push((head, UNLESS_IT_ENDS));
        polls
    }

    fn ops_of_each_iteration(&self, inside: &Loop) -> impl Iterator<Item = &Op> {
        let always = inside.blocks.iter().filter(|&&id| self.flow.dominates(id, inside.latches[0]));
        always.flat_map(|&id| &self.unit.body.blocks[id].ops)
    }

    /// Two short loops, one inside the other, can take for ever. So the way into the inner one counts.
    fn may_take_long(&self, id: BlockId, inside: &Loop) -> bool {
        let (block, depth) = (&self.unit.body.blocks[id], self.depths[inside.head()]);
        let enters_loop = block.exit.targets().iter().any(|&target| self.depths[target] > depth);
        self.depths[id] == depth && (enters_loop || block.ops.iter().any(|op| self.is_slow(op)))
    }

    fn is_slow(&self, op: &Op) -> bool {
        match op.action {
            Action::Call { .. } | Action::Service(_) => true,
            Action::Copy { bytes, .. } | Action::Clear(_, bytes) => bytes >= MANY_BYTES,
            Action::Optimised(Optimised::Enter) => {
                let procedure = self.unit.calls[op.site.call as usize].procedure;
                self.context.program.procedures[procedure].frame_bytes >= MANY_BYTES
            }
            _ => false,
        }
    }

    fn is_sure_to_end(&self, inside: &Loop) -> bool {
        let mut rounds = Rounds::new(self.context.word(), inside, &self.definitions);
        let counter = rounds.find_counter(&self.unit.body, self.flow);
        counter.is_some_and(|counter| counter.cannot_miss_its_limit(self.context.word()))
            || self.ops_of_each_iteration(inside).any(|op| self.will_fail(&op.action, &rounds))
    }

    /// A walk through memory ends at a check, unless it can step over all values that fail it.
    fn will_fail(&self, check: &Action, rounds: &Rounds<'_>) -> bool {
        let (moving, passing) = match *check {
            Action::CheckIndex { index, low, high } => {
                (index, i128::from(high) - i128::from(low) + 1)
            }
            Action::Optimised(Optimised::CheckAddress(Place { base, index: None, .. }, _)) => {
                (base, self.context.memory.len() as i128)
            }
            _ => return false,
        };
        let failing = (1 << (8 * self.context.word().bytes())) - passing;
        let step = rounds.step_of(moving).map_or(0, |step| self.context.word().wrap(step));
        (1..=failing).contains(&i128::from(step).abs())
    }
}

/// Most of these are gone by the time that the loop runs.
fn is_check(action: &Action) -> bool {
    matches!(
        action,
        Action::CheckIndex { .. }
            | Action::CheckPointer(_)
            | Action::Optimised(Optimised::CheckAddress(..))
    )
}

/// A place in the file that belongs to these blocks. What the passes have added has none.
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
    fn polls(statement: &str) -> [usize; 2] {
        let source = format!("var i, n, s, a[9]; procedure p; {statement}; p.");
        let is_poll = |action: &Action| matches!(action, Action::Optimised(Optimised::Poll { .. }));
        [count(&source, is_poll), count_in_hot_loops(&source, is_poll)]
    }

    #[test]
    fn a_loop_that_is_sure_to_end_has_no_poll() {
        assert_eq!(polls("for i := 1 to n do s := s + i"), [0, 0]);
        assert_eq!(polls("while i # n do i := i + 1"), [0, 0]);
        assert_eq!(polls("while i > 0 do begin s := s + i; i := i - 2 end"), [0, 0]);
        assert_eq!(polls("while a[i] # 0 do i := i + 2"), [0, 0]);
    }

    #[test]
    fn a_counter_that_may_miss_its_limit_is_tested_before_the_loop() {
        assert_eq!(polls("while i # 100 do i := i + 2"), [1, 0]);
        assert_eq!(polls("while i <= n do i := i + 1"), [1, 0]);
        assert_eq!(polls("while i > n do i := i - 2"), [1, 0]);
        assert_eq!(polls("while i < n do i := i + s"), [1, 0]);
    }

    #[test]
    fn any_other_loop_keeps_its_poll() {
        assert_eq!(polls("while i < n do s := s + i"), [1, 1]);
        assert_eq!(polls("while i < n do i := i - 1"), [1, 1]);
        assert_eq!(polls("while n # 0 do for i := 1 to n do s := s * i"), [1, 1]);
        assert_eq!(polls("while i < n do if 10 / s = 1 then i := i + 1"), [1, 1]);
    }
}
