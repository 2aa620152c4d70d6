//! Warnings about layout, for both syntaxes. Nothing here changes what a program means.

pub(super) mod bodies;
pub(super) mod dangling_else;
