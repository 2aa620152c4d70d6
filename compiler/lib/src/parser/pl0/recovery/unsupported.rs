//! Names what some courses have and this PL/0 lacks, each with one error.

use crate::Diagnostic;
use crate::diagnostic::{ForeignFeature, ONLY_INTEGERS};
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::parser::recovery::expectations::{SEARCH_TOKENS, inner_assignment};
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// Reports and skips `string`, `1..9`, `(red, green)` or `set of` where a type belongs, if one is next.
    pub(crate) fn refuse_type(&mut self) -> Option<TypeId> {
        let first = self.token.span;
        if self.at_foreign(&["string"]) {
            let error = Diagnostic::error(first, "there is no type `string`");
            let help = "a string can only be printed: keep characters in an `array[n] of char`";
            self.hooks.report_once(ForeignFeature::Strings, error.help(help));
            self.recovery.expects_strings = true;
            self.advance();
            if self.at(Kind::LeftBracket) {
                self.in_brackets(|parser| parser.constant(Self::expression));
            }
        } else if self.at_foreign(&["set", "file"]) && self.peek().kind == Kind::Of {
            let message = format!("there is no type `{} of`", self.text_of(self.token));
            self.hooks.report(Diagnostic::error(first, message).help("use an array"));
            self.distrust_statement();
            self.advance();
            self.advance();
            self.type_rule();
        } else if self.at_enumeration() {
            let error = Diagnostic::error(first, "there are no enumeration types");
            self.hooks.report(error.help("use an integer, and declare its values with `const`"));
            self.skip_tokens(self.parentheses_ahead().unwrap_or_default().len());
        } else if self.at_subrange() {
            let has_brackets = self.eat(Kind::LeftBracket);
            self.constant(Self::expression);
            self.expect(Kind::DotDot);
            self.constant(Self::expression);
            if has_brackets {
                self.close(first, Kind::RightBracket);
            }
            let error =
                Diagnostic::error(first.to(self.previous.span), "there are no subrange types");
            self.hooks
                .report_once(ForeignFeature::Subranges, error.help("write `integer` or `char`"));
        } else {
            return None;
        }
        Some(TypeId::UNKNOWN)
    }

    /// Reports and skips the `:2` of `write(x:5:2)`, if it is next.
    pub(crate) fn refuse_precision(&mut self) {
        if self.at(Kind::Colon) && self.peek().kind == Kind::Number {
            let span = self.advance().to(self.advance());
            let error = Diagnostic::error(span, "a number has no digits after a point");
            self.hooks.report_once(ForeignFeature::Fractions, error.help(ONLY_INTEGERS));
        }
    }

    /// Reports and skips `char` or `boolean` as the range of an array's index, if one is next.
    pub(crate) fn refuse_type_as_range(&mut self) -> bool {
        let is_type = matches!(self.kind(), Kind::Char | Kind::Boolean | Kind::Integer);
        if is_type {
            let error = Diagnostic::error(self.advance(), "an index needs a range, and not a type");
            self.hooks.report(error.help("write one such as `0..255` or `'a'..'z'`"));
        }
        is_type
    }

    fn at_enumeration(&self) -> bool {
        self.at(Kind::LeftParen)
            && self.peek().can_be_name
            && self.ahead(2).kind == Kind::Comma
            && self.parentheses_ahead().is_some()
    }

    /// Modula-2 writes one in brackets. With `of` after those, it is `array` that is missing.
    fn at_subrange(&self) -> bool {
        if self.at(Kind::LeftBracket) {
            let mut kinds = self.upcoming().take(SEARCH_TOKENS).map(|token| token.kind);
            let first = kinds.find(|kind| matches!(kind, Kind::DotDot | Kind::RightBracket));
            return first == Some(Kind::DotDot)
                && kinds.any(|kind| kind == Kind::RightBracket)
                && kinds.next() != Some(Kind::Of);
        }
        let starts_bound = matches!(
            self.kind(),
            Kind::Number | Kind::String | Kind::Minus | Kind::Plus | Kind::Maxint
        ) || self.role_of(self.token) == Some(Role::Value);
        starts_bound && self.upcoming().take(4).any(|token| token.kind == Kind::DotDot)
    }

    /// Reports `cobegin`, and takes it and its `coend` for `begin` and `end`. Returns whether it was next.
    pub(crate) fn repair_cobegin(&mut self) -> bool {
        let Some(meant) = [("cobegin", Kind::Begin), ("coend", Kind::End)]
            .into_iter()
            .find_map(|(word, meant)| self.at_foreign(&[word]).then_some(meant))
        else {
            return false;
        };
        let message =
            format!("there is no `{}`: nothing runs concurrently", self.text_of(self.token));
        let error = Diagnostic::error(self.token.span, message);
        self.hooks.report_once(
            ForeignFeature::Processes,
            error.help("`begin … end` runs the statements in turn"),
        );
        self.token.kind = meant;
        self.token.can_be_name = false;
        true
    }

    /// Reports the `:=` that is next inside an expression, and reads the value after it.
    #[cold]
    pub(crate) fn refuse_inner_assignment(&mut self) {
        let error = inner_assignment(self.token.span);
        self.fail(error.help("make it a statement of its own; to compare, write `=`"));
        while self.eat(Kind::Assign) {
            self.nested(Self::condition);
        }
    }

    /// Whether a `:=` is next after an l-value in an expression, and not in a statement that lacks the
    /// `;` before it.
    pub(crate) fn at_inner_assignment(&self) -> bool {
        self.at(Kind::Assign)
            && !self.token.starts_line
            && !self.previous.starts_line
            && (self.previous.kind == Kind::RightBracket || self.previous.kind.is_word())
    }
}
