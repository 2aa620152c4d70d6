//! What could be typed next.

use std::collections::HashSet;

use pl0_compiler::Span;
use pl0_compiler::outline::{ImportedSymbol, Symbol, SymbolKind, TokenClass, continues_name};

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

    fn of_import(symbol: &'a ImportedSymbol) -> Self {
        Self { word: &symbol.name, symbol: None, imported: Some(symbol) }
    }
}

impl Document {
    /// The names in scope at `offset` and the keywords or, after `.` and `->`, the members of what
    /// stands before that. There are none where no name fits, as in a comment.
    pub fn completions(&self, offset: usize) -> Vec<Completion<'_>> {
        let typed = &self.source().text()[..self.source().text().floor_char_boundary(offset)];
        let before_word = typed.trim_end_matches(continues_name);
        let is_in_number = typed[before_word.len()..].starts_with(|c: char| c.is_ascii_digit());
        // An editor asks at each dot, but `1..` most often goes on with a number.
        if is_in_number || typed.ends_with("..") {
            return Vec::new();
        }

        // Only the compiler knows what a name would be here. So it gets the text up to the cursor,
        // with some name in place of the unfinished word.
        let trial = self.with_text(format!("{before_word}name"));
        let [earlier @ .., (name, TokenClass::Name)] = &trial.outline.tokens[..] else {
            return Vec::new();
        };
        if name.range().start != before_word.len() {
            return Vec::new();
        }
        let mut completions = match *earlier {
            [.., (owner, _), (dot, _)] if matches!(trial.text(dot), "." | "->") => {
                match trial.module_at(owner) {
                    Some(module) => self.exports_of(module),
                    None => self.members_among(&trial.outline.members_at_end),
                }
            }
            _ => self.words_in_scope(offset),
        };
        let mut seen = HashSet::new();
        completions.retain(|completion| seen.insert(completion.word));
        completions
    }

    fn words_in_scope(&self, offset: usize) -> Vec<Completion<'_>> {
        let names = self.own_names(|symbol| {
            let scope = symbol.scope.range();
            scope.start < offset && offset <= scope.end
        });
        let modules = self.imported().iter().filter(|symbol| symbol.kind == SymbolKind::Module);
        let keyword = |&word| Completion { word, symbol: None, imported: None };
        let keywords = self.outline.keywords.iter().map(keyword);
        names.chain(modules.map(Completion::of_import)).chain(keywords).collect()
    }

    fn exports_of(&self, module: &str) -> Vec<Completion<'_>> {
        let exports = self.imported().iter().filter(|symbol| {
            symbol.module == module
                && !matches!(symbol.kind, SymbolKind::Module | SymbolKind::Field)
        });
        exports.map(Completion::of_import).collect()
    }

    fn members_among(&self, names: &[String]) -> Vec<Completion<'_>> {
        let names: HashSet<&str> = names.iter().map(String::as_str).collect();
        let own = self.own_names(|symbol| self.is_member(symbol));
        let imported = self.imported().iter().filter(|symbol| symbol.kind == SymbolKind::Field);
        let members = own.chain(imported.map(Completion::of_import));
        members.filter(|member| names.contains(member.word)).collect()
    }

    /// Of two with one name, the inner comes first.
    fn own_names(&self, fits: impl Fn(&Symbol) -> bool) -> impl Iterator<Item = Completion<'_>> {
        self.symbols().iter().rev().filter(move |symbol| fits(symbol)).map(|symbol| Completion {
            word: self.text(symbol.name),
            symbol: Some(symbol),
            imported: None,
        })
    }

    /// The imported module that this token names.
    fn module_at(&self, token: Span) -> Option<&str> {
        let mut modules = self.imported().iter().filter(|symbol| symbol.kind == SymbolKind::Module);
        modules.find(|module| module.uses.contains(&token)).map(|module| module.name.as_str())
    }

    /// Whether it is a field or a method.
    fn is_member(&self, symbol: &Symbol) -> bool {
        let is_in_class =
            symbol.parent.is_some_and(|parent| self.symbols()[parent].kind == SymbolKind::Type);
        symbol.kind == SymbolKind::Field || (symbol.kind == SymbolKind::Procedure && is_in_class)
    }
}
