//! Renaming. The compiler is the judge: with the new name, the program must have the same shape.

use std::collections::HashSet;

use pl0_compiler::outline::{TokenClass, continues_name};
use pl0_compiler::{Span, spliced};
use pl0_format::escape;

use super::document::{Document, in_order, occurrences};
use crate::Refusal;

impl Document {
    /// The places, in order, where `new_name` must replace the name at `offset`.
    ///
    /// # Errors
    /// If no declared name is there, or the new one would change what the program means.
    pub fn rename(&self, offset: usize, new_name: &str) -> Result<Vec<Span>, Refusal> {
        let (symbol, _) =
            self.symbol_at(offset).ok_or(Refusal::new("there is no declared name here"))?;
        self.check_rename(self.text(symbol.name), new_name)?;
        let spans = in_order(occurrences(symbol));
        self.check_shape(&self.with_text(self.renamed(&spans, new_name)), new_name)?;
        Ok(spans)
    }

    fn check_rename(&self, old_name: &str, new_name: &str) -> Result<(), Refusal> {
        if self.errors() > 0 && self.may_have_unknown_uses(old_name) {
            let file = escape(self.source().name());
            Err(Refusal(format!("an error in {file} hides some uses of this name: fix that first")))
        } else if new_name.is_empty() || !new_name.chars().all(continues_name) {
            Err(Refusal(format!("`{new_name}` is not a name")))
        } else {
            Ok(())
        }
    }

    fn renamed(&self, spans: &[Span], new_name: &str) -> String {
        let text = self.source().text();
        let edits = Vec::from_iter(spans.iter().map(|span| (span.range(), new_name.to_owned())));
        spliced(text, 0..text.len(), &edits)
    }

    fn check_shape(&self, renamed: &Self, new_name: &str) -> Result<(), Refusal> {
        if renamed.shape() == self.shape() {
            return Ok(());
        }
        Err(Refusal(format!(
            "`{new_name}` would change the program: it is a keyword, no name, or taken"
        )))
    }

    /// Whether a name that is spelt like this one belongs to no symbol at all.
    fn may_have_unknown_uses(&self, name: &str) -> bool {
        let imported = self.outline.imported.iter().flat_map(|symbol| symbol.uses.iter().copied());
        let known = self.symbols().iter().flat_map(occurrences).chain(imported);
        let known: HashSet<usize> = known.map(|span| span.range().start).collect();
        // After an error, the parser may take any dot for the final one, and read no further.
        let end = self.outline.tokens.last().map_or(0, |(span, _)| span.range().end);
        let mut unread = self.source().text()[end..].split(|each| !continues_name(each));
        if self.outline.has_syntax_error && unread.any(|word| word.eq_ignore_ascii_case(name)) {
            return true;
        }
        self.outline.tokens.iter().any(|&(span, class)| {
            class == TokenClass::Name
                && !known.contains(&span.range().start)
                && self.text(span).eq_ignore_ascii_case(name)
        })
    }

    /// Whether it can mean the symbol with this key at all. An error may hide an import, so it is
    /// enough that the source mentions the module.
    fn may_use(&self, key: &str) -> bool {
        let module = key.split('.').next().unwrap_or(key).to_lowercase();
        let names_module = |span: Span| self.text(span).to_lowercase() == module;
        // A variable of the source may have the module's name, as in `var stack`.
        let own: HashSet<usize> =
            self.symbols().iter().flat_map(occurrences).map(|span| span.range().start).collect();
        let mut tokens = self.outline.tokens.iter().map(|&(span, _)| span);
        self.symbol_of(key).is_some()
            || self.imported().iter().any(|symbol| symbol.key == key)
            || tokens.any(|span| names_module(span) && !own.contains(&span.range().start))
    }

    fn errors(&self) -> usize {
        self.compilation().diagnostics.iter().filter(|diagnostic| diagnostic.is_error).count()
    }

    /// How many errors and tokens it has, and how many uses of each symbol.
    fn shape(&self) -> (usize, usize, Vec<usize>) {
        let uses = self.symbols().iter().map(|symbol| symbol.uses.len());
        let imported = self.outline.imported.iter().map(|symbol| symbol.uses.len());
        (self.errors(), self.outline.tokens.len(), uses.chain(imported).collect())
    }
}

/// For each of the `documents`, the places where `new_name` must replace the name with this key.
///
/// # Errors
/// If none of them declares it, or the new name would change what one of them means.
pub fn rename_across(
    documents: &[&Document],
    key: &str,
    new_name: &str,
) -> Result<Vec<Vec<Span>>, Refusal> {
    let declared =
        documents.iter().find_map(|document| Some(document.text(document.symbol_of(key)?.name)));
    let old_name = declared
        .ok_or(Refusal::new("this is a module, or belongs to one whose source is not at hand"))?;
    let edits: Vec<Vec<Span>> =
        documents.iter().map(|document| document.occurrences_of(key)).collect();
    let with_edits = documents.iter().zip(&edits);
    let texts: Vec<String> =
        with_edits.map(|(each, spans)| each.renamed(spans, new_name)).collect();
    for (document, text) in documents.iter().zip(&texts) {
        if !document.may_use(key) {
            continue;
        }
        document.check_rename(old_name, new_name)?;
        let mut modules = document.modules.clone();
        for (other, text) in documents.iter().zip(&texts) {
            modules.replace(other.source().name(), text);
        }
        let name = document.source().name();
        let renamed = Document::with_modules(name, text.clone(), &document.options, &mut modules);
        document.check_shape(&renamed, new_name)?;
    }
    Ok(edits)
}
