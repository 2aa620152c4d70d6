//! Turns operands into code, and checks their types.

use pl0_format::Opcode;

use super::Translator;
use crate::Span;
use crate::operand::{Location, Operand};
use crate::type_id::TypeId;

impl Translator<'_> {
    /// Emits whatever it takes to have the operand's value on the stack.
    #[inline(always)]
    pub(crate) fn push(&mut self, operand: Operand) -> Operand {
        if self.types.is_aggregate(operand.type_id) {
            return self.push_aggregate(operand);
        }
        self.note_read(&operand);
        match operand.location {
            Location::Constant(value) => self.emitter.push_constant(value),
            Location::Variable(slot) => self.emitter.push_value(slot),
            // The course's `swap` replaces an address by the value that is stored there.
            Location::Indirect => _ = self.emitter.emit(Opcode::Swap),
            Location::Result => _ = self.emitter.emit(Opcode::PushResult),
            Location::Condition(condition) => self.push_boolean(condition),
            Location::Stack | Location::Nowhere => {}
        }
        let type_id = self.promoted(operand.type_id);
        Operand {
            location: Location::Stack,
            type_id,
            variable: None,
            is_lvalue: false,
            is_read_only: false,
            ..operand
        }
    }

    #[inline(always)]
    pub(crate) fn push_address(&mut self, lvalue: Operand) -> Operand {
        if let Location::Variable(slot) = lvalue.location {
            self.emitter.push_address(slot);
        }
        Operand { location: Location::Indirect, ..lvalue }
    }

    pub(crate) fn push_integer(&mut self, operand: Operand) -> bool {
        self.push_as(operand, TypeId::INTEGER, Span::default())
    }

    /// Pushes a value for something of type `wanted`, declared at `declaration`, and returns whether
    /// it fits. Of an array or a record it pushes the address.
    #[inline(always)]
    pub(crate) fn push_as(&mut self, operand: Operand, wanted: TypeId, declaration: Span) -> bool {
        if self.is_narrow(wanted) {
            return self.push_narrowed(operand, wanted, declaration);
        }
        let is_null = self.is_null(&operand) && self.types.is_pointer(wanted);
        let value = if self.types.is_aggregate(wanted) {
            self.note_read(&operand);
            self.push_address(operand)
        } else {
            self.push(operand)
        };
        (is_null || self.check_type(&value, wanted, declaration)) && !value.is_unknown()
    }

    pub(crate) fn check_type(
        &mut self,
        operand: &Operand,
        wanted: TypeId,
        declaration: Span,
    ) -> bool {
        let fits = self.types.fit(operand.type_id, wanted);
        if !fits {
            self.report_other_type(*operand, wanted, declaration);
        }
        fits
    }

    /// Whether the operand can be assigned to. If not, that is reported with `purpose`.
    #[inline(always)]
    pub(crate) fn check_lvalue(&mut self, operand: &Operand, purpose: &str) -> bool {
        let is_open = operand.is_lvalue && !operand.is_read_only;
        if !is_open {
            self.report_no_lvalue(*operand, purpose);
        }
        is_open && !operand.is_unknown()
    }
}
