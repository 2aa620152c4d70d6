//! Finds comments that may not be meant as they stand.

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
    /// Those in the `gap` between two tokens.
    pub(crate) fn doubtful_comments(&self, gap: Range<usize>) -> Vec<DoubtfulComment> {
        let (mut at, mut found) = (gap.start, Vec::new());
        while at < gap.end {
            let rest = &self.text[at..gap.end];
            let line_comment = rest.starts_with('#').then_some(("#", "\n"));
            let Some((opener, closer)) = line_comment.or(self.lexicon.comment(rest.as_bytes()))
            else {
                at = self.text.ceil_char_boundary(at + 1);
                continue;
            };
            let Some((body, _)) = rest[opener.len()..].split_once(closer) else { break };
            let span = |offset: usize, sign: &str| Span::new(at + offset, at + offset + sign.len());
            if let Some(inner) = body.find(opener).filter(|_| closer != "\n") {
                found.push(DoubtfulComment {
                    opener: span(0, opener),
                    inner_opener: span(opener.len() + inner, opener),
                    closer: span(opener.len() + body.len(), closer),
                });
            }
            at += opener.len() + body.len() + closer.len();
        }
        found
    }
}

/// Whether a comment of PL/0 starts as a line for C's preprocessor does.
pub(crate) fn is_directive(comment: &str) -> bool {
    ["#include <", "#include<", "#include \"", "#define "]
        .iter()
        .any(|start| comment.starts_with(start))
}
