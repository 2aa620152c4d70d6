//! The name list, which textbooks call the symbol table.
//!
//! It is one pulsing stack: a declaration pushes a name, and the end of a scope cuts its names off.
//!
//! A search goes from the inside out, so an inner name hides an outer one. To make that fast,
//! entries with the same name are chained, and a hash table leads to the innermost of each chain.
//! Names that differ only in letter case share a chain.

use rustc_hash::FxHashMap;

use crate::Span;
use crate::caseless::{Digest, are_alike, are_same, digest};
use crate::type_id::TypeId;

/// A name where it stands in the source.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Name<'s> {
    /// Empty if the parser found no name. That has been reported.
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

/// How names are compared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LetterCase {
    #[default]
    Matters,
    /// The exact spelling wins, and failing that any other will do.
    Preferred,
    Ignored,
}

/// Where a variable is: in which procedure's frame, and at which offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) procedure: u32,
    pub(crate) displacement: i32,
    /// The slot holds the variable's address.
    pub(crate) is_reference: bool,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Constant {
        value: i64,
        index: i32,
        type_id: TypeId,
    },
    Variable {
        slot: Slot,
        type_id: TypeId,
    },
    Field {
        offset: usize,
        type_id: TypeId,
    },
    Type(TypeId),
    /// The `t` of `struct t`, which lives apart from other names.
    Tag(TypeId),
    Procedure {
        number: u32,
    },
    /// An imported module. What it exports follows it on the stack, as `Module.name`.
    Module {
        /// It could not be imported, so that nothing can be said against its uses.
        is_missing: bool,
    },
    /// Its declaration has an error, so that nothing can be said against its uses.
    Unknown,
}

pub(crate) type EntryId = u32;

/// The `symbol` of an entry that is not in the outline.
pub(crate) const NO_SYMBOL: usize = usize::MAX;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry<'s> {
    pub(crate) name: Name<'s>,
    pub(crate) meaning: Meaning,
    /// Its index in the outline, if one is being made.
    pub(crate) symbol: usize,
    /// How many scopes were open around its own.
    pub(crate) depth: u32,
    pub(crate) digest: Digest,
    /// The next entry with the same digest.
    outer_namesake: Option<EntryId>,
}

/// The result of a search from the inside out.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(crate) entry: EntryId,
    /// An entry that differs only in case, and that the reader may have had in mind.
    pub(crate) rival: Option<EntryId>,
}

#[derive(Debug, Default)]
pub(crate) struct NameStack<'s> {
    entries: Vec<Entry<'s>>,
    scope_starts: Vec<usize>,
    innermost: FxHashMap<Digest, EntryId>,
    letter_case: LetterCase,
}

impl<'s> NameStack<'s> {
    pub(crate) fn new(letter_case: LetterCase) -> Self {
        Self { letter_case, ..Self::default() }
    }

    pub(crate) fn entries(&self) -> &[Entry<'s>] {
        &self.entries
    }

    /// All names, from the inside out.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'s str> {
        self.entries.iter().rev().map(|entry| entry.name.text)
    }

    pub(crate) fn depth(&self) -> u32 {
        self.scope_starts.len() as u32
    }

    pub(crate) fn open_scope(&mut self) {
        self.scope_starts.push(self.entries.len());
    }

    /// The innermost scope's mark: how many entries lie below it.
    pub(crate) fn scope_start(&self) -> usize {
        self.scope_starts.last().copied().unwrap_or(0)
    }

    /// Cuts the stack back to the innermost scope's mark.
    pub(crate) fn close_scope(&mut self) {
        let start = self.scope_starts.pop().unwrap_or(0);
        for entry in self.entries.drain(start..).rev() {
            match entry.outer_namesake {
                Some(outer) => self.innermost.insert(entry.digest, outer),
                None => self.innermost.remove(&entry.digest),
            };
        }
    }

    pub(crate) fn insert(&mut self, name: Name<'s>, meaning: Meaning, symbol: usize) -> EntryId {
        let id = self.entries.len() as EntryId;
        let (depth, digest) = (self.depth(), digest(name.text));
        let outer_namesake = self.innermost.insert(digest, id);
        self.entries.push(Entry { name, meaning, symbol, depth, digest, outer_namesake });
        id
    }

    /// The entry of the innermost scope that a declaration of `text` would clash with.
    pub(crate) fn search_local(&self, text: &'s str, is_tag: bool) -> Option<EntryId> {
        let mut local =
            self.namesakes(text, is_tag).take_while(|&id| self[id].depth == self.depth());
        local.find(|&id| self.letter_case == LetterCase::Ignored || self[id].name.text == text)
    }

    /// Searches from the inside out.
    #[inline(always)]
    pub(crate) fn search(&self, text: &str, is_tag: bool) -> Option<Found> {
        let entry = *self.innermost.get(&digest(text))?;
        if are_same(self[entry].name.text, text)
            && matches!(self[entry].meaning, Meaning::Tag(_)) == is_tag
        {
            return Some(Found { entry, rival: None });
        }
        self.search_spellings(text, is_tag)
    }

    #[cold]
    fn search_spellings(&self, text: &str, is_tag: bool) -> Option<Found> {
        let innermost = self.namesakes(text, is_tag).next()?;
        let exact = self.namesakes(text, is_tag).find(|&id| self[id].name.text == text);
        let depth = self[innermost].depth;
        match (self.letter_case, exact) {
            (LetterCase::Ignored, _) => Some(Found { entry: innermost, rival: None }),
            (LetterCase::Matters, _) => exact.map(|entry| Found { entry, rival: None }),
            (_, Some(entry)) => {
                Some(Found { entry, rival: (self[entry].depth < depth).then_some(innermost) })
            }
            (_, None) => {
                let rival =
                    self.namesakes(text, is_tag).nth(1).filter(|&id| self[id].depth == depth);
                Some(Found { entry: innermost, rival })
            }
        }
    }

    fn namesakes(&self, text: &str, is_tag: bool) -> impl Iterator<Item = EntryId> {
        let innermost = self.innermost.get(&digest(text)).copied();
        let chain = std::iter::successors(innermost, |&id| self[id].outer_namesake);
        chain.filter(move |&id| {
            matches!(self[id].meaning, Meaning::Tag(_)) == is_tag
                && are_alike(self[id].name.text, text)
        })
    }
}

impl<'s> std::ops::Index<EntryId> for NameStack<'s> {
    type Output = Entry<'s>;

    fn index(&self, id: EntryId) -> &Entry<'s> {
        &self.entries[id as usize]
    }
}

impl<'s> std::ops::IndexMut<EntryId> for NameStack<'s> {
    fn index_mut(&mut self, id: EntryId) -> &mut Entry<'s> {
        &mut self.entries[id as usize]
    }
}
