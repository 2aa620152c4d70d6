//! Takes words, signs and literals from the start of an expression's text.

use pl0_compiler::outline::continues_name;

const ESCAPE_LETTERS: &[u8] = br#"ntrabfv\'"?"#;
const ESCAPE_MEANINGS: &[u8] = b"\n\t\r\x07\x08\x0C\x0B\\'\"?";

/// A copy of it can look ahead.
#[derive(Clone, Copy)]
pub(super) struct Scanner<'t> {
    /// It starts with no white space.
    rest: &'t str,
}

impl<'t> Scanner<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { rest: text.trim_start() }
    }

    pub(super) fn at_end(self) -> bool {
        self.rest.is_empty()
    }

    fn skip(&mut self, bytes: usize) {
        self.rest = self.rest[bytes..].trim_start();
    }

    /// Empty if something else is next.
    pub(super) fn next_word(self) -> &'t str {
        self.rest.split(|character| !continues_name(character)).next().unwrap_or_default()
    }

    pub(super) fn word(&mut self) -> Option<&'t str> {
        let word = self.next_word();
        self.skip(word.len());
        (!word.is_empty()).then_some(word)
    }

    /// Whether this sign is next, or this whole word in any letter case.
    pub(super) fn at(self, token: &str) -> bool {
        match self.next_word() {
            "" => self.rest.starts_with(token),
            word => word.eq_ignore_ascii_case(token),
        }
    }

    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_there = self.at(token);
        if is_there {
            self.skip(token.len());
        }
        is_there
    }

    /// Accepts `31` or `0x1F`, if such a literal is next.
    pub(super) fn number(&mut self) -> Option<u64> {
        let (number, length) = match self.rest.as_bytes() {
            [b'0', b'x' | b'X', ..] => digits(self.rest, 2, 16, usize::MAX),
            _ => digits(self.rest, 0, 10, usize::MAX),
        }?;
        self.skip(length);
        Some(number)
    }

    /// Accepts `'a'`, `'\n'` or PL/0's `''` in quotes, if such a literal is next.
    pub(super) fn character(&mut self) -> Option<u8> {
        let (byte, length) = match *self.rest.as_bytes() {
            [b'\'', b'\'' | b'\\', b'\'', b'\'', ..] => (b'\'', 3),
            [b'\'', byte, b'\'', ..] => (byte, 2),
            [b'\'', b'\\', b'0'..=b'7', ..] => byte_of(digits(self.rest, 2, 8, 3)?)?,
            [b'\'', b'\\', b'x', ..] => byte_of(digits(self.rest, 3, 16, 2)?)?,
            [b'\'', b'\\', letter, ..] => {
                (ESCAPE_MEANINGS[ESCAPE_LETTERS.iter().position(|&own| own == letter)?], 3)
            }
            _ => return None,
        };
        if !self.rest[length..].starts_with('\'') {
            return None;
        }
        self.skip(length + 1);
        Some(byte)
    }
}

/// The number that at most `most` digits spell from `start` on, and where they end.
fn digits(text: &str, start: usize, radix: u32, most: usize) -> Option<(u64, usize)> {
    let end =
        start + text[start..].chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    Some((u64::from_str_radix(&text[start..end], radix).ok()?, end))
}

fn byte_of((number, end): (u64, usize)) -> Option<(u8, usize)> {
    Some((number.try_into().ok()?, end))
}
