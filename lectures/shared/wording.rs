//! Small pieces of messages and traces.

use std::fmt::Display;

pub(crate) use pl0_format::count;
use pl0_format::escape;

/// The start of a user's text, on one line and safe to print.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 72;
    let text = text.trim();
    let start = &text[..text.floor_char_boundary(4 * LONGEST)];
    let line = joined(start.split_whitespace(), " ");
    let shown = &line[..line.floor_char_boundary(LONGEST)];
    escape(shown) + if shown.len() < line.len() || start.len() < text.len() { "…" } else { "" }
}

pub(crate) fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A stack for a trace, with its bottom first. Of a high stack, only the top is shown.
pub(crate) fn top_of<T: Display>(stack: &[T]) -> String {
    const MOST: usize = 64;
    let hidden = stack.len().saturating_sub(MOST);
    format!("{}{}", if hidden > 0 { "… " } else { "" }, joined(&stack[hidden..], " "))
}
