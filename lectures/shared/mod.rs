//! What the machines have in common.

#[macro_use]
pub(crate) mod table;

pub(crate) mod code;
pub(crate) mod control;
pub(crate) mod listing;
pub(crate) mod machines;
pub(crate) mod picture;
pub(crate) mod processor;
pub(crate) mod reader;
pub(crate) mod wording;
pub(crate) mod writer;
