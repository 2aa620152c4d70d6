//! The grammar of PL/0. `docs/language.md` has it in one piece.

mod declarations;
mod expressions;
mod extensions;
pub(super) mod recovery;
mod statements;
mod warnings;

use std::cell::OnceCell;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::{Diagnostic, Span, Warning};

/// The keywords that start a declaration.
const SECTIONS: [Kind; 5] = [Kind::Const, Kind::Var, Kind::Procedure, Kind::Function, Kind::Type];

#[derive(Default)]
pub(crate) struct Pl0 {
    /// The closers that the open statement lists wait for.
    awaited: Vec<Kind>,
    /// The statement stands directly in an arm of a `case`, which so owns a `; else`.
    is_in_arm: bool,
    /// If the innermost `begin` opens a body: its line's indent, and whether that is a loop's.
    open_body: Option<(u32, bool)>,
    open_procedures: usize,
    /// The name of the procedure that may be meant as the main program, and whether it can be called
    /// without arguments.
    entry: Option<(Span, bool)>,
    /// What the source's `goto`s name. It is searched for only after a mistake.
    labels: OnceCell<Vec<String>>,
    /// The extensions that `--strict` has refused.
    refused: Vec<String>,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// program = heading { declaration } statements [ "." ] .
    pub(crate) fn program(&mut self) {
        let is_module = self.at(Kind::Module);
        self.heading();
        self.declarations();
        self.report_missing_main();
        if !is_module {
            self.check_empty_main();
        }
        if self.ends_statement(self.token) {
            self.check_braces(0);
        }
        self.statements(Kind::Dot);
        let end = self.previous.span;
        self.final_dot();
        self.hooks.end_program(end);
    }

    /// "program" name [ "(" [ name { "," name } ] ")" ] [ ";" ], none of which means anything.
    fn program_header(&mut self) {
        self.refuse_token_if_strict();
        self.advance();
        self.name();
        if self.at(Kind::LeftParen) {
            self.in_parentheses(|parser| {
                let mut has_more = !parser.at(Kind::RightParen);
                while has_more {
                    parser.name();
                    has_more = parser.eat(Kind::Comma);
                }
            });
        }
        if !self.at_section()
            && !self.at(Kind::Import)
            && (!self.starts_statement() || self.at(Kind::Name))
        {
            self.end_declaration();
        }
    }

    /// [ "." ], and a warning if it is missing or not the last thing.
    fn final_dot(&mut self) {
        if self.at(Kind::EndOfFile) {
            let end = self.previous.span.after();
            self.refuse_if_strict(end, "a program without its final `.`");
            self.hooks.report(
                Diagnostic::warning(Warning::MissingDot, end, "the program does not end with `.`")
                    .guess("insert `.`", end, "."),
            );
            return;
        }
        self.hooks.accepted(&self.token);
        // What follows is not accepted, and so its flaws are not reported.
        let next = self.peek();
        let rest = if self.at(Kind::DotDot) {
            Span::new(self.token.span.start() + 1, self.token.span.end())
        } else {
            next.span
        };
        if !rest.range().is_empty() {
            self.hooks.report(Diagnostic::warning(
                Warning::AfterTheDot,
                rest,
                "what follows the final `.` is ignored",
            ));
        }
    }
}
