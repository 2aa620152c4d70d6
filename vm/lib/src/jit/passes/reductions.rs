//! Recognises, for `vectorise`, a variable in which a loop gathers a sum, a minimum or a maximum.
//! Each lane can then gather its own, and the lanes are combined at the end.

use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Op, Operand, Optimised, Test};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reduction {
    Sum,
    Minimum,
    Maximum,
}

impl Reduction {
    /// What the `ops` of a round gather in the phi, which becomes `next`. None if they do anything
    /// else with it or with a result on its way, as when that reaches another of all that are
    /// `gathered`.
    pub(super) fn of(
        phi: Operand,
        next: Operand,
        ops: &[&Op],
        gathered: &[Operand],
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
        kind.filter(|_| reached.eq([&next]))
    }

    fn of_choice(test: Test, choices: [Operand; 2]) -> Option<Self> {
        let test = [test, test.mirrored()].into_iter().find(|test| [test.a, test.b] == choices)?;
        match test.relation {
            Relation::Less | Relation::LessEqual => Some(Self::Minimum),
            Relation::Greater | Relation::GreaterEqual => Some(Self::Maximum),
            Relation::Equal | Relation::NotEqual => None,
        }
    }

    pub(super) fn combine(self, a: Operand, b: Operand) -> Action {
        let choose = |relation| Optimised::Select(Test::new(a, relation, b), [a, b]).into();
        match self {
            Self::Sum => Action::wrapping(Operator::Add, a, b),
            Self::Minimum => choose(Relation::Less),
            Self::Maximum => choose(Relation::Greater),
        }
    }
}
