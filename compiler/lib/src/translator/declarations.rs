//! Scopes, and the names that are declared in them.

use super::Translator;
use crate::Span;
use crate::hooks::DeclarationHooks;
use crate::journal::Change;
use crate::names::{EntryId, Meaning, Name};
use crate::operand::Operand;
use crate::type_id::TypeId;

impl<'s> DeclarationHooks<'s> for Translator<'s> {
    /// The lecture's bl1 and bl2. They are one hook, so that a constant's value cannot name it.
    fn declare_constant(&mut self, name: Name<'s>, value: Option<i64>, type_id: TypeId) {
        let meaning = match value {
            Some(value) => {
                let value = self.narrowed(value, type_id, name.span);
                Meaning::Constant { value, index: self.emitter.constant(value), type_id }
            }
            None => Meaning::Unknown,
        };
        self.declare(name, meaning);
    }

    /// The lecture's bl3.
    fn declare_variable(&mut self, name: Name<'s>, type_id: TypeId) -> Operand {
        let type_id = self.check_variable_type(name, type_id);
        let words = if type_id == TypeId::UNKNOWN { 0 } else { self.types[type_id].words };
        let slot = self.emitter.allocate(words);
        if self.emitter.variable_bytes() > i16::MAX as usize {
            self.needs_version_1(name.span, "more than 32767 bytes of variables in one procedure");
        }
        let entry = self.declare(name, Meaning::Variable { slot, type_id });
        let mut variable = Operand::of_variable(slot, type_id, name.span, name.span);
        variable.variable = entry;
        self.note_variable_of_switch(variable);
        self.check_variable_for_course(&variable);
        variable
    }
}

impl<'s> Translator<'s> {
    /// Enters `name` in the innermost scope, unless that scope has it already.
    pub(crate) fn declare(&mut self, name: Name<'s>, meaning: Meaning) -> Option<EntryId> {
        if name.text.is_empty() {
            return None;
        }
        let is_tag = matches!(meaning, Meaning::Tag(_));
        if let Some(first) = self.names.search_local(name.text, is_tag) {
            self.report_duplicate(name, meaning, first);
            return None;
        }
        self.explain_early_use(name, meaning);
        let symbol = self.add_symbol(name, meaning);
        Some(self.push_name(name, self.unless_damaged(meaning), symbol))
    }

    pub(crate) fn push_name(&mut self, name: Name<'s>, meaning: Meaning, symbol: usize) -> EntryId {
        let entry = self.names.insert(name, meaning, symbol);
        self.lookup_cache.clear();
        self.note_declared(entry);
        self.record_push(entry);
        entry
    }

    pub(crate) fn open_scope(&mut self) {
        self.names.open_scope();
        let procedure = self.emitter.procedure();
        self.emitter.journal.record(|| Change::ScopeOpened { procedure });
    }

    /// A last look at the innermost scope's names. `start` is None unless it is a block in braces.
    pub(crate) fn review_scope(&mut self, start: Option<Span>, end: Span) {
        let first = self.names.scope_start().max(self.modules.imported_names());
        for index in first..self.names.entries().len() {
            let entry = self.names.entries()[index];
            if let Meaning::Procedure { number } = entry.meaning {
                self.check_defined(number);
            }
            self.check_use(index as EntryId);
            self.add_debug_entry(&entry, start.map(|start| start.to(end)));
            self.end_symbol_scope(entry.symbol, end);
            if self.names.depth() > 1 {
                self.recovery.note_end(&entry, end);
            }
        }
    }

    /// Cuts the name stack back to where the innermost scope began.
    pub(crate) fn close_scope(&mut self) {
        self.emitter.journal.record(|| {
            let kept = self.names.scope_start();
            let dropped = self.names.entries()[kept..].iter().map(|entry| entry.name.text.into());
            Change::ScopeCut { kept, dropped: dropped.collect() }
        });
        self.lookup_cache.clear();
        self.names.close_scope();
    }
}
