//! Answers the parser's questions, and takes its errors.

use super::Translator;
use crate::diagnostic::ForeignFeature;
use crate::hooks::{Errors, Progress, Queries, Role};
use crate::lexer::Token;
use crate::names::{Meaning, Name};
use crate::operand::Operand;
use crate::types::{Shape, Types};
use crate::{Diagnostic, Span};

impl Progress for Translator<'_> {
    fn accepted(&mut self, token: &Token) {
        self.note_token(token);
    }

    fn begin_statement(&mut self, span: Span) {
        self.mark(span);
    }
}

impl<'s> Queries<'s> for Translator<'s> {
    #[inline(never)]
    fn role(&self, name: &'s str) -> Option<Role> {
        self.peek_meaning(name).map(|&meaning| self.role_of(meaning))
    }

    fn role_in(&self, module: &'s str, name: &str) -> Option<Role> {
        self.exported(module, name).map(|entry| self.role_of(self.names[entry].meaning))
    }

    fn takes_index(&self, name: &'s str) -> bool {
        matches!(self.peek_meaning(name), Some(&(Meaning::Variable { type_id, .. } | Meaning::Field { type_id, .. }))
            if matches!(self.types[type_id].shape, Shape::Array { .. } | Shape::Pointer(_)))
    }

    fn is_in_function(&self) -> bool {
        self.current_procedure().is_function()
    }

    fn has_fields(&self, operand: &Operand) -> bool {
        self.types.record_of(operand.type_id).is_some()
    }
}

impl<'s> Errors<'s> for Translator<'s> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.note_syntax(&diagnostic);
        self.report.add(diagnostic);
    }

    fn report_once(&mut self, feature: ForeignFeature, error: Diagnostic) {
        self.note_syntax(&error);
        self.report.add_once(feature, error);
    }

    fn last_error(&self) -> Option<Span> {
        self.report.last_error()
    }

    fn mute(&mut self, is_muted: bool) {
        self.report.is_muted = is_muted;
    }

    fn note_skipped_name(&mut self, name: Name<'s>) {
        self.recovery.note_skipped_name(name);
        if let Some(found) = self.names.search(name.text, false) {
            self.note_unknown_use(found.entry);
        }
    }

    fn note_bare_call(&mut self, name: Name<'s>) {
        self.check_bare_call(name);
    }

    fn note_lost_declaration(&mut self) {
        self.recovery.note_lost_declaration();
    }

    fn suspect_unbalanced_blocks(&mut self) -> bool {
        self.recovery.suspect_unbalanced_blocks()
    }
}

impl<'s> Translator<'s> {
    pub(crate) fn types(&self) -> &Types<'s> {
        &self.types
    }

    /// The number of the innermost open procedure.
    pub(crate) fn open_procedure(&self) -> u32 {
        self.emitter.procedure()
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
