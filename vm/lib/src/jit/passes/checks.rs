//! Drops the checks that cannot fail: of indexes that a loop's bounds imply, of pointers that have
//! been used already, of overflow, and of the signs in a division.

use std::collections::BTreeSet;

use super::facts::{self, Fact, Facts};
use crate::arithmetic::Operator;
use crate::ir::{Action, BlockId, Body, Exit, Op, Operand, Place};
use crate::jit::Optimised;
use crate::jit::unit::{Context, Unit};

/// How often a loop's head tries the next constant of the unit as a bound, before it gives that up.
const PATIENCE: u32 = 6;
/// The analysis is given up after this many visits for each block.
const MOST_VISITS: usize = 64;

pub(crate) fn remove_redundant(context: Context<'_>, unit: &mut Unit) {
    let indexes = number_registers(&mut unit.body);
    let analysis = Analysis { context, unit, indexes: &indexes };
    let starts = analysis.facts_at_starts().unwrap_or_else(|| vec![None; unit.body.blocks.len()]);
    let rewritten: Vec<Vec<Op>> =
        starts.into_iter().enumerate().map(|(id, start)| analysis.rewrite(id, start)).collect();
    unit.body.blocks.iter_mut().zip(rewritten).for_each(|(block, ops)| block.ops = ops);
}

/// Gives the registers that are used consecutive indexes.
fn number_registers(body: &mut Body) -> Vec<usize> {
    let mut used = BTreeSet::new();
    for block in &mut body.blocks {
        block.visit_mut(|operand| {
            used.extend(if let Operand::Stack(register) = *operand {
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

    /// None for a block that cannot be reached, and in all if the facts take too long to settle.
    fn facts_at_starts(&self) -> Option<Vec<Option<Vec<Fact>>>> {
        let blocks = &self.unit.body.blocks;
        let bounds = self.likely_bounds();
        let mut starts = vec![None; blocks.len()];
        let mut widenings = vec![0; blocks.len()];
        starts[0] = Some(self.facts(None).registers);
        // The blocks are in reverse postorder, so taking the first lets inner loops settle early.
        let mut pending = BTreeSet::from([0]);
        for _ in 0..MOST_VISITS * blocks.len() {
            let Some(id) = pending.pop_first() else { return Some(starts) };
            for (target, arriving) in self.successors(id, starts[id].clone()) {
                let mut joined = arriving;
                if let Some(known) = &starts[target] {
                    joined
                        .iter_mut()
                        .zip(known)
                        .for_each(|(fact, &known)| *fact = fact.join(known));
                    if joined == *known {
                        continue;
                    } else if target <= id {
                        widenings[target] += 1;
                        self.widen(
                            &mut joined,
                            known,
                            if widenings[target] > PATIENCE { &[] } else { &bounds },
                        );
                    }
                }
                starts[target] = Some(joined);
                pending.insert(target);
            }
        }
        None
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

    /// The constants that are compared with or assigned, as limits are, and their neighbours.
    fn likely_bounds(&self) -> Vec<i64> {
        let mut bounds = BTreeSet::from([0]);
        let word = self.context.program.file.word();
        let mut note = |operand| {
            if let Operand::Constant(value) = operand {
                bounds.extend([
                    value.saturating_sub(1).max(word.min()),
                    value,
                    value.saturating_add(1).min(word.max()),
                ]);
            }
        };
        for block in &self.unit.body.blocks {
            block
                .ops
                .iter()
                .filter(|op| matches!(op.action, Action::Move(_)))
                .for_each(|op| op.action.visit(&mut note));
            block.exit.visit(&mut note);
        }
        bounds.into_iter().collect()
    }

    /// Pushes each bound that has moved on to the next likely one, so that loops settle.
    fn widen(&self, facts: &mut [Fact], before: &[Fact], bounds: &[i64]) {
        let word = self.context.program.file.word();
        for (fact, before) in facts.iter_mut().zip(before) {
            if fact.high > before.high {
                let last_resorts = [word.max() - 1, word.max()];
                fact.high = *bounds
                    .iter()
                    .chain(&last_resorts)
                    .find(|&&bound| bound >= fact.high)
                    .unwrap_or(&word.max());
            }
            if fact.low < before.low {
                let last_resorts = [0, word.min() + 1, word.min()];
                fact.low = *bounds
                    .iter()
                    .rev()
                    .chain(&last_resorts)
                    .find(|&&bound| bound <= fact.low)
                    .unwrap_or(&word.min());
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

    fn rewrite(&self, id: BlockId, start: Option<Vec<Fact>>) -> Vec<Op> {
        let mut facts = self.facts(start);
        let simplify = |op: &Op| {
            let is_in_frame = self.is_in_frame(op);
            let action = simplified(&op.action, &facts, is_in_frame);
            facts.apply(op, is_in_frame);
            Some(Op { action: action?, ..*op })
        };
        self.unit.body.blocks[id].ops.iter().filter_map(simplify).collect()
    }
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
