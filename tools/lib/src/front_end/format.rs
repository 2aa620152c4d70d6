//! The forms of a view.

use pl0_format::escape;

use crate::wording::quote;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Dot,
}

/// The start of a user's text, to stand between the quotes of a label. Graphviz refuses long strings.
pub(super) fn label(text: &str) -> String {
    const LONGEST: usize = 80;
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    quote(&escape(shown)) + if shown.len() < text.len() { "…" } else { "" }
}
