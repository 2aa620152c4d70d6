//! Warns of expressions that are valid, and hardly ever meant.

use super::MiniJava;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::names::Name;
use crate::operand::{Location, Operand};
use crate::parser::warnings::bodies::Head;
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span, Warning};

/// An operator and its operands. There is no tree, but the operator that was applied last is the
/// outermost one of an expression that it spans.
#[derive(Clone, Copy, Default)]
pub(super) struct Operation {
    sign: Token,
    whole: Span,
    right: Span,
    left_is_lvalue: bool,
    right_is_constant: bool,
    right_has_effects: bool,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// Reads the right operand of `sign` by `rule`, and remembers the operation.
    pub(super) fn right_operand(
        &mut self,
        left: Option<&Operand>,
        sign: Token,
        rule: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let (start, effects) = (self.token.span, self.effects_so_far());
        let right = rule(self);
        let span = start.to(self.previous.span);
        if matches!(sign.kind, Kind::AndAnd | Kind::BarBar | Kind::Bang) {
            self.check_operand_of_logic(&right);
        }
        self.grammar.last_operation = Operation {
            sign,
            whole: left.map_or(sign.span, |left| left.span).to(span),
            right: span,
            left_is_lvalue: left.is_some_and(|left| left.is_lvalue),
            right_is_constant: matches!(right.location, Location::Constant(_)),
            right_has_effects: self.effects_so_far() > effects,
        };
        right
    }

    /// The outermost operation of what has just been read, and how many parentheses are around it.
    fn outermost(&self, operand: &Operand) -> Option<(Operation, usize)> {
        let operation = self.grammar.last_operation;
        let before = self.text.get(operand.span.start()..operation.whole.start())?;
        let after = self.text.get(operation.whole.end()..operand.span.end())?;
        let is_only = |text: &str, sign| text.chars().all(|own| own == sign || own.is_whitespace());
        (is_only(before, '(') && is_only(after, ')'))
            .then(|| (operation, before.matches('(').count()))
    }

    /// Warns of `if (x = 2)`. More parentheses than the statement `needs` say that it is meant.
    pub(super) fn check_condition(&mut self, condition: &Operand, needs: usize, is_loop: bool) {
        let Some((operation, parentheses)) = self.outermost(condition) else { return };
        // `while (n = read())` and `while (p = p->next)` are idioms.
        let walks = is_loop && condition.type_id != TypeId::INTEGER && !operation.right_is_constant;
        if parentheses <= needs && !walks && !(is_loop && operation.right_has_effects) {
            self.report_assignment(operation, "or put the assignment in parentheses of its own");
        }
    }

    /// Warns of `(x = 1) || (y = 2)`, where the parentheses are needed and so say nothing.
    pub(super) fn check_operand_of_logic(&mut self, operand: &Operand) {
        if let Some((operation, ..=1)) = self.outermost(operand)
            && operation.right_is_constant
        {
            self.report_assignment(operation, "as the constant alone decides the condition");
        }
    }

    fn report_assignment(&mut self, Operation { sign, .. }: Operation, otherwise: &str) {
        if sign.kind == Kind::Assign {
            let message = "this `=` assigns, and the condition is the value that it stores";
            let warning = Diagnostic::warning(Warning::AssignmentAsCondition, sign.span, message);
            self.hooks.report(warning.fix(
                format!("compare with `==`, {otherwise}"),
                sign.span,
                "==",
            ));
        }
    }

    /// A comparison is next, after `left`. Warns if that is one of the same rank.
    pub(super) fn check_chain(&mut self, left: &Operand) {
        let Some((first, 0)) = self.outermost(left) else { return };
        let is_equality = |kind| matches!(kind, Kind::Equal | Kind::NotEqual);
        if relation(first.sign.kind).is_none()
            || is_equality(first.sign.kind) != is_equality(self.token.kind)
        {
            return;
        }
        let message = "this compares the 0 or 1 that the comparison before it gives";
        let warning = Diagnostic::warning(Warning::ChainedComparison, self.token.span, message);
        let help = "join two comparisons with `&&`";
        self.hooks.report(if first.right_has_effects {
            warning.help(help)
        } else {
            warning.fix(
                help,
                first.right.after(),
                format!(" && {}", &self.text[first.right.range()]),
            )
        });
    }

    /// The `value` of a statement that starts with `first` is dropped. Warns if that was its point.
    pub(super) fn check_effect(&mut self, first: Token, value: &Operand, has_effects: bool) {
        let outermost = self.outermost(value).map(|(operation, _)| operation);
        let only_computes = outermost.is_some_and(|operation| {
            relation(operation.sign.kind).is_some()
                || matches!(
                    operation.sign.kind,
                    Kind::Plus
                        | Kind::Minus
                        | Kind::Star
                        | Kind::Slash
                        | Kind::Percent
                        | Kind::Bang
                )
        });
        if has_effects && !only_computes {
            return;
        }
        let message = "this computes a value, and does nothing with it";
        let warning = Diagnostic::warning(Warning::NoEffect, value.span, message);
        self.hooks.report(match outermost {
            Some(Operation { sign, left_is_lvalue: true, .. }) if sign.kind == Kind::Equal => {
                warning.fix("`==` compares: assign with `=`", sign.span, "=")
            }
            _ if first.kind == Kind::Bang => warning.help("`!` means not: print with `write(…)`"),
            _ => warning.help("assign it, print it, or remove it"),
        });
        if self.role_of(first).is_some() {
            // It was probably meant to be assigned to.
            self.hooks.note_skipped_name(Name { text: self.text_of(first), span: first.span });
        }
    }

    /// The body of `head` is next.
    pub(super) fn check_start_of_body(&mut self, head: Head) {
        if self.at(Kind::Semicolon) && follows_in_list(self.peek()) {
            self.check_empty_body(head, self.peek());
            self.grammar.empty_if = (head.keyword.kind == Kind::If).then_some(self.token);
        }
    }

    /// The body of `head` has been read, from `first` on.
    pub(super) fn check_end_of_body(&mut self, head: Head, first: Token) {
        if !matches!(first.kind, Kind::LeftBrace | Kind::Semicolon) && follows_in_list(self.token) {
            self.check_indentation(head, first, self.token);
        }
    }
}

/// Whether a token after a statement starts another in the same list.
fn follows_in_list(token: Token) -> bool {
    use Kind::*;
    !matches!(token.kind, RightBrace | Else | Case | Default | Semicolon | EndOfFile)
}
