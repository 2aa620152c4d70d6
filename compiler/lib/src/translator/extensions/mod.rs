//! The hooks that Wirth's PL/0 does not need. A first reading can skip this folder.

mod calls;
pub(super) mod case;
pub(super) mod classic;
mod constants;
mod headers;
mod heap;
mod io;
mod logic;
pub(super) mod loops;
pub(super) mod output;
mod pointers;
mod results;
mod scalars;
mod selectors;
pub(super) mod types;
