//! Wirth's PL/0: the program is here, and the rest is in `declarations`, `statements` and
//! `expressions`. `docs/language.md` has the whole grammar, with its extensions.
//!
//! The rules call into the other folders. A first reading can skip these calls:
//!
//! | Name | Folder | Job |
//! |---|---|---|
//! | `extended_…` | `extensions` | Reads what only later courses have |
//! | `refuse_…_if_strict` | `extensions` | Reports an extension, but only under `--strict` |
//! | `recover_…`, `repair_…`, `report_…`, `synchronize…` | `recovery` | Handles a syntax error |
//! | `check_…`, `warn_…` | `warnings` | Warns, and changes nothing |
//!
//! For Wirth's PL/0, `value` and `value_for` are `expression`, `condition` is `comparison`,
//! `qualified_name` is `name`, and `selectors` reads nothing.

mod declarations;
mod expressions;
mod extensions;
pub(super) mod recovery;
mod statements;
mod warnings;

use std::cell::OnceCell;

use super::Parser;
use crate::Span;
use crate::hooks::Hooks;
use crate::lexer::Kind;

/// The keywords that start a declaration.
const SECTIONS: [Kind; 5] = [Kind::Const, Kind::Var, Kind::Procedure, Kind::Function, Kind::Type];

/// What the parser must remember of the constructs that are open.
#[derive(Default)]
pub(crate) struct Pl0 {
    /// The closing keywords that the open statement lists wait for.
    awaited: Vec<Kind>,
    open_procedures: usize,
    /// The statement stands directly in an arm of a `case`, so a `; else` belongs to that `case`.
    is_in_arm: bool,
    /// If the innermost `begin` opens a body: the indent of its line, and whether it is in a loop.
    open_body: Option<(u32, bool)>,
    /// The procedure that may be meant as the main program, and whether it has no parameters.
    entry: Option<(Span, bool)>,
    /// The labels that the source's `goto`s name. They are collected only after a mistake.
    labels: OnceCell<Vec<String>>,
    /// The extensions that `--strict` has refused.
    refused: Vec<String>,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// program = declarations statement "." .
    pub(crate) fn program(&mut self) {
        let is_module = self.at(Kind::Module);
        self.heading();
        self.declarations();
        self.report_missing_main();
        self.check_start_of_main(is_module);
        self.statements(Kind::Dot);
        let end = self.previous.span;
        self.final_dot();
        self.hooks.end_program(end);
    }

    /// The lexer does not go on after the final `.`, because anything may stand there.
    fn final_dot(&mut self) {
        if self.at(Kind::EndOfFile) {
            self.warn_of_missing_dot();
        } else {
            self.hooks.accepted(&self.token);
            self.check_after_final_dot();
        }
    }
}
