//! Finding the way back after a syntax error, so that one mistake gets one message.
//!
//! This is panic mode: after a syntax error no other is reported until the parser *synchronizes*,
//! at the next statement or declaration. Where the mistake is plain the parser *repairs* it and
//! reads on as if it were not there. Otherwise it *fails*, and mutes the hooks as well, since what
//! it makes of the text is then a guess.

pub(super) mod expectations;
mod hints;
pub(super) mod lexical_errors;

use pl0_format::limits;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::names::Name;
use crate::{Diagnostic, Language, Span};

#[derive(Default)]
pub(crate) struct State {
    is_panicking: bool,
    is_muted: bool,
    /// The rest of the source has been skipped.
    has_stopped: bool,
    /// The token that was next at the last error.
    pub(crate) last_error: Option<Span>,
    /// The first block whose closer stands left of its opener, and so may belong to an outer one.
    misaligned: Option<Span>,
    /// The type `string` has been refused, so a string as a value needs no error of its own.
    pub(crate) expects_strings: bool,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// Reports a mistake whose remedy is plain.
    #[cold]
    pub(crate) fn repair(&mut self, error: Diagnostic) {
        // A hook's complaint about the token before is about the same mistake.
        let follows_error = self
            .hooks
            .last_error()
            .is_some_and(|last| last.end() >= self.previous.span.end() && !self.token.starts_line);
        if !self.recovery.is_panicking
            && !follows_error
            && self.recovery.last_error != Some(self.token.span)
        {
            self.hooks.report(error);
        }
        self.recovery.is_panicking = true;
        self.recovery.last_error = Some(self.token.span);
    }

    /// A mistake that has been reported may have cost the next token its separator.
    pub(crate) fn excuse_next_token(&mut self) {
        self.recovery.last_error = Some(self.token.span);
    }

    /// Reports a mistake after which the parser must guess.
    #[cold]
    pub(crate) fn fail(&mut self, error: Diagnostic) {
        self.repair(error);
        self.mute(true);
        if self.token.starts_line && self.previous.starts_line {
            // A token that has a line to itself may stand in for a block's opener or closer.
            self.hooks.suspect_unbalanced_blocks();
        }
    }

    /// Reports what cannot follow from an earlier mistake.
    pub(crate) fn report_always(&mut self, error: Diagnostic) {
        self.hooks.mute(self.recovery.has_stopped);
        self.hooks.report(error);
        self.hooks.mute(self.recovery.is_muted);
    }

    /// Reports a block that is unclosed, or a closer without a block. One such error casts doubt on
    /// every pair after it, so only the first is reported.
    #[cold]
    pub(crate) fn fail_structure(&mut self, error: Diagnostic) {
        if !self.hooks.suspect_unbalanced_blocks() {
            self.repair(error);
        }
        self.distrust_blocks();
    }

    /// What was skipped, or swallowed by a string, may have opened or closed a block.
    pub(crate) fn distrust_blocks(&mut self) {
        self.hooks.suspect_unbalanced_blocks();
        self.distrust_statement();
    }

    /// An error has been reported that makes the rest of the statement meaningless.
    pub(crate) fn distrust_statement(&mut self) {
        self.recovery.is_panicking = true;
        self.mute(true);
    }

    pub(crate) fn is_panicking(&self) -> bool {
        self.recovery.is_panicking
    }

    fn mute(&mut self, is_muted: bool) {
        self.recovery.is_muted = is_muted || self.recovery.has_stopped;
        self.hooks.mute(self.recovery.is_muted);
    }

    /// A new statement or declaration starts, so errors are reported again.
    pub(crate) fn synchronize(&mut self) {
        if self.recovery.is_panicking {
            self.recovery.is_panicking = false;
            self.mute(false);
        }
    }

    /// After a `;`. On a line where the parser has had to guess, the `;` may be part of the
    /// mistake.
    pub(crate) fn synchronize_after_semicolon(&mut self) {
        let is_in_doubt = self.recovery.is_muted && !self.token.starts_line;
        if !is_in_doubt
            || self.recovery.last_error != Some(self.previous.span)
            || self.peek().kind == Kind::Assign
        {
            self.synchronize();
        }
    }

    /// A statement or a declaration may start here, if the next token is the first of its line.
    pub(crate) fn synchronize_on_new_line(&mut self) {
        if self.token.starts_line {
            self.synchronize();
        }
    }

    #[cold]
    pub(crate) fn give_up_nesting(&mut self) {
        let message =
            format!("this is nested deeper than the limit of {} levels", self.nesting_limit);
        let error = Diagnostic::error(self.token.span, message);
        self.report_always(if self.nesting_limit < limits::NESTING {
            error.help(format!(
                "the limit is {} where the compiler can start a thread",
                limits::NESTING
            ))
        } else {
            error
        });
        self.stop();
    }

    pub(crate) fn stop(&mut self) {
        self.recovery.has_stopped = true;
        self.mute(true);
        self.token = self.lexer.end_of_file();
    }

    /// Drops the next token.
    pub(crate) fn skip(&mut self) {
        if self.token.can_be_name {
            self.hooks
                .note_skipped_name(Name { text: self.text_of(self.token), span: self.token.span });
        }
        self.advance();
    }

    pub(crate) fn skip_tokens(&mut self, count: usize) {
        for _ in 0..count {
            self.skip();
        }
    }

    /// The closer for `opener` is next. If it is indented less, it may belong to an outer block.
    pub(crate) fn note_alignment(&mut self, opener: Token) {
        if self.token.starts_line && self.token.indent < opener.indent {
            self.recovery.misaligned.get_or_insert(opener.span);
        }
    }

    /// The block that starts with `opener` has met something that cannot be in it.
    #[cold]
    pub(crate) fn unclosed_block(&mut self, opener: Token, closer: Kind) {
        let wanted = self.spelling(closer);
        let found = self.expected(&format!("`{wanted}`"));
        let inner = self.recovery.misaligned.filter(|inner| inner.start() > opener.span.start());
        let culprit = inner.unwrap_or(opener.span);
        let message = format!("this `{}` is never closed", &self.text[culprit.range()]);
        let error = Diagnostic::error(culprit, message).note(found.span, found.message);
        self.fail_structure(match inner {
            Some(_) => error
                .help(format!("by the indentation, its `{wanted}` belongs to a block around it")),
            None if closer == Kind::Until => error.help("end it with `until` and a condition"),
            None => {
                let indent = " ".repeat(opener.indent as usize);
                error.guess(
                    format!("insert `{wanted}`"),
                    self.previous.span.after(),
                    format!("\n{indent}{wanted}"),
                )
            }
        });
    }

    /// Skips a closer, or an `else`, that belongs to nothing.
    #[cold]
    pub(crate) fn stray_closer(&mut self, opener: &str) {
        let message = format!("this `{}` belongs to no `{opener}`", self.text_of(self.token));
        let error = Diagnostic::error(self.token.span, message);
        self.fail_structure(match (self.token.kind, self.options.language) {
            (Kind::Else, Language::Pl0) => {
                error.help("`then` takes one statement: group more with `begin … end`")
            }
            (Kind::Else, _) => error.help("is a `{` or a `}` missing before it?"),
            _ => error,
        });
        self.advance();
    }
}
