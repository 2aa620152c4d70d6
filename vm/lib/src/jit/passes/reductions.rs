//! Recognises reductions for `vectorisation`: variables in which a loop collects a sum, a minimum
//! or a maximum. Each lane can then collect its own, and the lanes are combined at the end.

use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, IrOperand, Op, Optimised, Test};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reduction {
    Sum,
    Minimum,
    Maximum,
}

impl Reduction {
    /// The reduction that the `ops` of one iteration compute from `phi` to `next`. None if they use
    /// the phi or a partial result in any other way, such as for another `gathered` value.
    pub(super) fn of(
        phi: IrOperand,
        next: IrOperand,
        ops: &[&Op],
        gathered: &[IrOperand],
    ) -> Option<Self> {
        let (mut partial, mut kind) = (vec![phi], None);
        for op in ops {
            let is_partial = |operand| partial.contains(&operand);
            if op.action.reads_only(|operand| !is_partial(operand)) {
                continue;
            }
            let step = match op.action {
                Action::Arithmetic { operator: Operator::Add, a, b, .. }
                    if is_partial(a) != is_partial(b) =>
                {
                    Some(Self::Sum)
                }
                Action::Arithmetic { operator: Operator::Subtract, b, .. } if !is_partial(b) => {
                    Some(Self::Sum)
                }
                Action::Optimised(Optimised::Select(test, choices)) => {
                    match [test.a, test.b].map(is_partial) {
                        [false, false] if choices.into_iter().all(is_partial) => None,
                        [true, false] | [false, true] => Some(Self::of_choice(test, choices)?),
                        _ => return None,
                    }
                }
                _ => return None,
            };
            kind = kind.or(step);
            if step.is_some() && step != kind {
                return None;
            }
            partial.extend(op.to);
        }
        let reached = gathered.iter().filter(|result| partial.contains(result));
        if reached.eq([&next]) { kind } else { None }
    }

    fn of_choice(test: Test, choices: [IrOperand; 2]) -> Option<Self> {
        match test.relation_between(choices)? {
            Relation::Less | Relation::LessEqual => Some(Self::Minimum),
            Relation::Greater | Relation::GreaterEqual => Some(Self::Maximum),
            Relation::Equal | Relation::NotEqual => None,
        }
    }

    pub(super) fn combine(self, a: IrOperand, b: IrOperand) -> Action {
        let choose = |relation| Optimised::Select(Test::new(a, relation, b), [a, b]).into();
        match self {
            Self::Sum => Action::wrapping(Operator::Add, a, b),
            Self::Minimum => choose(Relation::Less),
            Self::Maximum => choose(Relation::Greater),
        }
    }
}
