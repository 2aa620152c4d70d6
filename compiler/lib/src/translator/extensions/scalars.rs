//! Characters and truth values, and the standard functions that lead from and to integers.

use pl0_format::Opcode;

use crate::hooks::extensions::StandardHooks;
use crate::names::Slot;
use crate::operand::{Location, Operand, Operator, Standard};
use crate::translator::Translator;
use crate::translator::expressions::integer_on_stack;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span, Warning};

impl StandardHooks for Translator<'_> {
    fn begin_standard(&mut self, function: Standard) -> Option<Slot> {
        if function != Standard::Abs || self.extensions.constant_depth > 0 {
            return None;
        }
        let room = self.emitter.temporary(1);
        self.emitter.push_address(room);
        Some(room)
    }

    fn end_standard(
        &mut self,
        function: Standard,
        room: Option<Slot>,
        argument: Operand,
        span: Span,
    ) -> Operand {
        match function {
            Standard::Ord => self.ord(argument, span),
            Standard::Chr => self.chr(argument, span),
            Standard::Abs => self.abs(room, argument, span),
        }
    }
}

impl Translator<'_> {
    /// Whether it is no integer, but becomes one wherever its value is used.
    #[inline(always)]
    pub(crate) fn is_narrow(&self, type_id: TypeId) -> bool {
        type_id == TypeId::CHAR
            || (type_id == TypeId::BOOLEAN && self.rules.conditions_are_integers)
    }

    #[inline(always)]
    pub(crate) fn promoted(&self, type_id: TypeId) -> TypeId {
        if self.is_narrow(type_id) { TypeId::INTEGER } else { type_id }
    }

    /// Pushes what a variable of a narrow type keeps of a value, and returns whether that fits.
    #[inline(never)]
    pub(crate) fn push_narrowed(
        &mut self,
        value: Operand,
        wanted: TypeId,
        declaration: Span,
    ) -> bool {
        if let Location::Constant(number) = value.location
            && self.promoted(value.type_id) == TypeId::INTEGER
        {
            let kept = self.narrowed(number, wanted, value.span);
            self.emitter.push_constant(kept);
            return true;
        }
        let (type_id, pushed) = (value.type_id, self.push(value));
        if pushed.type_id != TypeId::INTEGER {
            self.check_type(&pushed, wanted, declaration);
            return false;
        }
        match wanted {
            _ if type_id == wanted || matches!(value.location, Location::Condition(_)) => {}
            TypeId::CHAR => {
                self.emit_newest(Opcode::LowByte, value.span, "making a `char` of an integer")
            }
            _ => _ = self.compare_with_zero(Opcode::CmpNotEqual),
        }
        true
    }

    /// What a variable of this type keeps of a constant.
    pub(crate) fn narrowed(&mut self, number: i64, type_id: TypeId, span: Span) -> i64 {
        match (type_id, number & 0xFF) {
            (TypeId::BOOLEAN, _) => (number != 0).into(),
            (TypeId::CHAR, kept) if kept != number => {
                let message = format!("a `char` holds 0 to 255, so this becomes {kept}");
                self.report.add(Diagnostic::warning(Warning::ConstantOverflow, span, message));
                kept
            }
            _ => number,
        }
    }

    fn ord(&mut self, argument: Operand, span: Span) -> Operand {
        match (argument.type_id, argument.location) {
            (TypeId::INTEGER | TypeId::CHAR | TypeId::BOOLEAN, Location::Constant(_)) => {
                Operand::new(argument.location, TypeId::INTEGER, span)
            }
            (TypeId::INTEGER | TypeId::CHAR | TypeId::BOOLEAN, _) => {
                self.push(argument);
                integer_on_stack(true, span)
            }
            _ => self.unexpected_type(&argument, "a `char`, a `boolean` or an integer"),
        }
    }

    fn chr(&mut self, argument: Operand, span: Span) -> Operand {
        match argument.location {
            Location::Constant(number) if self.promoted(argument.type_id) == TypeId::INTEGER => {
                let kept = self.narrowed(number, TypeId::CHAR, argument.span);
                Operand::new(Location::Constant(kept), TypeId::CHAR, span)
            }
            _ if self.push_narrowed(argument, TypeId::CHAR, Span::default()) => {
                Operand::new(Location::Stack, TypeId::CHAR, span)
            }
            _ => Operand::unknown(span),
        }
    }

    /// The address of `room` is on the stack. With `Dup` it would need none, but version 0 lacks that.
    fn abs(&mut self, room: Option<Slot>, argument: Operand, span: Span) -> Operand {
        if let Some(number) = self.known_integer(&argument) {
            return self.fold(Operator::Multiply, number, number.signum(), span);
        }
        let is_integer = self.push_integer(argument);
        if let Some(room) = room {
            self.emitter.emit(Opcode::StoreVal);
            self.emitter.push_value(room);
            self.emitter.push_value(room);
            self.compare_with_zero(Opcode::CmpLessThan);
            let is_not_negative = self.emitter.jump_forward(Opcode::JmpNot);
            self.emitter.emit(Opcode::VzMinus);
            self.emitter.backpatch_here(is_not_negative);
            self.emitter.release(room, 1);
        }
        integer_on_stack(is_integer, span)
    }
}
