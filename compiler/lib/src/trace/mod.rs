//! What the compiler does, as a stream of events. [`compile_observed`](crate::compile_observed)
//! gives them as they happen.

mod buffers;
mod event;
#[doc(hidden)]
pub mod lecture;
pub(crate) mod text;
pub(crate) mod tracer;

pub use event::{Action, Event, Instruction};

pub use crate::hooks::Hook;
