//! Says what to write in PL/0 in place of what C, Pascal and their kin have.

use super::Pl0;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::parser::{Parser, relation};
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// Deals with `endwhile` or `end while`, and tells whether one was there. If a body's `begin`
    /// waits for it, it is taken for `end`.
    pub(super) fn repair_named_closer(&mut self) -> bool {
        if self.at_named_closer() {
            let closes_loop = !self.text_of(self.token).to_ascii_lowercase().ends_with("if");
            if self.grammar.open_body == Some((self.token.indent, closes_loop)) {
                self.replace(Kind::End);
            } else {
                self.skip_named_closer(self.token.span);
            }
            return true;
        }
        let names_statement = self.previous.kind == Kind::End
            && matches!(self.token.kind, Kind::If | Kind::While | Kind::For | Kind::Case)
            && !self.token.starts_line
            && (self.peek().starts_line || self.ends_statement(self.peek()));
        if names_statement {
            self.skip_named_closer(self.previous.span);
            self.hooks.suspect_unbalanced_blocks();
        }
        names_statement
    }

    /// Reports `for (…)`, whose `(` is next, and skips to its body.
    #[cold]
    pub(super) fn skip_head_of_c(&mut self) {
        let error = Diagnostic::error(
            self.token.span,
            "the head of a `for` has no parentheses, and no three parts",
        );
        self.fail(error.help("write `for i := first to last do`"));
        self.parentheses_ahead().iter().flatten().for_each(|_| self.skip());
        self.eat(Kind::Do);
    }

    /// A comparison has been read, whose operator is `sign`, and another is next.
    #[cold]
    pub(super) fn skip_chained_comparison(&mut self, sign: Span) {
        let middle = sign.after().to(self.previous.span);
        let error = Diagnostic::error(self.token.span, "comparisons cannot be chained");
        let repeated = format!(" and {}", self.text[middle.range()].trim());
        self.fail(error.fix("join two of them with `and`", middle.after(), repeated));
        while relation(self.token.kind).is_some() {
            self.advance();
            self.expression();
        }
    }

    /// The error for what is next, after the names and the type of some variables.
    pub(super) fn rest_of_variables(&self) -> Diagnostic {
        match self.token.kind {
            Kind::Assign | Kind::Equal => Diagnostic::error(
                self.token.span,
                "a variable cannot be given a value where it is declared",
            )
            .help("it starts at 0: assign to it among the statements, or declare it with `const`"),
            Kind::LeftParen if self.parentheses_ahead().is_some() => self.round_index(),
            _ => self.expected("`,` or `;`"),
        }
    }
}
