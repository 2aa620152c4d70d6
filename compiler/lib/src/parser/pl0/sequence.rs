//! Lists of statements, and what can go wrong between two of them.

use super::Pl0;
use crate::Diagnostic;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::parser::Parser;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// statements = statement { ";" statement } .
    ///
    /// Ends before `closer`, or before what shows that `closer` is missing.
    pub(super) fn statements(&mut self, closer: Kind) {
        let was_in_arm = std::mem::take(&mut self.grammar.is_in_arm);
        self.grammar.awaited.push(closer);
        loop {
            self.statement();
            if self.at(Kind::Semicolon) {
                if closer == Kind::Dot {
                    self.extension(
                        self.token.span,
                        "a main program of several statements without `begin`",
                    );
                }
                self.advance();
                self.synchronize_after_semicolon();
            } else if self.at(closer) || !self.recover_between_statements(closer) {
                break;
            }
        }
        self.grammar.awaited.pop();
        self.grammar.is_in_arm = was_in_arm;
    }

    /// Whether `statement` would accept at least the next token.
    pub(super) fn starts_statement(&self) -> bool {
        use Kind::*;
        matches!(
            self.kind(),
            Name | Call
                | Begin
                | If
                | While
                | Repeat
                | For
                | Case
                | Return
                | Question
                | Read
                | Bang
                | Write
                | Writeln
                | New
                | Dispose
        )
    }

    /// The same, though not for a name that is more likely the rest of an expression.
    pub(super) fn clearly_starts_statement(&self) -> bool {
        let is_clear = self.kind() != Kind::Name
            || self.token.starts_line
            || self.peek().kind == Kind::Assign
            || self.role_of(self.token) == Some(Role::Procedure);
        self.starts_statement() && is_clear
    }

    pub(super) fn at_final_dot(&self) -> bool {
        let is_last = self.grammar.awaited == [Kind::Dot]
            || self.previous.kind == Kind::End
            || self.peek().kind == Kind::EndOfFile;
        matches!(self.token.kind, Kind::Dot | Kind::DotDot) && is_last
    }

    /// Deals with what is neither `;` nor the closer, and tells whether the list goes on.
    #[cold]
    pub(super) fn recover_between_statements(&mut self, closer: Kind) -> bool {
        let is_main = self.grammar.open_procedures == 0;
        if self.at_misspelt_closer(closer) {
            self.replace(closer);
            return false;
        }
        match self.kind() {
            Kind::EndOfFile => return false,
            _ if self.at_final_dot() => return false,
            kind @ (Kind::End | Kind::Until) if self.grammar.awaited.contains(&kind) => {
                return false;
            }
            Kind::End => self.stray_closer("begin"),
            Kind::Until => self.stray_closer("repeat"),
            Kind::Else | Kind::Fi => self.stray_closer("if"),
            _ if self.at_section() && self.peek().can_be_name && self.token.starts_line => {
                if !is_main && matches!(self.token.kind, Kind::Procedure | Kind::Function) {
                    return false;
                }
                self.misplaced_declarations();
            }
            _ if self.clearly_starts_statement() => self.missing_semicolon(),
            Kind::Comma | Kind::Colon | Kind::Dot if self.peek().starts_line => {
                self.replace(Kind::Semicolon);
                self.advance();
            }
            _ => self.skip_junk(closer),
        }
        true
    }

    fn missing_semicolon(&mut self) {
        // One word by itself is no statement that follows, but stands in for a closer or a `;`.
        let next = self.peek();
        let is_lone = self.ends_statement(next)
            && self.role_of(self.token) != Some(Role::Procedure)
            && self.kind() != Kind::Return;
        if is_lone || (next.starts_line && !self.token.starts_line) {
            self.fail(self.expected("`;`"));
            self.distrust_blocks();
            self.skip();
        } else {
            self.repair(self.insertion(Kind::Semicolon));
        }
    }

    pub(super) fn at_misspelt_closer(&self, closer: Kind) -> bool {
        let follows_block = || {
            matches!(
                self.peek().kind,
                Kind::Semicolon | Kind::Dot | Kind::End | Kind::Else | Kind::EndOfFile
            )
        };
        self.misspelt(&[closer]).is_some() && (closer != Kind::End || follows_block())
    }

    fn misplaced_declarations(&mut self) {
        let error =
            Diagnostic::error(self.token.span, "a declaration cannot stand among statements");
        self.fail_structure(error.help("move it before the `begin` of its block"));
        self.synchronize();
        self.declarations();
    }

    fn skip_junk(&mut self, closer: Kind) {
        let error = match self.previous.kind {
            Kind::Semicolon
            | Kind::Begin
            | Kind::Then
            | Kind::Do
            | Kind::Else
            | Kind::Repeat
            | Kind::EndOfFile => self.expected("a statement"),
            _ => self.expected(&format!("`;` or `{}`", self.spelling(closer))),
        };
        self.fail(self.with_hint(Diagnostic { span: self.token.span, ..error }));
        // Junk that has a line to itself, or comes before these, stands in for a block's keyword.
        let mut is_keyword = self.token.starts_line;
        loop {
            is_keyword |= matches!(self.token.kind, Kind::Then | Kind::Do | Kind::Of);
            self.skip();
            let ends_junk = matches!(
                self.kind(),
                Kind::Semicolon | Kind::End | Kind::Until | Kind::Else | Kind::EndOfFile
            );
            if ends_junk || self.token.starts_line || self.at(Kind::Begin) || self.at_final_dot() {
                break;
            }
        }
        if is_keyword {
            self.distrust_blocks();
        }
    }

    pub(super) fn with_hint(&self, error: Diagnostic) -> Diagnostic {
        match self.token.kind {
            Kind::RightParen => error.fix("this `)` closes no `(`", self.token.span, ""),
            Kind::NotEqual if self.text_of(self.token) == "#" => error
                .help("after a name or a number `#` means not-equal: start a comment with `//`"),
            _ => error,
        }
    }

    /// Reads on if a procedure's one statement is followed by neither `;` nor a declaration.
    pub(super) fn recover_body(&mut self) {
        if self.at(Kind::Semicolon)
            || self.token.starts_line && self.previous.kind == Kind::End && !self.at(Kind::End)
        {
            return;
        }
        if self.previous.kind == Kind::Semicolon
            && !self.at_section()
            && !self.at(Kind::EndOfFile)
            && !self.at_final_dot()
        {
            // Something stands in for `begin`.
            self.statements(Kind::End);
            self.eat(Kind::End);
        } else if self.at(Kind::End) {
            self.stray_closer("begin");
        }
    }
}
