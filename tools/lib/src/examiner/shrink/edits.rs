//! The ways to make a program smaller. Most give no valid program, and are sorted out afterwards.

use std::ops::Range;

use pl0_compiler::outline::TokenClass;

use crate::examiner::syntax::{Rule, Syntax};

/// Some tokens, by their indexes, and what takes their place.
pub(super) type Edit = (Range<usize>, String);

/// Up to this many tokens in a row are left out anywhere, as in `, c = 1`.
const WIDEST_WINDOW: usize = 4;
/// A program that is still longer than this fails by its size, and a few tokens make no difference.
const MOST_WINDOWS: usize = 400;

/// Those that leave the program's numbers and names alone, with the boldest first.
pub(super) fn cuts(syntax: &Syntax<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for (index, rule) in syntax.rules.iter().enumerate().filter(|(_, rule)| !rule.tokens.is_empty())
    {
        for tokens in runs_of_children(syntax, rule) {
            edits.push((tokens, String::new()));
        }
        let fits = |inner: &&Rule| {
            can_replace(rule.name, inner.name)
                && inner.tokens.len() < rule.tokens.len()
                && !inner.tokens.is_empty()
        };
        let text = |inner: &Rule| syntax.program[syntax.bytes(inner.tokens.clone())].to_owned();
        for inner in syntax.inside(index).filter(fits).take(8) {
            edits.push((rule.tokens.clone(), text(inner)));
        }
        if rule.name == "call"
            && let Some(body) = body_of(syntax, syntax.text(rule.tokens.end - 1))
        {
            edits.push((rule.tokens.clone(), text(body)));
        }
    }
    edits.sort_by_key(|(tokens, text)| {
        (syntax.bytes(tokens.clone()).len() <= text.len(), std::cmp::Reverse(tokens.len()))
    });
    let widest = if syntax.tokens.len() <= MOST_WINDOWS { WIDEST_WINDOW } else { 0 };
    for width in (1..=widest).rev() {
        edits.extend((width..=syntax.tokens.len()).map(|end| (end - width..end, String::new())));
    }
    edits
}

/// Those that put something simpler in the place of a statement, an expression, a name or a number.
pub(super) fn simplifications(syntax: &Syntax<'_>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for rule in syntax.rules.iter().filter(|rule| !rule.tokens.is_empty()) {
        let simpler: &[&str] = match rule.name {
            "statement" if rule.tokens.len() > 2 => &["!0"],
            "condition" if rule.tokens.len() > 3 => &["0 = 0", "0 = 1"],
            "expression" | "term" | "factor" if rule.tokens.len() > 1 => &["0", "1"],
            "factor" if syntax.tokens[rule.tokens.start].1 == TokenClass::Name => &["0", "1", "2"],
            "factor" if syntax.text(rule.tokens.start).len() > 1 => &["0", "1", "2"],
            _ => &[],
        };
        edits.extend(simpler.iter().map(|&text| (rule.tokens.clone(), text.to_owned())));
    }
    edits
}

fn can_replace(outer: &str, inner: &str) -> bool {
    let is_value = |name| matches!(name, "expression" | "term" | "factor");
    (outer, inner) == ("statement", "statement")
        || (is_value(outer) && matches!(inner, "expression" | "factor"))
}

/// The statement of the procedure of this name, unless it has a call, and so could grow for ever.
fn body_of<'s>(syntax: &'s Syntax<'_>, name: &str) -> Option<&'s Rule> {
    let is_it = |rule: &&Rule| rule.name == "procedure" && syntax.text(rule.tokens.start) == name;
    let is_leaf = |body: &&Rule| {
        body.name == "statement" && body.tokens.clone().all(|token| syntax.text(token) != "call")
    };
    let last_child = |rule: &Rule| rule.children.last().map(|&child| &syntax.rules[child]);
    syntax.rules.iter().find(is_it).and_then(last_child).and_then(last_child).filter(is_leaf)
}

/// Halves, quarters and so on of the rules inside this one, each with a separator or a keyword.
fn runs_of_children(syntax: &Syntax<'_>, rule: &Rule) -> Vec<Range<usize>> {
    let children: Vec<&Range<usize>> =
        rule.children.iter().map(|&child| &syntax.rules[child].tokens).collect();
    let is_list =
        matches!(rule.name, "program" | "block" | "compound" | "repeat" | "expression" | "term");
    let lengths = std::iter::successors(Some(children.len()), |&length| {
        (length > 1).then(|| length.div_ceil(2))
    });
    let runs =
        lengths.filter(|&length| is_list && length > 0).flat_map(|length| children.chunks(length));
    let with_separator = |run: &[&Range<usize>]| {
        let (start, end) = (run[0].start, run[run.len() - 1].end);
        // A declaration's rule starts after its keyword. The first of a list has its separator after it.
        let is_first =
            start == rule.tokens.start || matches!(syntax.text(start - 1), "begin" | "repeat");
        if is_first { start..end + 1 } else { start - 1..end }
    };
    runs.map(with_separator).filter(|tokens| tokens.end <= syntax.tokens.len()).collect()
}
