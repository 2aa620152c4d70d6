//! The blocks of the heap, by a number that is never used again, as their addresses are.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use rustc_hash::FxHashMap;

/// Of how many disposed blocks it is remembered where they were made and disposed of.
const REMEMBERED: usize = 100_000;

pub(super) struct Block {
    pub(super) addresses: Range<u64>,
    /// The index of its `New`.
    pub(super) made_at: usize,
    /// Its index in the debug information, once that is known.
    pub(super) element_type: Option<usize>,
}

#[derive(Default)]
pub(super) struct Blocks {
    made: u64,
    live: FxHashMap<u64, Block>,
    /// A block's number, and the indexes of its `New` and its `Dispose`.
    disposed: VecDeque<(u64, [usize; 2])>,
}

impl Blocks {
    /// Gives its number.
    pub(super) fn add(&mut self, block: Block) -> u64 {
        self.made += 1;
        self.live.insert(self.made, block);
        self.made
    }

    pub(super) fn live(&self, number: u64) -> Option<&Block> {
        self.live.get(&number)
    }

    pub(super) fn set_element_type(&mut self, number: u64, type_index: usize) {
        if let Some(block) = self.live.get_mut(&number) {
            block.element_type = Some(type_index);
        }
    }

    pub(super) fn dispose(&mut self, number: u64, instruction: usize) {
        let Some(block) = self.live.remove(&number) else { return };
        self.disposed.truncate(REMEMBERED);
        self.disposed.push_front((number, [block.made_at, instruction]));
    }

    /// Where it was made, and where it was disposed of.
    pub(super) fn history_of(&self, number: u64) -> Option<[usize; 2]> {
        self.disposed.iter().find(|(own, _)| *own == number).map(|&(_, history)| history)
    }

    /// For each `New` that has made live blocks: how many, and their bytes together.
    pub(super) fn by_origin(&self) -> BTreeMap<usize, (usize, u64)> {
        let mut origins = BTreeMap::<usize, (usize, u64)>::new();
        for Block { addresses, made_at, .. } in self.live.values() {
            let (count, bytes) = origins.entry(*made_at).or_default();
            *count += 1;
            *bytes += addresses.end - addresses.start;
        }
        origins
    }
}
