//! Syntax errors: saying what was expected, and finding the way back, so that one mistake gets one
//! message.
//!
//! After a syntax error no other is reported until the next statement or declaration. Where the
//! mistake is plain the parser *repairs* it and reads on as if it were not there. Otherwise it
//! *fails*, and mutes the hooks as well, since what it makes of the text is then a guess.

use pl0_format::escape;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::names::Name;
use crate::operand::Operand;
use crate::{Diagnostic, Language, Span, spelling};

/// How many tokens to search for a missing one.
pub(super) const SEARCH_TOKENS: usize = 64;

#[derive(Default)]
pub(super) struct State {
    is_recovering: bool,
    is_muted: bool,
    /// The rest of the source has been skipped.
    has_stopped: bool,
    /// The token that was next at the last error.
    last_error: Option<Span>,
    /// The first block whose closer stands left of its opener, and so may belong to an outer one.
    misaligned: Option<Span>,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// Reports a mistake whose remedy is plain.
    #[cold]
    pub(super) fn repair(&mut self, error: Diagnostic) {
        // A hook's complaint about the token before is about the same mistake.
        let follows_error = self
            .hooks
            .last_error()
            .is_some_and(|last| last.end() >= self.previous.span.end() && !self.token.starts_line);
        if !self.recovery.is_recovering
            && !follows_error
            && self.recovery.last_error != Some(self.token.span)
        {
            self.hooks.report(error);
        }
        self.recovery.is_recovering = true;
        self.recovery.last_error = Some(self.token.span);
    }

    /// Reports a mistake after which the parser must guess.
    #[cold]
    pub(super) fn fail(&mut self, error: Diagnostic) {
        self.repair(error);
        self.mute(true);
        if self.token.starts_line && self.previous.starts_line {
            // A token that has a line to itself may stand in for a block's opener or closer.
            self.hooks.doubt_structure();
        }
    }

    /// Reports what cannot follow from an earlier mistake.
    pub(super) fn report_always(&mut self, error: Diagnostic) {
        self.hooks.mute(self.recovery.has_stopped);
        self.hooks.report(error);
        self.hooks.mute(self.recovery.is_muted);
    }

    /// Reports a block that is unclosed, or a closer without a block. One such error casts doubt on
    /// every pair after it, so only the first is reported.
    #[cold]
    pub(super) fn fail_structure(&mut self, error: Diagnostic) {
        if !self.hooks.doubt_structure() {
            self.repair(error);
        }
        self.lose_track();
    }

    /// What was skipped, or swallowed by a text, may have opened or closed a block.
    pub(super) fn lose_track(&mut self) {
        self.hooks.doubt_structure();
        self.distrust_statement();
    }

    /// An error has been reported that makes the rest of the statement meaningless.
    pub(super) fn distrust_statement(&mut self) {
        self.recovery.is_recovering = true;
        self.mute(true);
    }

    fn mute(&mut self, is_muted: bool) {
        self.recovery.is_muted = is_muted || self.recovery.has_stopped;
        self.hooks.mute(self.recovery.is_muted);
    }

    /// A new statement or declaration starts, so what is wrong from here on is news.
    #[inline]
    pub(super) fn resume(&mut self) {
        if self.recovery.is_recovering {
            self.recovery.is_recovering = false;
            self.mute(false);
        }
    }

    /// After a `;`. On a line where the parser has had to guess, the `;` may be part of the
    /// mistake.
    #[inline]
    pub(super) fn resume_after_semicolon(&mut self) {
        let is_in_doubt = self.recovery.is_muted && !self.token.starts_line;
        if !is_in_doubt
            || self.recovery.last_error != Some(self.previous.span)
            || self.peek().kind == Kind::Assign
        {
            self.resume();
        }
    }

    /// A statement or a declaration may start here, if the next token is the first of its line.
    #[inline]
    pub(super) fn resume_on_new_line(&mut self) {
        if self.token.starts_line {
            self.resume();
        }
    }

    #[cold]
    pub(super) fn give_up(&mut self, message: String) {
        self.report_always(Diagnostic::error(self.token.span, message));
        self.stop();
    }

    pub(super) fn stop(&mut self) {
        self.recovery.has_stopped = true;
        self.mute(true);
        self.token = self.lexer.end_of_file();
    }

    /// Drops the next token.
    pub(super) fn skip(&mut self) {
        if self.token.can_be_name {
            self.hooks.excuse(Name { text: self.text_of(self.token), span: self.token.span });
        }
        self.advance();
    }

    /// "expected `what`, found …", at the next token.
    #[cold]
    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.token.kind {
            Kind::EndOfFile => "the end of the file".to_owned(),
            Kind::Text => "a text".to_owned(),
            _ => format!(
                "`{}`",
                escape(self.text_of(self.token).chars().take(40).collect::<String>())
            ),
        };
        // What is missing at the end of a line is missed there, not on the next.
        let is_late = (self.token.starts_line && self.previous.kind != Kind::Semicolon)
            || self.at(Kind::EndOfFile);
        let span = if is_late && self.previous.span.end() > 0 {
            self.previous.span.after()
        } else {
            self.token.span
        };
        self.mention_comment(Diagnostic::error(span, format!("expected {what}, found {found}")))
    }

    /// In PL/0, braces that were meant to group have made a comment of what is missing.
    fn mention_comment(&self, error: Diagnostic) -> Diagnostic {
        let gap = Span::new(
            self.previous.span.end(),
            self.token.span.start().max(self.previous.span.end()),
        );
        let inside = self.text[gap.range()].trim_start();
        let follows_opener = matches!(
            self.previous.kind,
            Kind::If
                | Kind::While
                | Kind::Until
                | Kind::Not
                | Kind::And
                | Kind::Or
                | Kind::Ampersand
                | Kind::Bar
                | Kind::LeftParen
        );
        match inside.find('}') {
            Some(length)
                if follows_opener
                    && inside.starts_with('{')
                    && self.options.language == Language::Pl0 =>
            {
                let start = gap.end() - inside.len();
                let comment = Span::new(start, start + length + 1);
                error.note(comment, "this is a comment").fix(
                    "`{ }` makes a comment: group with `( )`",
                    comment,
                    format!("({})", &inside[1..length]),
                )
            }
            _ => error,
        }
    }

    pub(super) fn spelling(&self, kind: Kind) -> &'static str {
        self.lexer.table().spelling(kind)
    }

    /// "expected `kind`", with the fix that inserts it.
    pub(super) fn insertion(&self, kind: Kind) -> Diagnostic {
        let wanted = self.spelling(kind);
        let error = self.expected(&format!("`{wanted}`"));
        let inserted = if kind.is_word() || kind == Kind::Assign {
            format!(" {wanted}")
        } else {
            wanted.to_owned()
        };
        if error.help.is_some() {
            error
        } else {
            error.fix(format!("insert `{wanted}`"), self.previous.span.after(), inserted)
        }
    }

    /// Reports that the next token should be `kind`, and accepts it as that.
    pub(super) fn replace(&mut self, kind: Kind) {
        let wanted = self.spelling(kind);
        let error = Diagnostic { span: self.token.span, ..self.expected(&format!("`{wanted}`")) };
        if self.at(Kind::Name) {
            // A misspelling is a mistake of its own, even where a `;` is missing before it.
            self.recovery.last_error = None;
        }
        self.repair(if self.at(Kind::Name) {
            error.did_you_mean(self.token.span, wanted)
        } else {
            error.fix(format!("write `{wanted}` here"), self.token.span, wanted)
        });
        self.token.kind = kind;
    }

    /// The one of `keywords` that the next token is a misspelling of.
    pub(super) fn misspelt(&self, keywords: &[Kind]) -> Option<Kind> {
        if !self.at(Kind::Name) || self.role_of(self.token).is_some() {
            return None;
        }
        let spellings = keywords.iter().map(|&keyword| self.spelling(keyword));
        let meant = spelling::closest(self.text_of(self.token), spellings)?;
        keywords.iter().copied().find(|&keyword| self.spelling(keyword) == meant)
    }

    /// Whether the next token is commonly written where `wanted` belongs.
    fn is_slip_for(&self, wanted: Kind) -> bool {
        match (self.token.kind, wanted) {
            (Kind::Equal, Kind::Assign) | (Kind::Assign, Kind::Equal) => true,
            (Kind::Do, Kind::Then) | (Kind::Then, Kind::Do) => true,
            (Kind::Comma | Kind::Colon, Kind::Semicolon) | (Kind::Semicolon, Kind::Colon) => {
                self.peek().starts_line
            }
            (Kind::Dot, Kind::Semicolon) => {
                self.peek().starts_line && self.peek().kind != Kind::EndOfFile
            }
            _ => wanted.is_word() && self.misspelt(&[wanted]).is_some(),
        }
    }

    #[cold]
    pub(super) fn recover_missing(&mut self, wanted: Kind) {
        if self.is_slip_for(wanted) {
            self.replace(wanted);
        } else if let Some(distance) = self.distance_to(wanted) {
            let error = self.expected(&format!("`{}`", self.spelling(wanted)));
            self.fail(if distance == 1 && error.help.is_none() {
                error.fix("remove it", self.token.span, "")
            } else {
                error
            });
            (0..distance).for_each(|_| self.skip());
        } else {
            // A token that can start nothing stands in for the missing one.
            let is_stand_in = !self.token.starts_line
                && !self.token.kind.is_word()
                && !can_follow_gap(self.token.kind);
            let is_plain = self.token.starts_line
                || (matches!(wanted, Kind::Then | Kind::Do | Kind::Semicolon)
                    && self.token.kind.is_word());
            if is_plain {
                self.repair(self.insertion(wanted))
            } else {
                self.fail(self.expected(&format!("`{}`", self.spelling(wanted))))
            }
            if !is_stand_in {
                return;
            }
        }
        self.advance();
    }

    #[cold]
    pub(super) fn recover_unclosed(&mut self, opener: Span, closer: Kind) {
        let wanted = self.spelling(closer);
        if let Some(distance) = self.distance_to(closer) {
            self.fail(self.expected(&format!("`{wanted}`")).note(opener, "to close this"));
            (0..distance).for_each(|_| self.skip());
            self.advance();
        } else {
            let found = self.expected(&format!("`{wanted}`"));
            let error = Diagnostic::error(
                opener,
                format!("this `{}` is never closed", &self.text[opener.range()]),
            )
            .note(found.span, found.message)
            .fix(format!("insert `{wanted}`"), self.previous.span.after(), wanted);
            self.fail(error);
        }
    }

    /// How many tokens stand before `wanted`, if it comes before the end of the construct.
    fn distance_to(&self, wanted: Kind) -> Option<usize> {
        let mut open = 0;
        for (distance, token) in
            std::iter::once(self.token).chain(self.upcoming()).take(SEARCH_TOKENS).enumerate()
        {
            let is_next = distance == 0
                && !token.starts_line
                && !self.peek().starts_line
                && self.peek().kind == wanted;
            match token.kind {
                kind if kind == wanted && open == 0 => return Some(distance),
                Kind::EndOfFile => return None,
                Kind::LeftParen | Kind::LeftBracket if !is_next || wanted != Kind::RightParen => {
                    open += i32::from(!is_next)
                }
                _ if is_next => {}
                _ if token.starts_line && !wanted.is_word() => return None,
                Kind::RightParen | Kind::RightBracket => open = (open - 1).max(0),
                Kind::Semicolon | Kind::Begin | Kind::End | Kind::LeftBrace | Kind::RightBrace => {
                    return None;
                }
                Kind::If | Kind::While | Kind::For | Kind::Case | Kind::Procedure | Kind::Var => {
                    return None;
                }
                Kind::Then | Kind::Do if token.starts_line || !wanted.is_word() => return None,
                _ if matches!(wanted, Kind::LeftParen | Kind::Colon | Kind::Assign) => return None,
                Kind::Assign if wanted == Kind::Semicolon => return None,
                _ => {}
            }
        }
        None
    }

    /// Whether a name is next after all.
    #[cold]
    pub(super) fn recover_name(&mut self) -> bool {
        let next = self.peek();
        let error = self.expected("a name");
        let is_stand_in = matches!(
            next.kind,
            Kind::Comma
                | Kind::Semicolon
                | Kind::Colon
                | Kind::Equal
                | Kind::Assign
                | Kind::LeftParen
                | Kind::RightParen
                | Kind::LeftBracket
        );
        if self.token.kind.is_word() && is_stand_in {
            self.fail(error.help(format!("`{}` is a reserved word", self.text_of(self.token))));
        } else {
            self.fail(error);
        }
        let is_extra = next.can_be_name
            && !next.starts_line
            && !self.token.starts_line
            && !self.at(Kind::Semicolon)
            && !self.at(Kind::Colon);
        let is_extra = is_extra && (self.token.kind == self.previous.kind || !self.at(Kind::Comma));
        if is_extra || (is_stand_in && !next.starts_line) {
            self.advance();
        }
        is_extra
    }

    /// Stands in for an expression that is not there.
    #[cold]
    pub(super) fn missing_operand(&mut self) -> Operand {
        let (error, pair) =
            (self.expected("an expression"), self.previous.span.to(self.token.span));
        self.fail(match &self.text[pair.range()] {
            "=>" => error.did_you_mean(pair, ">="),
            "=<" => error.did_you_mean(pair, "<="),
            "<>" => error.did_you_mean(pair, "!="),
            _ if self.at(Kind::Text) => error.help("a text can only be printed"),
            _ => error,
        });
        Operand::unknown(self.token.span.before())
    }

    /// Notes how a block's closer, which is next, lines up with its opener.
    #[inline]
    pub(super) fn note_alignment(&mut self, opener: Token) {
        if self.token.starts_line && self.token.indent < opener.indent {
            self.recovery.misaligned.get_or_insert(opener.span);
        }
    }

    /// The block that starts with `opener` has met something that cannot be in it.
    #[cold]
    pub(super) fn unclosed_block(&mut self, opener: Token, closer: Kind) {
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
                error.fix(
                    format!("insert `{wanted}`"),
                    self.previous.span.after(),
                    format!("\n{indent}{wanted}"),
                )
            }
        });
    }

    /// Skips a closer, or an `else`, that belongs to nothing.
    #[cold]
    pub(super) fn stray_closer(&mut self, opener: &str) {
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

/// Whether a token of this kind can be what follows a missing one.
fn can_follow_gap(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        EndOfFile
            | Number
            | Text
            | Semicolon
            | Dot
            | Minus
            | Bang
            | Question
            | Star
            | At
            | Caret
            | Ampersand
            | LeftParen
            | RightParen
            | LeftBrace
            | RightBrace
    )
}
