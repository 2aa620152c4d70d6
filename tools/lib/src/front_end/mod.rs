//! What the front end makes of a source: its tokens, its parse tree and its name lists; and the
//! lecture's syntax graphs. Each can be written as text, JSON or DOT. This is no public API.

mod format;
pub mod name_lists;
pub mod parse_tree;
pub mod syntax_graphs;
pub mod tokens;

pub use format::Format;
