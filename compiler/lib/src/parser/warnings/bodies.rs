//! Warns of a body that is not what it looks like. The body of an `if` or a loop is one statement,
//! whatever the layout suggests.

use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::parser::{Accepted, Parser};
use crate::{Diagnostic, Language, Span, Warning};

/// The start of a statement that has a body.
#[derive(Clone, Copy)]
pub(crate) struct Head {
    /// `if`, `while`, `for`, `procedure` or `function`.
    pub(crate) keyword: Token,
    /// How many effects had been read before it.
    effects: usize,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// The statement whose keyword is next.
    pub(crate) fn head(&self) -> Head {
        Head { keyword: self.token, effects: self.warnings.effects }
    }

    /// The declaration whose `keyword` has been accepted. The next token is mostly on its line.
    pub(crate) fn head_at(&self, Accepted { kind, span, starts_line }: Accepted) -> Head {
        Head {
            keyword: Token { kind, span, starts_line, ..self.token },
            effects: self.warnings.effects,
        }
    }

    /// The `;` that is next is a whole body, and the statement at `following` comes after it.
    #[cold]
    pub(crate) fn check_empty_body(&mut self, head: Head, following: Token) {
        let gap = &self.text[self.previous.span.end()..self.token.span.start()];
        // A comment, or a line of its own, shows that the author means it.
        if self.token.starts_line || !gap.trim().is_empty() {
            return;
        }
        let looks_governed = !following.starts_line
            || following.indent > head.keyword.indent
            || matches!(following.kind, Kind::Begin | Kind::LeftBrace);
        let is_else = self.previous.kind == Kind::Else;
        let works_in_head = head.keyword.kind != Kind::If && self.warnings.effects > head.effects;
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
    pub(crate) fn check_indentation(&mut self, head: Head, first: Token, following: Token) {
        let is_deeper = following.starts_line && following.indent != head.keyword.indent;
        let shares_line = first.starts_line && !following.starts_line;
        if head.keyword.starts_line && (is_deeper || shares_line) {
            self.check_deeper_statement(head, first, following);
        }
    }

    #[cold]
    fn check_deeper_statement(&mut self, head: Head, first: Token, following: Token) {
        let is_deeper_and_level = |tab_width| {
            let [outer, body, own] = [head.keyword, first, following]
                .map(|token| self.indentation(token.span, tab_width));
            // One space more is an accident, unless the body has it too.
            (own > outer + 1, own > outer && first.starts_line && own == body)
        };
        // Editors differ on the width of a tab.
        let [narrow, wide] = [4, 8].map(is_deeper_and_level);
        let is_set_apart =
            self.text[self.previous.span.end()..following.span.start()].matches('\n').count() > 1;
        if ((narrow.0 && wide.0 && !is_set_apart) || narrow.1 || wide.1)
            && self.warnings.misindented != following.span
        {
            self.warnings.misindented = following.span;
            let owner = self.text_of(head.keyword);
            let message =
                format!("this statement is indented like a part of the `{owner}`, but follows it");
            let help =
                format!("group the statements with `{}`, or indent it less", self.block_of("… "));
            let warning =
                Diagnostic::warning(Warning::MisleadingIndentation, following.span, message)
                    .note(first.span, "only the statement that starts here belongs to it")
                    .help(help);
            self.hooks.report(warning);
        }
    }

    /// The width of the blanks at the start of the line that `span` starts on.
    pub(crate) fn indentation(&self, span: Span, tab_width: usize) -> usize {
        let line = self.line_before(span);
        width_of(&line[..line.len() - line.trim_start_matches([' ', '\t']).len()], tab_width)
    }

    /// The width of all that stands before `span` on its line.
    pub(crate) fn column(&self, span: Span, tab_width: usize) -> usize {
        width_of(self.line_before(span), tab_width)
    }

    fn line_before(&self, span: Span) -> &'s str {
        self.text[..span.start()].rsplit('\n').next().unwrap_or_default()
    }

    pub(crate) fn block_of(&self, content: &str) -> String {
        match self.options.language {
            Language::Pl0 => format!("begin {content}end"),
            Language::MiniJava => format!("{{ {content}}}"),
        }
    }
}

fn width_of(text: &str, tab_width: usize) -> usize {
    let mut width = 0;
    for character in text.chars() {
        width += if character == '\t' { tab_width - width % tab_width } else { 1 };
    }
    width
}
