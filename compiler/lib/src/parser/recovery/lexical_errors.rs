//! Reports what the lexer found wrong with a token.

use pl0_format::escape;

use crate::diagnostic::{ForeignFeature, ONLY_INTEGERS};
use crate::hooks::Hooks;
use crate::lexer::{Flaw, Kind, Lexer, is_directive, lookalikes};
use crate::parser::Parser;
use crate::source::Caveat;
use crate::{Diagnostic, Language, Source, Span, Warning};

/// A doubt about the encoding is worth a warning only if more than comments depends on it.
pub(crate) fn warn_of_encoding(source: &Source, language: Language) -> Option<Diagnostic> {
    Some(match source.caveat? {
        Caveat::Guessed(encoding) => {
            let mut spans = Lexer::new(source.text(), language).tokens().map(|token| token.span);
            let span = spans.find(|span| !source.text()[span.range()].is_ascii())?;
            let message = format!("the file is not UTF-8, and that it is {encoding} is a guess");
            Diagnostic::warning(Warning::DoubtfulEncoding, span, message).help(
                "if this looks wrong, name the encoding with `--encoding`, or save it as UTF-8",
            )
        }
        Caveat::Overruled { marked, named } => {
            let message = format!("the file is read as {marked}, and not as {named}");
            Diagnostic::warning(Warning::IgnoredEncoding, Span::default(), message).help(format!(
                "it has the byte-order mark of {marked}, and is valid in that: leave out `--encoding`"
            ))
        }
    })
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// Reports the next token's flaw, and skips characters that are no token at all.
    #[cold]
    pub(crate) fn report_flaws(&mut self) {
        while self.at_directive() {
            self.skip_directive();
        }
        if self.at(Kind::Stray) {
            let error = self.stray_character();
            self.fail(error);
            while self.at(Kind::Stray) {
                let starts_line = self.token.starts_line;
                self.token = self.peek();
                self.token.starts_line |= starts_line;
            }
        }
        let (span, text) = (self.token.span, self.text_of(self.token));
        match self.token.flaw {
            None => {}
            Some(Flaw::Lookalike | Flaw::CurlyQuotes) => self.report_always(self.lookalike(text)),
            Some(Flaw::AfterDoubtfulComment) => self.check_comments(),
            Some(Flaw::Fraction) => {
                let part = if text.contains('.') { "a fraction" } else { "an exponent" };
                let error = Diagnostic::error(span, format!("a number cannot have {part}"));
                self.hooks.report_once(ForeignFeature::Fractions, error.help(ONLY_INTEGERS));
            }
            Some(Flaw::UnclosedString) => {
                let quote = &text[..1];
                let line = self.text[..span.end()].rsplit('\n').next().unwrap_or_default();
                let help = if line.contains(r"\'") && self.options.language == Language::Pl0 {
                    "a backslash does not protect a `'`: write the `'` twice".to_owned()
                } else {
                    format!("end it with `{quote}` on the line where it starts")
                };
                self.report_always(
                    Diagnostic::error(span, "this string is never closed").help(help),
                );
                self.distrust_blocks();
            }
            Some(Flaw::UnclosedComment) => {
                let closer = self.lexer.table.comment_closer(text);
                let error = Diagnostic::error(span, "this comment is never closed")
                    .help(format!("end it with `{closer}`"));
                self.report_always(error);
                self.stop();
            }
        }
    }

    /// Warns of a comment before the next token that is a directive, or runs on into one on a later
    /// line.
    fn check_comments(&mut self) {
        let gap = self.previous.span.end()..self.token.span.start();
        let mut line_start = gap.start;
        for line in self.text[gap.clone()].split_inclusive('\n') {
            if is_directive(line.trim_start()) {
                let hash = line_start + line.len() - line.trim_start().len();
                let message = "this line is a comment: PL/0 has no preprocessor";
                let warning = Diagnostic::warning(
                    Warning::DirectiveAsComment,
                    Span::new(hash, hash + 1),
                    message,
                );
                self.hooks.report(
                    warning
                        .help("declare a constant with `const`; input and output need no library"),
                );
                break;
            }
            line_start += line.len();
        }
        for comment in self.lexer.doubtful_comments(gap) {
            let swallowed = &self.text[comment.opener.end()..comment.inner_opener.start()];
            // What follows the first line must look like statements: prose may mention anything.
            let has_code =
                swallowed.split_once('\n').is_some_and(|(_, rest)| rest.contains([';', '=']));
            // A line that holds nothing else starts a stretch that is commented out on purpose.
            if has_code && !swallowed.trim_start_matches([' ', '\t', '*']).starts_with('\n') {
                let closer = &self.text[comment.closer.range()];
                let message = "this comment runs on into the next, and hides all between them";
                let warning =
                    Diagnostic::warning(Warning::CommentInComment, comment.opener, message)
                        .note(comment.inner_opener, "the next starts here")
                        .help(format!("end it with `{closer}`"));
                self.hooks.report(warning);
            }
        }
    }

    /// The next token is a string. Warns if it has what C would take for an escape.
    pub(crate) fn check_backslash(&mut self) {
        let text = self.text_of(self.token);
        let has_drive = |(at, _)| matches!(text.as_bytes()[..at], [.., before, drive] if drive.is_ascii_uppercase() && !before.is_ascii_alphanumeric());
        let is_path = text.match_indices(":\\").any(has_drive);
        let escape =
            ["\\n", "\\t"].into_iter().find_map(|escape| Some((text.find(escape)?, escape)));
        if let Some((at, escape)) = escape
            && self.options.language == Language::Pl0
            && !is_path
        {
            let start = self.token.span.start() + at;
            let message = format!("`{escape}` is printed as it stands: PL/0 has no escapes");
            let warning =
                Diagnostic::warning(Warning::BackslashInText, Span::new(start, start + 2), message);
            self.hooks.report(warning.help(match escape {
                "\\n" => "`writeln` and `!` end the line",
                _ => "type the tab itself, or spaces",
            }));
        }
    }

    fn stray_character(&self) -> Diagnostic {
        let text = self.text_of(self.token);
        let code = text.chars().next().map_or(0, u32::from);
        let message =
            format!("the character `{}` (U+{code:04X}) has no meaning here", escape(text));
        let error = Diagnostic::error(self.token.span, message);
        match (text, self.options.language) {
            ("}", Language::Pl0) => {
                error.help("`{ }` is a comment, and comments do not nest; a block is `begin … end`")
            }
            ("#", Language::MiniJava) => {
                error.help("a comment starts with `//`, and not-equal is `!=`")
            }
            ("≠", _) => error.fix("type `!=`", self.token.span, "!="),
            ("≤", _) => error.fix("type `<=`", self.token.span, "<="),
            ("≥", _) => error.fix("type `>=`", self.token.span, ">="),
            _ => match text.chars().next().and_then(lookalikes::meant_by) {
                Some(_) => self.lookalike(text),
                None => error,
            },
        }
    }

    fn lookalike(&self, text: &str) -> Diagnostic {
        let first = text.chars().next().unwrap_or_default();
        let name = lookalikes::meant_by(first).map_or("", |(_, name)| name);
        let plain =
            |character| lookalikes::meant_by(character).map_or(character, |(meant, _)| meant);
        let last = text.chars().count() - 1;
        let ends = text.chars().enumerate().map(|(index, character)| {
            if index == 0 || index == last { plain(character) } else { character }
        });
        let meant = plain(first);
        let message = format!("`{first}` (U+{:04X}) is {name}, not `{meant}`", u32::from(first));
        Diagnostic::error(self.token.span, message).fix(
            format!("type `{meant}`"),
            self.token.span,
            ends.collect::<String>(),
        )
    }
}
