//! Looks into a machine: its frames, their variables as trees of values, its operand stacks and its
//! heap. With debug information everything has its name and its type.

mod addresses;
mod frames;
mod heap;
mod inspector;
mod operands;
mod values;

pub use addresses::Word;
pub use frames::{Frame, Variable};
pub(crate) use frames::{is_visible, result_displacement};
pub use heap::{Block, Heap};
pub use inspector::Inspector;
pub use values::{Content, Value};
