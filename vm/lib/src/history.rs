//! The snapshots of a run, for checkpoint and replay. A program always does the same with the same
//! input. So any earlier moment can be reached by running again from the last snapshot before it.
//!
//! The snapshots must fit a budget. When it is spent, some are dropped, mostly old ones.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use crate::dirty_pages::{DirtyPages, PAGE};
use crate::reservation::has_room_for;
use crate::snapshot::{Ledger, Snapshot};
use crate::state::State;

/// The fewest steps between two snapshots. Running them again takes well under a millisecond.
const SHORTEST_GAP: u64 = 50_000;
/// One step takes about as long as copying ten times this many bytes. Snapshots are one step apart
/// for each so many bytes that they copy, so they add about a tenth to a run's time.
const BYTES_PER_STEP: u64 = 4;
/// Thinning looks at all snapshots, so their number is limited too.
const MOST_SNAPSHOTS: usize = 2000;
/// The interpreter is about this many times faster than the stepper, so its gaps are longer.
const FAST_RUN_FACTOR: u64 = 10;
const SMALLEST_BUDGET: usize = 32 << 20;

pub(crate) struct History {
    /// By time. The one of time 0 always stays.
    snapshots: BTreeMap<u64, Arc<Snapshot>>,
    /// The snapshot that was taken or restored last.
    base: Arc<Snapshot>,
    ledger: Ledger,
    /// The bytes that the snapshots may take, besides one whole copy of the state.
    budget: usize,
    gap: u64,
    /// The time at which the next snapshot is due.
    due: u64,
    /// The memory between stack and heap that no snapshot has ever found in use.
    unused: Range<usize>,
}

impl History {
    pub(crate) fn begin(state: &mut State<'_>) -> Self {
        state.memory.dirty = DirtyPages::for_memory_of(state.memory.top);
        let ledger = Ledger::default();
        let base = Arc::new(Snapshot::take(state, None, &ledger));
        Self {
            snapshots: BTreeMap::from([(0, Arc::clone(&base))]),
            base,
            ledger,
            budget: (state.memory.top / 4).max(SMALLEST_BUDGET),
            gap: SHORTEST_GAP,
            due: SHORTEST_GAP,
            unused: 0..state.memory.top,
        }
    }

    /// The machine has reached `time`.
    #[inline]
    pub(crate) fn note(&mut self, state: &mut State<'_>, time: u64) {
        if time >= self.due {
            self.record(state, time);
        }
    }

    /// As `note`, after a fast run. That does not mark the pages that it writes. So every page
    /// counts as dirty that is in use now, or was in use at any snapshot.
    pub(crate) fn note_fast_run(&mut self, state: &mut State<'_>, time: u64) {
        self.note_use(state);
        state.memory.dirty.mark(state.memory.bottom..self.unused.start);
        state.memory.dirty.mark(self.unused.end..state.memory.top);
        if time >= self.due + (FAST_RUN_FACTOR - 1) * self.gap {
            self.record(state, time);
        }
    }

    fn note_use(&mut self, state: &State<'_>) {
        let stack_end = state.stack_top.max(state.frame_end(state.procedure, state.frame));
        self.unused = self.unused.start.max(stack_end)..self.unused.end.min(state.heap.floor);
    }

    #[cold]
    fn record(&mut self, state: &mut State<'_>, time: u64) {
        self.note_use(state);
        let cost = state.memory.dirty.count() * PAGE + self.base.list_bytes();
        // After going back in time, there may already be a snapshot nearby.
        let is_covered =
            self.snapshots.range(time - self.gap / 2..time + self.gap / 2).next().is_some();
        if !is_covered && has_room_for(2 * cost + SMALLEST_BUDGET) {
            self.base = Arc::new(Snapshot::take(state, Some(&self.base), &self.ledger));
            self.snapshots.insert(time, Arc::clone(&self.base));
            while self.is_over_budget() && self.drop_least_useful(time) {}
        }
        self.gap = SHORTEST_GAP.max(cost as u64 / BYTES_PER_STEP);
        self.due = time + self.gap;
    }

    fn is_over_budget(&self) -> bool {
        self.snapshots.len() > MOST_SNAPSHOTS
            || self.ledger.bytes() > self.budget + self.base.whole_bytes()
    }

    /// Drops the snapshot that leaves the smallest gap for its distance from `now`, if any can go.
    fn drop_least_useful(&mut self, now: u64) -> bool {
        let times: Vec<u64> = self.snapshots.keys().copied().collect();
        let loss = |index: usize| {
            let gap = times.get(index + 1).unwrap_or(&times[index]) - times[index - 1];
            gap as f64 / (times[index].abs_diff(now) as f64).sqrt()
        };
        let candidates = (1..times.len()).filter(|&index| times[index] != now);
        let least =
            candidates.map(|index| (loss(index), times[index])).min_by(|a, b| a.0.total_cmp(&b.0));
        least.and_then(|(_, time)| self.snapshots.remove(&time)).is_some()
    }

    /// The time of the last snapshot that is not after `time`.
    pub(crate) fn last_up_to(&self, time: u64) -> u64 {
        self.snapshots.range(..=time).next_back().map_or(0, |(&time, _)| time)
    }

    /// Puts `state` back to the snapshot of this time.
    pub(crate) fn restore(&mut self, state: &mut State<'_>, time: u64) {
        let snapshot = Arc::clone(&self.snapshots[&time]);
        snapshot.restore(state, &self.base);
        self.base = snapshot;
        self.due = time + self.gap;
    }

    /// The run may take another course from `time` on.
    pub(crate) fn forget_after(&mut self, time: u64) {
        self.snapshots.split_off(&(time + 1));
    }

    #[cfg(test)]
    pub(crate) fn bytes(&self) -> usize {
        self.ledger.bytes()
    }
}
