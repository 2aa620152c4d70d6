//! The stress mode of the tests. A real run compiles when the clock says so, mostly after thousands
//! of iterations. Here a seed decides, so that short programs enter compiled code in the middle of a
//! loop, and a failure can be repeated.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::Stress;

pub(super) struct Schedule {
    seed: u64,
    /// How often the stepper has come to each loop's head and each procedure's start.
    visits: FxHashMap<usize, u64>,
}

impl Schedule {
    pub(super) fn new(stress: Stress) -> Self {
        Self { seed: stress.seed, visits: FxHashMap::default() }
    }

    /// Counts a visit to this instruction, and returns whether it is the one at which to compile.
    pub(super) fn is_due(&mut self, pc: usize) -> bool {
        let visits = self.visits.entry(pc).or_default();
        *visits += 1;
        let random = FxBuildHasher.hash_one((self.seed, pc));
        let latest = [2, 4, 16, 64][random as usize % 4];
        *visits == 1 + (random >> 8) % latest
    }

    /// The interpreter enters compiled code in its own way, but it counts no visits.
    pub(super) fn allows_interpreter(&self) -> bool {
        self.seed.is_multiple_of(4)
    }
}
