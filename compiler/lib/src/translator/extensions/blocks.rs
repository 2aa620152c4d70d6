//! Blocks in braces, which have a scope but no frame of their own.

use pl0_format::Opcode;

use crate::Span;
use crate::hooks::Header;
use crate::hooks::extensions::ScopeHooks;
use crate::operand::{Location, Operand};
use crate::translator::Translator;

impl<'s> ScopeHooks<'s> for Translator<'s> {
    fn declare_forward(&mut self, header: Header<'s>) {
        self.declare_procedure(header, false);
    }

    fn begin_block(&mut self, start: Span) {
        self.extensions.blocks.push(start);
        self.open_scope();
    }

    fn end_block(&mut self, end: Span) {
        let start = self.extensions.blocks.pop();
        self.review_scope(start, end);
        self.close_scope();
    }

    fn reset_variable(&mut self, variable: Operand) {
        // Elsewhere a block is entered once a call, and the call has cleared the whole frame.
        let (Location::Variable(slot), true) = (variable.location, self.is_in_loop()) else {
            return;
        };
        self.note_stored(&variable);
        self.emitter.push_address(slot);
        if self.types.is_aggregate(variable.type_id) {
            self.needs_version_1(variable.span, "an array or a record that is declared in a loop");
            self.emitter.emit_with(Opcode::Clear, [self.bytes_of(variable.type_id) as i32, 0]);
        } else {
            self.emitter.push_constant(0);
            self.emitter.emit(Opcode::StoreVal);
        }
    }
}

impl Translator<'_> {
    /// In MiniJava, a procedure may be declared inside a loop or a `switch`.
    pub(crate) fn interrupt_statements(&mut self) {
        let open =
            (std::mem::take(&mut self.breakables), std::mem::take(&mut self.extensions.cases));
        self.extensions.interrupted.push(open);
    }

    pub(crate) fn resume_statements(&mut self) {
        let (breakables, cases) = self.extensions.interrupted.pop().unwrap_or_default();
        self.breakables = breakables;
        self.extensions.cases = cases;
    }
}
