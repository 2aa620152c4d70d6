//! Examines someone else's compiler or VM.

mod extension;
mod generator;
mod layout;

pub use extension::Extension;
pub use generator::{Recipe, random_program};
