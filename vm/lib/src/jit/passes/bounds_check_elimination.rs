//! Bounds-check elimination. It drops the checks that cannot fail: of indexes that a loop's bounds
//! imply, of pointers that have been tested, of overflow, and of the signs in a division.
//!
//! ```text
//! loop: t1 := phi(0, t2)           loop: t1 := phi(0, t2)
//!       check t1 in 0..99                a[t1] := 7
//!       a[t1] := 7                       t2 := t1 + 1
//!       t2 := t1 + 1                     if t2 < 100 goto loop
//!       if t2 < 100 goto loop
//! ```
//!
//! Why it is sound: a walk down the dominator tree gives each temp a range. The walk must guess
//! what arrives over each back edge. The guesses are widened until a walk confirms them all, and
//! then they hold on every run. A check is dropped only if its operand's whole range passes it.

use super::ranges::{Range, Ranges};
use crate::ir::{Action, BlockId, Body, IrOperand, Optimised, Terminator, Test};
use crate::jit::flow::Flow;
use crate::jit::unit::{Context, Unit};

/// If the guesses have not settled after this many walks, nothing is dropped.
const MOST_WALKS: usize = 24;
/// Further walks win back what widening has lost.
const NARROWINGS: usize = 2;

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let (flow, temps) = (Flow::of(&unit.body), unit.temps.count());
    let mut guess = Arrivals::none(&unit.body, temps);
    let mut walker = Walker {
        order: flow.preorder(),
        flow,
        ranges: Ranges::new(context.word(), temps),
        body: &mut unit.body,
        changes: None,
    };
    if walker.body.has_cycle() {
        let mut is_confirmed = false;
        for _ in 0..MOST_WALKS {
            let found = walker.walk(&guess);
            is_confirmed = !guess.widen(&found, walker.ranges.anything());
            if is_confirmed {
                break;
            }
        }
        if !is_confirmed {
            return 0;
        }
        for _ in 0..NARROWINGS {
            guess = walker.walk(&guess);
        }
    }
    walker.changes = Some(0);
    walker.walk(&guess);
    let changes = walker.changes.unwrap_or(0);
    unit.body.simplify_cfg();
    changes
}

/// What some of the edges bring: which blocks they reach, and what they give to each phi.
struct Arrivals {
    is_reached: Vec<bool>,
    phis: Vec<Option<Range>>,
}

impl Arrivals {
    fn none(body: &Body, temps: usize) -> Self {
        Self { is_reached: vec![false; body.blocks.len()], phis: vec![None; temps] }
    }

    /// Widening: adds what a walk has found to the guess, and returns whether the guess has grown.
    /// A bound that has moved is pushed far out, so that few walks are needed. It stops just before
    /// the last integer: a counter below some limit can then take a step without wrapping.
    fn widen(&mut self, found: &Self, anything: Range) -> bool {
        let mut has_grown = false;
        for (guess, &found) in self.is_reached.iter_mut().zip(&found.is_reached) {
            has_grown |= found && !*guess;
            *guess |= found;
        }
        for (guess, found) in self.phis.iter_mut().zip(&found.phis) {
            let Some(found) = *found else { continue };
            let before = guess.unwrap_or(found);
            let mut wider = before.join(found);
            if wider.high > before.high {
                wider.high = wider.high.max(anything.high - 1);
            }
            if wider.low < before.low {
                wider.low = if wider.low >= 0 { 0 } else { wider.low.min(anything.low + 1) };
            }
            has_grown |= *guess != Some(wider);
            *guess = Some(wider);
        }
        has_grown
    }
}

struct Walker<'w> {
    body: &'w mut Body,
    flow: Flow,
    order: Vec<BlockId>,
    ranges: Ranges,
    /// Only the last walk changes the code, and counts that.
    changes: Option<usize>,
}

impl Walker<'_> {
    /// Assumes that `guess` is right, and returns what then arrives over the back edges.
    fn walk(&mut self, guess: &Arrivals) -> Arrivals {
        let mut onward = Arrivals::none(self.body, guess.phis.len());
        let mut back = Arrivals::none(self.body, guess.phis.len());
        onward.is_reached[0] = true;
        let mut marks = vec![0; self.order.len()];
        for index in 0..self.order.len() {
            let id = self.order[index];
            self.ranges.back_to(marks[self.flow.immediate_dominator(id)]);
            if onward.is_reached[id] || guess.is_reached[id] {
                self.start(id, [&onward, guess]);
                self.go_through(id);
                self.leave(id, &mut onward, &mut back);
            }
            marks[id] = self.ranges.mark();
        }
        back
    }

    fn start(&mut self, id: BlockId, arrivals: [&Arrivals; 2]) {
        if let &[from] = self.flow.predecessors(id)
            && let Some(test) = self.test_on_edge(from, id)
        {
            self.ranges.assume(test);
        }
        for phi in self.body.blocks[id].phis() {
            let Some(to @ IrOperand::Temp(temp)) = phi.to else { continue };
            let range =
                arrivals.iter().filter_map(|each| each.phis[temp as usize]).reduce(Range::join);
            self.ranges.set(to, range.unwrap_or(self.ranges.anything()));
        }
    }

    fn test_on_edge(&self, from: BlockId, to: BlockId) -> Option<Test> {
        match self.body.blocks[from].terminator {
            Terminator::Branch(test, [then, otherwise]) if then != otherwise => {
                Some(if to == then { test } else { test.negated() })
            }
            _ => None,
        }
    }

    fn go_through(&mut self, id: BlockId) {
        let (block, ranges) = (&mut self.body.blocks[id], &mut self.ranges);
        block.ops.retain_mut(|op| {
            if op.action.phi_inputs().is_some() {
                return true;
            }
            let Some(changes) = &mut self.changes else {
                ranges.apply(op);
                return true;
            };
            let simpler = simplified(&op.action, ranges);
            ranges.apply(op);
            *changes += usize::from(simpler.as_ref() != Some(&op.action));
            let Some(simpler) = simpler else { return false };
            op.action = simpler;
            true
        });
        if let (Some(changes), Terminator::Branch(test, targets)) =
            (&mut self.changes, &mut block.terminator)
            && let Some(holds) = ranges.decide(*test)
        {
            *targets = [targets[usize::from(!holds)]; 2];
            *changes += 1;
        }
    }

    fn leave(&mut self, id: BlockId, onward: &mut Arrivals, back: &mut Arrivals) {
        let always = Test::is_not_zero(IrOperand::Constant(1));
        for &target in self.body.blocks[id].terminator.targets() {
            let arrivals = if target > id { &mut *onward } else { &mut *back };
            let test = self.test_on_edge(id, target).unwrap_or(always);
            self.ranges.supposing(test, |ranges| {
                arrivals.is_reached[target] = true;
                for phi in self.body.blocks[target].phis() {
                    if let (Some(IrOperand::Temp(temp)), Some(input)) = (phi.to, phi.input_from(id))
                    {
                        let (range, known) = (ranges.of(input), &mut arrivals.phis[temp as usize]);
                        *known = Some(known.map_or(range, |known| known.join(range)));
                    }
                }
            });
        }
    }
}

/// A simpler form of the action. None if it can be dropped.
fn simplified(action: &Action, ranges: &mut Ranges) -> Option<Action> {
    let truth = |holds: bool| Action::Move(IrOperand::Constant(holds.into()));
    Some(match *action {
        Action::CheckIndex { index, low, high }
            if low <= ranges.of(index).low && ranges.of(index).high <= high =>
        {
            return None;
        }
        Action::CheckPointer(pointer) if ranges.of(pointer).is_not_zero => return None,
        Action::Arithmetic { operator, a, b, .. }
            if operator.divides() && ranges.of(a).low >= 0 && ranges.of(b).low > 0 =>
        {
            Optimised::Unsigned { operator, a, b }.into()
        }
        Action::Arithmetic { operator, a, b, traps: true }
            if ranges.exact(operator, a, b).is_some() =>
        {
            Action::wrapping(operator, a, b)
        }
        Action::Compare(test) if let Some(holds) = ranges.decide(test) => truth(holds),
        Action::Optimised(Optimised::Select(test, choices))
            if let Some(holds) = ranges.decide(test) =>
        {
            Action::Move(choices[usize::from(!holds)])
        }
        Action::Optimised(Optimised::AtMost(a, b))
            if ranges.of(a).low >= 0
                && (ranges.of(a).high <= ranges.of(b).low || ranges.of(b).high < 0) =>
        {
            truth(true)
        }
        _ => action.clone(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    fn index_checks(statement: &str) -> usize {
        let source = format!("var a[100]; procedure p(n); var i; {statement}; p(1).");
        count(&source, |action| matches!(action, Action::CheckIndex { .. }))
    }

    #[test]
    fn a_loops_bounds_imply_its_checks() {
        assert_eq!(index_checks("for i := 1 to 99 do a[i] := a[i - 1]"), 0);
        assert_eq!(index_checks("while i < 100 do begin a[i] := n; i := i + 1 end"), 0);
    }

    #[test]
    fn a_check_that_can_fail_stays_once() {
        assert_eq!(index_checks("for i := 0 to 100 do a[i] := a[i] + 1"), 1);
        assert_eq!(index_checks("a[n] := a[n] + 1"), 1);
    }
}
