//! The blocks of the heap. A block has no name and no type of its own, so it gets those of the
//! shortest chain of pointers that leads to it from a variable.

use std::collections::{HashSet, VecDeque};
use std::ops::Range;

use pl0_format::debug::Type;

use super::inspector::Inspector;
use super::values::{Content, Value};

/// The search starts from main and from this many of the innermost calls.
const SEARCHED_CALLS: usize = 200;
/// It looks at no more values than this, so that it is quick however large the program's data is.
const SEARCHED_VALUES: usize = 20_000;

/// Some or all of the live blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Heap {
    /// Those nearest to a variable come first.
    pub blocks: Vec<Block>,
    /// Whether these are all. Only then is a block without a pointer known to be lost.
    pub is_whole: bool,
}

/// A live block of the heap.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// Where it lies.
    pub addresses: Range<u64>,
    /// A pointer to it or into it, if one was found.
    pub pointer: Option<Value>,
    /// How many elements it has, which [`Inspector::block_element`] gives.
    pub count: usize,
}

impl Inspector<'_> {
    /// The live blocks, but no more than `most`.
    pub fn heap(&self, most: usize) -> Heap {
        let live = self.machine.blocks(most + 1);
        if live.is_empty() {
            return Heap { blocks: Vec::new(), is_whole: true };
        }
        let mut heap = self.reachable_blocks(most, None);
        heap.is_whole &= live.len() <= most;
        let reached: HashSet<u64> = heap.blocks.iter().map(|block| block.addresses.start).collect();
        let others = live.into_iter().filter(|block| !reached.contains(&block.start));
        heap.blocks.extend(others.map(|addresses| self.block(addresses, None)));
        heap.blocks.truncate(most);
        heap
    }

    /// An element of a block. Without a pointer that tells its type, that is a word.
    pub fn block_element(&self, block: &Block, index: usize) -> Value {
        let typed = block.pointer.as_ref().and_then(|pointer| {
            let target = self.target(pointer)?;
            let before = (target.address - block.addresses.start) / self.size_of(&target);
            if block.count == 1 {
                Some(target)
            } else {
                self.element(pointer, index as i64 - before as i64)
            }
        });
        typed.unwrap_or_else(|| Value::at(block.addresses.start, index as i64 * self.word as i64))
    }

    fn block(&self, addresses: Range<u64>, pointer: Option<Value>) -> Block {
        let target = pointer.as_ref().and_then(|pointer| self.target(pointer));
        let element_bytes = self.bytes_of(target.and_then(|target| target.type_index));
        let count = ((addresses.end - addresses.start) / element_bytes).max(1) as usize;
        Block { addresses, pointer, count }
    }

    /// A breadth-first search from the variables, which passes over the pointer at `ignored`.
    pub(crate) fn reachable_blocks(&self, most: usize, ignored: Option<u64>) -> Heap {
        let depth = self.machine.depth();
        let calls = std::iter::once(0).chain((1..=depth).rev().take(SEARCHED_CALLS));
        let mut search = Search {
            has_pointers: self.types_with_pointers(),
            queue: VecDeque::new(),
            room: SEARCHED_VALUES,
            is_whole: depth <= SEARCHED_CALLS && self.debug.is_some(),
        };
        if self.debug.is_some() {
            for frame in calls.filter_map(|depth| self.frame(depth)) {
                self.variables(&frame).for_each(|variable| search.add([variable.value]));
            }
        }
        let (mut blocks, mut reached) = (Vec::new(), HashSet::new());
        while let Some(value) = search.queue.pop_front() {
            match self.content(&value) {
                Content::Array { low, count } => {
                    let element =
                        |position| self.element(&value, low.wrapping_add(position as i64));
                    search.add((0..count).map_while(element));
                }
                Content::Record(fields) => {
                    fields.into_iter().for_each(|(_, field)| search.add([field]))
                }
                Content::Pointer(Some(target)) if ignored != Some(value.address) => {
                    let Some(addresses) = self.machine.block_at(target.address) else { continue };
                    if !reached.insert(addresses.start) {
                        continue;
                    } else if blocks.len() == most {
                        return Heap { blocks, is_whole: false };
                    }
                    let block = self.block(addresses, Some(value));
                    search.add((0..block.count).map(|index| self.block_element(&block, index)));
                    blocks.push(block);
                }
                _ => {}
            }
        }
        Heap { blocks, is_whole: search.is_whole }
    }

    /// For each type, whether it is a pointer or has one among its parts.
    fn types_with_pointers(&self) -> Vec<bool> {
        let mut has_pointers: Vec<bool> = Vec::new();
        for each in self.debug.iter().flat_map(|debug| &debug.types) {
            has_pointers.push(match each {
                Type::Pointer(_) | Type::Object(_) => true,
                Type::Array { element, .. } => has_pointers[*element],
                Type::Record(fields) => fields.iter().any(|&(_, field)| has_pointers[field]),
                _ => false,
            });
        }
        has_pointers
    }
}

struct Search {
    /// By type.
    has_pointers: Vec<bool>,
    queue: VecDeque<Value>,
    /// How many more values may be looked at.
    room: usize,
    is_whole: bool,
}

impl Search {
    /// Queues values that are all of one type, unless that has no pointers.
    fn add(&mut self, values: impl IntoIterator<Item = Value>) {
        for value in values {
            if !value.type_index.is_some_and(|index| self.has_pointers[index]) {
                return;
            } else if self.room == 0 {
                self.is_whole = false;
                return;
            }
            self.room -= 1;
            self.queue.push_back(value);
        }
    }
}
