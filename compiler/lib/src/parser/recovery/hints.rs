//! Says what to write in place of what people bring along from other languages, where both syntaxes
//! lack it.

use super::expectations::SEARCH_TOKENS;
use crate::diagnostic::ForeignFeature;
use crate::hooks::{Hooks, Role};
use crate::lexer::{Kind, Lexer, Token};
use crate::names::Name;
use crate::parser::Parser;
use crate::{Diagnostic, Language, Span};

const IMPORTS: [&str; 6] = ["import", "include", "uses", "using", "package", "require"];
const NAMED_CLOSERS: [&str; 10] = [
    "endif",
    "end_if",
    "endwhile",
    "end_while",
    "endfor",
    "end_for",
    "enddo",
    "wend",
    "od",
    "done",
];

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// Whether the next token is one of these words in any letter case, and not declared.
    pub(crate) fn at_foreign(&self, words: &[&str]) -> bool {
        self.is_undeclared(self.token)
            && words.iter().any(|word| word.eq_ignore_ascii_case(self.text_of(self.token)))
    }

    /// From the next token to the end of its line.
    pub(crate) fn rest_of_line(&self) -> Span {
        let start = self.token.span.start();
        Span::new(start, start + self.text[start..].lines().next().map_or(0, str::len))
    }

    /// Whether a line for C's preprocessor is next. In PL/0 that is a comment.
    pub(crate) fn at_directive(&self) -> bool {
        self.at(Kind::Stray) && self.token.starts_line && self.text_of(self.token) == "#"
    }

    #[cold]
    pub(crate) fn skip_directive(&mut self) {
        let line = self.rest_of_line();
        let text = &self.text[line.range()];
        let error = Diagnostic::error(line, "MiniJava has no preprocessor");
        let words: Vec<Token> = Lexer::new(text, Language::MiniJava).tokens().take(4).collect();
        let word = |index: usize| words.get(index).map(|token| &text[token.span.range()]);
        match (word(1), word(2)) {
            (Some("include"), _) => self.refuse_import(error, line),
            (Some("define"), Some(name)) => {
                self.hooks.note_skipped_name(Name { text: name, span: line });
                let value = &text[words[2].span.end()..];
                let (value, remark) = value.split_at(value.find("//").unwrap_or(value.len()));
                self.report_always(if value.starts_with('(') {
                    error.help("write a function, or declare a constant with `const int`")
                } else {
                    let declaration = format!("const int {name} = {}; {remark}", value.trim());
                    error.fix("declare it with `const int`", line, declaration.trim_end())
                });
            }
            _ => self.report_always(error.help("a comment starts with `//`")),
        }
        self.token.span = line;
        self.token = self.peek();
    }

    /// Reports and skips `import …;`, and returns whether it was there.
    pub(crate) fn skip_import(&mut self) -> bool {
        if !self.at_foreign(&IMPORTS)
            || !matches!(self.peek().kind, Kind::Name | Kind::String | Kind::Less)
        {
            return false;
        }
        let keyword = self.token;
        self.advance();
        while !self.token.starts_line
            && !self.at(Kind::EndOfFile)
            && self.previous.kind != Kind::Semicolon
        {
            self.skip();
        }
        let reason = if self.options.language == Language::Pl0 {
            "modules come by `import`"
        } else {
            "a program is one file"
        };
        let message = format!("there is no `{}`: {reason}", self.text_of(keyword));
        self.refuse_import(
            Diagnostic::error(keyword.span, message),
            keyword.span.to(self.previous.span),
        );
        true
    }

    fn refuse_import(&mut self, error: Diagnostic, whole: Span) {
        let help = "remove it: `read` and `write` need no library";
        self.hooks.report_once(ForeignFeature::Includes, error.fix(help, whole, ""));
    }

    /// Whether a word such as `endwhile` is next.
    pub(crate) fn at_named_closer(&self) -> bool {
        self.at_foreign(&NAMED_CLOSERS)
            && (self.peek().starts_line
                || !matches!(
                    self.peek().kind,
                    Kind::Assign | Kind::LeftParen | Kind::LeftBracket | Kind::Equal
                ))
    }

    /// Reports the named closer that starts at `first` and ends with the next token, and skips that.
    #[cold]
    pub(crate) fn skip_named_closer(&mut self, first: Span) {
        let span = first.to(self.token.span);
        let error = Diagnostic::error(span, format!("there is no `{}`", &self.text[span.range()]));
        let help = format!(
            "remove it: a body is one statement, and `{}` groups several",
            self.block_of("… ")
        );
        self.hooks.report_once(ForeignFeature::NamedClosers, error.help(help));
        self.advance();
        self.excuse_next_token();
    }

    /// The tokens from the `(` that is next to its `)`, each with whether it stands directly in them.
    pub(crate) fn parentheses_ahead(&self) -> Option<Vec<(Token, bool)>> {
        let (mut open, mut tokens) = (0, Vec::new());
        for token in self.tokens().take(SEARCH_TOKENS) {
            open += i32::from(matches!(token.kind, Kind::LeftParen | Kind::LeftBracket));
            tokens.push((token, open == 1));
            open -= i32::from(matches!(token.kind, Kind::RightParen | Kind::RightBracket));
            if open == 0 {
                return (token.kind == Kind::RightParen).then_some(tokens);
            }
        }
        None
    }

    /// The span of these tokens, and its text with those that `replacement` knows replaced.
    pub(crate) fn rewritten(
        &self,
        tokens: &[(Token, bool)],
        replacement: impl Fn(usize, Kind) -> Option<&'static str>,
    ) -> (Span, String) {
        let whole = tokens[0].0.span.to(tokens[tokens.len() - 1].0.span);
        let mut edits = Vec::new();
        for (index, &(token, is_outermost)) in tokens.iter().enumerate() {
            if is_outermost && let Some(new) = replacement(index, token.kind) {
                edits.push((token.span.range(), new.to_owned()));
            }
        }
        (whole, crate::spliced(self.text, whole.range(), &edits))
    }

    /// Reports `a(1)`, where `a` is an array.
    pub(crate) fn report_index_in_parentheses(&mut self, name: Name<'s>) {
        if self.at(Kind::LeftParen) && self.hooks.takes_index(name.text) {
            self.fail(self.index_in_parentheses());
        }
    }

    /// `name` cannot be called. Its `(` may be any mistake, so the statement gets no more errors.
    pub(crate) fn recover_callee(&mut self, name: Name<'s>) {
        if self.hooks.role(name.text).is_some_and(|role| role != Role::Procedure) {
            self.distrust_statement();
        }
    }

    /// The error for `a(1)`, whose `(` is next.
    pub(crate) fn index_in_parentheses(&self) -> Diagnostic {
        let error =
            Diagnostic::error(self.token.span, "an index or a size stands in `[ ]`, not in `( )`");
        let Some(tokens) = self.parentheses_ahead() else { return error };
        let (span, text) = self.rewritten(&tokens, |_, kind| match kind {
            Kind::LeftParen => Some("["),
            Kind::Comma => Some("]["),
            Kind::RightParen => Some("]"),
            _ => None,
        });
        error.fix("write square brackets", span, text)
    }

    /// A string is joined to something by `plus`, which is the next token or the last.
    #[cold]
    pub(crate) fn joined_string(&self, plus: Span) -> Diagnostic {
        let mut first = Token { kind: Kind::Plus, span: plus, ..Token::default() };
        let mut tokens = vec![(first, true)];
        while tokens.len() < SEARCH_TOKENS && !first.starts_line && first.kind != Kind::Semicolon {
            self.lexer.advance(&mut first);
            tokens.push((first, true));
        }
        let is_string =
            |index: usize| tokens.get(index).is_some_and(|(token, _)| token.kind == Kind::String);
        let joins = |index: usize| {
            tokens[index].0.kind == Kind::Plus
                && (index == 0 || is_string(index - 1) || is_string(index + 1))
        };
        let last = (0..tokens.len()).rfind(|&index| joins(index)).unwrap_or(0);
        let (span, text) = self.rewritten(&tokens[..=last], |index, _| joins(index).then_some(","));
        let start = self.text[..span.start()].trim_end_matches(' ').len();
        Diagnostic::error(plus, "`+` cannot join a string to anything").fix(
            "list the items of a `write` with `,`",
            Span::new(start, span.end()),
            text,
        )
    }
}
