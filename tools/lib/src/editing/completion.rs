//! What could be typed next.

use std::collections::HashSet;

use pl0_compiler::outline::{ImportedSymbol, Symbol, SymbolKind, continues_name};

use super::document::Document;

/// A word that fits a place.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Completion<'a> {
    /// The word.
    pub word: &'a str,
    /// What it names, if this source declares that.
    pub symbol: Option<&'a Symbol>,
    /// What it names, if another does. A keyword has neither.
    pub imported: Option<&'a ImportedSymbol>,
}

impl<'a> Completion<'a> {
    /// The kind and the signature of what it names.
    pub fn detail(&self) -> Option<(SymbolKind, &'a str)> {
        let own = self.symbol.map(|symbol| (symbol.kind, symbol.signature.as_str()));
        own.or(self.imported.map(|symbol| (symbol.kind, symbol.signature.as_str())))
    }
}

impl Document {
    /// The names in scope at `offset` and the keywords or, after `.` and `->`, the members.
    pub fn completions(&self, offset: usize) -> Vec<Completion<'_>> {
        let text = self.source().text();
        let before_word = text[..text.floor_char_boundary(offset)].trim_end_matches(continues_name);
        let wants_member = before_word.ends_with('.') || before_word.ends_with("->");
        let imported = |fits: &dyn Fn(&ImportedSymbol) -> bool| -> Vec<Completion<'_>> {
            let fitting = self.outline.imported.iter().filter(|symbol| fits(symbol));
            fitting
                .map(|symbol| Completion {
                    word: &symbol.name,
                    symbol: None,
                    imported: Some(symbol),
                })
                .collect()
        };
        if let Some(module) =
            before_word.strip_suffix('.').and_then(|before| self.module_before(before))
        {
            return imported(&|symbol| {
                symbol.module == module
                    && !matches!(symbol.kind, SymbolKind::Module | SymbolKind::Field)
            });
        }
        let wanted = if wants_member { SymbolKind::Field } else { SymbolKind::Module };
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
        let names = names.map(|symbol| Completion {
            word: self.text(symbol.name),
            symbol: Some(symbol),
            imported: None,
        });
        let keywords = self.outline.keywords.iter().filter(|_| !wants_member);
        let mut seen = HashSet::new();
        names
            .chain(imported(&|symbol| symbol.kind == wanted))
            .chain(keywords.map(|word| Completion { word, symbol: None, imported: None }))
            .filter(|completion| seen.insert(completion.word))
            .collect()
    }

    /// The imported module whose name ends this start of the text. While it is being typed, the
    /// parser may not have taken it for one.
    fn module_before(&self, text: &str) -> Option<&str> {
        let word = &text[text.trim_end_matches(continues_name).len()..];
        let mut modules =
            self.outline.imported.iter().filter(|symbol| symbol.kind == SymbolKind::Module);
        let found = modules.find(|module| module.name.to_lowercase() == word.to_lowercase());
        found.filter(|_| self.symbol_at(text.len()).is_none()).map(|module| module.name.as_str())
    }

    /// Whether it is a field or a method.
    fn is_member(&self, symbol: &Symbol) -> bool {
        let is_in_class =
            symbol.parent.is_some_and(|parent| self.symbols()[parent].kind == SymbolKind::Type);
        symbol.kind == SymbolKind::Field || (symbol.kind == SymbolKind::Procedure && is_in_class)
    }
}
