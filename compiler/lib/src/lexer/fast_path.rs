//! A speed trick, which a first reading can skip.
//!
//! Most tokens are an ASCII word, a number or a symbol, after spaces and line ends. This file finds
//! those with look-up tables. For anything else it gives up, and the scanner does the work.

use std::sync::OnceLock;

use super::window::{self, Window};
use super::{Kind, Table, Token};
use crate::{Language, Span};

struct Keyword {
    spelling: Window,
    length: usize,
    kind: Kind,
    can_be_name: bool,
}

pub(super) struct FastPath {
    is_in_word: [bool; 256],
    /// By [`bucket`].
    keywords: [Vec<Keyword>; 256],
    /// By its first two bytes, each ASCII symbol and its length, unless they may start a comment.
    symbols: Vec<[Option<(Kind, u8)>; 128]>,
    /// Where keywords ignore case, the bit that makes a letter small.
    case_bit: u8,
}

impl FastPath {
    pub(super) fn of(language: Language) -> &'static Self {
        static BY_LANGUAGE: [OnceLock<FastPath>; 2] = [const { OnceLock::new() }; 2];
        BY_LANGUAGE[language as usize].get_or_init(|| Self::new(Table::of(language)))
    }

    fn new(table: &Table) -> Self {
        let is_in_word =
            std::array::from_fn(|byte| (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_');
        let case_bit = if table.keywords_ignore_case { 0x20 } else { 0 };
        let mut keywords = [const { Vec::new() }; 256];
        for (list, can_be_name) in [(table.reserved, false), (table.contextual, true)] {
            for &(word, kind) in list {
                let spelling = Window::padded(word.as_bytes()).with_bit(case_bit);
                let keyword = Keyword { spelling, length: word.len(), kind, can_be_name };
                keywords[bucket(word.as_bytes()[0], word.len())].push(keyword);
            }
        }
        let mut entries = vec![("#", None)];
        entries.extend(table.comments.iter().map(|&(opener, _)| (opener, None)));
        for &(spelling, kind) in table.symbols.iter().filter(|(spelling, _)| *spelling != "#") {
            entries.push((spelling, Some((kind, spelling.len() as u8))));
        }
        // A longer spelling overwrites a shorter one.
        entries.sort_by_key(|(spelling, _)| spelling.len());
        let mut symbols = vec![[None; 128]; 128];
        for (spelling, entry) in entries {
            match *spelling.as_bytes() {
                [first] => symbols[usize::from(first)].fill(entry),
                [first, second] => symbols[usize::from(first)][usize::from(second)] = entry,
                _ => {}
            }
        }
        Self { is_in_word, keywords, symbols, case_bit }
    }

    /// Turns a token into the next, or returns None and leaves it as it is.
    #[inline(always)]
    pub(super) fn advance(&self, text: &str, token: &mut Token) -> Option<()> {
        let bytes = text.as_bytes();
        let (mut start, mut indent) = (token.span.end(), None);
        if start == 0 || token.flaw.is_some() {
            return None;
        }
        start += usize::from(*bytes.get(start)? == b' ');
        while *bytes.get(start)? <= b' ' {
            let spaces = Window::of(&bytes[start + 1..])?.spaces();
            indent = match bytes[start] {
                b'\n' => Some(spaces),
                b' ' | b'\t' => indent.map(|indent| indent + 1 + spaces),
                _ => return None,
            };
            start += 1 + spaces;
        }
        let (kind, length, can_be_name) = self.token_at(bytes[start..].first_chunk()?)?;
        token.kind = kind;
        token.can_be_name = can_be_name;
        token.span = Span::new(start, start + length);
        token.starts_line = indent.is_some();
        if let Some(indent) = indent {
            token.indent = indent as u32;
        }
        Some(())
    }

    /// The token that `rest` starts with: its kind, its length, and whether it can be a name.
    #[inline(always)]
    fn token_at(&self, rest: &[u8; window::WIDTH]) -> Option<(Kind, usize, bool)> {
        if rest[0].is_ascii_digit() {
            let length = rest.iter().position(|byte| !byte.is_ascii_digit())?;
            let is_plain = !rest[length].is_ascii_alphabetic() && rest[length] != b'.';
            return is_plain.then_some((Kind::Number, length, false));
        }
        if !self.is_in_word[usize::from(rest[0])] {
            let (kind, length) =
                (*self.symbols.get(usize::from(rest[0]))?.get(usize::from(rest[1]))?)?;
            return Some((kind, length.into(), false));
        }
        let window = Window::of(rest)?;
        let length = window.word_length();
        if !rest.get(length)?.is_ascii() {
            return None;
        }
        let word = window.with_bit(self.case_bit);
        for keyword in &self.keywords[bucket(rest[0], length)] {
            if keyword.length == length && word.common_length(keyword.spelling) >= length {
                return Some((keyword.kind, length, keyword.can_be_name));
            }
        }
        Some((Kind::Name, length, true))
    }
}

/// Spreads the keywords thinly, whatever their letter case, so that most names meet none.
#[inline(always)]
fn bucket(first: u8, length: usize) -> usize {
    usize::from(first & 0x1F) << 3 | length & 7
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lexer::{Lexer, scanner};

    #[test]
    fn the_fast_path_agrees_with_the_scanner() {
        let (blanks, word) = (format!("\n{:20}\t ", ""), "w".repeat(window::WIDTH));
        #[rustfmt::skip]
        let pieces = [
            " ", "\t", "\n", &blanks, "\x0C", "If", "procedure", "_", &word, &word[1..], "ü", "0",
            "x", "12345678", ".", ":", "=", "(", "*", "/", "#", "@", "[", "`", "{", "}",
        ];
        for language in [Language::Pl0, Language::MiniJava] {
            for index in 0..pieces.len().pow(3) {
                let piece = |position| pieces[index / pieces.len().pow(position) % pieces.len()];
                let text = format!("a{}{}{};{word}", piece(0), piece(1), piece(2));
                let (lexer, mut scanned) = (Lexer::new(&text, language), Token::default());
                for token in lexer.tokens() {
                    scanner::advance(&text, lexer.table, &mut scanned);
                    assert_eq!(format!("{token:?}"), format!("{scanned:?}"), "{text:?}");
                }
            }
        }
    }
}
