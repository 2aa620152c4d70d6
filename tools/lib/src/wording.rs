//! Small pieces of English.

use pl0_compiler::outline::TokenClass;
pub(crate) use pl0_format::count;
use pl0_format::escape;

/// The start of a user's text, safe to stand between backticks.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown = &text[..text.floor_char_boundary(LONGEST)];
    escape(shown).replace('`', "'") + if shown.len() < text.len() { "…" } else { "" }
}

/// "`a`, `b` and `c`", or the first few and how many more.
pub(crate) fn listed(names: &[String]) -> String {
    const MOST: usize = 4;
    let mut items: Vec<String> =
        names.iter().take(MOST).map(|name| format!("`{}`", excerpt(name))).collect();
    items.extend((names.len() > MOST).then(|| format!("{} more", names.len() - MOST)));
    match items.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// A sentence that starts with a verb, as it goes on after a subject.
pub(crate) fn after_subject(sentence: &str) -> String {
    let (initial, rest) = sentence.split_at(1);
    initial.to_lowercase() + rest
}

pub(crate) fn noun_for(class: TokenClass) -> &'static str {
    match class {
        TokenClass::Keyword => "keyword",
        TokenClass::Name => "name",
        TokenClass::Number => "number",
        TokenClass::Text => "text",
        _ => "symbol",
    }
}

/// Graphviz reads backslash escapes and entities in a label.
pub(crate) fn quote(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
