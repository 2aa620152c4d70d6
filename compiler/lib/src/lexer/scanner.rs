//! Reads any one token, after any white space and comments.

use super::comments::is_directive;
use super::{Flaw, Kind, Table, Token, lookalikes};
use crate::Span;

/// Turns a token into the next.
#[inline(never)]
pub(super) fn advance(text: &str, table: &'static Table, token: &mut Token) {
    let previous = *token;
    let at =
        if previous.flaw == Some(Flaw::UnclosedComment) { text.len() } else { previous.span.end() };
    let mut scanner =
        Scanner { text, table, at, token: Token { flaw: None, starts_line: at == 0, ..previous } };
    *token = match scanner.skip_blanks() {
        Ok(()) => Token { span: scanner.scan(), ..scanner.token },
        Err(span) => Token {
            kind: Kind::EndOfFile,
            span,
            can_be_name: false,
            flaw: Some(Flaw::UnclosedComment),
            ..scanner.token
        },
    };
}

struct Scanner<'s> {
    text: &'s str,
    table: &'static Table,
    at: usize,
    /// The last token, and then the one in the making.
    token: Token,
}

impl<'s> Scanner<'s> {
    /// The first character decides what kind of token it is.
    fn scan(&mut self) -> Span {
        let start = self.at;
        self.token.can_be_name = false;
        self.token.kind = match self.rest().first() {
            None => Kind::EndOfFile,
            Some(b'a'..=b'z' | b'A'..=b'Z' | b'_') => self.word(),
            Some(b'0'..=b'9') => self.number(),
            Some(&quote @ (b'"' | b'\'')) => self.string(quote),
            Some(_) => self.symbol(),
        };
        Span::new(start, self.at)
    }

    fn rest(&self) -> &'s [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn character(&self) -> char {
        self.text[self.at..].chars().next().unwrap_or_default()
    }

    fn skip_while(&mut self, belongs: impl Fn(u8) -> bool) -> usize {
        let length = self.rest().iter().take_while(|&&byte| belongs(byte)).count();
        self.at += length;
        length
    }

    /// Skips white space and comments, or gives the opener of a comment that never ends.
    fn skip_blanks(&mut self) -> Result<(), Span> {
        while let Some(&byte) = self.rest().first() {
            match byte {
                b' ' | b'\t' | b'\x0B' | b'\x0C' => self.at += 1,
                b'\n' => {
                    self.at += 1;
                    self.token.starts_line = true;
                    self.token.indent = self.skip_while(|byte| matches!(byte, b' ' | b'\t')) as u32;
                }
                b'#' if self.hash_starts_comment() => self.comment("#", "\n")?,
                0x80.. => match self.character() {
                    blank if blank.is_whitespace() || lookalikes::is_invisible(blank) => {
                        self.at += blank.len_utf8();
                    }
                    _ => break,
                },
                _ => match self.table.comment(self.rest()) {
                    Some((opener, closer)) => self.comment(opener, closer)?,
                    None => break,
                },
            }
        }
        Ok(())
    }

    /// `#` means not-equal only where an operand may have ended.
    fn hash_starts_comment(&self) -> bool {
        let follows_operand = match self.token.kind {
            Kind::Else | Kind::Repeat | Kind::Of | Kind::Fi => false,
            Kind::Number
            | Kind::Character
            | Kind::RightParen
            | Kind::RightBracket
            | Kind::Caret => true,
            _ => self.token.can_be_name,
        };
        self.table.hash_starts_comment && !follows_operand
    }

    fn comment(&mut self, opener: &str, closer: &str) -> Result<(), Span> {
        let body = self.at + opener.len();
        if closer == "\n" {
            if is_directive(&self.text[self.at..]) {
                self.token.flaw = Some(Flaw::AfterDoubtfulComment);
            }
            self.skip_while(|byte| byte != b'\n');
        } else {
            let length = self.text[body..].find(closer).ok_or(Span::new(self.at, body))?;
            if self.text[body..body + length].contains(opener) {
                self.token.flaw = Some(Flaw::AfterDoubtfulComment);
            }
            self.at = body + length + closer.len();
        }
        Ok(())
    }

    fn word(&mut self) -> Kind {
        let start = self.at;
        loop {
            self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
            if self.rest().first().is_none_or(u8::is_ascii) || !continues_name(self.character()) {
                break;
            }
            self.at += self.character().len_utf8();
        }
        let (kind, can_be_name) = self.table.classify(&self.text[start..self.at]);
        self.token.can_be_name = can_be_name;
        kind
    }

    fn number(&mut self) -> Kind {
        if matches!(self.rest(), [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit()) {
            self.at += 2;
            self.skip_while(|byte| byte.is_ascii_hexdigit());
        } else {
            self.skip_while(|byte| byte.is_ascii_digit());
            if matches!(self.rest(), [b'.' | b'e' | b'E', b'0'..=b'9', ..]) {
                self.at += 1;
                // With an exponent, or the `f` of C.
                self.skip_while(|byte| byte.is_ascii_alphanumeric());
                self.token.flaw = Some(Flaw::Fraction);
            }
        }
        Kind::Number
    }

    fn string(&mut self, quote: u8) -> Kind {
        let has_escapes = self.table.has_backslash_escapes;
        let has_c_escapes = has_escapes || (quote == b'"' && self.follows_write_str());
        self.at += 1;
        loop {
            match *self.rest() {
                [] | [b'\n', ..] => {
                    self.token.flaw = Some(Flaw::UnclosedString);
                    return Kind::String;
                }
                [b'\\', escaped, ..] if has_c_escapes && escaped != b'\n' => self.at += 2,
                [first, second, ..] if !has_escapes && first == quote && second == quote => {
                    self.at += 2
                }
                [first, ..] => {
                    self.at += 1;
                    if first == quote {
                        return Kind::String;
                    }
                }
            }
        }
    }

    /// Whether `writeStr` has come last, or `writeStr (`. Only its string may hold `\"`.
    fn follows_write_str(&self) -> bool {
        let keyword = self.table.spelling(Kind::WriteStr).as_bytes();
        match self.token.kind {
            Kind::LeftParen => {
                let before = self.text.as_bytes()[..self.token.span.start()].trim_ascii_end();
                before[before.len().saturating_sub(keyword.len())..].eq_ignore_ascii_case(keyword)
            }
            kind => kind == Kind::WriteStr,
        }
    }

    fn symbol(&mut self) -> Kind {
        match self.table.symbol(self.rest()) {
            Some((kind, length)) => {
                self.at += length;
                kind
            }
            None => self.unusual(),
        }
    }

    /// A name in another script, or a mistake.
    fn unusual(&mut self) -> Kind {
        let character = self.character();
        if unicode_ident::is_xid_start(character) {
            return self.word();
        }
        self.at += character.len_utf8();
        if lookalikes::is_curly_quote(character) {
            self.curly_string()
        } else {
            self.lookalike(character).unwrap_or(Kind::Stray)
        }
    }

    fn curly_string(&mut self) -> Kind {
        let ends_string = |other| matches!(other, '\n' | '"') || lookalikes::is_curly_quote(other);
        self.at += self.text[self.at..].find(ends_string).unwrap_or(self.rest().len());
        if !matches!(self.rest(), [] | [b'\n', ..]) {
            self.at += self.character().len_utf8();
        }
        self.token.flaw = Some(Flaw::CurlyQuotes);
        Kind::String
    }

    fn lookalike(&mut self, first: char) -> Option<Kind> {
        let meant = |character| lookalikes::meant_by(character).map(|(meant, _)| meant);
        let second = self.character();
        let pair =
            [meant(first)? as u8, u8::try_from(meant(second).unwrap_or(second)).unwrap_or(0)];
        let (kind, length) =
            if pair[0].is_ascii_digit() { (Kind::Number, 1) } else { self.table.symbol(&pair)? };
        if length == 2 {
            self.at += second.len_utf8();
        }
        self.token.flaw = Some(Flaw::Lookalike);
        Some(kind)
    }
}

/// Whether a name may have this character after its first.
pub fn continues_name(character: char) -> bool {
    unicode_ident::is_xid_continue(character) && character != '·'
}
