//! Warns of a body that is not what it looks like. The body of an `if` or a loop is one statement,
//! whatever the layout suggests.

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::{Diagnostic, Language, Span, Warning};

/// The start of a statement that has a body.
#[derive(Clone, Copy)]
pub(super) struct Head {
    /// `if`, `while` or `for`.
    pub(super) keyword: Token,
    /// How many effects had been read before it.
    effects: usize,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// The statement whose keyword is next.
    #[inline]
    pub(super) fn head(&self) -> Head {
        Head { keyword: self.token, effects: self.effects }
    }

    /// The `;` that is next is a whole body, and the statement at `following` comes after it.
    #[cold]
    pub(super) fn check_empty_body(&mut self, head: Head, following: Token) {
        let gap = &self.text[self.previous.span.end()..self.token.span.start()];
        // A comment, or a line of its own, shows that the author means it.
        if self.token.starts_line || !gap.trim().is_empty() {
            return;
        }
        let looks_governed = !following.starts_line
            || following.indent > head.keyword.indent
            || matches!(following.kind, Kind::Begin | Kind::LeftBrace);
        let is_else = self.previous.kind == Kind::Else;
        let works_in_head = head.keyword.kind != Kind::If && self.effects > head.effects;
        if !looks_governed && (is_else || works_in_head) {
            return;
        }
        let owner = if is_else { "else" } else { self.text_of(head.keyword) };
        let message = format!("this `;` is the whole body of the `{owner}`");
        let warning = Diagnostic::warning(Warning::EmptyBody, self.token.span, message)
            .note(following.span, "so this is no part of it");
        let help = format!("remove it, or write `{}` if nothing is to be done", self.block_of(""));
        self.hooks.report(if looks_governed {
            warning.fix(help, self.token.span, "")
        } else {
            warning.help(help)
        });
    }

    /// A body from `first` on has been read, and the statement at `following` comes after it.
    #[inline]
    pub(super) fn check_indentation(&mut self, head: Head, first: Token, following: Token) {
        if head.keyword.starts_line
            && following.starts_line
            && following.indent > head.keyword.indent
        {
            self.check_deeper_statement(head, first, following);
        }
    }

    #[cold]
    fn check_deeper_statement(&mut self, head: Head, first: Token, following: Token) {
        // The blanks themselves are compared, since a tab may stand for any number of spaces.
        let [outer, inner] = [head.keyword, following].map(|token| self.indentation(token.span));
        let is_deeper = inner.len() > outer.len() && inner.starts_with(outer);
        let lines_up = if first.starts_line {
            self.indentation(first.span) == inner
        } else {
            // One space more is an accident.
            inner.strip_prefix(outer) != Some(" ")
        };
        if is_deeper && lines_up && self.misindented != following.span {
            self.misindented = following.span;
            let owner = self.text_of(head.keyword);
            let message =
                format!("this statement is indented like a part of the `{owner}`, but follows it");
            let help =
                format!("group the statements with `{}`, or indent it less", self.block_of("… "));
            self.hooks.report(
                Diagnostic::warning(Warning::MisleadingIndentation, following.span, message)
                    .note(first.span, "only the statement that starts here belongs to it")
                    .help(help),
            );
        }
    }

    /// The blanks at the start of the line that `span` starts on.
    pub(super) fn indentation(&self, span: Span) -> &'s str {
        let start = self.text[..span.start()].rfind('\n').map_or(0, |end| end + 1);
        let line = &self.text[start..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    pub(super) fn block_of(&self, content: &str) -> String {
        match self.options.language {
            Language::Pl0 => format!("begin {content}end"),
            Language::MiniJava => format!("{{ {content}}}"),
        }
    }
}
