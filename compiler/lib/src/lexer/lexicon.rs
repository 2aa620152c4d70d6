//! A syntax's table, arranged for fast look-up.

use std::sync::OnceLock;

use super::{Kind, Table};
use crate::Language;

#[derive(Clone, Copy)]
pub(super) struct Keyword {
    spelling: &'static str,
    pub(super) kind: Kind,
    pub(super) is_reserved: bool,
}

pub(super) struct Lexicon {
    pub(super) table: &'static Table,
    /// By [`bucket`].
    keywords: [Vec<Keyword>; 256],
    /// By first byte, the longest first.
    symbols: [Vec<(&'static str, Kind)>; 256],
    may_start_comment: [bool; 256],
}

impl Lexicon {
    pub(super) fn of(language: Language) -> &'static Self {
        static LEXICONS: [OnceLock<Lexicon>; 2] = [const { OnceLock::new() }; 2];
        LEXICONS[language as usize].get_or_init(|| Self::new(Table::of(language)))
    }

    fn new(table: &'static Table) -> Self {
        let mut lexicon = Self {
            table,
            keywords: [const { Vec::new() }; 256],
            symbols: [const { Vec::new() }; 256],
            may_start_comment: [false; 256],
        };
        for (list, is_reserved) in [(table.reserved, true), (table.contextual, false)] {
            for &(spelling, kind) in list {
                lexicon.keywords[bucket(spelling.as_bytes())].push(Keyword {
                    spelling,
                    kind,
                    is_reserved,
                });
            }
        }
        for &(spelling, kind) in table.symbols {
            let symbols = &mut lexicon.symbols[usize::from(spelling.as_bytes()[0])];
            symbols.insert(
                symbols.partition_point(|(other, _)| other.len() > spelling.len()),
                (spelling, kind),
            );
        }
        for (opener, _) in table.comments {
            lexicon.may_start_comment[usize::from(opener.as_bytes()[0])] = true;
        }
        lexicon
    }

    #[inline]
    pub(super) fn keyword(&self, word: &[u8]) -> Option<&Keyword> {
        self.keywords[bucket(word)].iter().find(|keyword| {
            let spelling = keyword.spelling.as_bytes();
            if self.table.keywords_ignore_case {
                spelling.eq_ignore_ascii_case(word)
            } else {
                spelling == word
            }
        })
    }

    /// The longest symbol that `rest` starts with, and its length.
    #[inline]
    pub(super) fn symbol(&self, rest: &[u8]) -> Option<(Kind, usize)> {
        let found = self.symbols[usize::from(rest[0])]
            .iter()
            .find(|(spelling, _)| starts_with(rest, spelling));
        found.map(|&(spelling, kind)| (kind, spelling.len()))
    }

    /// The opener and closer of the comment that `rest` starts with.
    #[inline]
    pub(super) fn comment(&self, rest: &[u8]) -> Option<(&'static str, &'static str)> {
        if !self.may_start_comment[usize::from(rest[0])] {
            return None;
        }
        self.table.comments.iter().copied().find(|(opener, _)| starts_with(rest, opener))
    }
}

/// For one or two bytes, a loop beats the call that `<[u8]>::starts_with` makes.
#[inline]
fn starts_with(rest: &[u8], symbol: &str) -> bool {
    rest.len() >= symbol.len()
        && symbol.bytes().zip(rest).all(|(expected, &found)| expected == found)
}

/// Spreads the keywords thinly, whatever their letter case, so that most names meet none.
#[inline]
fn bucket(word: &[u8]) -> usize {
    usize::from(word[0] & 0x1F) << 3 | word.len() & 7
}
