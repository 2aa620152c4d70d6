//! Seeds, and random programs that are also C. Those in PL/0 come from the examiner.

pub mod c_subset;
#[cfg(feature = "jit")]
pub mod hazards;
#[cfg(feature = "jit")]
pub mod kernels;
pub mod lectures;
pub mod twins;

use std::ops::Range;

use fastrand::Rng;

/// The first `count` seeds, or for a longer search the range in `SEEDS=first..end`.
pub fn seeds(count: u64) -> Range<u64> {
    let chosen = std::env::var("SEEDS").ok().and_then(|range| {
        let (first, end) = range.split_once("..")?;
        Some(first.parse().ok()?..end.parse().ok()?)
    });
    chosen.unwrap_or(0..count)
}

pub fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}
