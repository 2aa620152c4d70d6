//! Everything that this PL/0 has and Wirth's does not. A first reading can skip this folder.

mod bytes;
mod control;
mod declarations;
mod dialect_statements;
mod expressions;
mod headers;
mod io;
mod logic;
mod modules;
mod statements;
mod strict;
mod types;
