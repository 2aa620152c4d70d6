//! The lectures' own compiler and machines, each written to be read beside its slides.
//!
//! | Folder | Contains |
//! |---|---|
//! | `htw` | The compiler of the lecture behind `.cl0`, with its automaton, syntax graphs and name lists |
//! | `minijvm`, `cma`, `z`, `pcode` | A machine's `instructions`, its `translation` schemes, and the `machine` itself. **Start with `minijvm`** |
//! | `psa` | The semantics of PSA, which has no machine |
//! | `shared` | What the machines have in common: reading a text, writing code, `if` and loops, and the loop that runs |
//! | `judge` | Compares a translation made by hand with the scheme's |
//!
//! ```text
//! source → tree → translation → text → program → run
//! ```
//!
//! Only our own commands and the playground may use this crate. It can change in any release.

#![doc(hidden)]
#![allow(
    clippy::result_large_err,
    reason = "the first error ends the reading, so its size costs nothing"
)]

#[macro_use]
mod shared;

mod cma;
pub mod htw;
pub mod judge;
mod minijvm;
mod pcode;
mod program;
pub mod psa;
mod run;
mod translation;
mod z;

pub use program::{Program, check_variant, recognise};
pub use run::{Ending, Run};
pub use shared::code::Step;
pub use shared::listing::Line;
pub use shared::machines::{Machine, Variant};
pub use shared::picture::{Area, Cell, Picture, Role};
pub use shared::processor::DEFAULT_CELLS;
pub use translation::{Entry, Translation, translate};
