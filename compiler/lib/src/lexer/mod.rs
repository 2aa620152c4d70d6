//! Cuts the source into tokens, one at a time. Read `scanner.rs` first, with `tables.rs` beside it.
//!
//! The lexer needs only one token to find the next. So it has no state, and the parser can look
//! ahead as far as it likes.

mod comments;
mod escapes;
mod fast_path;
pub(crate) mod lookalikes;
mod scanner;
mod tables;
mod token;
mod window;

pub(crate) use comments::{DoubtfulComment, is_directive};
pub(crate) use escapes::unescape;
use fast_path::FastPath;
pub use scanner::continues_name;
pub(crate) use tables::Table;
pub(crate) use token::{Flaw, Kind, Token};

use crate::{Language, Span};

#[derive(Clone, Copy)]
pub(crate) struct Lexer<'s> {
    text: &'s str,
    pub(crate) table: &'static Table,
    fast_path: &'static FastPath,
}

impl<'s> Lexer<'s> {
    pub(crate) fn new(text: &'s str, language: Language) -> Self {
        Self { text, table: Table::of(language), fast_path: FastPath::of(language) }
    }

    pub(crate) fn end_of_file(&self) -> Token {
        Token { span: Span::new(self.text.len(), self.text.len()), ..Token::default() }
    }

    /// All tokens from the start, without the end of the file.
    pub(crate) fn tokens(self) -> impl Iterator<Item = Token> {
        let mut token = Token::default();
        std::iter::from_fn(move || {
            self.advance(&mut token);
            (token.kind != Kind::EndOfFile).then_some(token)
        })
    }

    /// Turns a token into the next. The first comes after the default token.
    #[inline(always)]
    pub(crate) fn advance(&self, token: &mut Token) {
        if self.fast_path.advance(self.text, token).is_none() {
            scanner::advance(self.text, self.table, token);
        }
    }
}
