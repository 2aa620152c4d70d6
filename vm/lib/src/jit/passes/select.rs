//! Turns a branch round a cheap assignment into a conditional move, which cannot be mispredicted.
//!
//! ```text
//!       if x <= y goto done        t1 := x - 1
//!       y := x - 1                 y := x > y ? t1 : y
//! done:
//! ```
//!
//! Why it is sound: both arms now always run, so each may only have pure operations, which can
//! neither fail nor store, and whose results go to new temps. The one assignment comes last and
//! takes the value of the arm that would have run. Where that arm is empty, it takes the old value.

use crate::arithmetic::Operator;
use crate::ir::{self, Action, BlockId, Body, Exit, Op, Operand, Optimised, Site, Test};
use crate::jit::unit::Context;

/// What both arms together may cost, now that both always run.
const MOST_WORK: usize = 6;

/// A procedure's code, as far as it is optimised without regard to its callers.
pub(crate) fn body_of(context: Context<'_>, procedure: usize) -> Body {
    let mut body = ir::lower(context.program, procedure, context.options.trap_overflow);
    convert_branches(&mut body);
    body
}

fn convert_branches(body: &mut Body) {
    // From the end, so that a converted `else if` can be part of the `if` before it.
    for id in (0..body.blocks.len()).rev() {
        if let Exit::Branch(test, targets) = body.blocks[id].exit
            && let Some((ops, exit)) = convert(body, id, test, targets)
        {
            body.blocks[id].ops.extend(ops);
            body.blocks[id].exit = exit;
        }
    }
}

/// One side of a branch: what it computes, its one assignment or result, and where it goes on.
#[derive(Default)]
struct Arm {
    ops: Vec<Op>,
    /// Its target and its value. A result has no target.
    assignment: Option<(Option<Operand>, Operand)>,
    next: Option<BlockId>,
}

fn convert(body: &Body, id: BlockId, test: Test, targets: [BlockId; 2]) -> Option<(Vec<Op>, Exit)> {
    let temps = body.blocks[id]
        .ops
        .iter()
        .filter_map(|op| if let Some(Operand::Temp(temp)) = op.to { Some(temp + 1) } else { None });
    let mut next_temp = temps.max().unwrap_or(0);
    let skipped = |target| Arm { next: Some(skip_empty(body, target)), ..Arm::default() };
    let (then, otherwise) =
        match targets.map(|target| arm(body, target, &mut next_temp).filter(|_| target > id)) {
            [Some(then), Some(otherwise)] if then.next == otherwise.next => (then, otherwise),
            [Some(then), _] if then.next == skipped(targets[1]).next => (then, skipped(targets[1])),
            [_, Some(otherwise)] if otherwise.next == skipped(targets[0]).next => {
                (skipped(targets[0]), otherwise)
            }
            _ => return None,
        };
    let (to, _) = then.assignment.or(otherwise.assignment)?;
    let value_of = |arm: &Arm| match arm.assignment {
        Some((target, value)) => (target == to).then_some(value),
        None => to,
    };
    let select = Optimised::Select(test, [value_of(&then)?, value_of(&otherwise)?]);
    let mut ops = [then.ops, otherwise.ops].concat();
    if ops.iter().map(cost).sum::<usize>() > MOST_WORK {
        return None;
    }
    let result = to.unwrap_or(Operand::Temp(next_temp));
    ops.push(Op { action: Action::Optimised(select), to: Some(result), site: Site::default() });
    Some((ops, then.next.map_or(Exit::Return(result), Exit::Jump)))
}

/// The block as an arm whose temps are numbered from `next_temp`, if it can run unasked.
fn arm(body: &Body, id: BlockId, next_temp: &mut u32) -> Option<Arm> {
    let block = &body.blocks[id];
    if block.ops.len() > MOST_WORK + 1 || !block.ops.iter().all(|op| op.action.is_pure()) {
        return None;
    }
    let mut block = block.clone();
    let first_temp = *next_temp;
    block.visit_mut(|operand| {
        if let Operand::Temp(temp) = operand {
            *temp += first_temp;
            *next_temp = (*temp + 1).max(*next_temp);
        }
    });
    let (assignment, next) = match block.exit {
        Exit::Return(value) => ((None, value), None),
        Exit::Jump(next) => {
            let value = Operand::Temp(*next_temp);
            *next_temp += 1;
            ((block.ops.last_mut()?.to.replace(value), value), Some(skip_empty(body, next)))
        }
        _ => return None,
    };
    let only_computes = block.ops.iter().all(|op| matches!(op.to, Some(Operand::Temp(_))));
    let assigns_temp = matches!(assignment.0, Some(Operand::Temp(_)));
    (only_computes && !assigns_temp).then_some(Arm {
        ops: block.ops,
        assignment: Some(assignment),
        next,
    })
}

/// Where a forward chain of empty blocks leads.
fn skip_empty(body: &Body, mut id: BlockId) -> BlockId {
    const MOST_HOPS: usize = 8;
    for _ in 0..MOST_HOPS {
        match body.blocks[id].exit {
            Exit::Jump(next) if next > id && body.blocks[id].ops.is_empty() => id = next,
            _ => break,
        }
    }
    id
}

fn cost(op: &Op) -> usize {
    match op.action {
        Action::Move(_) => 0,
        Action::Arithmetic {
            operator: Operator::Divide | Operator::Remainder,
            b: Operand::Constant(divisor),
            ..
        } => {
            if divisor.unsigned_abs().is_power_of_two() {
                2
            } else {
                MOST_WORK + 1
            }
        }
        _ => 1,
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
    fn converts_one_cheap_assignment() {
        assert_eq!(selects("if x > y then y := x"), 1);
        assert_eq!(selects("if odd x then x := 3 * x + 1 else x := x / 2"), 1);
    }

    #[test]
    fn leaves_what_could_fail() {
        assert_eq!(selects("if y # 0 then x := x / y"), 0);
    }
}
