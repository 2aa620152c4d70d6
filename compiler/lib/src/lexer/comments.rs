//! Finds the comments between two tokens, and those that may not be meant as they stand.

use std::ops::Range;

use super::Lexer;
use crate::Span;

/// A comment with its own opener once more inside.
#[derive(Clone, Copy)]
pub(crate) struct DoubtfulComment {
    pub(crate) opener: Span,
    pub(crate) inner_opener: Span,
    pub(crate) closer: Span,
}

impl Lexer<'_> {
    /// Each comment in the `gap` between two tokens, with its opener and its closer. That of a line is
    /// no part of it.
    pub(crate) fn comments(&self, gap: Range<usize>) -> Vec<(Span, &'static str, &'static str)> {
        let (mut at, mut found) = (gap.start, Vec::new());
        while at < gap.end {
            let rest = &self.text[at..gap.end];
            let line_comment = rest.starts_with('#').then_some(("#", "\n"));
            let Some((opener, closer)) = line_comment.or(self.table.comment(rest.as_bytes()))
            else {
                at = self.text.ceil_char_boundary(at + 1);
                continue;
            };
            let length = match rest[opener.len()..].find(closer) {
                body if closer == "\n" => body.map_or(rest.len(), |body| opener.len() + body),
                Some(body) => opener.len() + body + closer.len(),
                None => break,
            };
            found.push((Span::new(at, at + length), opener, closer));
            at += length;
        }
        found
    }

    pub(crate) fn doubtful_comments(&self, gap: Range<usize>) -> Vec<DoubtfulComment> {
        let doubtful = |(whole, opener, closer): (Span, &str, &str)| {
            if closer == "\n" {
                return None;
            }
            let body = whole.start() + opener.len()..whole.end() - closer.len();
            let inner = body.start + self.text[body.clone()].find(opener)?;
            Some(DoubtfulComment {
                opener: Span::new(whole.start(), body.start),
                inner_opener: Span::new(inner, inner + opener.len()),
                closer: Span::new(body.end, whole.end()),
            })
        };
        self.comments(gap).into_iter().filter_map(doubtful).collect()
    }
}

/// Whether a comment of PL/0 starts as a line for C's preprocessor does.
pub(crate) fn is_directive(comment: &str) -> bool {
    ["#include <", "#include<", "#include \"", "#define "]
        .iter()
        .any(|start| comment.starts_with(start))
}
