//! Renaming. The compiler is the judge: with the new name, the program must have the same shape.

use std::collections::HashSet;

use pl0_compiler::Span;
use pl0_compiler::outline::{TokenClass, continues_name};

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
            Err(Refusal::new("an error hides some uses of this name: mend that first"))
        } else if new_name.is_empty() || !new_name.chars().all(continues_name) {
            Err(Refusal(format!("`{new_name}` is not a name")))
        } else {
            Ok(())
        }
    }

    fn renamed(&self, spans: &[Span], new_name: &str) -> String {
        let (old, mut text, mut copied) = (self.source().text(), String::new(), 0);
        for span in spans {
            text.extend([&old[copied..span.range().start], new_name]);
            copied = span.range().end;
        }
        text + &old[copied..]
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
        self.outline.tokens.iter().any(|&(span, class)| {
            class == TokenClass::Name
                && !known.contains(&span.range().start)
                && self.text(span).eq_ignore_ascii_case(name)
        })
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
    let texts: Vec<String> = documents
        .iter()
        .zip(&edits)
        .map(|(document, spans)| document.renamed(spans, new_name))
        .collect();
    for (document, text) in documents.iter().zip(&texts) {
        document.check_rename(old_name, new_name)?;
        let mut modules = document.modules.clone();
        documents
            .iter()
            .zip(&texts)
            .for_each(|(other, text)| modules.replace(other.source().name(), text));
        let renamed = Document::with_modules(
            document.source().name(),
            text.clone(),
            &document.options,
            &mut modules,
        );
        document.check_shape(&renamed, new_name)?;
    }
    Ok(edits)
}
