//! Cuts the source into tokens, one at a time. A token is all that it takes to find the next, so
//! the lexer has no state, allocates nothing, and lets the parser look ahead as far as it likes.

mod comments;
mod escapes;
mod lexicon;
pub(crate) mod lookalikes;
mod scanner;
mod tables;
mod token;
mod window;

pub(crate) use comments::{DoubtfulComment, is_directive};
pub(crate) use escapes::unescape;
use lexicon::Lexicon;
pub use scanner::continues_name;
pub(crate) use tables::Table;
pub(crate) use token::{Flaw, Kind, Token};
use window::Window;

use crate::{Language, Span};

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'s> {
    text: &'s str,
    lexicon: &'static Lexicon,
}

impl<'s> Lexer<'s> {
    pub(crate) fn new(text: &'s str, language: Language) -> Self {
        Self { text, lexicon: Lexicon::of(language) }
    }

    pub(crate) fn kind_of_word(word: &str, language: Language) -> Kind {
        Lexer::new(word, language).tokens().next().unwrap_or_default().kind
    }

    pub(crate) fn table(&self) -> &'static Table {
        self.lexicon.table
    }

    pub(crate) fn end_of_file(&self) -> Token {
        Token { span: Span::new(self.text.len(), self.text.len()), ..Token::default() }
    }

    /// All tokens from the start, without the end of the file.
    pub(crate) fn tokens(self) -> impl Iterator<Item = Token> {
        let mut token = Token::default();
        std::iter::from_fn(move || {
            self.advance(&mut token);
            Some(token).filter(|token| token.kind != Kind::EndOfFile)
        })
    }

    /// Turns a token into the next. The first comes after the default token.
    #[inline(always)]
    pub(crate) fn advance(&self, token: &mut Token) {
        if self.advance_plainly(token).is_none() {
            scanner::advance(self.text, self.lexicon, token);
        }
    }

    /// A short cut for nearly all tokens: an ASCII word, a number or a symbol, after spaces and
    /// line ends.
    #[inline(always)]
    fn advance_plainly(&self, token: &mut Token) -> Option<()> {
        let (bytes, lexicon) = (self.text.as_bytes(), self.lexicon);
        let (mut start, mut indent) = (token.span.end(), None);
        if start == 0 || token.flaw.is_some() {
            return None;
        }
        start += usize::from(*bytes.get(start)? == b' ');
        while *bytes.get(start)? <= b' ' {
            let (blank, spaces) = (bytes[start], Window::of(&bytes[start + 1..])?.spaces());
            indent = match blank {
                b'\n' => Some(spaces),
                b' ' | b'\t' => indent.map(|indent| indent + 1 + spaces),
                _ => return None,
            };
            start += 1 + spaces;
        }
        let rest: &[u8; window::WIDTH] = bytes[start..].first_chunk()?;
        let (length, (kind, can_be_name)) = if rest[0].is_ascii_digit() {
            let length = rest.iter().position(|byte| !byte.is_ascii_digit())?;
            (!rest[length].is_ascii_alphabetic() && rest[length] != b'.')
                .then_some((length, (Kind::Number, false)))?
        } else if lexicon.is_in_word(rest[0]) {
            let window = Window::of(rest)?;
            let length = Some(window.word_length())
                .filter(|&end| rest.get(end).is_some_and(u8::is_ascii))?;
            (length, lexicon.classify_start(window, rest[0], length))
        } else {
            lexicon.short_symbol(rest[0], rest[1]).map(|(kind, length)| (length, (kind, false)))?
        };
        (token.kind, token.can_be_name, token.span) =
            (kind, can_be_name, Span::new(start, start + length));
        token.starts_line = indent.is_some();
        if let Some(indent) = indent {
            token.indent = indent as u32;
        }
        Some(())
    }

    /// What a text token stands for, or the place of an escape that means nothing.
    pub(crate) fn string_value(&self, token: Token) -> Result<String, Span> {
        if token.is_malformed() {
            return Ok(String::new());
        }
        let quoted = &self.text[token.span.range()];
        let (quote, inside) = (&quoted[..1], &quoted[1..quoted.len() - 1]);
        if !self.table().has_backslash_escapes {
            return Ok(inside.replace(&quote.repeat(2), quote));
        }
        let mut value = String::new();
        let mut characters = inside.char_indices();
        while let Some((at, character)) = characters.next() {
            value.push(
                match (character, (character == '\\').then(|| characters.next()).flatten()) {
                    (plain, None) => plain,
                    (_, Some((_, 'n'))) => '\n',
                    (_, Some((_, 't'))) => '\t',
                    (_, Some((_, itself @ ('\\' | '"' | '\'')))) => itself,
                    (_, Some((_, unknown))) => {
                        let start = token.span.start() + 1 + at;
                        return Err(Span::new(start, start + 1 + unknown.len_utf8()));
                    }
                },
            );
        }
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cut_agrees_with_the_scanner() {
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
                    scanner::advance(&text, lexer.lexicon, &mut scanned);
                    assert_eq!(format!("{token:?}"), format!("{scanned:?}"), "{text:?}");
                }
            }
        }
    }
}
