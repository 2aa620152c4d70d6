//! Finds the way back after a syntax error in MiniJava.

use super::MiniJava;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::parser::Parser;
use crate::parser::recovery::expectations::SEARCH_TOKENS;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// No `;` ends a statement. Skips to where the next may start.
    #[cold]
    pub(super) fn recover_semicolon(&mut self) {
        use Kind::*;
        let ends_junk = |parser: &Self| {
            parser.token.starts_line
                || matches!(parser.token.kind, Semicolon | LeftBrace | RightBrace | EndOfFile)
        };
        if ends_junk(self) && !self.at(LeftBrace) {
            return self.repair(self.insertion(Semicolon));
        }
        let is_plain = self.token.kind.is_word() || self.peek().starts_line;
        self.fail(if is_plain { self.insertion(Semicolon) } else { self.expected("`;`") });
        while !ends_junk(self) {
            self.skip();
        }
        if !self.at(Semicolon) {
            // It may have been the head of an `if`, a loop or a function.
            self.distrust_blocks();
        }
    }

    /// Takes a name that is not declared for the keyword that it resembles.
    pub(super) fn repair_keyword(&mut self) {
        use Kind::*;
        if !self.is_undeclared(self.token) {
            return;
        }
        let keywords: &[Kind] = match self.peek().kind {
            // `f(x);` is a call, although `f` is close to `if`.
            LeftParen if self.at_call_statement() => &[While, Return, Writeln],
            LeftParen => &[If, While, For, Switch, Return, Writeln],
            Semicolon => &[Break, Continue, Return],
            Name | Int | Number => &[Int, Void, Const, Struct, Class, Return, While],
            _ => &[],
        };
        if let Some(keyword) = self.misspelt(keywords)
            && !self.at_other_type()
        {
            self.replace(keyword);
        }
    }

    /// Whether a `;` directly follows the parentheses after the next word.
    fn at_call_statement(&self) -> bool {
        let mut open = 0;
        let mut rest = self.upcoming().take(SEARCH_TOKENS).map(|token| token.kind);
        let is_closed = rest.any(|kind| {
            open += i32::from(kind == Kind::LeftParen) - i32::from(kind == Kind::RightParen);
            open == 0
        });
        is_closed && rest.next() == Some(Kind::Semicolon)
    }

    /// Skips at least one token, and on to the end of its statement.
    pub(super) fn skip_statement(&mut self) {
        loop {
            if self.at(Kind::LeftBrace) {
                self.skip_braces();
            } else {
                self.skip();
            }
            if self.previous.kind == Kind::Semicolon
                || self.token.starts_line
                || matches!(self.token.kind, Kind::RightBrace | Kind::EndOfFile)
            {
                return;
            }
        }
    }

    pub(super) fn skip_braces(&mut self) {
        let mut open = 0;
        while !self.at(Kind::EndOfFile) {
            open += i32::from(self.at(Kind::LeftBrace)) - i32::from(self.at(Kind::RightBrace));
            self.skip();
            if open == 0 {
                return;
            }
        }
    }

    /// `f(int n) { … }`
    pub(super) fn function_without_type(&mut self) {
        let error = Diagnostic::error(self.token.span, "this function has no result type");
        self.fail(error.guess("start it with `int` or `void`", self.token.span.before(), "void "));
        let name = self.name();
        self.function(name, TypeId::UNKNOWN, false);
    }

    pub(super) fn at_function_without_type(&self) -> bool {
        if !self.at(Kind::Name)
            || self.peek().kind != Kind::LeftParen
            || self.role_of(self.token).is_some()
        {
            return false;
        }
        let mut inside = self.upcoming().skip(1).map(|token| token.kind);
        matches!(
            (inside.next(), inside.next()),
            (Some(Kind::Int | Kind::Struct), _)
                | (Some(Kind::Name), Some(Kind::Name))
                | (Some(Kind::RightParen), Some(Kind::LeftBrace))
        )
    }

    /// Whether the head of a function or a class is next.
    fn at_definition(&self) -> bool {
        let mut rest = self
            .upcoming()
            .take(8)
            .filter(|token| token.kind != Kind::Star)
            .skip(self.at(Kind::Struct).into());
        let has_head = rest.next().is_some_and(|name| name.can_be_name)
            && rest.next().is_some_and(|token| token.kind == Kind::LeftParen);
        self.at(Kind::Class) || (has_head && self.at_type())
    }

    /// Whether a `}` for the open `{` comes at all.
    pub(super) fn has_closing_brace(&self) -> bool {
        let mut open = 1;
        self.upcoming().take_while(|token| token.kind != Kind::EndOfFile).any(|token| {
            open += i32::from(token.kind == Kind::LeftBrace)
                - i32::from(token.kind == Kind::RightBrace);
            open == 0
        })
    }

    /// Whether the block that starts with `opener` lacks its `}`: a function is next, and is not
    /// indented.
    pub(super) fn is_left_open(&self, opener: Token) -> bool {
        self.token.starts_line && self.token.indent <= opener.indent && self.at_definition()
    }

    /// What is next, where a statement should be, belongs to some other statement.
    #[cold]
    pub(super) fn missing_statement(&mut self) {
        match self.token.kind {
            Kind::Else => match self.grammar.empty_if.take() {
                Some(body) if body.indent == self.token.indent => {
                    self.repair(semicolon_before_else(body.span, self.token.span));
                    self.advance();
                }
                _ => self.stray_closer("if"),
            },
            Kind::Case | Kind::Default => {
                self.stray_closer("switch");
                self.skip_statement();
            }
            _ => self.fail(self.expected("a statement")),
        }
    }

    /// `if (c) int x;`
    #[cold]
    pub(super) fn report_lone_declaration(&mut self) {
        self.fail(self.expected("a statement").help("a declaration needs a block around it here"));
    }

    /// Skips a statement of which not even the first token has made sense.
    #[cold]
    pub(super) fn skip_junk(&mut self) {
        self.distrust_blocks();
        self.skip_statement();
    }

    /// Takes a misspelt `else` for one, and skips a `;` that parts it from its `if`.
    pub(super) fn repair_else(&mut self) {
        if self.at(Kind::Semicolon) && self.peek().kind == Kind::Else {
            self.repair(semicolon_before_else(self.token.span, self.peek().span));
            self.advance();
        }
        if self.misspelt(&[Kind::Else]).is_some()
            && !matches!(self.peek().kind, Kind::Assign | Kind::LeftParen)
        {
            self.replace(Kind::Else);
        }
    }

    /// `x := 1`, as in PL/0.
    pub(super) fn repair_assignment_sign(&mut self) {
        if self.at(Kind::Colon) && self.peek().kind == Kind::Assign {
            self.repair(self.expected("`=`").fix("`:=` is PL/0: write `=`", self.token.span, ""));
            self.advance();
        }
    }

    /// `if (n % 2 = 0)`
    #[cold]
    pub(super) fn refuse_assignment_to_value(&mut self) {
        let message = "`=` assigns, and what stands before it is no variable";
        let error = Diagnostic::error(self.token.span, message);
        self.fail(error.fix("compare with `==`", self.token.span, "=="));
    }

    /// `f(int a; int b)`, as in PL/0.
    pub(super) fn repair_parameter_separator(&mut self) {
        if self.at(Kind::Semicolon) && self.peek().kind == Kind::Int && !self.peek().starts_line {
            self.replace(Kind::Comma);
        }
    }

    /// Whether anything stands between a header and its `{`, on the header's line.
    fn has_rest_of_header(&self) -> bool {
        !self.at(Kind::LeftBrace) && !self.token.starts_line
    }

    pub(super) fn skip_rest_of_function_header(&mut self) {
        if self.has_rest_of_header() && !self.refuse_feature() {
            self.fail(self.expected("`{`"));
        }
        while self.has_rest_of_header() && !self.at(Kind::EndOfFile) {
            self.skip();
        }
    }

    pub(super) fn skip_rest_of_class_header(&mut self) {
        if self.has_rest_of_header() && self.at(Kind::Colon) {
            self.unsupported("inheritance", "give the class a field of the other class");
        } else if self.has_rest_of_header() && !self.refuse_feature() {
            self.fail(self.expected("`{`"));
        }
        while self.has_rest_of_header() && !self.at(Kind::EndOfFile) {
            self.advance();
        }
    }

    /// Whether no variable follows a structure: its `;` is next, or has been forgotten.
    pub(super) fn ends_structure_declaration(&self) -> bool {
        let starts_declarator = self.at(Kind::Star) || (self.token.can_be_name && !self.at_type());
        self.at(Kind::Semicolon) || (self.token.starts_line && !starts_declarator)
    }

    /// Reports what follows a declarator wrongly. It may have been meant as part of the type, so
    /// the name is then declared as damaged.
    pub(super) fn check_end_of_declarator(&mut self) {
        use Kind::*;
        let can_follow =
            matches!(self.token.kind, Comma | Semicolon | Assign | RightBrace | EndOfFile);
        if !can_follow && !self.token.starts_line {
            self.fail(self.expected("`,` or `;`"));
        }
    }

    #[cold]
    pub(super) fn skip_broken_member(&mut self) {
        self.fail(self.expected("a member or `}`"));
        self.hooks.note_lost_declaration();
        self.skip_statement();
    }
}

fn semicolon_before_else(semicolon: Span, keyword: Span) -> Diagnostic {
    Diagnostic::error(semicolon, "this `;` ends the `if`")
        .note(keyword, "so this `else` belongs to none")
        .guess("remove it", semicolon, "")
}
