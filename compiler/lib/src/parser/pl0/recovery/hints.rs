//! Says what to write in PL/0 in place of what C, Pascal and their kin have.

use crate::diagnostic::{ForeignFeature, has_fractions};
use crate::hooks::{Hooks, Role};
use crate::lexer::{Kind, Token};
use crate::parser::pl0::Pl0;
use crate::parser::recovery::expectations::SEARCH_TOKENS;
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

/// What a name is about to be declared as. Fields and parameters count as variables.
#[derive(Clone, Copy)]
pub(crate) enum Declared {
    Constant,
    Variable,
    Function,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// Deals with `endwhile` or `end while`, and returns whether one was there. If a body's `begin`
    /// waits for it, it is taken for `end`.
    pub(crate) fn repair_named_closer(&mut self) -> bool {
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

    /// A `begin` is next. Notes whether it opens a body, and returns the note that this replaces.
    pub(crate) fn note_open_body(&mut self) -> Option<(u32, bool)> {
        let before = self.previous.kind;
        let is_body = matches!(before, Kind::Then | Kind::Else | Kind::Do);
        let body = is_body.then_some((self.token.indent, before == Kind::Do));
        std::mem::replace(&mut self.grammar.open_body, body)
    }

    /// Reports `for (…)`, whose `(` is next, and skips to its body.
    #[cold]
    pub(crate) fn skip_head_of_c(&mut self) {
        let message = "the head of a `for` has no parentheses, and no three parts";
        let error = Diagnostic::error(self.token.span, message);
        self.fail(error.help("write `for i := first to last do`"));
        self.skip_tokens(self.parentheses_ahead().unwrap_or_default().len());
        self.eat(Kind::Do);
    }

    /// A comparison with the operator `sign` has been read. Reports and skips the rest of `a < b < c`.
    pub(crate) fn recover_chained_comparison(&mut self, sign: Span) {
        if relation(self.token.kind).is_none() || self.text_of(self.token) == "#" {
            return;
        }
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
    pub(crate) fn rest_of_variables(&self, has_type: bool) -> Diagnostic {
        match self.token.kind {
            Kind::Assign | Kind::Equal => Diagnostic::error(
                self.token.span,
                "a variable cannot be given a value where it is declared",
            )
            .help("it starts at 0: assign to it among the statements, or declare it with `const`"),
            Kind::LeftParen if self.parentheses_ahead().is_some() => self.index_in_parentheses(),
            _ if self.at_section() => self.insertion(Kind::Semicolon),
            _ => self.expected(if has_type { "`;`" } else { "`,` or `;`" }),
        }
    }

    /// Whether a declaration starts as in C, with a type and then its name.
    pub(crate) fn at_type_before_name(&self, declared: Declared) -> bool {
        use Kind::*;
        let name = self.peek();
        if !self.token.can_be_name || !name.can_be_name || name.starts_line {
            return false;
        }
        let is_type = TypeId::of_keyword(self.kind()).is_some()
            || self.role_of(self.token) == Some(Role::Type)
            || self.at_foreign(&["string"])
            || (self.is_undeclared(self.token) && has_fractions(self.text_of(self.token)));
        let after = self.ahead(2).kind;
        is_type
            && match declared {
                Declared::Constant => matches!(after, Equal | Assign),
                Declared::Variable => {
                    matches!(after, Comma | Semicolon | LeftBracket | RightParen | End)
                }
                // A function's body may follow its name without a `;`.
                Declared::Function => {
                    matches!(after, LeftParen | Semicolon) && self.is_undeclared(name)
                }
            }
    }

    /// Reports the type of `var int n`, and gives it, if such a declaration is next.
    pub(crate) fn repair_type_before_name(&mut self, declared: Declared) -> Option<TypeId> {
        if !self.at_type_before_name(declared) {
            return None;
        }
        let word = self.token;
        let type_id = self.type_rule();
        if type_id == TypeId::UNKNOWN {
            // That there is no such type has been said.
            return Some(type_id);
        }
        let (type_name, name) = (self.text_of(word), self.text_of(self.token));
        let error = Diagnostic::error(word.span, "in PL/0, a type does not come before the name");
        let (with_blank, help) = (
            word.span.to(self.token.span.before()),
            format!("the type follows the name, as in `{name}: {type_name}`"),
        );
        let error = match declared {
            Declared::Constant => error.fix("a constant has the type of its value", with_blank, ""),
            _ if type_id == TypeId::INTEGER => {
                error.fix("leave it out: what has no type is an integer", with_blank, "")
            }
            Declared::Function => error.help("the type follows the parameters, after a `:`"),
            Declared::Variable => {
                let is_in_list = |token: &Token| {
                    !matches!(token.kind, Kind::Semicolon | Kind::RightParen | Kind::End)
                };
                let last = self.tokens().take(SEARCH_TOKENS).take_while(is_in_list).last();
                let names = self.token.span.to(last.unwrap_or(self.token).span);
                let typed = format!("{}: {type_name}", &self.text[names.range()]);
                error.fix(help, word.span.to(names), typed)
            }
        };
        self.hooks.report_once(ForeignFeature::TypesFirst, error);
        Some(type_id)
    }
}
