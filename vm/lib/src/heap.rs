//! The heap's bookkeeping. All of it lies outside the program's memory, so no store can corrupt it.
//!
//! The heap grows down from the top of memory. It has segregated free lists: a freed block waits in
//! the list for its size. Coalescing is deferred, because merging a block with its neighbours needs
//! searches in trees that outgrow the processor's cache. Waiting blocks are merged when memory runs
//! short. Large ones are also merged before they waste much.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use rustc_hash::FxHashMap;

/// Blocks of fewer words than this are small.
const LARGE: usize = 128;
/// How many words a piece of the table of sizes covers.
const PIECE_WORDS: usize = 4096;
/// The heap does not grow while free large blocks take up 1/N of it or more.
const WASTED_PART: usize = 4;

#[derive(Clone)]
pub(crate) struct Heap {
    /// The lowest address in use. The stack must stay below it.
    pub(crate) floor: usize,
    top: usize,
    /// The word size, as a shift.
    shift: u32,
    /// For each word from the top down, the size of the live small block that starts there, or 0.
    /// The table is split into pieces. A piece is empty until a small block starts in it.
    pub(crate) small_sizes: Vec<Box<[u8]>>,
    /// The sizes in bytes of the live large blocks, by address.
    large_sizes: FxHashMap<usize, usize>,
    /// The addresses of freed small blocks, by their size in words.
    free_lists: [Vec<u32>; LARGE],
    /// The addresses of freed large blocks, by their size in words, and their bytes in all.
    large_free_lists: FxHashMap<usize, Vec<u32>>,
    large_free_bytes: usize,
    /// The gaps are merged free blocks, and no two touch. They are kept by address and by size.
    gaps: BTreeMap<usize, usize>,
    gaps_by_size: BTreeSet<(usize, usize)>,
}

impl Heap {
    pub(crate) fn new(top: usize, word_bytes: usize) -> Self {
        Self {
            floor: top,
            top,
            shift: word_bytes.ilog2(),
            small_sizes: Vec::new(),
            large_sizes: FxHashMap::default(),
            free_lists: [const { Vec::new() }; LARGE],
            large_free_lists: FxHashMap::default(),
            large_free_bytes: 0,
            gaps: BTreeMap::new(),
            gaps_by_size: BTreeSet::new(),
        }
    }

    /// The address of a block of `bytes`, which are whole words, above `stack_top`.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, bytes: usize, stack_top: usize) -> Option<usize> {
        let words = bytes >> self.shift;
        let address = match self.free_lists.get_mut(words).and_then(Vec::pop) {
            Some(address) => address as usize,
            None => self.find_room(bytes, stack_top)?,
        };
        if words < LARGE {
            let index = (self.top - address) >> self.shift;
            match self.small_size(index) {
                Some(size) => *size = words as u8,
                None => self.add_piece(index)[index % PIECE_WORDS] = words as u8,
            }
        } else {
            self.large_sizes.insert(address, bytes);
        }
        Some(address)
    }

    /// Frees the block at `address`, and returns whether there was one.
    #[inline(always)]
    pub(crate) fn free(&mut self, address: usize) -> bool {
        let distance = self.top.wrapping_sub(address);
        if distance.trailing_zeros() >= self.shift
            && let Some(words @ 1..) = self.small_size(distance >> self.shift).map(std::mem::take)
        {
            self.free_lists[usize::from(words)].push(address as u32);
            return true;
        }
        self.free_large(address)
    }

    #[inline(never)]
    fn free_large(&mut self, address: usize) -> bool {
        let Some(bytes) = self.large_sizes.remove(&address) else { return false };
        self.large_free_lists.entry(bytes >> self.shift).or_default().push(address as u32);
        self.large_free_bytes += bytes;
        true
    }

    #[inline]
    fn small_size(&mut self, index: usize) -> Option<&mut u8> {
        self.small_sizes.get_mut(index / PIECE_WORDS)?.get_mut(index % PIECE_WORDS)
    }

    #[cold]
    fn add_piece(&mut self, index: usize) -> &mut [u8] {
        let piece = index / PIECE_WORDS;
        self.small_sizes.resize(self.small_sizes.len().max(piece + 1), Box::default());
        self.small_sizes[piece] = vec![0; PIECE_WORDS].into();
        &mut self.small_sizes[piece]
    }

    /// The live block that `address` lies in.
    pub(crate) fn block_at(&self, address: usize) -> Option<Range<usize>> {
        let index = self.top.checked_sub(address)?.div_ceil(1 << self.shift);
        let small = (index..index + LARGE).find_map(|index| self.small_block(index));
        small.into_iter().chain(self.large_blocks()).find(|block| block.contains(&address))
    }

    /// The `most` highest of the live blocks, from the top down.
    pub(crate) fn blocks(&self, most: usize) -> Vec<Range<usize>> {
        let pieces = self.small_sizes.iter().enumerate();
        let indexes = pieces.flat_map(|(piece, sizes)| (piece * PIECE_WORDS..).take(sizes.len()));
        let small = indexes.filter_map(|index| self.small_block(index)).take(most);
        let mut blocks: Vec<_> = small.chain(self.large_blocks()).collect();
        blocks.sort_unstable_by_key(|block| std::cmp::Reverse(block.start));
        blocks.truncate(most);
        blocks
    }

    /// The live small block that starts this many words below the top.
    fn small_block(&self, index: usize) -> Option<Range<usize>> {
        let words = *self.small_sizes.get(index / PIECE_WORDS)?.get(index % PIECE_WORDS)?;
        (words > 0).then(|| {
            let start = self.top - (index << self.shift);
            start..start + (usize::from(words) << self.shift)
        })
    }

    fn large_blocks(&self) -> impl Iterator<Item = Range<usize>> {
        self.large_sizes.iter().map(|(&start, &bytes)| start..start + bytes)
    }

    /// About how many bytes the bookkeeping takes, apart from `small_sizes`.
    pub(crate) fn list_bytes(&self) -> usize {
        const BYTES_PER_MAP_ENTRY: usize = 64;
        let lists = self.free_lists.iter().chain(self.large_free_lists.values());
        let listed: usize = lists.map(|list| size_of_val(&list[..])).sum();
        let entries = self.large_sizes.len() + self.large_free_lists.len() + self.gaps.len();
        size_of::<Self>() + listed + entries * BYTES_PER_MAP_ENTRY
    }

    /// Whether the stack can reach up to `stack_top`.
    #[inline]
    pub(crate) fn leaves_room(&mut self, stack_top: usize) -> bool {
        if stack_top > self.floor {
            self.coalesce_all();
        }
        stack_top <= self.floor
    }

    #[inline(never)]
    fn find_room(&mut self, bytes: usize, stack_top: usize) -> Option<usize> {
        if self.large_free_bytes > 0 {
            let list = self.large_free_lists.get_mut(&(bytes >> self.shift));
            if let Some(address) = list.and_then(Vec::pop) {
                self.large_free_bytes -= bytes;
                return Some(address as usize);
            }
            if self.large_free_bytes >= (self.top - self.floor) / WASTED_PART {
                let blocks = self.take_large_free();
                self.coalesce(blocks);
            }
        }
        if let Some(address) = self.carve(bytes, stack_top) {
            return Some(address);
        }
        if self.coalesce_all() { self.carve(bytes, stack_top) } else { None }
    }

    /// Best fit: takes `bytes` from the smallest gap that has them, or else from below the floor.
    #[inline]
    fn carve(&mut self, bytes: usize, stack_top: usize) -> Option<usize> {
        if !self.gaps.is_empty()
            && let Some(&(size, start)) = self.gaps_by_size.range((bytes, 0)..).next()
        {
            self.remove_gap(start, size);
            if size > bytes {
                self.add_gap(start, size - bytes);
            }
            return Some(start + size - bytes);
        }
        self.floor = self.floor.checked_sub(bytes).filter(|&floor| floor >= stack_top)?;
        Some(self.floor)
    }

    /// Turns all waiting blocks into gaps, and returns whether there were any.
    #[cold]
    fn coalesce_all(&mut self) -> bool {
        let mut blocks = self.take_large_free();
        for (words, list) in self.free_lists.iter_mut().enumerate() {
            blocks.extend(list.drain(..).map(|address| (address, words as u32)));
        }
        let has_any = !blocks.is_empty();
        self.coalesce(blocks);
        has_any
    }

    /// Each block as its address and its words.
    fn take_large_free(&mut self) -> Vec<(u32, u32)> {
        self.large_free_bytes = 0;
        let lists = std::mem::take(&mut self.large_free_lists).into_iter();
        lists.flat_map(|(words, list)| list.into_iter().map(move |at| (at, words as u32))).collect()
    }

    fn coalesce(&mut self, mut blocks: Vec<(u32, u32)>) {
        blocks.sort_unstable();
        let shift = self.shift;
        let end = |&(address, words): &(u32, u32)| address as usize + ((words as usize) << shift);
        for run in blocks.chunk_by(|one, next| end(one) == next.0 as usize) {
            let start = run[0].0 as usize;
            self.add_gap(start, end(&run[run.len() - 1]) - start);
        }
    }

    fn add_gap(&mut self, mut start: usize, mut size: usize) {
        if let Some(&above) = self.gaps.get(&(start + size)) {
            self.remove_gap(start + size, above);
            size += above;
        }
        if let Some((&below, &below_size)) =
            self.gaps.range(..start).next_back().filter(|(at, size)| *at + *size == start)
        {
            self.remove_gap(below, below_size);
            start = below;
            size += below_size;
        }
        if start == self.floor {
            self.floor += size;
        } else {
            self.gaps.insert(start, size);
            self.gaps_by_size.insert((size, start));
        }
    }

    fn remove_gap(&mut self, start: usize, size: usize) {
        self.gaps.remove(&start);
        self.gaps_by_size.remove(&(size, start));
    }
}

#[cfg(test)]
mod tests {
    use super::Heap;

    #[test]
    fn small_blocks_merge_into_a_large_one_when_memory_runs_short() {
        let mut heap = Heap::new(4096, 4);
        let blocks: Vec<usize> = std::iter::from_fn(|| heap.allocate(8, 1024)).collect();
        assert_eq!(blocks.len(), 384);
        blocks[..383].iter().for_each(|&block| assert!(heap.free(block)));
        assert_eq!(heap.allocate(3064, 1024), Some(1032));
        assert_eq!(heap.allocate(4, 1024), None);
    }

    #[test]
    fn a_large_block_takes_no_room_in_the_table_of_sizes() {
        let mut heap = Heap::new(1 << 30, 4);
        heap.allocate(1_000_000_000, 0).unwrap();
        let small = heap.allocate(4, 0).unwrap();
        assert_eq!(heap.small_sizes.iter().map(|piece| piece.len()).sum::<usize>(), 4096);
        assert!(heap.free(small));
    }

    #[test]
    fn a_block_that_is_replaced_by_ever_larger_ones_wastes_little() {
        let mut heap = Heap::new(1 << 30, 4);
        let mut block = heap.allocate(1000, 0).unwrap();
        for bytes in (1004..100_000).step_by(4) {
            let larger = heap.allocate(bytes, 0).unwrap();
            assert!(heap.free(std::mem::replace(&mut block, larger)));
            assert!((1 << 30) - heap.floor < 5 * bytes, "at {bytes} bytes");
        }
    }

    #[test]
    fn only_the_start_of_a_live_block_can_be_freed() {
        let mut heap = Heap::new(4096, 4);
        let block = heap.allocate(8, 0).unwrap();
        assert_eq!(
            [block + 4, block - 1, 5000, block, block].map(|at| heap.free(at)),
            [false, false, false, true, false]
        );
        assert!(heap.leaves_room(4096));
    }
}
