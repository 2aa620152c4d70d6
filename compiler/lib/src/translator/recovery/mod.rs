//! Explains an error, and keeps it from causing others. A first reading can skip this folder.

pub(super) mod declarations;
mod operands;
pub(super) mod undeclared;

use rustc_hash::FxHashMap;
use unicase::UniCase;

use crate::Span;
use crate::caseless::Digest;
use crate::names::{Entry, Name};

/// What it takes to report each missing name once, and well.
#[derive(Default)]
pub(super) struct State<'s> {
    /// The names that need no further error, and the number of the one that they got.
    reported: FxHashMap<UniCase<&'s str>, Option<usize>>,
    /// Declarations whose name was lost to a syntax error. For each, one undeclared name passes.
    lost_declarations: usize,
    /// Names whose scope has ended: where each was declared, and where that scope ended.
    ended: FxHashMap<Digest, (Span, Span)>,
    /// The end of the last scope whose names were used after it.
    blamed_end: Option<Span>,
    /// Something was found outside its procedure, as happens after an `end` too many.
    suspects_early_end: bool,
    /// That has been reported, so names of scopes that have ended get no error of their own.
    ignores_ended_scopes: bool,
}

impl<'s> State<'s> {
    pub(super) fn note_skipped_name(&mut self, name: Name<'s>) {
        self.reported.entry(UniCase::new(name.text)).or_insert(None);
    }

    pub(super) fn note_lost_declaration(&mut self) {
        self.lost_declarations += 1;
    }

    pub(super) fn note_end(&mut self, entry: &Entry<'s>, end: Span) {
        self.ended.insert(entry.digest, (entry.name.span, end));
    }

    /// The parser may have paired the wrong `begin` and `end`. Returns whether that was suspected.
    pub(super) fn suspect_unbalanced_blocks(&mut self) -> bool {
        self.ignores_ended_scopes = true;
        std::mem::replace(&mut self.suspects_early_end, true)
    }

    /// Whether this is the first sign that `name` is missing.
    fn is_first_miss(&mut self, name: Name<'s>) -> bool {
        let key = UniCase::new(name.text);
        if name.text.is_empty() || self.reported.contains_key(&key) {
            return false;
        }
        self.reported.insert(key, None);
        if self.lost_declarations > 0 {
            self.lost_declarations -= 1;
            return false;
        }
        true
    }
}
