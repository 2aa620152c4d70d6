//! The module file, `.cm0`, and the linker that makes a code file of several.
//! `docs/modules.md` has the layout.

mod bytes;
mod debug_info;
mod interface;
mod linker;
mod relocation;
mod unit;

pub use interface::{Export, Field, Fingerprint, Interface, Item, Shape, Type};
pub use linker::{Placement, link};
pub use unit::{Import, Module};
