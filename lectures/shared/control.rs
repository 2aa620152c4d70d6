//! The schemes for `if`, loops and short-circuit evaluation. They are the same on each machine, but
//! for the names of its two jumps. The pictures use the MiniJVM's names.

use pl0_compiler::tree::{Expression, ExpressionKind, Operator, Statement, StatementKind, Tree};

use super::code::{Code, Exits, Label};

pub(crate) trait Control {
    fn output(&mut self) -> &mut Code;
    fn statement(&mut self, statement: &Statement);
    /// Emits code that leaves the expression's truth value on the stack.
    fn truth(&mut self, condition: &Expression);
    fn truth_constant(&mut self, truth: bool);
    fn jump(&mut self, target: Label);
    /// Emits the condition, and a jump that is taken if it is false.
    fn jump_unless(&mut self, condition: &Expression, target: Label);

    fn statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement(statement);
        }
    }

    /// Translates a statement that only steers the control flow.
    fn control(&mut self, statement: &Statement) {
        use StatementKind::*;
        let mut exits = self.output().exits.iter().rev();
        let target = match &statement.kind {
            If { condition, then, otherwise } => {
                return self.if_statement(condition, then, otherwise.as_deref());
            }
            While { condition, body, step } => {
                return self.while_statement(condition.as_ref(), body, step);
            }
            Repeat { body, until } => return self.repeat_statement(body, until),
            Break => exits.next().map(|exits| exits.end),
            Leave => exits.find(|exits| exits.again.is_some()).map(|exits| exits.end),
            Continue => exits.find_map(|exits| exits.again),
            _ => None,
        };
        match target {
            Some(target) => self.jump(target),
            None => self.output().refuse("`switch` or `case`", statement.span),
        }
    }

    // if (c) s   =      c              if (c) s else t   =      c
    //                   FJUMP A                                 FJUMP A
    //                   s                                       s
    //                A:                                         JUMP B
    //                                                        A: t
    //                                                        B:
    fn if_statement(
        &mut self,
        condition: &Expression,
        then: &[Statement],
        otherwise: Option<&[Statement]>,
    ) {
        match otherwise {
            Some(otherwise) => self.either(
                condition,
                |this| this.statements(then),
                |this| this.statements(otherwise),
            ),
            None => {
                let a = self.output().new_label();
                self.jump_unless(condition, a);
                self.statements(then);
                self.output().place(a);
            }
        }
    }

    /// Emits the `first` code for when the condition holds, and the `second` for when it does not.
    fn either(
        &mut self,
        condition: &Expression,
        first: impl FnOnce(&mut Self),
        second: impl FnOnce(&mut Self),
    ) {
        let (a, b) = (self.output().new_label(), self.output().new_label());
        self.jump_unless(condition, a);
        first(self);
        self.jump(b);
        self.output().place(a);
        second(self);
        self.output().place(b);
    }

    // while (c) s   =   A: c           for (…; c; step) s   =   A: c
    //                      FJUMP B                                 FJUMP B
    //                      s                                       s
    //                      JUMP A                                  step
    //                   B:                                         JUMP A
    //                                                           B:
    fn while_statement(
        &mut self,
        condition: Option<&Expression>,
        body: &[Statement],
        step: &[Statement],
    ) {
        let (a, b) = (self.output().new_label(), self.output().new_label());
        let again = if step.is_empty() { a } else { self.output().new_label() };
        self.output().exits.push(Exits { end: b, again: Some(again) });
        self.output().place(a);
        if let Some(condition) = condition {
            self.jump_unless(condition, b);
        }
        self.statements(body);
        if !step.is_empty() {
            self.output().place(again);
            self.statements(step);
        }
        self.jump(a);
        self.output().place(b);
        self.output().exits.pop();
    }

    // repeat s until c   =   A: s
    //                           c
    //                           FJUMP A
    fn repeat_statement(&mut self, body: &[Statement], until: &Expression) {
        let (a, again, end) =
            (self.output().new_label(), self.output().new_label(), self.output().new_label());
        self.output().exits.push(Exits { end, again: Some(again) });
        self.output().place(a);
        self.statements(body);
        self.output().place(again);
        self.jump_unless(until, a);
        self.output().place(end);
        self.output().exits.pop();
    }

    /// `a && b` is `a ? b : false`, and `a || b` is `a ? true : b`.
    fn short_circuit(&mut self, operator: Operator, left: &Expression, right: &Expression) {
        if operator == Operator::And {
            self.either(left, |this| this.truth(right), |this| this.truth_constant(false));
        } else {
            self.either(left, |this| this.truth_constant(true), |this| this.truth(right));
        }
    }
}

/// An exercise often asks for the code of one expression. So if a program ends with `e;`, and e
/// has no effect, its value stays on the stack.
pub(crate) fn final_expression(tree: &Tree) -> Option<&Expression> {
    match &tree.procedures[0].body.last()?.kind {
        StatementKind::Effect(expression) if !expression.has_effect() => Some(expression),
        _ => None,
    }
}

pub(crate) fn is_final(expression: &Expression, tree: &Tree) -> bool {
    final_expression(tree).is_some_and(|last| std::ptr::eq(last, expression))
}

/// A machine's `AND` and `OR` evaluate both sides. That would change the program's meaning if the
/// right side can fail or has an effect.
pub(crate) fn needs_short_circuit(operator: Operator, right: &Expression) -> bool {
    use ExpressionKind::*;
    let can_fail = |kind: &ExpressionKind| match kind {
        Binary(Operator::Divide | Operator::Remainder, _, divisor) => {
            !matches!(divisor.kind, Number(1..))
        }
        _ => matches!(kind, Index(..) | Dereference(_)),
    };
    matches!(operator, Operator::And | Operator::Or)
        && (right.has_effect() || right.contains(&can_fail))
}

/// What a message calls an expression that not every machine can express.
pub(crate) fn construct_of(expression: &Expression) -> &'static str {
    use ExpressionKind::*;
    match expression.kind {
        Index(..) => "an array",
        Field(..) => "a structure",
        Call(..) => "a call in an expression",
        Assign(..) => "an assignment inside an expression",
        Read => "input inside an expression",
        _ => "a pointer",
    }
}
