//! `--strict`: refuses whatever Wirth's PL/0 lacks.

use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::operand::Operand;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// What stands at `span` is an extension. Each kind is refused once.
    pub(crate) fn refuse_if_strict(&mut self, span: Span, what: &str) {
        if self.options.strict
            && !self.grammar.refused.iter().any(|refused| refused.eq_ignore_ascii_case(what))
        {
            self.grammar.refused.push(what.to_owned());
            let message =
                format!("{what} is an extension of Wirth's PL/0, which `--strict` refuses");
            self.hooks.report(Diagnostic::error(span, message));
        }
    }

    /// The next token is a keyword or a sign that only an extension has.
    pub(crate) fn refuse_token_if_strict(&mut self) {
        if self.options.strict {
            self.refuse_if_strict(self.token.span, &format!("`{}`", self.text_of(self.token)));
        }
    }

    /// Wirth has at most one `const`, then at most one `var`, and then procedures.
    pub(crate) fn refuse_order_if_strict(&mut self, last: Option<Kind>, section: Kind) {
        let is_in_order = matches!((last, section), (None, _) | (Some(Kind::Const), Kind::Var));
        if !is_in_order && matches!(section, Kind::Const | Kind::Var) {
            self.refuse_if_strict(self.previous.span, "a section that is repeated or out of order");
        }
    }

    /// A constant's value, which has been read from `first` on, must be one number.
    pub(crate) fn refuse_expression_if_strict(&mut self, first: Token) {
        if first.kind != Kind::Number || self.previous.span != first.span {
            self.refuse_if_strict(first.span.to(self.previous.span), "a constant expression");
        }
    }

    /// A `;` is next in the statements that `closer` ends. Wirth's main program is one statement.
    pub(crate) fn refuse_bare_main_if_strict(&mut self, closer: Kind) {
        if closer == Kind::Dot {
            let what = "a main program of several statements without `begin`";
            self.refuse_if_strict(self.token.span, what);
        }
    }

    /// Wirth's statements start with a name, a sign or a reserved word.
    pub(crate) fn refuse_statement_if_strict(&mut self) {
        if self.token.can_be_name && self.options.strict && self.kind() != Kind::Name {
            self.refuse_token_if_strict();
        }
    }

    pub(crate) fn refuse_relation_if_strict(&mut self) {
        if self.options.strict
            && !self.token.is_malformed()
            && !matches!(self.text_of(self.token), "=" | "#" | "<" | "<=" | ">" | ">=")
        {
            self.refuse_token_if_strict();
        }
    }

    /// `operand` stood in the parentheses at `span`.
    pub(crate) fn refuse_condition_if_strict(&mut self, operand: &Operand, span: Span) {
        if operand.type_id == TypeId::BOOLEAN {
            self.refuse_if_strict(span, "a condition in parentheses");
        }
    }

    pub(crate) fn refuse_hex_if_strict(&mut self) {
        if self.options.strict && self.literal(self.token).is_hex {
            self.refuse_if_strict(self.token.span, "a hex number");
        }
    }
}
