//! The grammar of MiniJava. `docs/minijava.md` has it in one piece.

mod declarations;
mod expressions;
mod lacking;
mod statements;
mod types;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::Kind;

#[derive(Default)]
pub(super) struct MiniJava {
    /// Where the expression starts that is a whole statement, and whose value is not wanted.
    statement_start: Option<usize>,
    open_blocks: usize,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// program = { class | function | declaration | statement } .
    pub(super) fn program(mut self) -> H {
        while !self.at(Kind::EndOfFile) {
            if self.at(Kind::RightBrace) {
                self.stray_closer("{");
                self.eat(Kind::Semicolon);
            } else {
                self.item();
            }
        }
        self.hooks.end_program(self.previous.span);
        self.hooks
    }

    /// The `;` after a statement or a declaration.
    fn end_statement(&mut self) {
        if !self.at(Kind::Semicolon) {
            self.recover_semicolon();
        }
        if self.eat(Kind::Semicolon) {
            self.synchronize_after_semicolon();
        }
    }

    #[cold]
    fn recover_semicolon(&mut self) {
        let ends_junk = |parser: &Self| {
            parser.token.starts_line
                || matches!(
                    parser.token.kind,
                    Kind::Semicolon | Kind::LeftBrace | Kind::RightBrace | Kind::EndOfFile
                )
        };
        if ends_junk(self) && !self.at(Kind::LeftBrace) {
            return self.repair(self.insertion(Kind::Semicolon));
        }
        let is_plain = self.token.kind.is_word() || self.peek().starts_line;
        self.fail(if is_plain { self.insertion(Kind::Semicolon) } else { self.expected("`;`") });
        while !ends_junk(self) {
            self.skip();
        }
        if !self.at(Kind::Semicolon) {
            // It may have been the head of an `if`, a loop or a function.
            self.distrust_blocks();
        }
    }
}
