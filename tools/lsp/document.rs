//! An open text, and the editor's way of counting places in it.

use std::ops::Range;

use lsp_types::{self as lsp, Position, PositionEncodingKind, Uri};
use pl0_compiler::{Encoding, Source, Span};
use pl0_tools::editing;

/// What the columns of positions count.
#[derive(Clone, Copy)]
pub enum Units {
    Utf8,
    Utf16,
    Utf32,
}

impl Units {
    /// The first that the editor offers, and else UTF-16.
    pub fn negotiate(offered: &[PositionEncodingKind]) -> (Self, PositionEncodingKind) {
        let known = |kind: &PositionEncodingKind| match kind.as_str() {
            "utf-8" => Some((Self::Utf8, kind.clone())),
            "utf-16" => Some((Self::Utf16, kind.clone())),
            "utf-32" => Some((Self::Utf32, kind.clone())),
            _ => None,
        };
        offered.iter().find_map(known).unwrap_or((Self::Utf16, PositionEncodingKind::UTF16))
    }

    pub fn count(self, text: &str) -> u32 {
        let count = match self {
            Self::Utf8 => text.len(),
            Self::Utf16 => text.encode_utf16().count(),
            Self::Utf32 => text.chars().count(),
        };
        count as u32
    }
}

pub struct Document {
    pub uri: Uri,
    /// As it has come, with its own line ends.
    pub text: String,
    pub compiled: editing::Document,
    pub units: Units,
}

impl Document {
    pub fn source(&self) -> &Source {
        self.compiled.source()
    }

    /// Its text after a change.
    pub fn changed(&self, change: lsp::TextDocumentContentChangeEvent) -> String {
        let Some(range) = change.range else { return change.text };
        let (mut text, start) = (self.source().text().to_owned(), self.offset(range.start));
        text.replace_range(start..self.offset(range.end).max(start), &change.text);
        text
    }

    /// A position past the end of its line stands for that end.
    pub fn offset(&self, position: Position) -> usize {
        let line = self.source().line_range(position.line as usize + 1);
        let mut column = 0;
        for (at, character) in self.source().text()[line.clone()].char_indices() {
            column += self.units.count(character.encode_utf8(&mut [0; 4]));
            if column > position.character {
                return line.start + at;
            }
        }
        line.end
    }

    fn position(&self, offset: usize) -> Position {
        let line = self.source().line_of(offset);
        let before = &self.source().text()[self.source().line_range(line).start..offset];
        Position::new(line as u32 - 1, self.units.count(before))
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        self.range_of_bytes(span.range())
    }

    fn range_of_bytes(&self, Range { start, end }: Range<usize>) -> lsp::Range {
        lsp::Range::new(self.position(start), self.position(end))
    }

    /// None while it has a syntax error, which the editor shows anyway.
    pub fn formatting(&self, options: &lsp::FormattingOptions) -> Option<Vec<lsp::TextEdit>> {
        let indent = if options.insert_spaces {
            " ".repeat(options.tab_size.min(16) as usize)
        } else {
            "\t".into()
        };
        let edits = self.compiled.format(Some(&indent)).ok()?;
        // A blank line between CR and LF must stay as it is. `rewrite` leaves one space on such a
        // line. It must not skip a byte-order mark, so it gets another character of that length.
        let (text, utf8) = (self.text.replace('\u{FEFF}', "\u{2060}"), Encoding::named("utf-8"));
        let result = Source::decode("", Source::rewrite(text.as_bytes(), utf8, &edits)?, utf8);
        let is_kept = |line: u32| &result.text()[result.line_range(line as usize + 1)] == " ";
        let convert = |(blank, new)| lsp::TextEdit::new(self.range_of_bytes(blank), new);
        Some(
            edits.into_iter().map(convert).filter(|edit| !is_kept(edit.range.start.line)).collect(),
        )
    }

    pub fn location(&self, span: Span) -> lsp::Location {
        lsp::Location::new(self.uri.clone(), self.range(span))
    }

    /// Puts `replacement` in each of these places.
    pub fn edits(
        &self,
        spans: impl IntoIterator<Item = Span>,
        replacement: &str,
    ) -> (Uri, Vec<lsp::TextEdit>) {
        let edit = |span| lsp::TextEdit::new(self.range(span), replacement.to_owned());
        (self.uri.clone(), spans.into_iter().map(edit).collect())
    }
}
