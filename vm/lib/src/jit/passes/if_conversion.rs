//! If-conversion: turns a branch around cheap code into conditional moves. They need no prediction.
//!
//! ```text
//!       if t1 <= t2 goto done      t3 := t1 - 1
//!       t3 := t1 - 1               t4 := t1 > t2 ? t3 : t2
//! done: t4 := phi(t2, t3)
//! ```
//!
//! Why it is sound: both arms now always run, so each may only have operations that `speculation`
//! allows. Each phi takes the value of the arm that would have run. If both arms end by storing to
//! one l-value, or by returning, that is done once, with a value chosen likewise.

use crate::arithmetic::Operator;
use crate::ir::{Action, Block, BlockId, IrOperand, Op, Optimised, Terminator};
use crate::jit::aliases::is_write;
use crate::jit::flow::Flow;
use crate::jit::speculation::Speculation;
use crate::jit::unit::{Context, Unit};

/// What both arms and the moves together may cost, now that all of it always runs.
const MOST_WORK: usize = 8;
/// An `if` can be converted once those inside it are.
const DEEPEST_NESTING: usize = 4;

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let mut converted = 0;
    for _ in 0..DEEPEST_NESTING {
        let flow = Flow::of(&unit.body);
        let speculation = Speculation::new(context, unit, &flow);
        let before = converted;
        for id in (0..unit.body.blocks.len()).rev() {
            converted += usize::from(convert(unit, &flow, &speculation, id).is_some());
        }
        if converted == before {
            break;
        }
        unit.body.simplify_cfg();
    }
    converted
}

/// One side of a branch. It may be just the edge to where the other side leads.
struct Arm<'b> {
    ops: &'b [Op],
    /// The block that its edge comes from, and how it continues.
    end: BlockId,
    terminator: Terminator,
}

fn convert(unit: &mut Unit, flow: &Flow, speculation: &Speculation<'_>, id: BlockId) -> Option<()> {
    let Unit { body, temps, .. } = unit;
    let Terminator::Branch(test, targets) = body.blocks[id].terminator else { return None };
    let [mut then, mut otherwise] = targets.map(|target| match &body.blocks[target] {
        Block { ops, terminator, .. } if flow.predecessors(target) == [id] => {
            Arm { ops, end: target, terminator: terminator.clone() }
        }
        _ => Arm { ops: &[], end: id, terminator: Terminator::Jump(target) },
    });
    let mut moves = Vec::new();
    let mut choose = |first, second| {
        if first == second {
            return first;
        }
        let chosen = temps.fresh();
        moves.push(Op::new(chosen, Optimised::Select(test, [first, second])));
        chosen
    };
    let store = shared_store([&mut then, &mut otherwise], &body.blocks[id].ops, &mut choose);
    let (terminator, inputs) = match (&then.terminator, &otherwise.terminator) {
        (&Terminator::Return(first), &Terminator::Return(second)) => {
            (Terminator::Return(choose(first, second)), Vec::new())
        }
        (&Terminator::Jump(join), &Terminator::Jump(same))
            if join == same && then.end != otherwise.end =>
        {
            let input =
                |phi: &Op| Some(choose(phi.input_from(then.end)?, phi.input_from(otherwise.end)?));
            (
                Terminator::Jump(join),
                body.blocks[join].phis().iter().map(input).collect::<Option<_>>()?,
            )
        }
        _ => return None,
    };
    let ops = || then.ops.iter().chain(otherwise.ops).chain(&moves);
    let work: usize = ops().map(|op| cost(&op.action)).sum::<Option<_>>()?;
    if work > MOST_WORK || !ops().all(|op| speculation.allows(&op.action, id)) {
        return None;
    }
    let (ops, ends): (Vec<Op>, _) =
        (ops().cloned().chain(store).collect(), [then.end, otherwise.end]);
    if let Terminator::Jump(join) = terminator {
        for (old, input) in body.blocks[join].phi_inputs_mut().zip(inputs) {
            old.retain(|(from, _)| !ends.contains(from));
            old.push((id, input));
        }
    }
    body.blocks[id].ops.extend(ops);
    body.blocks[id].terminator = terminator;
    Some(())
}

/// If both arms end with a store to one l-value, removes them and returns one store for both. An
/// empty arm can store again what the operations `before` it have loaded. That pays only if the
/// loop can then be vectorised: the l-value must follow a counter, which shows in its missing span.
fn shared_store(
    mut arms: [&mut Arm<'_>; 2],
    before: &[Op],
    choose: &mut impl FnMut(IrOperand, IrOperand) -> IrOperand,
) -> Option<Op> {
    let store = arms.iter().filter_map(|arm| arm.ops.last()).find(|op| is_write(op))?;
    let lvalue = store.action.destination()?;
    let value_of = |arm: &Arm<'_>| match arm.ops.last().map(|op| &op.action) {
        Some(&Action::Optimised(Optimised::SafeStore(to, value))) => {
            (to == lvalue).then_some(value)
        }
        None if lvalue.span.is_none() => {
            let mut since_last_write = before.iter().rev().take_while(|op| !is_write(op));
            since_last_write.find(|op| op.action.source() == Some(lvalue))?.to
        }
        _ => None,
    };
    let value = choose(value_of(arms[0])?, value_of(arms[1])?);
    arms.iter_mut().for_each(|arm| arm.ops = &arm.ops[..arm.ops.len().saturating_sub(1)]);
    Some(Op { action: Optimised::SafeStore(lvalue, value).into(), ..*store })
}

/// Returns None if the action is too slow to run when its result may not be needed.
fn cost(action: &Action) -> Option<usize> {
    match *action {
        Action::Arithmetic { operator: Operator::Divide | Operator::Remainder, b, .. }
        | Action::Optimised(Optimised::Unsigned { b, .. }) => {
            matches!(b, IrOperand::Constant(divisor) if divisor.count_ones() == 1).then_some(2)
        }
        _ => Some(1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    fn selects(statement: &str) -> usize {
        let source = format!("var x, y; procedure p; {statement}; p.");
        count(&source, |action| matches!(action, Action::Optimised(Optimised::Select(..))))
    }

    #[test]
    fn converts_cheap_assignments() {
        assert_eq!(selects("if x > y then y := x"), 1);
        assert_eq!(selects("if odd x then x := 3 * x + 1 else x := x / 2"), 1);
        assert_eq!(selects("if x > y then begin x := x + y; y := x - y end"), 2);
    }

    #[test]
    fn leaves_what_could_fail() {
        assert_eq!(selects("if y # 0 then x := x / y"), 0);
    }
}
