//! Hoists checks out of inner loops. A loop gets a copy that runs if its indexes start in bounds and
//! its limits keep them there. Otherwise the loop runs as it was.
//!
//! ```text
//!                                        if r1 < 0 or r1 > 99 or r2 > 100 goto loop
//!                                  copy: the same loop, from which `checks` drops the check
//! loop: check r1 in 0..99          loop: check r1 in 0..99
//!       a[r1] := 7                       a[r1] := 7
//!       r1 := r1 + 1                     r1 := r1 + 1
//!       if r1 < r2 goto loop             if r1 < r2 goto loop
//! ```
//!
//! Why it is sound: this pass removes nothing. The copy is the same code and the tests only choose
//! between the two, so a bad guess at the tests costs time at worst. It is `checks` that proves what
//! the tests imply.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Block, BlockId, Body, Exit, Op, Operand, Test};
use crate::jit::loops::Loops;

/// The most operations worth copying.
const LARGEST_LOOP: usize = 80;

pub(crate) fn copy_loops(body: &mut Body, largest_integer: i64) {
    let loops = Loops::of(body);
    let all: Vec<_> =
        (0..body.blocks.len()).filter_map(|head| Some((head, loops.blocks(head)?))).collect();
    let heads: FxHashSet<BlockId> = all.iter().map(|&(head, _)| head).collect();
    let mut entrances = FxHashMap::default();
    for (head, inside) in all
        .iter()
        .filter(|(head, inside)| inside.iter().all(|id| id == head || !heads.contains(id)))
    {
        let tests = Inner { body, inside }.tests_at_entry(largest_integer);
        if !tests.is_empty() {
            let first_new = body.blocks.len();
            let entrance = add_copy(body, *head, inside, &tests);
            entrances.insert(*head, (entrance, inside, first_new..body.blocks.len()));
        }
    }
    for (id, block) in body.blocks.iter_mut().enumerate() {
        for target in block.exit.targets_mut() {
            let from_outside = entrances
                .get(target)
                .filter(|(_, inside, new)| !inside.contains(&id) && !new.contains(&id));
            *target = from_outside.map_or(*target, |&(entrance, ..)| entrance);
        }
    }
    body.reorder(0);
}

/// Appends a copy of the loop, and the tests that choose between the two. Gives the first test's
/// block.
fn add_copy(
    body: &mut Body,
    head: BlockId,
    inside: &FxHashSet<BlockId>,
    tests: &[Test],
) -> BlockId {
    let copies: FxHashMap<BlockId, BlockId> =
        inside.iter().copied().zip(body.blocks.len()..).collect();
    for &id in inside {
        let mut block = body.blocks[id].clone();
        block
            .exit
            .targets_mut()
            .iter_mut()
            .for_each(|target| *target = copies.get(target).copied().unwrap_or(*target));
        body.blocks.push(block);
    }
    tests.iter().fold(copies[&head], |next, &test| {
        body.blocks.push(Block::new(Vec::new(), Exit::Branch(test, [next, head])));
        body.blocks.len() - 1
    })
}

/// A loop with none inside it.
struct Inner<'b> {
    body: &'b Body,
    inside: &'b FxHashSet<BlockId>,
}

impl Inner<'_> {
    fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.inside.iter().map(|&id| &self.body.blocks[id])
    }

    fn ops(&self) -> impl Iterator<Item = &Op> {
        self.blocks().flat_map(|block| &block.ops)
    }

    fn is_invariant(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Stack(_) | Operand::Constant(_))
            && self.ops().all(|op| op.to != Some(operand))
    }

    fn tests_at_entry(&self, largest_integer: i64) -> Vec<Test> {
        if self.ops().count() > LARGEST_LOOP {
            return Vec::new();
        }
        let (mut tests, mut ranges) = (Vec::new(), BTreeMap::new());
        for block in self.blocks() {
            for (position, op) in block.ops.iter().enumerate() {
                match op.action {
                    Action::CheckPointer(pointer) if self.is_invariant(pointer) => {
                        tests.push(Test {
                            relation: Relation::NotEqual,
                            a: pointer,
                            b: Operand::Constant(0),
                        });
                    }
                    Action::CheckIndex { index, low, high } => {
                        let (register, offset) = origin(&block.ops[..position], index);
                        let needs = self.needs(
                            register,
                            low.saturating_sub(offset),
                            high.saturating_sub(offset),
                        );
                        for (operand, low, high) in needs.unwrap_or_default() {
                            let Operand::Stack(register) = operand else { continue };
                            let range = ranges
                                .entry(register)
                                .or_insert((-largest_integer, largest_integer));
                            *range = (
                                low.clamp(range.0, largest_integer),
                                high.clamp(-largest_integer, range.1),
                            );
                        }
                    }
                    _ => {}
                }
            }
        }
        for (register, (low, high)) in ranges {
            let bounds = [(Relation::GreaterEqual, low), (Relation::LessEqual, high)].into_iter();
            let needed = bounds.filter(|(_, bound)| bound.abs() < largest_integer);
            tests.extend(needed.map(|(relation, bound)| Test {
                relation,
                a: Operand::Stack(register),
                b: Operand::Constant(bound),
            }));
        }
        tests
    }

    /// The ranges that operands must start in, for `index` to stay between `low` and `high`.
    fn needs(&self, index: Operand, low: i64, high: i64) -> Option<Vec<(Operand, i64, i64)>> {
        let mut needs = vec![(index, low, high)];
        if self.is_invariant(index) {
            return Some(needs);
        }
        let mut steps = self.ops().filter(|op| op.to == Some(index));
        let (Some(step), None) = (steps.next(), steps.next()) else { return None };
        let Action::Arithmetic { operator, a, b: stride, .. } = step.action else { return None };
        if a != index || !self.is_invariant(stride) {
            return None;
        }
        needs.push((stride, 1, high.saturating_sub(low)));
        let limit = |block: &Block| {
            let (Test { relation, a, b: limit }, next) = self.test_to_go_on(block)?;
            // `for` tests before its step, and `while` after it.
            let steps_after =
                self.body.blocks[next].ops.first().is_some_and(|op| op.to == Some(index));
            let slack = i64::from(matches!(relation, Relation::Less | Relation::Greater))
                - i64::from(steps_after);
            match (operator, relation) {
                _ if a != index || !self.is_invariant(limit) => None,
                (Operator::Add, Relation::Less | Relation::LessEqual) => {
                    Some((limit, i64::MIN, high.saturating_add(slack)))
                }
                (Operator::Subtract, Relation::Greater | Relation::GreaterEqual) => {
                    Some((limit, low.saturating_sub(slack), i64::MAX))
                }
                _ => None,
            }
        };
        needs.push(self.blocks().find_map(limit)?);
        Some(needs)
    }

    /// If the block can leave the loop: the test under which it does not, and where it goes then.
    fn test_to_go_on(&self, block: &Block) -> Option<(Test, BlockId)> {
        let Exit::Branch(test, [then, otherwise]) = block.exit else { return None };
        match [then, otherwise].map(|target| self.inside.contains(&target)) {
            [true, false] => Some((test, then)),
            [false, true] => Some((test.negated(), otherwise)),
            _ => None,
        }
    }
}

/// An index as an operand plus a constant, given the operations before it in its block.
fn origin(before: &[Op], index: Operand) -> (Operand, i64) {
    let definition =
        before.iter().rfind(|op| matches!(index, Operand::Temp(_)) && op.to == Some(index));
    match definition.map(|op| &op.action) {
        Some(&Action::Arithmetic {
            operator: Operator::Add,
            a,
            b: Operand::Constant(offset),
            ..
        }) => (a, offset),
        Some(&Action::Arithmetic {
            operator: Operator::Subtract,
            a,
            b: Operand::Constant(offset),
            ..
        }) => (a, offset.saturating_neg()),
        _ => (index, 0),
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::Action;
    use crate::jit::passes::testing::count;

    #[test]
    fn the_copy_of_a_loop_has_no_checks() {
        for statement in [
            "for i := 1 to n do m[row][i - 1] := i",
            "while i < n do begin m[row][i] := 1; i := i + row end",
        ] {
            let source = format!("var m[9][9]; procedure p(row, n); var i; {statement}; p(1, 2).");
            let stores = count(&source, |action| action.place().is_some());
            let checks = count(&source, |action| matches!(action, Action::CheckIndex { .. }));
            assert!(
                stores >= 2 && checks <= stores,
                "{statement}: {stores} stores, {checks} checks"
            );
        }
    }
}
