//! Suspects a comment that holds the opener of another: it lacks its closer, or was meant to nest.

use crate::lexer::{DoubtfulComment, Lexer};
use crate::{Diagnostic, Language, Span};

/// How many lines of a comment are tried as its last.
const MOST_LINES: usize = 8;

/// Errors that could explain the one at `error`, each with the fix that would show it.
pub(super) fn suspects(text: &str, language: Language, error: Span) -> Vec<Diagnostic> {
    let lexer = Lexer::new(text, language);
    let (mut gap_start, mut comments) = (0, Vec::new());
    for token in lexer.tokens().chain([lexer.end_of_file()]) {
        comments.extend(lexer.doubtful_comments(gap_start..token.span.start()));
        gap_start = token.span.end();
    }
    // A block that has lost its closer to a comment is blamed at its opener, before that comment.
    comments.sort_by_key(|comment| comment.opener.start().abs_diff(error.start()));
    let explain = |comment: &DoubtfulComment| match as_blocks(text, *comment) {
        Some(blocks) => vec![blocks],
        None => [nested(text, *comment)].into_iter().chain(unclosed(text, *comment)).collect(),
    };
    comments.iter().take(2).flat_map(explain).collect()
}

/// Braces after `then`, `else` or `do`, and others inside them, were meant as blocks.
fn as_blocks(text: &str, comment: DoubtfulComment) -> Option<Diagnostic> {
    let (before, rest) = text.split_at(comment.opener.start());
    let word = before.trim_end().rsplit(|own: char| !own.is_alphabetic()).next()?.to_lowercase();
    let mut open = 0;
    let is_last = |own| {
        open += i32::from(own == '{') - i32::from(own == '}');
        open == 0
    };
    if !rest.starts_with('{') || !matches!(&*word, "then" | "else" | "do") {
        return None;
    }
    let length = rest.find(is_last)? + 1;
    let mut blocks = String::new();
    for (at, own) in rest[..length].char_indices() {
        let blank =
            |side: Option<char>| if side.is_some_and(char::is_alphanumeric) { " " } else { "" };
        let (left, right) = (
            text[..before.len() + at].chars().next_back(),
            rest[at + own.len_utf8()..].chars().next(),
        );
        match own {
            '{' | '}' => {
                blocks +=
                    &[blank(left), if own == '{' { "begin" } else { "end" }, blank(right)].concat()
            }
            _ => blocks.push(own),
        }
    }
    let span = Span::new(before.len(), before.len() + length);
    let error =
        Diagnostic::error(comment.opener, "`{ }` makes a comment, which ends at the first `}`");
    Some(error.fix("a block is `begin … end`", span, blocks))
}

fn nested(text: &str, comment: DoubtfulComment) -> Diagnostic {
    let inside = &text[comment.inner_opener.end()..comment.closer.start()];
    Diagnostic::error(comment.inner_opener, "comments do not nest")
        .note(comment.opener, "this comment ends with the one inside it")
        .fix(
            "put the inner one in parentheses",
            comment.inner_opener.to(comment.closer),
            format!("({})", inside.trim()),
        )
}

fn unclosed(text: &str, comment: DoubtfulComment) -> impl Iterator<Item = Diagnostic> {
    let (start, closer) = (comment.opener.end(), &text[comment.closer.range()]);
    let inside = &text[start..comment.inner_opener.start()];
    let ends = inside.match_indices('\n').map(|(at, _)| at).take(MOST_LINES).chain([inside.len()]);
    ends.map(move |length| {
        let end = start + inside[..length].trim_end().len();
        Diagnostic::error(comment.opener, "this comment is not closed before the next one starts")
            .note(comment.inner_opener, "it runs on into this one")
            .fix(format!("end it with `{closer}`"), Span::new(end, end), format!(" {closer}"))
    })
}
