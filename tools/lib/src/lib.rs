//! What any front end of the PL/0 toolchain shows or does.

pub mod views;
