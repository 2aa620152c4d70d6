//! What the parser of PL/0 does about a syntax error. A first reading can skip this folder.

mod declarations;
mod expressions;
mod gotos;
pub(super) mod hints;
mod statements;
mod unsupported;
