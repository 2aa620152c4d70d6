//! What could be typed next.

use std::collections::HashSet;

use pl0_compiler::outline::{Symbol, SymbolKind};

use super::document::Document;

/// A word that fits a place.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Completion<'a> {
    /// The word.
    pub word: &'a str,
    /// What it names. None for a keyword.
    pub symbol: Option<&'a Symbol>,
}

impl Document {
    /// The names in scope at `offset` and the keywords or, after `.` and `->`, the members.
    pub fn completions(&self, offset: usize) -> Vec<Completion<'_>> {
        let text = self.source().text();
        let before_word = text[..text.floor_char_boundary(offset)]
            .trim_end_matches(|character: char| character.is_alphanumeric() || character == '_');
        let wants_member = before_word.ends_with('.') || before_word.ends_with("->");
        let fits = |symbol: &&Symbol| {
            let scope = symbol.scope.range();
            if wants_member {
                self.is_member(symbol)
            } else {
                scope.start < offset && offset <= scope.end
            }
        };
        // Of two with one name, the inner comes first.
        let names = self.symbols().iter().rev().filter(fits);
        let names =
            names.map(|symbol| Completion { word: self.text(symbol.name), symbol: Some(symbol) });
        let keywords = self.outline.keywords.iter().filter(|_| !wants_member);
        let mut seen = HashSet::new();
        names
            .chain(keywords.map(|word| Completion { word, symbol: None }))
            .filter(|completion| seen.insert(completion.word))
            .collect()
    }

    /// Whether it is a field or a method.
    fn is_member(&self, symbol: &Symbol) -> bool {
        let is_in_class =
            symbol.parent.is_some_and(|parent| self.symbols()[parent].kind == SymbolKind::Type);
        symbol.kind == SymbolKind::Field || (symbol.kind == SymbolKind::Procedure && is_in_class)
    }
}
