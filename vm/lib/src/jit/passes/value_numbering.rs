//! Value numbering, based on dominators. Nothing is computed twice: no sum, no check, and no load
//! of a word that cannot have changed. The pass also folds constants, by the rules in `algebra`.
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
//! as `aliases` tells: on any path, and in any iteration of a loop.

use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::Algebra;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, BlockId, IrOperand, LValue, Op, Optimised, Site, Terminator, Test};
use crate::jit::aliases::{Aliases, is_write};
use crate::jit::flow::Flow;
use crate::jit::ssa::{Definitions, Replacements};
use crate::jit::unit::{Context, Unit};
use crate::memory::SLACK;

/// The words of memory whose values are available. The oldest are forgotten first.
type Known = Vec<(LValue, IrOperand)>;
const MOST_KNOWN: usize = 32;

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    unit.body.simplify_cfg();
    let flow = Flow::of(&unit.body);
    let aliases = Aliases::of(context, unit);
    let size = unit.body.size();
    let quotients = unit.body.ops().filter_map(|op| {
        let Action::Arithmetic { operator, a, b, traps: false } = op.action else { return None };
        (operator == Operator::Divide && matches!(b, IrOperand::Temp(_))).then_some((a, b))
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
    for (block, (ops, terminator)) in unit.body.blocks.iter_mut().zip(blocks) {
        block.ops = ops;
        block.terminator = terminator;
    }
    replacements.apply(&mut unit.body);
    unit.body.simplify_cfg();
    size.saturating_sub(unit.body.size())
}

struct Numbering<'n> {
    context: Context<'n>,
    unit: &'n Unit,
    flow: &'n Flow,
    aliases: &'n Aliases<'n>,
    /// The operands of each division by a variable.
    quotients: FxHashSet<(IrOperand, IrOperand)>,
    definitions: Definitions,
    replacements: Replacements,
    /// Where each action was last done, and its result.
    done: FxHashMap<Action, (BlockId, Option<IrOperand>)>,
    known_at_ends: Vec<Known>,
    /// The known words and the new operations of the current block.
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

    fn block(&mut self, id: BlockId) -> (Vec<Op>, Terminator) {
        let block = &self.unit.body.blocks[id];
        self.known = self.known_at_start(id);
        block.ops.iter().for_each(|op| self.op(op.clone()));
        let mut terminator = block.terminator.clone();
        terminator.visit_mut(|operand| *operand = self.replacements.of(*operand));
        if let Terminator::Branch(test, [then, otherwise]) = terminator {
            terminator = match self.algebra().test(test) {
                Ok(test) => Terminator::Branch(self.test_low_bits(test), [then, otherwise]),
                Err(holds) => Terminator::Jump(if holds { then } else { otherwise }),
            };
        }
        self.known_at_ends.push(std::mem::take(&mut self.known));
        (std::mem::take(&mut self.ops), terminator)
    }

    fn known_at_start(&self, id: BlockId) -> Known {
        let mut ends =
            self.flow.predecessors(id).iter().filter_map(|&from| self.known_at_ends.get(from));
        let mut known = ends.next().cloned().unwrap_or_default();
        ends.for_each(|end| known.retain(|word| end.contains(word)));
        if self.flow.starts_cycle(id) && !known.is_empty() {
            let Some(inside) = self.flow.loop_at(id) else { return Known::new() };
            for op in self.unit.body.ops_in(&inside.blocks).filter(|op| is_write(op)) {
                known.retain(|&(lvalue, _)| !self.aliases.is_changed_by(op, lvalue));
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
            Action::Optimised(Optimised::SafeLoad(lvalue, _)) => {
                self.known.iter().find(|(known, _)| *known == lvalue).map(|&(_, value)| Some(value))
            }
            ref action => key_of(action).and_then(|key| self.look_up(&key)),
        };
        match (earlier, op.to) {
            (Some(Some(value)), Some(to)) => self.replacements.add(to, value),
            (Some(_), None) => {}
            _ => self.keep(op),
        }
    }

    fn look_up(&self, key: &Action) -> Option<Option<IrOperand>> {
        let &(id, result) = self.done.get(key)?;
        self.flow.dominates(id, self.id()).then_some(result)
    }

    fn keep(&mut self, op: Op) {
        if let Some(key) = key_of(&op.action) {
            self.done.insert(key, (self.id(), op.to));
        }
        if is_write(&op) {
            self.known.retain(|&(lvalue, _)| !self.aliases.is_changed_by(&op, lvalue));
        }
        match (&op.action, op.to) {
            (&Action::Optimised(Optimised::SafeLoad(lvalue, _)), Some(value))
            | (&Action::Optimised(Optimised::SafeStore(lvalue, value)), _) => {
                self.known.drain(..self.known.len().saturating_sub(MOST_KNOWN));
                self.known.push((lvalue, value));
            }
            _ => {}
        }
        self.definitions.note(self.id(), &op);
        self.ops.push(op);
    }

    fn compute(&mut self, action: Action, site: Site) -> IrOperand {
        let temp = self.unit.temps.fresh();
        self.op(Op { action, to: Some(temp), site });
        self.replacements.of(temp)
    }

    /// The simplifications that need to emit further operations.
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
        if matches!(test.relation, Relation::Equal | Relation::NotEqual)
            && test.b == IrOperand::Constant(0)
            && let Some(&Action::Arithmetic { operator, a, b, .. }) =
                self.definitions.action(test.a)
            && let (Operator::Remainder, IrOperand::Constant(divisor @ 1..)) = (operator, b)
            && divisor.count_ones() == 1
        {
            let low_bits = Action::wrapping(Operator::And, a, IrOperand::Constant(divisor - 1));
            return Test { a: self.compute(low_bits, Site::default()), ..test };
        }
        test
    }

    fn cannot_fail(&self, check: &Action) -> bool {
        let is_in_frame =
            |lvalue, bytes| self.unit.is_in_frame(self.context.program, lvalue, bytes);
        match *check {
            Action::CheckIndex { index: IrOperand::Constant(index), low, high } => {
                (low..=high).contains(&index)
            }
            Action::Optimised(Optimised::CheckAddress(lvalue, bytes)) => is_in_frame(lvalue, bytes),
            Action::CheckPointer(pointer) => {
                let lvalue = match self.definitions.action(pointer) {
                    Some(&Action::AddressOf(lvalue)) => lvalue,
                    _ => LValue::at(pointer),
                };
                let check = key_of(&Optimised::CheckAddress(lvalue, 1).into());
                is_in_frame(lvalue, 1) || check.is_some_and(|key| self.look_up(&key).is_some())
            }
            _ => false,
        }
    }
}

/// The action's key in the table. An earlier action with the same key makes it needless.
fn key_of(action: &Action) -> Option<Action> {
    match *action {
        // One check serves all fields. Only a stray pointer can then reach past the program's
        // memory, and no further than its slack.
        Action::Optimised(Optimised::CheckAddress(lvalue, bytes))
            if lvalue.index.is_none()
                && lvalue.offset >= 0
                && lvalue.offset as usize + bytes < SLACK =>
        {
            Some(Optimised::CheckAddress(LValue::at(lvalue.base), 0).into())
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
        assert_eq!(count(&source, Action::is_check), 2);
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
