//! The grammar of MiniJava. Each rule stands above its function.

mod declarations;
mod expressions;
mod recovery;
mod statements;
mod types;
mod unsupported;
mod warnings;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};

#[derive(Default)]
pub(crate) struct MiniJava {
    /// Where the expression starts that is a whole statement, and whose value is not wanted.
    statement_start: Option<usize>,
    open_blocks: usize,
    /// The last `;` that was the whole body of an `if`.
    empty_if: Option<Token>,
    last_operation: warnings::Operation,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// program = { class | function | declaration | statement } .
    pub(super) fn program(&mut self) {
        while !self.at(Kind::EndOfFile) {
            if self.at(Kind::RightBrace) {
                self.stray_closer("{");
                self.eat(Kind::Semicolon);
            } else {
                self.item();
            }
        }
        self.hooks.end_program(self.previous.span);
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
}
