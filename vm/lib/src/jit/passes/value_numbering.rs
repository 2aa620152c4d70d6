//! Computes nothing twice: no sum, no check, and no load of a word that cannot have changed. On the
//! way it folds constants, and applies the rules of `algebra`.
//!
//! ```text
//! check t1 is not nil              check t1 is not nil
//! t2 := [t1 + 4]                   t2 := [t1 + 4]
//! [t1] := t2                       [t1] := t2
//! check t1 is not nil
//! t3 := [t1 + 4]
//! t4 := t3 * 1
//! ```
//!
//! Why it is sound: an operation is replaced only by an equal one in a block that dominates it, and
//! which has therefore run without failing. A word stays known only until something may write it,
//! as `aliases` tells: on any path, and in any round of a loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::Algebra;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, BlockId, Exit, Op, Operand, Optimised, Place, Site, Test};
use crate::jit::aliases::{Aliases, is_write};
use crate::jit::flow::Flow;
use crate::jit::ssa::{Definitions, Replacements};
use crate::jit::unit::{Context, Unit};
use crate::memory::SLACK;

/// The words of memory whose values are at hand. The oldest are forgotten first.
type Known = Vec<(Place, Operand)>;
const MOST_KNOWN: usize = 32;

pub(crate) fn number(context: Context<'_>, unit: &mut Unit) -> usize {
    unit.body.tidy();
    let (flow, aliases, size) =
        (Flow::of(&unit.body), Aliases::of(context, unit), unit.body.size());
    let quotients = unit.body.ops().filter_map(|op| match op.action {
        Action::Arithmetic {
            operator: Operator::Divide,
            a,
            b: b @ Operand::Temp(_),
            traps: false,
        } => Some((a, b)),
        _ => None,
    });
    let mut numbering = Numbering {
        context,
        unit,
        flow: &flow,
        aliases: &aliases,
        quotients: quotients.collect(),
        definitions: Definitions::default(),
        replacements: Replacements::default(),
        done: FxHashMap::default(),
        known_at_ends: Vec::new(),
        known: Known::new(),
        ops: Vec::new(),
    };
    let blocks: Vec<_> = (0..unit.body.blocks.len()).map(|id| numbering.block(id)).collect();
    let replacements = numbering.replacements;
    unit.body.blocks.iter_mut().zip(blocks).for_each(|(block, new)| (block.ops, block.exit) = new);
    replacements.apply(&mut unit.body);
    unit.body.tidy();
    size.saturating_sub(unit.body.size())
}

struct Numbering<'n> {
    context: Context<'n>,
    unit: &'n Unit,
    flow: &'n Flow,
    aliases: &'n Aliases<'n>,
    /// The operands of each division by a variable.
    quotients: FxHashSet<(Operand, Operand)>,
    definitions: Definitions,
    replacements: Replacements,
    /// Where each action was last done, and its result.
    done: FxHashMap<Action, (BlockId, Option<Operand>)>,
    known_at_ends: Vec<Known>,
    /// These two are about the block that comes after those ends.
    known: Known,
    ops: Vec<Op>,
}

impl Numbering<'_> {
    fn id(&self) -> BlockId {
        self.known_at_ends.len()
    }

    fn algebra(&self) -> Algebra<'_> {
        Algebra { word: self.context.word(), definitions: &self.definitions }
    }

    fn block(&mut self, id: BlockId) -> (Vec<Op>, Exit) {
        let block = &self.unit.body.blocks[id];
        self.known = self.known_at_start(id);
        block.ops.iter().for_each(|op| self.op(op.clone()));
        let mut exit = block.exit.clone();
        exit.visit_mut(|operand| *operand = self.replacements.of(*operand));
        if let Exit::Branch(test, [then, otherwise]) = exit {
            exit = match self.algebra().test(test) {
                Ok(test) => Exit::Branch(self.test_low_bits(test), [then, otherwise]),
                Err(holds) => Exit::Jump(if holds { then } else { otherwise }),
            };
        }
        self.known_at_ends.push(std::mem::take(&mut self.known));
        (std::mem::take(&mut self.ops), exit)
    }

    fn known_at_start(&self, id: BlockId) -> Known {
        let mut ends =
            self.flow.predecessors(id).iter().filter_map(|&from| self.known_at_ends.get(from));
        let mut known = ends.next().cloned().unwrap_or_default();
        ends.for_each(|end| known.retain(|word| end.contains(word)));
        if self.flow.starts_cycle(id) && !known.is_empty() {
            let Some(inside) = self.flow.loop_at(id) else { return Known::new() };
            for op in inside
                .blocks
                .iter()
                .flat_map(|&id| &self.unit.body.blocks[id].ops)
                .filter(|op| is_write(op))
            {
                known.retain(|&(place, _)| !self.aliases.is_changed_by(op, place));
            }
        }
        known
    }

    fn op(&mut self, mut op: Op) {
        op.action.visit_mut(|operand| *operand = self.replacements.of(*operand));
        op.action = self.algebra().simplify(op.action);
        op.action = self.cheaper(op.action, op.site);
        if self.cannot_fail(&op.action) {
            return;
        }
        let earlier = match op.action {
            Action::Move(value) => Some(Some(value)),
            Action::Optimised(Optimised::SafeLoad(place, _)) => {
                self.known.iter().find(|(known, _)| *known == place).map(|&(_, value)| Some(value))
            }
            ref action => key_of(action).and_then(|key| self.look_up(&key)),
        };
        match (earlier, op.to) {
            (Some(Some(value)), Some(to)) => self.replacements.add(to, value),
            (Some(_), None) => {}
            _ => self.keep(op),
        }
    }

    fn look_up(&self, key: &Action) -> Option<Option<Operand>> {
        let &(id, result) = self.done.get(key)?;
        self.flow.dominates(id, self.id()).then_some(result)
    }

    fn keep(&mut self, op: Op) {
        if let Some(key) = key_of(&op.action) {
            self.done.insert(key, (self.id(), op.to));
        }
        if is_write(&op) {
            self.known.retain(|&(place, _)| !self.aliases.is_changed_by(&op, place));
        }
        match (&op.action, op.to) {
            (&Action::Optimised(Optimised::SafeLoad(place, _)), Some(value))
            | (&Action::Optimised(Optimised::SafeStore(place, value)), _) => {
                self.known.drain(..self.known.len().saturating_sub(MOST_KNOWN));
                self.known.push((place, value));
            }
            _ => {}
        }
        self.definitions.note(self.id(), &op);
        self.ops.push(op);
    }

    fn compute(&mut self, action: Action, site: Site) -> Operand {
        let temp = self.unit.temps.fresh();
        self.op(Op { action, to: Some(temp), site });
        self.replacements.of(temp)
    }

    /// The rules that need further operations.
    fn cheaper(&mut self, action: Action, site: Site) -> Action {
        match action {
            Action::Arithmetic { operator: Operator::Remainder, a, b, .. }
                if self.quotients.contains(&(a, b)) =>
            {
                let quotient = self.compute(Action::wrapping(Operator::Divide, a, b), site);
                let product = self.compute(Action::wrapping(Operator::Multiply, quotient, b), site);
                Action::wrapping(Operator::Subtract, a, product)
            }
            Action::Compare(test) => Action::Compare(self.test_low_bits(test)),
            other => other,
        }
    }

    /// Whether a remainder by a power of two is 0 does not depend on its sign.
    fn test_low_bits(&mut self, test: Test) -> Test {
        if let Test {
            relation: Relation::Equal | Relation::NotEqual, b: Operand::Constant(0), ..
        } = test
            && let Some(&Action::Arithmetic {
                operator: Operator::Remainder,
                a,
                b: Operand::Constant(divisor @ 1..),
                ..
            }) = self.definitions.action(test.a)
            && divisor.count_ones() == 1
        {
            let low_bits = Action::wrapping(Operator::And, a, Operand::Constant(divisor - 1));
            return Test { a: self.compute(low_bits, Site::default()), ..test };
        }
        test
    }

    fn cannot_fail(&self, check: &Action) -> bool {
        let is_in_frame = |place, bytes| self.unit.is_in_frame(self.context.program, place, bytes);
        match *check {
            Action::CheckIndex { index: Operand::Constant(index), low, high } => {
                (low..=high).contains(&index)
            }
            Action::Optimised(Optimised::CheckAddress(place, bytes)) => is_in_frame(place, bytes),
            Action::CheckPointer(pointer) => {
                let place = match self.definitions.action(pointer) {
                    Some(&Action::AddressOf(place)) => place,
                    _ => Place::at(pointer),
                };
                let is_checked = || {
                    key_of(&Optimised::CheckAddress(place, 1).into())
                        .and_then(|key| self.look_up(&key))
                };
                is_in_frame(place, 1) || is_checked().is_some()
            }
            _ => false,
        }
    }
}

/// What it has in common with the actions that make it needless. None if it must always be done.
fn key_of(action: &Action) -> Option<Action> {
    match *action {
        // One check serves all fields. Only a stray pointer can then reach past the program's
        // memory, and no further than its slack.
        Action::Optimised(Optimised::CheckAddress(place, bytes))
            if place.index.is_none()
                && place.offset >= 0
                && place.offset as usize + bytes < SLACK =>
        {
            Some(Optimised::CheckAddress(Place::at(place.base), 0).into())
        }
        Action::Arithmetic { .. }
        | Action::CheckIndex { .. }
        | Action::CheckPointer(_)
        | Action::Optimised(Optimised::CheckAddress(..) | Optimised::Unsigned { .. }) => {
            Some(action.clone())
        }
        _ => action.is_pure().then(|| action.clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    const NODE: &str =
        "type link = ^node; node = record a, b: integer; next: link end; var n: link;";

    #[test]
    fn one_check_serves_all_fields() {
        let source = format!("{NODE} procedure p(q: link); q.a := q.a + q.b; p(n).");
        let is_check = |action: &Action| {
            matches!(
                action,
                Action::CheckPointer(_) | Action::Optimised(Optimised::CheckAddress(..))
            )
        };
        assert_eq!(count(&source, is_check), 2);
    }

    #[test]
    fn a_word_is_loaded_again_only_if_a_store_may_have_changed_it() {
        let loads = |store: &str| {
            let source = format!(
                "{NODE} procedure p(q, r: link); begin !q.a; {store} := 1; !q.a end; p(n, n)."
            );
            count(&source, |action| action.source().is_some())
        };
        assert_eq!(["q.a", "q.b", "r.b"].map(loads), [1, 1, 2]);
    }
}
