//! A syntax's table, arranged for fast look-up.

use std::sync::OnceLock;

use super::window::Window;
use super::{Kind, Table};
use crate::Language;

struct Keyword {
    spelling: Window,
    length: usize,
    kind: Kind,
    can_be_name: bool,
}

pub(super) struct Lexicon {
    pub(super) table: &'static Table,
    is_in_word: [bool; 256],
    /// By [`bucket`].
    keywords: [Vec<Keyword>; 256],
    /// By its first two bytes, each ASCII symbol and its length, unless they may start a comment.
    short_symbols: Vec<[Option<(Kind, u8)>; 128]>,
    /// Where keywords ignore case, the bit that makes a letter small.
    case_bit: u8,
}

impl Lexicon {
    pub(super) fn of(language: Language) -> &'static Self {
        static LEXICONS: [OnceLock<Lexicon>; 2] = [const { OnceLock::new() }; 2];
        LEXICONS[language as usize].get_or_init(|| Self::new(Table::of(language)))
    }

    fn new(table: &'static Table) -> Self {
        let is_in_word =
            std::array::from_fn(|byte| (byte as u8).is_ascii_alphanumeric() || byte as u8 == b'_');
        let case_bit = if table.keywords_ignore_case { 0x20 } else { 0 };
        let mut keywords = [const { Vec::new() }; 256];
        for (list, can_be_name) in [(table.reserved, false), (table.contextual, true)] {
            for (spelling, kind) in list.iter().map(|&(spelling, kind)| (spelling.as_bytes(), kind))
            {
                let (first, length, spelling) =
                    (spelling[0], spelling.len(), Window::padded(spelling).with_bit(case_bit));
                keywords[bucket(first, length)].push(Keyword {
                    spelling,
                    length,
                    kind,
                    can_be_name,
                });
            }
        }
        let mut short_symbols = vec![[None; 128]; 128];
        let symbols = table
            .symbols
            .iter()
            .map(|&(spelling, kind)| (spelling, Some((kind, spelling.len() as u8))));
        let mut entries: Vec<_> =
            symbols.chain(table.comments.iter().map(|&(opener, _)| (opener, None))).collect();
        entries.sort_by_key(|(spelling, _)| spelling.len());
        for (spelling, entry) in entries {
            match *spelling.as_bytes() {
                [first] => short_symbols[usize::from(first)].fill(entry),
                [first, second] => short_symbols[usize::from(first)][usize::from(second)] = entry,
                _ => {}
            }
        }
        short_symbols[usize::from(b'#')].fill(None);
        Self { table, is_in_word, keywords, short_symbols, case_bit }
    }

    #[inline(always)]
    pub(super) fn is_in_word(&self, byte: u8) -> bool {
        self.is_in_word[usize::from(byte)]
    }

    /// A word's kind, and whether it can be a name.
    pub(super) fn classify(&self, word: &[u8]) -> (Kind, bool) {
        self.classify_start(Window::padded(word), word[0], word.len())
    }

    /// The same for the word that `window` starts with.
    #[inline(always)]
    pub(super) fn classify_start(&self, window: Window, first: u8, length: usize) -> (Kind, bool) {
        let word = window.with_bit(self.case_bit);
        for keyword in &self.keywords[bucket(first, length)] {
            if keyword.length == length && word.common_length(keyword.spelling) >= length {
                return (keyword.kind, keyword.can_be_name);
            }
        }
        (Kind::Name, true)
    }

    #[inline(always)]
    pub(super) fn short_symbol(&self, first: u8, second: u8) -> Option<(Kind, usize)> {
        let (kind, length) =
            (*self.short_symbols.get(usize::from(first))?.get(usize::from(second))?)?;
        Some((kind, length.into()))
    }

    /// The longest symbol that `rest` starts with, and its length.
    pub(super) fn symbol(&self, rest: &[u8]) -> Option<(Kind, usize)> {
        let found = self.table.symbols.iter().filter(|(spelling, _)| {
            spelling.as_bytes()[0] == rest[0] && rest.starts_with(spelling.as_bytes())
        });
        found.map(|&(spelling, kind)| (kind, spelling.len())).max_by_key(|&(_, length)| length)
    }

    /// The opener and closer of the comment that `rest` starts with.
    pub(super) fn comment(&self, rest: &[u8]) -> Option<(&'static str, &'static str)> {
        self.table.comments.iter().copied().find(|(opener, _)| {
            opener.as_bytes()[0] == rest[0] && rest.starts_with(opener.as_bytes())
        })
    }
}

/// Spreads the keywords thinly, whatever their letter case, so that most names meet none.
#[inline(always)]
fn bucket(first: u8, length: usize) -> usize {
    usize::from(first & 0x1F) << 3 | length & 7
}
