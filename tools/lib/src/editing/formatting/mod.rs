//! The formatter. It changes only the blanks between tokens and comments, and learns what each token
//! is from the events of a compile.

mod indentation;
mod spacing;

use std::ops::Range;

use indentation::{Indent, Rules, Word};
use pl0_compiler::modules::build_observed;
use pl0_compiler::{Language, spliced};

use super::document::{Document, MARK_AS_BLANK};
use crate::Refusal;

/// What lies on either side of a blank.
enum Piece<'w> {
    Word(&'w Word<'w>),
    /// With the word that comes next, if any does.
    Comment(Range<usize>, Option<&'w Word<'w>>),
}

impl Document {
    /// The blanks that must change, in order, each with its replacement. `indent` is that of one level;
    /// without it, PL/0 gets two spaces and MiniJava four.
    ///
    /// # Errors
    /// If the source has a syntax error.
    pub fn format(&self, indent: Option<&str>) -> Result<Vec<(Range<usize>, String)>, Refusal> {
        let (text, language) = (self.source().text(), self.options.language);
        let refusal = || Refusal::new("it has a syntax error");
        if self.outline.has_syntax_error || self.source().refusal().is_some() {
            return Err(refusal());
        }
        let mut rules = Rules::new(text, language);
        let mut modules = self.modules.clone();
        build_observed(self.source(), &self.options, &mut modules, &mut |source, event| {
            if source.name() == self.source().name() {
                rules.follow(&event);
            }
        });
        let indent = indent.unwrap_or(if language == Language::Pl0 { "  " } else { "    " });
        let mut page = Page { text, indent, ..Page::default() };
        page.lay_out(&self.pieces(&rules.words)).ok_or_else(refusal)?;

        // Two signs that have come together could be read as one, or as the start of a comment.
        let formatted = self.with_text(spliced(text, 0..text.len(), &page.edits));
        if formatted.outline.has_syntax_error || !formatted.token_texts().eq(self.token_texts()) {
            return Err(Refusal::new("other spacing would change its meaning"));
        }
        Ok(page.edits)
    }

    fn token_texts(&self) -> impl Iterator<Item = &str> {
        self.outline.tokens.iter().map(|&(span, _)| self.text(span))
    }

    fn pieces<'w>(&self, words: &'w [Word<'w>]) -> Vec<Piece<'w>> {
        let comments = self.outline.comments(self.source(), self.options.language);
        let mut comments = comments.into_iter().map(|span| span.range()).peekable();
        let mut pieces = Vec::new();
        for word in words {
            while let Some(comment) = comments.next_if(|comment| comment.start < word.range.start) {
                pieces.push(Piece::Comment(comment, Some(word)));
            }
            pieces.push(Piece::Word(word));
        }
        pieces.extend(comments.map(|comment| Piece::Comment(comment, None)));
        pieces
    }
}

impl Piece<'_> {
    fn range(&self) -> Range<usize> {
        match self {
            Self::Word(word) => word.range.clone(),
            Self::Comment(range, _) => range.clone(),
        }
    }
}

#[derive(Default)]
struct Page<'t> {
    text: &'t str,
    indent: &'t str,
    edits: Vec<(Range<usize>, String)>,
    /// How far the rest of the line in hand has moved to the right.
    shift: isize,
}

impl Page<'_> {
    /// None if the parser has skipped something.
    fn lay_out(&mut self, pieces: &[Piece<'_>]) -> Option<()> {
        let mut left: Option<&Piece<'_>> = None;
        for right in pieces.iter().map(Some).chain([None]) {
            let end = right.map_or(self.text.len(), |right| right.range().start);
            let blank = left.map_or(0, |left| left.range().end)..end;
            if self.text[blank.clone()].trim().is_empty() {
                self.fill(blank, left, right);
            } else if self.text[blank].contains(|character: char| character.is_ascii_graphic()) {
                // What follows the program's final dot is anyone's text.
                return (!matches!(right, Some(Piece::Word(_) | Piece::Comment(_, Some(_)))))
                    .then_some(());
            }
            left = right;
        }
        Some(())
    }

    fn fill(
        &mut self,
        mut blank: Range<usize>,
        left: Option<&Piece<'_>>,
        right: Option<&Piece<'_>>,
    ) {
        let mut starts_line = left.is_none();
        while let Some(length) = self.text[blank.clone()].find('\n') {
            self.replace(blank.start..blank.start + length, String::new());
            blank.start += length + 1;
            starts_line = true;
            self.shift = 0;
        }
        let old = &self.text[blank.clone()];
        let new = match (left, right) {
            (_, None) => String::new(),
            (_, Some(Piece::Word(word))) if starts_line => self.margin(word.indent),
            // Its further lines cannot move with its first, as they are the comment's own text.
            (_, Some(Piece::Comment(whole, _)))
                if starts_line && self.text[whole.clone()].contains('\n') =>
            {
                old.to_owned()
            }
            (_, Some(Piece::Comment(_, next))) if starts_line => {
                next.map(|next| self.margin(next.indent_of_comment)).unwrap_or_default()
            }
            (Some(Piece::Word(left)), Some(Piece::Word(right))) => {
                " ".repeat(spacing::is_apart(left, right).unwrap_or(!old.is_empty()).into())
            }
            // Comments that stand in a column stay there.
            (_, Some(Piece::Comment(..))) if old.contains('\t') => old.to_owned(),
            (_, Some(Piece::Comment(..))) if old.len() > 1 => {
                " ".repeat(old.chars().count().saturating_add_signed(-self.shift).max(1))
            }
            _ => " ".repeat(old.len().min(1)),
        };
        self.replace(blank, new);
    }

    fn margin(&self, indent: Indent) -> String {
        let Some(under) = indent.under else { return indent.text(self.indent) };
        // The column of the `if` depends on the edits in its own line.
        let start = self.text[..under].rfind('\n').map_or(0, |newline| newline + 1);
        let edits = &self.edits[self.edits.partition_point(|(blank, _)| blank.start < start)..];
        let edits = &edits[..edits.partition_point(|(blank, _)| blank.end <= under)];
        let line = spliced(self.text, start..under, edits);
        let characters = line.trim_start_matches(MARK_AS_BLANK).chars();
        let blanks: String = characters.map(|own| if own == '\t' { own } else { ' ' }).collect();
        blanks + &indent.text(self.indent)
    }

    fn replace(&mut self, blank: Range<usize>, new: String) {
        let old = &self.text[blank.clone()];
        if *old != new {
            self.shift += new.len() as isize - old.chars().count() as isize;
            self.edits.push((blank, new));
        }
    }
}
