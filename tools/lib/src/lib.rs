//! What any front end of the PL/0 toolchain shows or does.

pub mod editing;
pub mod inspect;
mod refusal;
pub mod views;

pub use refusal::Refusal;
