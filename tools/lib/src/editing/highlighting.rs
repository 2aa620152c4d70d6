//! Highlighting by the compiler's own tokens, so that an editor needs no grammar of its own.

use std::collections::HashMap;
use std::ops::Range;

use pl0_compiler::outline::{SymbolKind, TokenClass};

use super::document::{Document, occurrences};

/// A stretch of one line, and how to show it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Highlight {
    /// Its bytes.
    pub range: Range<usize>,
    /// What stands there.
    pub style: Style,
}

/// What a [`Highlight`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// A name where it is declared.
    Declaration(SymbolKind),
    /// A declared name anywhere else.
    Use(SymbolKind),
    /// Any other token.
    Token(TokenClass),
    /// One line of a comment.
    Comment,
}

impl Document {
    /// All that is not blank, in order.
    pub fn highlights(&self) -> Vec<Highlight> {
        let mut names = HashMap::new();
        for symbol in self.symbols() {
            for span in occurrences(symbol) {
                let style = if span == symbol.name { Style::Declaration } else { Style::Use };
                names.insert(span.range().start, style(symbol.kind));
            }
        }
        for symbol in &self.outline.imported {
            names.extend(
                symbol.uses.iter().map(|span| (span.range().start, Style::Use(symbol.kind))),
            );
        }
        let (mut highlights, mut end) = (Vec::new(), 0);
        for &(span, class) in &self.outline.tokens {
            let range = span.range();
            highlights.extend(self.comments_in(end..range.start.max(end)));
            end = range.end;
            let style = names.remove(&range.start).unwrap_or(Style::Token(class));
            highlights.push(Highlight { range, style });
        }
        highlights.extend(self.comments_in(end..self.source().text().len()));
        highlights
    }

    /// Whatever is not blank between two tokens is comment.
    fn comments_in(&self, gap: Range<usize>) -> impl Iterator<Item = Highlight> {
        let mut next_line = gap.start;
        self.source().text()[gap].split('\n').filter_map(move |line| {
            let start = next_line + line.len() - line.trim_start().len();
            next_line += line.len() + 1;
            let range = start..start + line.trim().len();
            (!range.is_empty()).then_some(Highlight { range, style: Style::Comment })
        })
    }
}
