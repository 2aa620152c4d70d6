//! Turns a branch round cheap assignments into conditional moves, which cannot be mispredicted.
//!
//! ```text
//!       if t1 <= t2 goto done      t3 := t1 - 1
//!       t3 := t1 - 1               t4 := t1 > t2 ? t3 : t2
//! done: t4 := phi(t2, t3)
//! ```
//!
//! Why it is sound: both arms now always run, so each may only have operations that `speculation`
//! allows. Each phi takes the value of the arm that would have run. If both arms end by storing to
//! one place, or by returning, that is done once, with a value chosen likewise.

use crate::arithmetic::Operator;
use crate::ir::{Action, Block, BlockId, Exit, Op, Operand, Optimised};
use crate::jit::aliases::is_write;
use crate::jit::flow::Flow;
use crate::jit::speculation::Speculation;
use crate::jit::unit::{Context, Unit};

/// What both arms and the moves together may cost, now that all of it always runs.
const MOST_WORK: usize = 8;
/// An `if` can be converted once those inside it are.
const DEEPEST_NESTING: usize = 4;

pub(crate) fn convert_branches(context: Context<'_>, unit: &mut Unit) -> usize {
    let mut converted = 0;
    for _ in 0..DEEPEST_NESTING {
        let flow = Flow::of(&unit.body);
        let speculation = Speculation::new(context, unit, &flow);
        let ids = (0..unit.body.blocks.len()).rev();
        match ids.filter(|&id| convert(unit, &flow, &speculation, id).is_some()).count() {
            0 => break,
            count => converted += count,
        }
        unit.body.tidy();
    }
    converted
}

/// One side of a branch. It may be just the edge to where the other side leads.
struct Arm<'b> {
    ops: &'b [Op],
    /// The block that its edge comes from, and how it goes on.
    end: BlockId,
    exit: Exit,
}

fn convert(unit: &mut Unit, flow: &Flow, speculation: &Speculation<'_>, id: BlockId) -> Option<()> {
    let Unit { body, temps, .. } = unit;
    let Exit::Branch(test, targets) = body.blocks[id].exit else { return None };
    let [mut then, mut otherwise] = targets.map(|target| match &body.blocks[target] {
        Block { ops, exit, .. } if flow.predecessors(target) == [id] => {
            Arm { ops, end: target, exit: exit.clone() }
        }
        _ => Arm { ops: &[], end: id, exit: Exit::Jump(target) },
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
    let (exit, inputs) = match (&then.exit, &otherwise.exit) {
        (&Exit::Return(first), &Exit::Return(second)) => {
            (Exit::Return(choose(first, second)), Vec::new())
        }
        (&Exit::Jump(join), &Exit::Jump(same)) if join == same && then.end != otherwise.end => {
            let input =
                |phi: &Op| Some(choose(phi.input_from(then.end)?, phi.input_from(otherwise.end)?));
            (Exit::Jump(join), body.blocks[join].phis().iter().map(input).collect::<Option<_>>()?)
        }
        _ => return None,
    };
    let ops = || then.ops.iter().chain(otherwise.ops).chain(&moves);
    if !ops().all(|op| speculation.allows(&op.action, id)) {
        return None;
    }
    ops().try_fold(0, |sum, op| Some(sum + cost(&op.action)?).filter(|&sum| sum <= MOST_WORK))?;
    let (ops, ends): (Vec<Op>, _) =
        (ops().cloned().chain(store).collect(), [then.end, otherwise.end]);
    if let Exit::Jump(join) = exit {
        for (old, input) in body.blocks[join].phi_inputs_mut().zip(inputs) {
            old.retain(|(from, _)| !ends.contains(from));
            old.push((id, input));
        }
    }
    body.blocks[id].ops.extend(ops);
    body.blocks[id].exit = exit;
    Some(())
}

/// Takes the stores to one place off the ends of both arms, and gives one store for both. An empty
/// arm can store again what the operations `before` it have loaded. That pays only if it lets the
/// loop be vectorised: at a place that follows a counter, and so has lost its span.
fn shared_store(
    mut arms: [&mut Arm<'_>; 2],
    before: &[Op],
    choose: &mut impl FnMut(Operand, Operand) -> Operand,
) -> Option<Op> {
    let store = arms.iter().filter_map(|arm| arm.ops.last()).find(|op| is_write(op))?;
    let place = store.action.destination()?;
    let value_of = |arm: &Arm<'_>| match arm.ops.last().map(|op| &op.action) {
        Some(&Action::Optimised(Optimised::SafeStore(to, value))) => (to == place).then_some(value),
        None if place.span.is_none() => {
            before
                .iter()
                .rev()
                .take_while(|op| !is_write(op))
                .find(|op| op.action.source() == Some(place))?
                .to
        }
        _ => None,
    };
    let value = choose(value_of(arms[0])?, value_of(arms[1])?);
    arms.iter_mut().for_each(|arm| arm.ops = &arm.ops[..arm.ops.len().saturating_sub(1)]);
    Some(Op { action: Optimised::SafeStore(place, value).into(), ..*store })
}

/// None if it takes too long to run in vain.
fn cost(action: &Action) -> Option<usize> {
    match *action {
        Action::Arithmetic { operator: Operator::Divide | Operator::Remainder, b, .. }
        | Action::Optimised(Optimised::Unsigned { b, .. }) => {
            matches!(b, Operand::Constant(divisor) if divisor.count_ones() == 1).then_some(2)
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
