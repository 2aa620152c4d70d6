//! A copy of a machine's state. It shares each unchanged piece with the snapshot before it, and so
//! takes little time and little room.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use crate::dirty_pages::PAGE;
use crate::heap::Heap;
use crate::memory::{Memory, is_zero};
use crate::state::{Caller, State};

/// Long lists are cut into pieces of this many items.
const PIECE_ITEMS: usize = 1024;

/// Counts the bytes that the snapshots of one machine hold together.
#[derive(Clone, Default)]
pub(crate) struct Ledger(Arc<AtomicUsize>);

/// Bytes that count in a ledger until they are dropped.
struct Charge(Ledger, usize);

impl Ledger {
    pub(crate) fn bytes(&self) -> usize {
        self.0.load(Relaxed)
    }

    fn charge(&self, bytes: usize) -> Charge {
        self.0.fetch_add(bytes, Relaxed);
        Charge(self.clone(), bytes)
    }

    /// A copy of `items`. If the `earlier` piece has the same items, it is shared instead.
    fn share<T: Clone + Eq>(&self, items: &[T], earlier: Option<&Piece<T>>) -> Piece<T> {
        match earlier {
            Some(piece) if *piece.0 == *items => Arc::clone(piece),
            _ => Arc::new((items.into(), self.charge(size_of_val(items)))),
        }
    }

    fn share_all<'i, T: Clone + Eq + 'i>(
        &self,
        pieces: impl Iterator<Item = &'i [T]>,
        earlier: Option<&Vec<Piece<T>>>,
    ) -> Vec<Piece<T>> {
        let share = |(index, items)| self.share(items, earlier.and_then(|all| all.get(index)));
        pieces.enumerate().map(share).collect()
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.0.0.fetch_sub(self.1, Relaxed);
    }
}

type Piece<T> = Arc<(Box<[T]>, Charge)>;
/// By their number. Those that are not there hold zeros.
type Pages = FxHashMap<usize, Piece<u8>>;

pub(crate) struct Snapshot {
    pc: usize,
    last_pc: Option<usize>,
    procedure: usize,
    frame: usize,
    stack_top: usize,
    result: i64,
    steps: u64,
    input_position: usize,
    output_length: u64,
    pages: Pages,
    callers: Vec<Piece<Caller>>,
    display: Vec<Piece<u32>>,
    /// Without its `small_sizes`, which are shared.
    heap: Heap,
    small_sizes: Vec<Piece<u8>>,
    /// For what is not shared.
    charge: Charge,
}

impl Snapshot {
    /// `base` is the snapshot that was taken or restored last, from which the dirty pages count.
    pub(crate) fn take(state: &mut State<'_>, base: Option<&Self>, ledger: &Ledger) -> Self {
        let mut pages = base.map(|base| base.pages.clone()).unwrap_or_default();
        for number in state.memory.dirty.take() {
            match page(&mut state.memory, number) {
                bytes if is_zero(bytes) => pages.remove(&number),
                bytes => pages.insert(number, ledger.share(bytes, pages.get(&number))),
            };
        }
        let sizes = std::mem::take(&mut state.heap.small_sizes);
        let heap = state.heap.clone();
        let small_sizes = ledger
            .share_all(sizes.iter().map(|piece| &**piece), base.map(|base| &base.small_sizes));
        state.heap.small_sizes = sizes;
        let callers =
            ledger.share_all(state.callers.chunks(PIECE_ITEMS), base.map(|base| &base.callers));
        let display =
            ledger.share_all(state.display.chunks(PIECE_ITEMS), base.map(|base| &base.display));
        let links = 2 * pages.capacity() + small_sizes.len() + callers.len() + display.len();
        Self {
            pc: state.pc,
            last_pc: state.last_pc,
            procedure: state.procedure,
            frame: state.frame,
            stack_top: state.stack_top,
            result: state.result,
            steps: state.steps,
            input_position: state.input.next,
            output_length: state.output.length(),
            charge: ledger.charge(links * size_of::<usize>() + heap.list_bytes()),
            pages,
            callers,
            display,
            heap,
            small_sizes,
        }
    }

    /// Puts `state` back to this. Only pages that may differ are written.
    pub(crate) fn restore(&self, state: &mut State<'_>, base: &Self) {
        let differs = |number: &usize| match (self.pages.get(number), base.pages.get(number)) {
            (Some(own), Some(other)) => !Arc::ptr_eq(own, other),
            _ => true,
        };
        let only_in_base = base.pages.keys().filter(|number| !self.pages.contains_key(number));
        let changed = self.pages.keys().filter(|number| differs(number)).chain(only_in_base);
        for number in state.memory.dirty.take().into_iter().chain(changed.copied()) {
            let bytes = page(&mut state.memory, number);
            match self.pages.get(&number) {
                Some(piece) => bytes.copy_from_slice(&piece.0),
                None if is_zero(bytes) => {}
                None => bytes.fill(0),
            }
        }
        state.heap = self.heap.clone();
        state.heap.small_sizes = self.small_sizes.iter().map(|piece| piece.0.clone()).collect();
        join(&self.callers, &mut state.callers);
        join(&self.display, &mut state.display);
        state.enter(self.procedure, self.frame, self.pc);
        state.stack_top = self.stack_top;
        state.result = self.result;
        state.steps = self.steps;
        state.last_pc = self.last_pc;
        state.input.next = self.input_position;
        state.output.restart_at(self.output_length, Vec::new());
    }

    /// The bytes that must be looked at to take or restore it, apart from its pages.
    pub(crate) fn list_bytes(&self) -> usize {
        self.charge.1
            + bytes_of(&self.small_sizes)
            + bytes_of(&self.callers)
            + bytes_of(&self.display)
    }

    /// The bytes that it would hold if it shared nothing.
    pub(crate) fn whole_bytes(&self) -> usize {
        self.list_bytes() + self.pages.len() * PAGE
    }
}

/// The last page is cut off where the program's memory ends.
fn page(memory: &mut Memory, number: usize) -> &mut [u8] {
    &mut memory.bytes[number * PAGE..memory.top.min((number + 1) * PAGE)]
}

fn join<T: Clone>(pieces: &[Piece<T>], items: &mut Vec<T>) {
    items.clear();
    pieces.iter().for_each(|piece| items.extend_from_slice(&piece.0));
}

fn bytes_of<T>(pieces: &[Piece<T>]) -> usize {
    pieces.iter().map(|piece| piece.1.1).sum()
}
