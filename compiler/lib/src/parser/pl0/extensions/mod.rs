//! Everything that this PL/0 has and Wirth's does not. A first reading can skip this folder.

mod bytes;
mod dialect_statements;
mod io;
mod modules;
mod strict;
mod types;
