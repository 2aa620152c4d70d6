//! Drops the checks that cannot fail: of indexes that a loop's bounds imply, of pointers that have
//! been used already, of overflow, and of the signs in a division.
//!
//! ```text
//!       r1 := 0                          r1 := 0
//! loop: check r1 in 0..99          loop: a[r1] := 7
//!       a[r1] := 7                       r1 := r1 + 1
//!       r1 := r1 + 1                     if r1 < 100 goto loop
//!       if r1 < 100 goto loop
//! ```
//!
//! Why it is sound: each register gets a range at the start of each block, and the ranges are
//! widened until no path into a block can leave them. They then hold on every run, and a check is
//! dropped only if all of its operand's range passes it. A check that stays narrows the range after
//! it, since a run that fails there goes no further. If the ranges do not settle, each block starts
//! by knowing nothing.

use std::collections::BTreeSet;

use super::facts::{self, Fact, Facts};
use crate::arithmetic::Operator;
use crate::ir::{Action, Block, BlockId, Body, Exit, Op, Operand, Optimised, Place};
use crate::jit::unit::{Context, Unit};

/// The analysis is given up after this many visits for each block.
const MOST_VISITS: usize = 32;
/// How often all blocks are visited again, to win back what widening has lost.
const NARROWINGS: usize = 2;

/// For each block, the facts at its start. None if it cannot be reached.
type Starts = Vec<Option<Vec<Fact>>>;

pub(crate) fn remove_redundant(context: Context<'_>, unit: &mut Unit) {
    let indexes = number_registers(&unit.body);
    let analysis = Analysis { context, unit, indexes: &indexes };
    let starts = match analysis.widened() {
        Some(starts) => (0..NARROWINGS).fold(starts, |starts, _| analysis.narrowed(starts)),
        None => vec![None; unit.body.blocks.len()],
    };
    unit.body.blocks =
        starts.into_iter().enumerate().map(|(id, start)| analysis.rewrite(id, start)).collect();
    unit.body.reorder(0);
}

/// Gives the registers that are used consecutive indexes.
fn number_registers(body: &Body) -> Vec<usize> {
    let mut used = BTreeSet::new();
    for block in &body.blocks {
        block.visit(|operand| {
            used.extend(if let Operand::Stack(register) = operand {
                Some(register as usize)
            } else {
                None
            })
        });
    }
    let mut indexes = vec![0; used.last().map_or(0, |last| last + 1)];
    used.into_iter().enumerate().for_each(|(index, register)| indexes[register] = index);
    indexes
}

struct Analysis<'a> {
    context: Context<'a>,
    unit: &'a Unit,
    indexes: &'a [usize],
}

impl Analysis<'_> {
    fn facts(&self, registers: Option<Vec<Fact>>) -> Facts<'_> {
        Facts::new(self.context.program.file.word(), self.indexes, registers)
    }

    /// Facts that hold, unless they take too long to settle.
    fn widened(&self) -> Option<Starts> {
        let blocks = &self.unit.body.blocks;
        let mut starts = vec![None; blocks.len()];
        starts[0] = Some(self.facts(None).registers);
        // The blocks are in reverse postorder, so taking the first lets inner loops settle early.
        let mut pending = BTreeSet::from([0]);
        for _ in 0..MOST_VISITS * blocks.len() {
            let Some(id) = pending.pop_first() else { return Some(starts) };
            for (target, arriving) in self.successors(id, starts[id].clone()) {
                let mut joined = join(arriving, &starts[target]);
                match &starts[target] {
                    Some(known) if *known == joined => continue,
                    Some(known) if target <= id => self.widen(&mut joined, known),
                    _ => {}
                }
                starts[target] = Some(joined);
                pending.insert(target);
            }
        }
        None
    }

    /// What follows from facts that hold, holds too, and is often tighter.
    fn narrowed(&self, before: Starts) -> Starts {
        let mut starts: Starts = vec![None; before.len()];
        starts[0].clone_from(&before[0]);
        let flow =
            |starts: &mut Starts, id: BlockId, start: Option<Vec<Fact>>, is_backward: bool| {
                let successors =
                    start.into_iter().flat_map(|start| self.successors(id, Some(start)));
                for (target, arriving) in
                    successors.filter(|&(target, _)| (target <= id) == is_backward)
                {
                    starts[target] = Some(join(arriving, &starts[target]));
                }
            };
        for (id, start) in before.into_iter().enumerate() {
            if self.unit.body.blocks[id].exit.targets().iter().any(|&target| target <= id) {
                flow(&mut starts, id, start, true);
            }
        }
        for id in 0..starts.len() {
            let start = starts[id].clone();
            flow(&mut starts, id, start, false);
        }
        starts
    }

    fn successors(&self, id: BlockId, start: Option<Vec<Fact>>) -> Vec<(BlockId, Vec<Fact>)> {
        let block = &self.unit.body.blocks[id];
        let mut facts = self.facts(start);
        block.ops.iter().for_each(|op| facts.apply(op, self.is_in_frame(op)));
        let Exit::Branch(test, targets) = block.exit else {
            return block
                .exit
                .targets()
                .iter()
                .map(|&target| (target, facts.registers.clone()))
                .collect();
        };
        let follow = |(target, test)| {
            let mut facts = facts.clone();
            facts.assume(test).then_some((target, facts.registers))
        };
        targets.into_iter().zip([test, test.negated()]).filter_map(follow).collect()
    }

    /// Pushes each bound that has moved far out, so that loops settle. The last integer is kept in
    /// reserve: a counter that is below some limit can then take a step without wrapping.
    fn widen(&self, facts: &mut [Fact], before: &[Fact]) {
        let word = self.context.program.file.word();
        for (fact, before) in facts.iter_mut().zip(before) {
            if fact.high > before.high {
                fact.high = fact.high.max(word.max() - 1);
            }
            if fact.low < before.low {
                fact.low = if fact.low >= 0 { 0 } else { fact.low.min(word.min() + 1) };
            }
        }
    }

    /// Whether the operation's place lies among a frame's variables, whatever its index.
    fn is_in_frame(&self, op: &Op) -> bool {
        let Some(place @ &Place { base: Operand::Address(variable), .. }) = op.action.place()
        else {
            return false;
        };
        let program = self.context.program;
        let last_word = program.procedures[self.unit.declared(variable).0].frame_bytes as i64
            - program.file.word().bytes() as i64;
        let start = i64::from(variable.displacement);
        place.reach().is_some_and(|(least, most)| start + least >= 0 && start + most <= last_word)
    }

    fn rewrite(&self, id: BlockId, start: Option<Vec<Fact>>) -> Block {
        let (block, mut facts) = (&self.unit.body.blocks[id], self.facts(start));
        let simplify = |op: &Op| {
            let is_in_frame = self.is_in_frame(op);
            let action = simplified(&op.action, &facts, is_in_frame);
            facts.apply(op, is_in_frame);
            Some(Op { action: action?, ..*op })
        };
        let ops = block.ops.iter().filter_map(simplify).collect();
        Block::new(
            ops,
            match block.exit {
                Exit::Branch(test, [then, _]) if !facts.clone().assume(test.negated()) => {
                    Exit::Jump(then)
                }
                Exit::Branch(test, [_, otherwise]) if !facts.clone().assume(test) => {
                    Exit::Jump(otherwise)
                }
                ref exit => exit.clone(),
            },
        )
    }
}

fn join(mut arriving: Vec<Fact>, known: &Option<Vec<Fact>>) -> Vec<Fact> {
    arriving
        .iter_mut()
        .zip(known.iter().flatten())
        .for_each(|(fact, &known)| *fact = fact.join(known));
    arriving
}

/// None if nothing is left of it.
fn simplified(action: &Action, facts: &Facts<'_>, is_in_frame: bool) -> Option<Action> {
    let mut action = action.clone();
    match action {
        Action::CheckIndex { index, low, high }
            if low <= facts.of(index).low && facts.of(index).high <= high =>
        {
            return None;
        }
        Action::Optimised(Optimised::Poll { stride }) if facts.of(stride).low > 0 => return None,
        Action::CheckPointer(pointer) if facts.of(pointer).is_not_zero => return None,
        Action::Load(place) | Action::Store(place, _) => {
            let is_pointer = !matches!(place.base, Operand::Address(_));
            if is_in_frame
                || (is_pointer && facts::is_near(&place) && facts.of(place.base).is_near_memory)
            {
                action.trust();
            }
        }
        Action::Arithmetic {
            operator: operator @ (Operator::Divide | Operator::Remainder),
            a,
            b,
            ..
        } if facts.of(a).low >= 0 && facts.of(b).low > 0 => {
            action = Action::Optimised(Optimised::Unsigned { operator, a, b });
        }
        Action::Arithmetic { operator, a, b, ref mut traps }
            if facts.exact(operator, a, b).is_some() =>
        {
            *traps = false
        }
        _ => {}
    }
    Some(action)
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
