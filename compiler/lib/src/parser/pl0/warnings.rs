//! Warns of what is valid PL/0, and means something else in C.

use super::{Pl0, SECTIONS};
use crate::hooks::{Header, Hooks, Role};
use crate::lexer::{Kind, Lexer, Token};
use crate::names::Name;
use crate::parser::Parser;
use crate::parser::warnings::bodies::Head;
use crate::{Diagnostic, Language, Span, Warning};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// The statements of the main program, or of a module, are next.
    pub(crate) fn check_start_of_main(&mut self, is_module: bool) {
        if !is_module {
            self.check_empty_main();
        }
        if self.ends_statement(self.token) {
            self.check_braces(0);
        }
    }

    pub(crate) fn warn_of_missing_dot(&mut self) {
        let end = self.previous.span.after();
        self.refuse_if_strict(end, "a program without its final `.`");
        let message = "the program does not end with `.`";
        let warning = Diagnostic::warning(Warning::MissingDot, end, message);
        self.hooks.report(warning.guess("insert `.`", end, "."));
    }

    pub(crate) fn check_after_final_dot(&mut self) {
        let rest = if self.at(Kind::DotDot) {
            Span::new(self.token.span.start() + 1, self.token.span.end())
        } else {
            self.peek().span
        };
        if !rest.range().is_empty() {
            let message = "what follows the final `.` is ignored";
            self.hooks.report(Diagnostic::warning(Warning::AfterTheDot, rest, message));
        }
    }

    /// The body of `head` is next.
    pub(crate) fn check_start_of_body(&mut self, head: Head) {
        self.check_braces(head.keyword.indent);
        if self.at(Kind::Semicolon)
            && let Some(following) = self.following_statement()
        {
            self.check_empty_body(head, following);
        }
    }

    /// The body of `head` has been read, from `first` on.
    pub(crate) fn check_end_of_body(&mut self, head: Head, first: Token) {
        if head.keyword.starts_line
            && !matches!(first.kind, Kind::Begin | Kind::Semicolon)
            && self.at(Kind::Semicolon)
            && let Some(following) = self.following_statement()
        {
            self.check_indentation(head, first, following);
        }
    }

    /// A procedure's statement has been read, from `first` on. Another would be its parent's.
    pub(crate) fn check_end_of_procedure(&mut self, head: Head, first: Token) {
        if first.kind != Kind::Begin && first.starts_line && self.at(Kind::Semicolon) {
            let following = self.peek();
            let is_statement = !SECTIONS.contains(&following.kind)
                && !matches!(following.kind, Kind::Begin | Kind::Int);
            if is_statement && following.indent == first.indent && !self.ends_statement(following) {
                self.check_indentation(head, first, following);
            }
        }
    }

    /// Some courses leave out the `;` after `what`. Most courses refuse that.
    pub(crate) fn warn_of_missing_semicolon(&mut self, what: &str) {
        let gap = self.previous.span.after();
        let message = format!("expected `;` after {what}");
        let warning = Diagnostic::warning(Warning::MissingSemicolon, gap, message);
        self.hooks.report(warning.fix("insert `;`", gap, ";"));
    }

    /// Remembers where its author may expect the program to start: at `main`, or else at the last
    /// procedure.
    pub(crate) fn note_possible_entry(&mut self, header: &Header<'s>) {
        let is_main = |(name, _): (Span, _)| self.text[name.range()].eq_ignore_ascii_case("main");
        if self.grammar.open_procedures == 0 && !self.grammar.entry.is_some_and(is_main) {
            self.grammar.entry = Some((header.name.span, header.parameters.is_empty()));
        }
    }

    /// The statements of a program are next. Warns if there are none, although it has procedures.
    fn check_empty_main(&mut self) {
        let Some((span, needs_no_arguments)) = self.grammar.entry else { return };
        let is_filler =
            |token: &Token| matches!(token.kind, Kind::Begin | Kind::End | Kind::Semicolon);
        let last = self.tokens().find(|token| !is_filler(token)).unwrap_or_default();
        // Statements in braces have a warning of their own.
        if !matches!(last.kind, Kind::Dot | Kind::EndOfFile)
            || self.text[self.previous.span.to(last.span).range()].contains('{')
        {
            return;
        }
        let (text, gap) = (&self.text[span.range()], self.token.span);
        self.hooks.note_skipped_name(Name { text, span });
        let message = "the main program is empty, so nothing runs";
        let warning = Diagnostic::warning(Warning::EmptyMain, gap, message)
            .note(span, "a procedure runs only when it is called, whatever its name");
        let help = format!("call `{text}` here");
        self.hooks.report(match self.token.kind {
            Kind::Begin if needs_no_arguments => {
                warning.fix(help, gap.after(), format!(" call {text};"))
            }
            _ if needs_no_arguments => warning.fix(help, gap.before(), format!("call {text}")),
            _ => warning.help(help),
        });
    }

    /// The start of the statement after the `;` that is next, if that is in the same list.
    fn following_statement(&self) -> Option<Token> {
        let following = self.peek();
        let is_in_list = !self.grammar.is_in_arm && !self.grammar.awaited.is_empty();
        (is_in_list && !self.ends_statement(following)).then_some(following)
    }

    /// A body is next, whose head is on a line with this indent. Warns if it is in braces.
    pub(crate) fn check_braces(&mut self, indent: u32) {
        let gap = self.previous.span.end()..self.token.span.start().max(self.previous.span.end());
        let rest = self.text.as_bytes()[gap.clone()].trim_ascii_start();
        if rest.first() == Some(&b'{') && !self.at(Kind::Begin) {
            self.check_comment(gap.end - rest.len(), indent);
        }
    }

    #[cold]
    fn check_comment(&mut self, start: usize, indent: u32) {
        let Some((inside, _)) = self.text[start + 1..].split_once('}') else { return };
        let comment = Span::new(start, start + inside.len() + 2);
        let is_empty = self.ends_statement(self.token);
        let takes_next = !is_empty && self.token.starts_line && self.token.indent <= indent;
        let tokens: Vec<Token> = Lexer::new(inside, Language::Pl0).tokens().collect();
        if !(is_empty || takes_next) || !self.are_statements(inside, &tokens, is_empty) {
            return;
        }
        // Their only use may be in there.
        for text in tokens.iter().map(|token| &inside[token.span.range()]) {
            if self.hooks.role(text).is_some() {
                self.hooks.note_skipped_name(Name { text, span: comment });
            }
        }
        let message = "`{ }` makes a comment, so these statements never run";
        let mut warning = Diagnostic::warning(Warning::CommentAsBody, comment, message);
        if takes_next {
            warning = warning.note(self.token.span, "this takes their place");
        }
        let pad = |is_blank: bool| if is_blank { "" } else { " " };
        let block = format!(
            "{}begin{}{inside}{}end{}",
            pad(self.text[..start].ends_with(char::is_whitespace)),
            pad(inside.starts_with(char::is_whitespace)),
            pad(inside.ends_with(char::is_whitespace)),
            if takes_next {
                ";"
            } else {
                pad(!self.text[comment.end()..].starts_with(char::is_alphabetic))
            },
        );
        self.hooks.report(warning.fix("a block is `begin … end`", comment, block));
    }

    /// Whether a comment holds statements, rather than prose.
    fn are_statements(&self, comment: &'s str, tokens: &[Token], is_whole_body: bool) -> bool {
        use Kind::*;
        let role = |token: &Token| self.hooks.role(&comment[token.span.range()]);
        let is_prose = tokens.iter().any(|token| token.kind == Name && role(token).is_none());
        let starts_statement = match tokens {
            [first, ..] if role(first) == Some(Role::Procedure) => true,
            [first, second, ..] => match first.kind {
                Bang | Question | Call | Read | Readln | Write | Writeln | If | While | Return => {
                    true
                }
                // Before a real body, this is rather a remark on what holds there.
                Name => is_whole_body && second.kind == Equal,
                _ => false,
            },
            _ => false,
        };
        tokens.iter().any(|token| token.kind == Assign) || (starts_statement && !is_prose)
    }

    /// A sign is next. Warns of `--a`, `++a` and `a++ - 1`.
    pub(crate) fn check_double_sign(&mut self) {
        let (first, second) = (self.token, self.peek());
        let pair = self.previous.span.to(first.span);
        if matches!(second.kind, Kind::Plus | Kind::Minus)
            && let signs @ ("++" | "--") = &self.text[pair.range()]
            && self.text[..pair.start()]
                .ends_with(|last: char| last.is_alphanumeric() || last == ']')
        {
            let message = format!("`{signs}` is an operator and a sign here, and counts nothing");
            let warning = Diagnostic::warning(Warning::DoubleSign, pair, message);
            return self.hooks.report(warning.help("to count, make it a statement of its own"));
        }
        if second.kind != first.kind || second.span.start() != first.span.end() {
            return;
        }
        let Some(name) = self.upcoming().nth(1).filter(|&name| self.kind_of(name) == Kind::Name)
        else {
            return;
        };
        let (sign, name) = (self.text_of(first), self.text_of(name));
        let message = format!("`{sign}{sign}` is two signs, which leave `{name}` as it is");
        let warning = Diagnostic::warning(Warning::DoubleSign, first.span.to(second.span), message);
        let warning =
            warning.help(format!("to count, make `{sign}{sign}{name}` a statement of its own"));
        self.hooks.report(warning);
    }
}
