//! Scopes, and the names that are declared in them.

use super::Translator;
use super::extensions::case::Case;
use super::statements::Breakable;
use crate::hooks::DeclarationHooks;
use crate::journal::Change;
use crate::names::{EntryId, Meaning, Name};
use crate::operand::{Location, Operand};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

/// What goes with a stretch of the name stack.
pub(crate) struct Scope {
    /// Where it starts, if it is a block inside a procedure.
    pub(crate) block_start: Option<Span>,
    /// The outline's symbol for the procedure that it belongs to.
    pub(crate) owner: Option<usize>,
    /// The statements that were open when its procedure began. No jump leaves a procedure.
    pub(crate) interrupted: (Vec<Breakable>, Vec<Case>),
}

impl<'s> DeclarationHooks<'s> for Translator<'s> {
    /// The lecture's bl1 and bl2. They are one hook, so that a constant's value cannot name it.
    fn declare_constant(&mut self, name: Name<'s>, value: Option<i64>, type_id: TypeId) {
        let value = value.map(|value| self.narrowed(value, type_id, name.span));
        let constant =
            |value| Meaning::Constant { value, index: self.emitter.constant(value), type_id };
        let meaning = value.map_or(Meaning::Unknown, constant);
        self.declare(name, meaning);
    }

    /// The lecture's bl3.
    fn declare_variable(&mut self, name: Name<'s>, type_id: TypeId) -> Operand {
        let mut type_id = self.storable(type_id, name.span);
        if self.emitter.variable_bytes() + self.bytes_of(type_id) > self.size_limit() {
            self.too_large(
                name.span,
                &format!("with `{}`, the variables of this procedure take", name.text),
            );
            type_id = TypeId::UNKNOWN;
        }
        let slot = self.emitter.allocate(if type_id == TypeId::UNKNOWN {
            0
        } else {
            self.types[type_id].words
        });
        if self.emitter.variable_bytes() > i16::MAX as usize {
            self.needs_version_1(name.span, "more than 32767 bytes of variables in one procedure");
        }
        let variable = self.declare(name, Meaning::Variable { slot, type_id });
        let lvalue = Operand::new(Location::Variable(slot), type_id, name.span);
        let variable = Operand { variable, declaration: name.span, is_lvalue: true, ..lvalue };
        self.note_variable_of_switch(variable);
        self.check_variable_for_course(&variable);
        variable
    }
}

impl<'s> Translator<'s> {
    pub(crate) fn open_scope(&mut self, block_start: Option<Span>, owner: Option<usize>) {
        self.names.open_scope();
        self.scopes.push(Scope { block_start, owner, interrupted: Default::default() });
        let procedure = self.emitter.procedure();
        self.emitter.journal.record(|| Change::ScopeOpened { procedure });
    }

    /// A last look at the innermost scope's names: for warnings, and for what outlives them.
    pub(crate) fn review_scope(&mut self, end: Span) {
        let block = self.scopes.last().and_then(|scope| scope.block_start);
        // What is imported is at the bottom, and is its own module's concern.
        for index in
            self.names.scope_start().max(self.linkage.symbols.len())..self.names.entries().len()
        {
            let entry = self.names.entries()[index];
            self.check_use(&entry);
            self.add_debug_entry(&entry, block.map(|start| start.to(end)));
            self.end_symbol_scope(entry.symbol, end);
            if self.scopes.len() > 1 {
                self.missing.note_end(&entry, end);
            }
        }
    }

    /// Cuts the name stack back to the innermost scope's mark.
    pub(crate) fn close_scope(&mut self) -> Option<Scope> {
        self.emitter.journal.record(|| {
            let kept = self.names.scope_start();
            let dropped = self.names.entries()[kept..].iter().map(|entry| entry.name.text.into());
            Change::ScopeCut { kept, dropped: dropped.collect() }
        });
        self.last_search.set(None);
        self.names.close_scope();
        self.scopes.pop()
    }

    /// Enters `name` in the innermost scope, unless it is there already.
    pub(crate) fn declare(&mut self, name: Name<'s>, meaning: Meaning) -> Option<EntryId> {
        if name.text.is_empty() {
            return None;
        }
        if let Some(first) = self.names.search_local(name.text, matches!(meaning, Meaning::Tag(_)))
        {
            self.report.add(duplicate(name, self.names[first].name.span));
            // Its uses may mean either declaration.
            if self.signature("", meaning) != self.signature("", self.names[first].meaning) {
                self.names[first].meaning = Meaning::Unknown;
            }
            return None;
        }
        self.last_search.set(None);
        self.explain_early_use(name, meaning);
        let symbol = self.add_symbol(name, meaning);
        let is_damaged = self.report.is_muted
            && !matches!(meaning, Meaning::Procedure { .. } | Meaning::Type(_));
        let entry =
            self.names.insert(name, if is_damaged { Meaning::Unknown } else { meaning }, symbol);
        if self.emitter.journal.is_kept() {
            self.record_push(entry);
        }
        Some(entry)
    }
}

pub(crate) fn duplicate(name: Name<'_>, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice in this scope", name.text))
        .note(first, "it is first declared here")
}
