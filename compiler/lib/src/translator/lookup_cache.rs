//! A speed trick, which a first reading can skip.
//!
//! The parser asks what a name is just before it calls a hook with that name. The hook takes the
//! answer from here, and saves a second search.

use std::cell::Cell;

use crate::names::EntryId;

/// The last name that was searched for, as a slice of the source, and its entry.
#[derive(Default)]
pub(crate) struct LookupCache<'s>(Cell<Option<(&'s str, EntryId)>>);

impl<'s> LookupCache<'s> {
    pub(crate) fn remember(&self, text: &'s str, entry: EntryId) {
        self.0.set(Some((text, entry)));
    }

    /// The entry for `text`, if the last search was for this very position in the source.
    pub(crate) fn take(&self, text: &str) -> Option<EntryId> {
        let (last, entry) = self.0.take()?;
        std::ptr::eq(last, text).then_some(entry)
    }

    /// The name stack changes.
    pub(crate) fn clear(&self) {
        self.0.set(None);
    }
}
