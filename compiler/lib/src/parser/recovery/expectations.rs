//! Says what was expected where a token is missing or wrong, and guesses what was meant.

use pl0_format::escape;

use crate::diagnostic::ONLY_INTEGERS;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::names::Name;
use crate::operand::Operand;
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;
use crate::{Diagnostic, Language, Span, spelling};

/// How many tokens to search for a missing one.
pub(crate) const SEARCH_TOKENS: usize = 64;

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// "expected `what`, found …", at the next token.
    #[cold]
    pub(crate) fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.token.kind {
            Kind::EndOfFile => "the end of the file".to_owned(),
            Kind::String => "a string".to_owned(),
            _ => format!(
                "`{}`",
                escape(self.text_of(self.token).chars().take(40).collect::<String>())
            ),
        };
        // If the token is on a later line, the error points at the end of the line that lacks something.
        let is_late = (self.token.starts_line && self.previous.kind != Kind::Semicolon)
            || self.at(Kind::EndOfFile);
        let span = if is_late && self.previous.span.end() > 0 {
            self.previous.span.after()
        } else {
            self.token.span
        };
        self.mention_comment(Diagnostic::error(span, format!("expected {what}, found {found}")))
    }

    /// In PL/0, `if {a < b} then` lacks its condition because the braces make it a comment.
    fn mention_comment(&self, error: Diagnostic) -> Diagnostic {
        use Kind::*;
        let gap = Span::new(
            self.previous.span.end(),
            self.token.span.start().max(self.previous.span.end()),
        );
        let inside = self.text[gap.range()].trim_start();
        let is_on_line = !self.text[gap.start()..gap.end() - inside.len()].contains('\n');
        if inside.starts_with('#') && is_on_line && self.previous.kind != Semicolon {
            let start = gap.end() - inside.len();
            return error
                .note(Span::new(start, start + 1), "this starts a comment")
                .help("`#` means not-equal only after an operand: elsewhere it starts a comment");
        }
        let follows_opener = matches!(
            self.previous.kind,
            If | While | Until | Not | And | Or | Ampersand | Bar | LeftParen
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

    pub(crate) fn spelling(&self, kind: Kind) -> &'static str {
        self.lexer.table.spelling(kind)
    }

    /// "expected `kind`", with the fix that inserts it.
    pub(crate) fn insertion(&self, kind: Kind) -> Diagnostic {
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
            error.guess(format!("insert `{wanted}`"), self.previous.span.after(), inserted)
        }
    }

    /// Reports that the next token should be `kind`, and accepts it as that.
    pub(crate) fn replace(&mut self, kind: Kind) {
        let wanted = self.spelling(kind);
        let error = Diagnostic { span: self.token.span, ..self.expected(&format!("`{wanted}`")) };
        if self.at(Kind::Name) {
            // A misspelling is a mistake of its own, even where a `;` is missing before it.
            self.recovery.last_error = None;
        }
        self.repair(if self.at(Kind::Name) {
            error.did_you_mean(self.token.span, wanted)
        } else {
            error.guess(format!("write `{wanted}` here"), self.token.span, wanted)
        });
        self.token.kind = kind;
    }

    /// The one of `keywords` that the next token is a misspelling of.
    pub(crate) fn misspelt(&self, keywords: &[Kind]) -> Option<Kind> {
        if !self.is_undeclared(self.token) {
            return None;
        }
        let spellings = keywords.iter().map(|&keyword| self.spelling(keyword));
        let meant = spelling::closest(self.text_of(self.token), spellings)?;
        keywords.iter().copied().find(|&keyword| self.spelling(keyword) == meant)
    }

    /// Whether the next token is commonly written where `wanted` belongs.
    fn is_common_mistake_for(&self, wanted: Kind) -> bool {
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
    pub(crate) fn recover_missing(&mut self, wanted: Kind) {
        if self.is_common_mistake_for(wanted) {
            self.replace(wanted);
        } else if let Some(distance) = self.distance_to(wanted) {
            let error = self.expected(&format!("`{}`", self.spelling(wanted)));
            self.fail(if distance == 1 && error.help.is_none() {
                error.guess("remove it", self.token.span, "")
            } else {
                error
            });
            self.skip_tokens(distance);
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
    pub(crate) fn recover_unclosed(&mut self, opener: Span, closer: Kind) {
        let wanted = self.spelling(closer);
        if let Some(distance) = self.distance_to(closer) {
            self.fail(self.expected(&format!("`{wanted}`")).note(opener, "to close this"));
            self.skip_tokens(distance);
            self.advance();
        } else {
            let found = self.expected(&format!("`{wanted}`"));
            let message = format!("this `{}` is never closed", &self.text[opener.range()]);
            let error = Diagnostic::error(opener, message).note(found.span, found.message).guess(
                format!("insert `{wanted}`"),
                self.previous.span.after(),
                wanted,
            );
            self.fail(error);
        }
    }

    /// Accepts a `,` inside `[ ]`, unless it rather follows a `]` that is missing.
    pub(crate) fn eat_comma_in_brackets(&mut self) -> bool {
        let is_closed = || {
            let (mut open, tokens) = (1, self.tokens().take(SEARCH_TOKENS));
            for kind in tokens.map(|token| token.kind) {
                open +=
                    i32::from(kind == Kind::LeftBracket) - i32::from(kind == Kind::RightBracket);
                if open == 0 || matches!(kind, Kind::Semicolon | Kind::EndOfFile) {
                    return open == 0;
                }
            }
            true
        };
        self.at(Kind::Comma) && is_closed() && self.eat(Kind::Comma)
    }

    /// How many tokens stand before `wanted`, if it comes before the end of the construct.
    fn distance_to(&self, wanted: Kind) -> Option<usize> {
        use Kind::*;
        let next = self.peek();
        if next.kind == wanted
            && !next.starts_line
            && !self.token.starts_line
            && !self.at(LeftParen)
        {
            return Some(1);
        } else if matches!(wanted, LeftParen | Colon | Assign) {
            return None;
        }
        let mut open: usize = 0;
        for (distance, token) in self.tokens().take(SEARCH_TOKENS).enumerate() {
            match token.kind {
                kind if kind == wanted && open == 0 => return Some(distance),
                _ if token.starts_line && !wanted.is_word() => break,
                LeftParen | LeftBracket => open += 1,
                RightParen | RightBracket => open = open.saturating_sub(1),
                EndOfFile | Semicolon | Begin | End | LeftBrace | RightBrace => break,
                If | While | For | Case | Procedure | Var => break,
                Then | Do if token.starts_line || !wanted.is_word() => break,
                Assign if wanted == Semicolon => break,
                _ => {}
            }
        }
        None
    }

    /// Skips a token that stands in place of a name or before one. Returns whether a name is next then.
    #[cold]
    pub(crate) fn recover_name(&mut self) -> bool {
        use Kind::*;
        let (token, next, error) = (self.token, self.peek(), self.expected("a name"));
        let stands_in = matches!(
            next.kind,
            Comma | Semicolon | Colon | Equal | Assign | LeftParen | RightParen | LeftBracket
        );
        self.fail(if token.kind.is_word() && stands_in {
            error.help(format!("`{}` is a reserved word", self.text_of(token)))
        } else {
            error
        });
        // A separator is not skipped: the name before it is missing, and the one after is another.
        let separates = matches!(token.kind, Semicolon | Colon)
            || (token.kind == Comma && self.previous.kind != Comma);
        let stands_before = next.can_be_name && !token.starts_line && !separates;
        if (stands_before || stands_in) && !next.starts_line {
            self.advance();
        }
        stands_before && !next.starts_line
    }

    /// `var x x;`
    pub(crate) fn skip_doubled_name(&mut self, name: Name<'s>) {
        if self.token.can_be_name
            && self.text_of(self.token) == name.text
            && !self.token.starts_line
            && !self.at(Kind::Size)
            && self.peek().kind != Kind::Assign
        {
            let error = Diagnostic::error(self.token.span, format!("`{}` stands twice", name.text));
            self.repair(error.guess("remove one", self.token.span, ""));
            self.advance();
        }
    }

    /// Stands in for a type that is not there.
    #[cold]
    pub(crate) fn missing_type(&mut self) -> TypeId {
        self.fail(self.expected("a type"));
        TypeId::UNKNOWN
    }

    /// Stands in for an expression that is not there.
    #[cold]
    pub(crate) fn missing_operand(&mut self) -> Operand {
        let (error, pair) =
            (self.expected("an expression"), self.previous.span.to(self.token.span));
        self.fail(match &self.text[pair.range()] {
            "=:" => error.guess("remove it", self.token.span, ""),
            "=>" => error.did_you_mean(pair, ">="),
            "=<" => error.did_you_mean(pair, "<="),
            "<>" => error.did_you_mean(pair, "!="),
            "+=" | "-=" | "*=" | "/=" | "%=" => inner_assignment(pair),
            _ if let Some(step) = self.step_before() => inner_assignment(step),
            _ if self.at(Kind::String) && self.previous.kind == Kind::Plus => {
                self.joined_string(self.previous.span)
            }
            _ if self.at(Kind::Dot) && self.peek().kind == Kind::Number => {
                error.help(ONLY_INTEGERS)
            }
            _ if matches!(self.token.kind, Kind::Read | Kind::Readln) => {
                error.help("`read(x)` is a statement, and reads into `x`")
            }
            _ if relation(self.token.kind).is_some() && is_logic(self.previous.kind) => {
                error.help("each comparison has two sides: repeat the left one")
            }
            _ if self.at(Kind::String) => self.explain_string(error),
            _ => error,
        });
        Operand::unknown(self.token.span.before())
    }

    /// The `++` or `--` that has just been read as an operator and a sign.
    fn step_before(&self) -> Option<Span> {
        let (end, before) = (self.previous.span.end(), &self.text[..self.previous.span.end()]);
        let is_sign = matches!(self.previous.kind, Kind::Plus | Kind::Minus);
        (is_sign && (before.ends_with("++") || before.ends_with("--")))
            .then(|| Span::new(end - 2, end))
    }
}

pub(crate) fn inner_assignment(sign: Span) -> Diagnostic {
    Diagnostic::error(sign, "an assignment cannot be part of an expression")
        .help("make it a statement of its own")
}

fn is_logic(kind: Kind) -> bool {
    matches!(kind, Kind::And | Kind::Or | Kind::AndAnd | Kind::BarBar)
}

/// Whether a token of this kind can be what follows a missing one.
fn can_follow_gap(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        EndOfFile
            | Number
            | String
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
