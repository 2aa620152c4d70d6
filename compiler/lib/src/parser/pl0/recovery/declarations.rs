//! Finds the way back among declarations.

use super::statements::KEYWORDS;
use crate::diagnostic::{ForeignFeature, ONLY_INTEGERS, has_fractions};
use crate::hooks::{Hooks, Role};
use crate::lexer::{Kind, Token};
use crate::parser::Parser;
use crate::parser::pl0::{Pl0, SECTIONS};
use crate::parser::recovery::expectations::SEARCH_TOKENS;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// No keyword of a section is next. Usually the statements start here, and this gives None.
    /// Otherwise it skips to the next section, or guesses which one was meant.
    pub(crate) fn recover_section(&mut self, last: Option<Kind>) -> Option<Kind> {
        while !self.at_section() {
            if self.at_goto() || self.at_label() {
                return None;
            } else if self.skip_import() || self.skip_late_heading() || self.skip_label_section() {
                continue;
            } else if let Some(section) = self.guess_section(last) {
                return Some(section);
            }
            self.skip_broken_declaration()?;
        }
        Some(self.section_keyword())
    }

    /// Recognises a declaration whose keyword is misspelt or missing, and goes on after that
    /// keyword. No valid statement starts with a name that is not declared.
    fn guess_section(&mut self, last: Option<Kind>) -> Option<Kind> {
        let like_c = (self.kind() == Kind::Integer).then_some(Kind::Var);
        if self.is_undeclared(self.token)
            && self.peek().kind == Kind::Name
            && has_fractions(self.text_of(self.token))
        {
            let message = format!("there is no type `{}`", self.text_of(self.token));
            let error = Diagnostic::error(self.token.span, message);
            self.hooks.report_once(
                ForeignFeature::Fractions,
                error.help(format!("write `var`; {ONLY_INTEGERS}")),
            );
            self.advance();
            return Some(Kind::Var);
        }
        let is_meant_as_name = self.role_of(self.token).is_none()
            && self.at_name_before(&[Kind::Equal, Kind::Comma, Kind::Colon]);
        if !self.is_undeclared(self.token) && !is_meant_as_name && like_c.is_none() {
            return None;
        }
        if let Some(section) = like_c.or(self.misspelt(&SECTIONS))
            && self.peek().can_be_name
        {
            self.replace(section);
            self.advance();
            return Some(section);
        }
        let [second, third, fourth] =
            self.upcoming().take(3).collect::<Vec<_>>().try_into().ok()?;
        let section = match [second.kind, third.kind, fourth.kind] {
            [
                Kind::Comma | Kind::Colon,
                Kind::Name | Kind::Integer | Kind::Int | Kind::Char | Kind::Boolean | Kind::Array,
                _,
            ] => Kind::Var,
            [Kind::LeftBracket, ..] if self.at_dimensions() => Kind::Var,
            [Kind::Semicolon, ..]
                if last == Some(Kind::Var)
                    && !self.token.starts_line
                    && (third.starts_line || third.kind == Kind::Begin) =>
            {
                Kind::Var
            }
            [Kind::Equal, Kind::Array | Kind::Record | Kind::Caret, _] => Kind::Type,
            [Kind::Equal, Kind::Number, Kind::Comma] => Kind::Const,
            [Kind::Semicolon, Kind::Var | Kind::Const, _] if third.indent > self.token.indent => {
                Kind::Procedure
            }
            [Kind::LeftParen, Kind::Var, _] | [Kind::LeftParen, _, Kind::Colon] => Kind::Procedure,
            _ => return None,
        };
        let keyword = self.spelling(section);
        let error = self.expected("a declaration or a statement");
        self.fail(error.guess(
            format!("start a declaration with `{keyword}`"),
            self.token.span.before(),
            format!("{keyword} "),
        ));
        self.distrust_blocks();
        Some(section)
    }

    /// Whether the brackets after the next name end as a variable's do, not as an assignment's.
    fn at_dimensions(&self) -> bool {
        let after = self.upcoming().map(|token| token.kind).find(|kind| {
            !matches!(kind, Kind::LeftBracket | Kind::RightBracket | Kind::Number | Kind::Name)
        });
        matches!(after, Some(Kind::Comma | Kind::Colon | Kind::Semicolon))
    }

    /// Skips what is neither a declaration nor the start of the statements, and gives
    /// None if nothing of the kind is next.
    fn skip_broken_declaration(&mut self) -> Option<()> {
        if self.at(Kind::Begin) || self.repair_cobegin() {
            return None;
        }
        let next = self.peek();
        let is_broken = match self.kind() {
            // In a procedure, this ends an empty body.
            Kind::Semicolon => {
                self.grammar.open_procedures == 0
                    && SECTIONS.contains(&next.kind)
                    && !next.can_be_name
            }
            Kind::Name => match next.kind {
                Kind::Comma | Kind::Record | Kind::Array | Kind::Integer => true,
                Kind::Name => {
                    self.is_undeclared(next)
                        && !next.starts_line
                        && self.misspelt(&KEYWORDS).is_none()
                }
                _ => false,
            },
            _ => !self.starts_statement() && !self.ends_statement(self.token) && !next.starts_line,
        };
        if !is_broken {
            return None;
        } else if self.at(Kind::Semicolon) {
            self.repair(self.expected("a declaration").guess("remove it", self.token.span, ""));
        } else {
            self.fail(self.expected("a declaration or a statement"));
            self.distrust_blocks();
            self.hooks.note_lost_declaration();
            self.skip();
            self.skip_to_semicolon();
        }
        self.eat(Kind::Semicolon);
        Some(())
    }

    /// Skips what is left of a declaration on this line.
    pub(crate) fn skip_to_semicolon(&mut self) {
        while !self.token.starts_line
            && !matches!(self.token.kind, Kind::Semicolon | Kind::EndOfFile)
        {
            if matches!(self.token.kind, Kind::Begin | Kind::Procedure | Kind::End)
                && !self.peek().starts_line
                && self.peek().kind != Kind::Semicolon
            {
                return;
            }
            self.skip();
        }
    }

    /// Skips whatever stands between a procedure's header and its body.
    pub(crate) fn skip_rest_of_header(&mut self, is_function: bool) {
        let starts_body =
            matches!(self.token.kind, Kind::Semicolon | Kind::Equal | Kind::Begin | Kind::Forward)
                || (is_function && (self.at_section() || self.clearly_starts_statement()));
        if starts_body || self.token.starts_line || (is_function && self.is_in_scope_of_header()) {
            return;
        }
        self.fail(self.expected("`;`"));
        while !self.token.starts_line && !matches!(self.token.kind, Kind::Begin | Kind::EndOfFile) {
            if self.at(Kind::Semicolon) && self.peek().starts_line {
                return;
            }
            self.skip();
        }
    }

    /// Whether a statement may start here with a name that the header is about to declare.
    fn is_in_scope_of_header(&self) -> bool {
        self.token.can_be_name
            && matches!(
                self.peek().kind,
                Kind::Assign
                    | Kind::LeftBracket
                    | Kind::Dot
                    | Kind::Caret
                    | Kind::LeftParen
                    | Kind::Semicolon
            )
    }

    /// Whether a type is next, where a `:` should have come first.
    pub(crate) fn at_type(&self) -> bool {
        matches!(self.kind(), Kind::Integer | Kind::Array | Kind::Record | Kind::Caret)
            || ((self.role_of(self.token) == Some(Role::Type)
                || TypeId::of_keyword(self.kind()).is_some())
                && matches!(self.peek().kind, Kind::Semicolon | Kind::RightParen))
    }

    /// Reports a `,` that was forgotten between two names, and returns whether that is the case.
    pub(crate) fn repair_missing_comma(&mut self) -> bool {
        use Kind::*;
        let is_missing = (self.at(Name) || self.token.kind.is_dialect_word())
            && !self.token.starts_line
            && self.at_name_before(&[Comma, Semicolon, Colon, RightParen, LeftBracket, Equal])
            && !self.at_type();
        if is_missing {
            self.repair(self.insertion(Comma));
        }
        is_missing
    }

    /// Handles what stands between a list of variables and its `;`. Returns whether another list
    /// follows, as in `a: integer, b: char`.
    pub(crate) fn recover_end_of_variables(&mut self, has_type: bool) -> bool {
        if self.at(Kind::Comma) && self.peek().can_be_name && self.ahead(2).kind != Kind::Assign {
            let help = "a type ends its list of variables: start the next list after a `;`";
            self.repair(self.expected("`;`").fix(help, self.token.span, ";"));
            self.advance();
            return true;
        }
        let ends = matches!(self.token.kind, Kind::Semicolon | Kind::End)
            || self.token.starts_line
            || (self.at(Kind::Comma) && self.peek().starts_line);
        if !ends {
            // It may be meant as part of the type, so the variables are declared as damaged.
            self.fail(self.rest_of_variables(has_type));
            self.skip_to_semicolon();
        }
        false
    }

    /// Reports a type that lacks its `:`, and returns whether one is next.
    pub(crate) fn repair_missing_colon(&mut self) -> bool {
        let lacks_colon =
            !self.token.starts_line && self.at_type() && self.peek().kind != Kind::Assign;
        if lacks_colon {
            self.repair(self.insertion(Kind::Colon));
        }
        lacks_colon
    }

    /// `procedure p: integer`
    pub(crate) fn report_result_of_procedure(&mut self, keyword: Span) {
        if self.at(Kind::Colon) && !self.peek().starts_line {
            self.fail(self.expected("`;`").fix(
                "only a function has a result",
                keyword,
                "function",
            ));
        }
    }

    /// The `;` after a procedure, which cannot be the last thing in the source.
    pub(crate) fn end_procedure_declaration(&mut self) {
        if matches!(self.token.kind, Kind::Dot | Kind::EndOfFile)
            && self.peek().kind == Kind::EndOfFile
        {
            let error = self.expected("`;` and the main program");
            self.fail_structure(
                error.help(
                    "this was the body of a procedure: is its `begin`, or an `end`, missing?",
                ),
            );
        } else if self.previous.kind == Kind::End && self.at(Kind::Begin) {
            self.refuse_if_strict(self.previous.span.after(), "a procedure with no `;` after it");
            self.warn_of_missing_semicolon("this procedure");
        } else {
            self.end_declaration();
        }
    }

    /// Whether the `;` that is next lies inside the parameters, rather than ends a header without
    /// `)`.
    pub(crate) fn is_parenthesis_closed(&self) -> bool {
        let ends_search = |kind| {
            matches!(kind, Kind::RightParen | Kind::Begin | Kind::Procedure | Kind::EndOfFile)
        };
        let mut kinds = self.upcoming().take(SEARCH_TOKENS).map(|token| token.kind);
        kinds.find(|&kind| ends_search(kind)).is_none_or(|kind| kind == Kind::RightParen)
    }

    /// Takes a misspelt `array` or `record` for the keyword that was meant.
    pub(crate) fn repair_type_keyword(&mut self) {
        let keywords: &[Kind] = match self.peek().kind {
            Kind::LeftBracket => &[Kind::Array],
            Kind::Name => &[Kind::Record],
            _ => &[],
        };
        if let Some(keyword) = self.misspelt(keywords) {
            self.replace(keyword);
        }
    }

    /// Reports it if no field is next in the record that starts with `opener`. Returns whether the
    /// record goes on.
    pub(crate) fn recover_field(&mut self, opener: Token) -> bool {
        let is_field = self.token.can_be_name
            && !self.at_name_before(&[Kind::Equal])
            && !(self.at_section() && self.peek().can_be_name);
        if is_field {
            return true;
        } else if self.at_section()
            || self.token.indent <= opener.indent
            || self.at(Kind::EndOfFile)
        {
            self.unclosed_block(opener, Kind::End);
            return false;
        }
        self.fail(self.expected("a field or `end`"));
        self.skip();
        true
    }

    /// Reports a source that ends with its declarations.
    pub(crate) fn report_missing_main(&mut self) {
        let next = self.tokens().find(|token| token.kind != Kind::Semicolon);
        if next.is_some_and(|token| token.kind == Kind::EndOfFile) {
            let mut error = self.expected("the statements of the main program");
            if let Some((entry, true)) = self.grammar.entry {
                let name = &self.text[entry.range()];
                error = error.help(format!("no procedure runs by itself: end with `call {name}.`"));
            }
            self.fail_structure(error);
        }
    }
}
