//! What a string stands for, with its doubled quotes or its escapes, such as `\n` and `\x41`.

use std::ops::Range;

use super::{Lexer, Token};
use crate::Span;

const LETTERS: &[u8] = br#"ntrabfv\'"?"#;
const MEANINGS: &[u8] = b"\n\t\r\x07\x08\x0C\x0B\\'\"?";

impl Lexer<'_> {
    /// What a string token stands for, or the position of an escape that means nothing.
    pub(crate) fn string_value(&self, token: Token) -> Result<String, Span> {
        if token.is_malformed() {
            return Ok(String::new());
        }
        let quoted = &self.text[token.span.range()];
        let (quote, inside) = (&quoted[..1], &quoted[1..quoted.len() - 1]);
        if !self.table.has_backslash_escapes {
            return Ok(inside.replace(&quote.repeat(2), quote));
        }
        let mut value = String::new();
        let mut characters = inside.char_indices();
        while let Some((at, character)) = characters.next() {
            let escaped = if character == '\\' { characters.next() } else { None };
            value.push(match escaped {
                None => character,
                Some((_, 'n')) => '\n',
                Some((_, 't')) => '\t',
                Some((_, itself @ ('\\' | '"' | '\''))) => itself,
                Some((_, unknown)) => {
                    let start = token.span.start() + 1 + at;
                    return Err(Span::new(start, start + 1 + unknown.len_utf8()));
                }
            });
        }
        Ok(value)
    }
}

/// The bytes that `text` stands for, or the position in it of an escape that means nothing.
pub(crate) fn unescape(text: &str) -> Result<Vec<u8>, Range<usize>> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        let start = text.len() - escape.len();
        let (byte, length) = meaning_of(escape);
        bytes.push(byte.ok_or(start - 1..start + length)?);
        rest = &escape[length..];
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(bytes)
}

/// What follows a backslash: its byte if it has one, and its length.
fn meaning_of(escape: &str) -> (Option<u8>, usize) {
    let number = |skipped: usize, radix, most_digits| {
        let digits = escape[skipped..].chars().take(most_digits);
        let end = skipped + digits.take_while(|digit| digit.is_digit(radix)).count();
        (u8::from_str_radix(&escape[skipped..end], radix).ok(), end)
    };
    match escape.chars().next() {
        None => (None, 0),
        Some('0'..='7') => number(0, 8, 3),
        Some('x') => number(1, 16, 2),
        Some(letter) => {
            let position = LETTERS.iter().position(|&own| char::from(own) == letter);
            (position.map(|position| MEANINGS[position]), letter.len_utf8())
        }
    }
}
