//! Renaming. The compiler is the judge: with the new name, the program must have the same shape.

use std::collections::HashSet;

use pl0_compiler::Span;
use pl0_compiler::outline::{Symbol, TokenClass};

use super::document::{Document, occurrences};
use crate::Refusal;

impl Document {
    /// The places, in order, where `new_name` must replace the name at `offset`.
    ///
    /// # Errors
    /// If no declared name is there, or the new one would change what the program means.
    pub fn rename(&self, offset: usize, new_name: &str) -> Result<Vec<Span>, Refusal> {
        let (symbol, _) =
            self.symbol_at(offset).ok_or(Refusal::new("there is no declared name here"))?;
        if self.errors() > 0 && self.may_have_unknown_uses(symbol) {
            return Err(Refusal::new("an error hides some uses of this name: mend that first"));
        } else if new_name.is_empty()
            || !new_name.chars().all(|character| character.is_alphanumeric() || character == '_')
        {
            return Err(Refusal(format!("`{new_name}` is not a name")));
        }
        let mut spans: Vec<Span> = occurrences(symbol).collect();
        spans.sort_by_key(|span| span.range().start);
        spans.dedup();
        let (old, mut text, mut copied) = (self.source().text(), String::new(), 0);
        for span in &spans {
            text.extend([&old[copied..span.range().start], new_name]);
            copied = span.range().end;
        }
        if self.with_text(text + &old[copied..]).shape() != self.shape() {
            return Err(Refusal(format!(
                "`{new_name}` would change the program: it is a keyword, no name, or taken"
            )));
        }
        Ok(spans)
    }

    /// Whether a name that is spelt like the symbol's belongs to no symbol at all.
    fn may_have_unknown_uses(&self, symbol: &Symbol) -> bool {
        let known = self.symbols().iter().flat_map(occurrences);
        let known: HashSet<usize> = known.map(|span| span.range().start).collect();
        self.outline.tokens.iter().any(|&(span, class)| {
            class == TokenClass::Name
                && !known.contains(&span.range().start)
                && self.text(span).eq_ignore_ascii_case(self.text(symbol.name))
        })
    }

    fn errors(&self) -> usize {
        self.compilation().diagnostics.iter().filter(|diagnostic| diagnostic.is_error).count()
    }

    /// How many errors and tokens it has, and how many uses of each symbol.
    fn shape(&self) -> (usize, usize, Vec<usize>) {
        let uses = self.symbols().iter().map(|symbol| symbol.uses.len());
        (self.errors(), self.outline.tokens.len(), uses.collect())
    }
}
