//! What the sanitizer knows of each word of memory, beside its value.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::part::Part;

const PAGE_WORDS: u64 = 1024;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shadow {
    #[default]
    Unassigned,
    /// A value, and no pointer that is known.
    Plain,
    /// A pointer that comes from the block with this number, wherever it has moved since.
    Block { number: u64, part: Option<Part> },
    /// A pointer that comes from a variable: of the call with this number, at this displacement.
    Variable { call: u64, displacement: i32, part: Option<Part> },
}

impl Shadow {
    /// The part of its block or its variable that a pointer must stay in, such as a field.
    pub(super) fn part(self) -> Option<Part> {
        match self {
            Self::Block { part, .. } | Self::Variable { part, .. } => part,
            Self::Unassigned | Self::Plain => None,
        }
    }

    pub(super) fn held_to(mut self, smaller: Part) -> Self {
        if let Self::Block { part, .. } | Self::Variable { part, .. } = &mut self {
            *part = Some(smaller);
        }
        self
    }
}

pub(super) struct ShadowMemory {
    word: u64,
    /// A page that is not there is all unassigned.
    pages: FxHashMap<u64, Box<[Shadow]>>,
}

impl ShadowMemory {
    pub(super) fn new(word: u64) -> Self {
        Self { word, pages: FxHashMap::default() }
    }

    pub(super) fn get(&self, address: u64) -> Shadow {
        let index = address / self.word;
        let page = self.pages.get(&(index / PAGE_WORDS));
        page.map_or(Shadow::Unassigned, |page| page[(index % PAGE_WORDS) as usize])
    }

    pub(super) fn set(&mut self, address: u64, shadow: Shadow) {
        let index = address / self.word;
        let page = self.pages.entry(index / PAGE_WORDS);
        let page = page.or_insert_with(|| vec![Shadow::Unassigned; PAGE_WORDS as usize].into());
        page[(index % PAGE_WORDS) as usize] = shadow;
    }

    /// Makes these words unassigned. That takes no room.
    pub(super) fn forget(&mut self, addresses: Range<u64>) {
        let (mut index, end) = (addresses.start / self.word, addresses.end / self.word);
        while index < end {
            let (start, count) =
                (index % PAGE_WORDS, (end - index).min(PAGE_WORDS - index % PAGE_WORDS));
            if let Some(page) = self.pages.get_mut(&(index / PAGE_WORDS)) {
                page[start as usize..(start + count) as usize].fill(Shadow::Unassigned);
            }
            index += count;
        }
    }
}
