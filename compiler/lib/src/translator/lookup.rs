//! Finds what a name stands for.

use std::cell::Cell;

use super::Translator;
use crate::Span;
use crate::hooks::Role;
use crate::names::{Entry, EntryId, Found, Meaning, Name, NameStack};
use crate::types::Shape;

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

/// The parser asks what a name is just before it calls a hook with it. The hook takes the answer
/// from here, and so saves a second search. It is for one place in the source, and used once.
pub(crate) type LastSearch<'s> = Cell<Option<(&'s str, EntryId)>>;

impl<'s> Translator<'s> {
    #[inline(always)]
    pub(crate) fn resolve(&mut self, name: Name<'s>) -> Resolved {
        if let Some((text, entry)) = self.last_search.take()
            && std::ptr::eq(text, name.text)
        {
            return self.accept(name, None, Found { entry, rival: None });
        }
        match self.search(name.text) {
            Some((record, found)) => self.accept(name, record, found),
            None => {
                self.undeclared(name);
                Resolved::unknown()
            }
        }
    }

    /// Looks a name up for the parser. That counts as no use of it, and reports nothing.
    #[inline(always)]
    pub(crate) fn peek_meaning(&self, text: &'s str) -> Option<&Meaning> {
        let (record, found) = self.search(text)?;
        self.last_search
            .set((record.is_none() && found.rival.is_none()).then_some((text, found.entry)));
        Some(&self.list(record)[found.entry].meaning)
    }

    /// In a method, the members of its class lie between its own names and the program's.
    #[inline(always)]
    pub(crate) fn search(&self, text: &'s str) -> Option<(Option<usize>, Found)> {
        let found = self.names.search(text, false);
        if let Some(class) = &self.class
            && found.is_none_or(|found| self.names[found.entry].depth <= class.depth)
            && let Some(member) = self.types.records[class.record].members.search(text, false)
        {
            return Some((Some(class.record), member));
        }
        Some((None, found?))
    }

    pub(crate) fn list(&self, record: Option<usize>) -> &NameStack<'s> {
        record.map_or(&self.names, |record| &self.types.records[record].members)
    }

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
        if let Some(class) = &mut self.class
            && record.is_none()
            && self.names[found.entry].depth <= class.depth
            && !matches!(meaning, Meaning::Type(_))
        {
            class.outer_uses.entry(name.text).or_insert(name.span);
        }
        if record.is_none() && !matches!(meaning, Meaning::Variable { .. }) {
            self.names[found.entry].is_read = true;
        }
        Resolved {
            meaning,
            declaration: declared.span,
            entry: record.is_none().then_some(found.entry),
        }
    }

    #[inline(always)]
    pub(crate) fn role_of(&self, meaning: Meaning) -> Role {
        match meaning {
            Meaning::Constant { .. } | Meaning::Variable { .. } | Meaning::Field { .. } => {
                Role::Value
            }
            Meaning::Type(type_id) if matches!(self.types[type_id].shape, Shape::Object(_)) => {
                Role::Class
            }
            Meaning::Type(_) | Meaning::Tag(_) => Role::Type,
            Meaning::Procedure { .. } => Role::Procedure,
            Meaning::Module { .. } => Role::Module,
            Meaning::Unknown => Role::Unknown,
        }
    }
}
