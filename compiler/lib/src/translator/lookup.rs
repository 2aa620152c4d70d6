//! Finds what a name stands for.

use super::Translator;
use crate::Span;
use crate::names::{Entry, EntryId, Found, Meaning, Name, NameStack};

#[derive(Clone, Copy)]
pub(crate) struct Resolved {
    pub(crate) meaning: Meaning,
    pub(crate) declaration: Span,
    /// None for a member of a record.
    pub(crate) entry: Option<EntryId>,
}

impl Resolved {
    pub(crate) fn unknown() -> Self {
        Self { meaning: Meaning::Unknown, declaration: Span::default(), entry: None }
    }
}

impl<'s> Translator<'s> {
    /// Searches from the innermost scope out, and reports a name that is not declared.
    #[inline(always)]
    pub(crate) fn resolve(&mut self, name: Name<'s>) -> Resolved {
        if let Some(entry) = self.lookup_cache.take(name.text) {
            return self.accept(name, None, Found { entry, rival: None });
        }
        let found = self.names.search(name.text, false);
        if let Some((record, member)) = self.search_class(name.text, found) {
            return self.accept(name, Some(record), member);
        }
        match found {
            Some(found) => self.accept(name, None, found),
            None => {
                self.undeclared(name);
                Resolved::unknown()
            }
        }
    }

    /// Looks a name up for the parser. That does not count as a use, and reports nothing.
    #[inline(always)]
    pub(crate) fn peek_meaning(&self, text: &'s str) -> Option<&Meaning> {
        let found = self.names.search(text, false);
        if let Some((record, member)) = self.search_class(text, found) {
            return Some(&self.list(Some(record))[member.entry].meaning);
        }
        let Found { entry, rival } = found?;
        if rival.is_none() {
            self.lookup_cache.remember(text, entry);
        }
        Some(&self.names[entry].meaning)
    }

    pub(crate) fn list(&self, record: Option<usize>) -> &NameStack<'s> {
        record.map_or(&self.names, |record| &self.types.records[record].members)
    }

    /// Notes the use of a name that was found in `record` or, without one, on the name stack.
    #[inline(always)]
    pub(crate) fn accept(
        &mut self,
        name: Name<'s>,
        record: Option<usize>,
        found: Found,
    ) -> Resolved {
        if let Some(rival) = found.rival {
            self.report_case_clash(name, record, found.entry, rival);
        }
        let Entry { meaning, name: declared, symbol, .. } = self.list(record)[found.entry];
        self.note_use(symbol, name.span);
        if record.is_some() {
            return Resolved { meaning, declaration: declared.span, entry: None };
        }
        self.note_use_in_class(name, found.entry);
        // A variable counts as used only when it is read or assigned.
        if !matches!(meaning, Meaning::Variable { .. }) {
            self.note_used(found.entry);
        }
        Resolved { meaning, declaration: declared.span, entry: Some(found.entry) }
    }
}
