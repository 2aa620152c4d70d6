//! Definite assignment: finds the locals that may be read before they are assigned. `alloc` does
//! not clear its cells, so those locals get a 0 first. A first reading can skip this file.

use std::collections::BTreeSet;

use pl0_compiler::tree::ExpressionKind as E;
use pl0_compiler::tree::StatementKind as S;
use pl0_compiler::tree::{Expression, Procedure, Statement, VariableId};

pub(super) fn read_before_assigned(procedure: &Procedure) -> BTreeSet<VariableId> {
    let mut walk = Walk {
        unassigned: procedure.variables.iter().copied().collect(),
        assignments: Vec::new(),
        found: BTreeSet::new(),
    };
    walk.branch(&procedure.body);
    walk.found
}

/// Whether the end of the statements may be reached.
pub(super) fn can_complete(statements: &[Statement]) -> bool {
    statements.iter().all(|statement| match &statement.kind {
        S::Return(_) | S::Break | S::Leave | S::Continue => false,
        S::If { then, otherwise: Some(otherwise), .. } => {
            can_complete(then) || can_complete(otherwise)
        }
        _ => true,
    })
}

struct Walk {
    unassigned: BTreeSet<VariableId>,
    /// The locals that have left `unassigned`, in that order.
    assignments: Vec<VariableId>,
    found: BTreeSet<VariableId>,
}

impl Walk {
    /// Walks statements that may not run. Returns what they assign, and forgets it again.
    fn branch(&mut self, statements: &[Statement]) -> BTreeSet<VariableId> {
        let start = self.assignments.len();
        statements.iter().for_each(|statement| self.statement(statement));
        let assigned: BTreeSet<_> = self.assignments.drain(start..).collect();
        self.unassigned.extend(&assigned);
        assigned
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            S::Effect(effect) => self.effect(effect),
            &S::Clear(local) => self.assign(local),
            S::If { condition, then, otherwise } => {
                self.read(condition);
                let (first, second) =
                    (self.branch(then), self.branch(otherwise.as_deref().unwrap_or(&[])));
                first.intersection(&second).for_each(|&local| self.assign(local));
            }
            S::While { condition, body, step } => {
                condition.iter().for_each(|condition| self.read(condition));
                self.branch(body);
                self.branch(step);
            }
            S::Repeat { body, until } => {
                self.branch(body);
                self.read(until);
            }
            S::Switch { selector, arms } => {
                self.read(selector);
                arms.iter().for_each(|arm| _ = self.branch(&arm.body));
            }
            _ => statement.each_expression(&mut |expression| self.read(expression)),
        }
    }

    fn effect(&mut self, effect: &Expression) {
        if let E::Assign(target, value) = &effect.kind
            && let E::Variable(local) = target.kind
        {
            self.effect(value);
            self.assign(local);
        } else {
            self.read(effect);
        }
    }

    /// Any other mention of a local counts as a read.
    fn read(&mut self, expression: &Expression) {
        match expression.kind {
            E::Variable(local) if self.unassigned.contains(&local) => _ = self.found.insert(local),
            _ => expression.parts().into_iter().for_each(|part| self.read(part)),
        }
    }

    fn assign(&mut self, local: VariableId) {
        if self.unassigned.remove(&local) {
            self.assignments.push(local);
        }
    }
}
