//! Says where a space goes between two tokens on a line.

use pl0_compiler::outline::TokenClass;

use super::indentation::Word;

const PREFIXES: [&str; 10] = ["+", "-", "!", "?", "@", "^", "*", "&", "++", "--"];
/// An empty statement may follow these.
const BEFORE_STATEMENT: [&str; 8] = ["then", "else", "do", "begin", "repeat", ":", ";", "{"];

/// None where tastes differ, and the author's choice stays.
pub(super) fn is_apart(left: &Word<'_>, right: &Word<'_>) -> Option<bool> {
    let is_among = |word: &Word<'_>, words: &[&str]| {
        words.iter().any(|each| each.eq_ignore_ascii_case(word.text))
    };
    Some(match (left.text, right.text) {
        ("(" | "[", _) | (_, "," | ")" | "]") | ("{", "}") => false,
        (_, ";") if right.is_first || is_among(left, &BEFORE_STATEMENT) => return None,
        (_, ";") => false,
        ("," | ";", _) => true,
        ("." | ".." | "->", _) | (_, "." | ".." | "->" | "[") => false,
        // `- -x` is not `--x`.
        (sign, next) if left.is_first && PREFIXES.contains(&sign) => {
            next.starts_with(['+', '-', '&']) && sign.ends_with(&next[..1])
        }
        (_, "^" | "++" | "--") if !right.is_first => false,
        // A width, as in `write(x:5)`.
        (":", _) if left.rule == "output" => return None,
        (_, ":") if right.rule == "output" => return None,
        (_, ":") => right.rule == "expression",
        _ if is_declarator(left) || is_declarator(right) => return None,
        (_, "(") if is_among(left, &["odd"]) => return None,
        (_, "(") if right.rule == "parameters" => false,
        (_, "(") if !right.is_first => match left.class {
            TokenClass::Keyword if is_among(left, &["if", "while", "for", "switch"]) => true,
            // `write (a + b) * c` would look like a call.
            TokenClass::Keyword => return None,
            class => class != TokenClass::Name,
        },
        _ => true,
    })
}

/// The star of `int *p` or `int* p`.
fn is_declarator(word: &Word<'_>) -> bool {
    word.text == "*"
        && !word.is_first
        && !matches!(word.rule, "expression" | "binary" | "term" | "output")
}
