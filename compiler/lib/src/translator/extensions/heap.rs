//! Taking blocks from the heap, and giving them back.

use pl0_format::Opcode;

use crate::Span;
use crate::hooks::extensions::HeapHooks;
use crate::hooks::{Assignment, StatementHooks};
use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::types::Shape;

impl HeapHooks for Translator<'_> {
    fn allocate(&mut self, pointer: TypeId, count: Option<Operand>, span: Span) -> Operand {
        let element = match self.types[pointer].shape {
            Shape::Pointer(element) => self.storable(element, span),
            _ => TypeId::INTEGER,
        };
        match count {
            Some(count) => _ = self.push_integer(count),
            None => self.emitter.push_constant(1),
        }
        self.emit_new(element, span);
        Operand::new(Location::Stack, pointer, span)
    }

    fn allocate_into(&mut self, target: Operand, count: Option<Operand>, span: Span) {
        if self.types.is_pointer(target.type_id) {
            let block = self.allocate(target.type_id, count, span);
            self.end_assignment(target, block, Assignment::default());
        } else {
            self.unexpected_type(&target, "a pointer");
        }
    }

    fn dispose(&mut self, pointer: Operand, span: Span) {
        self.push_as(pointer, TypeId::ANY_POINTER, Span::default());
        self.needs_version_1(span, "the heap");
        if !self.rules.has_pointers_of_c {
            self.emitter.emit(Opcode::Dispose);
            return;
        }
        // `free(NULL)` does nothing.
        self.emitter.emit(Opcode::Dup);
        let when_null = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.emit(Opcode::Dup);
        self.emitter.emit(Opcode::Dispose);
        self.emitter.backpatch_here(when_null);
        self.emitter.emit(Opcode::Pop);
    }
}

impl Translator<'_> {
    /// count → pointer
    pub(crate) fn emit_new(&mut self, element: TypeId, span: Span) {
        self.needs_version_1(span, "the heap");
        self.emitter.emit_with(Opcode::New, [self.bytes_of(element) as i32, 0]);
    }
}
