//! The addresses of elements, of fields, and of what pointers point at.

use pl0_format::Opcode;

use crate::hooks::Assignment;
use crate::hooks::extensions::SelectorHooks;
use crate::names::{Meaning, Name};
use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::translator::lookup::Resolved;
use crate::type_id::TypeId;
use crate::types::Shape;
use crate::{Diagnostic, Span, Warning};

impl<'s> SelectorHooks<'s> for Translator<'s> {
    fn this(&mut self, span: Span) -> Operand {
        match self.current_procedure().receiver {
            Some(class) => Operand::new(Location::Variable(self.argument_slot(0)), class, span),
            None => {
                self.outside_its_procedure(span, "`this` is only known inside a method");
                Operand::unknown(span)
            }
        }
    }

    fn begin_index(&mut self, base: Operand) -> Operand {
        match self.types[base.type_id].shape {
            Shape::Array { .. } => self.push_address(base),
            Shape::Pointer(_) => self.push_checked_pointer(base),
            _ if self.promoted(base.type_id) == TypeId::INTEGER && self.rules.has_pointers_of_c => {
                self.push(base)
            }
            _ => self.unexpected_type(&base, "an array or a pointer before `[`"),
        }
    }

    fn end_index(&mut self, mut base: Operand, mut index: Operand, span: Span) -> Operand {
        let whole = base.span.to(span);
        if base.type_id == TypeId::INTEGER {
            // C's `i[a]`.
            if !matches!(self.types[index.type_id].shape, Shape::Array { .. } | Shape::Pointer(_)) {
                return self.unexpected_type(&base, "an array or a pointer before `[`");
            }
            let array = self.begin_index(index);
            index = base;
            base = array;
            self.exchange(span);
        }
        self.push_integer(index);
        self.mark(span);
        let element = match self.types[base.type_id].shape {
            Shape::Array { low, high, element } => {
                self.check_index(&index, low, high);
                element
            }
            Shape::Pointer(element) => element,
            _ => return Operand::unknown(whole),
        };
        let size = self.element_bytes(element, whole);
        self.add_scaled(size);
        Operand {
            location: Location::Indirect,
            type_id: element,
            span: whole,
            is_lvalue: true,
            ..base
        }
    }

    fn select_field(&mut self, base: Operand, name: Name<'s>) -> Operand {
        let Some(resolved) = self.member_of(&base, name) else {
            return Operand::unknown(base.span.to(name.span));
        };
        if !matches!(resolved.meaning, Meaning::Field { .. }) {
            self.wrong_role(name, resolved, "not a field: call it with `()`");
            return Operand::unknown(name.span);
        }
        let record = if self.types.is_pointer(base.type_id) {
            self.push_checked_pointer(base)
        } else {
            self.push_address(base)
        };
        self.field_at(record, resolved, base.span.to(name.span))
    }

    fn dereference(&mut self, pointer: Operand, span: Span) -> Operand {
        let span = span.to(pointer.span);
        let pointer = self.push(pointer);
        let Shape::Pointer(target) = self.types[pointer.type_id].shape else {
            return self.unexpected_type(
                &pointer,
                if pointer.type_id == TypeId::ANY_POINTER {
                    "a pointer variable"
                } else {
                    "a pointer"
                },
            );
        };
        let pointer = self.push_checked_pointer(pointer);
        let type_id = self.storable(target, span);
        Operand { location: Location::Indirect, type_id, span, is_lvalue: true, ..pointer }
    }

    fn address_of(&mut self, lvalue: Operand, span: Span) -> Operand {
        let span = span.to(lvalue.span);
        if !self.check_lvalue(&lvalue, "take the address of") {
            return Operand::unknown(span);
        }
        let target = match self.types[lvalue.type_id].shape {
            Shape::Array { element, .. } if self.rules.has_pointers_of_c => element,
            _ => lvalue.type_id,
        };
        Operand { span, ..self.push_pointer_to(lvalue, target) }
    }
}

impl<'s> Translator<'s> {
    /// Needs no check for null: the call of the method has made one.
    pub(crate) fn field_of_this(&mut self, field: Resolved, span: Span) -> Operand {
        let object = self.this(span);
        let object = self.push(object);
        self.field_at(object, field, span)
    }

    /// The member of the record or object that `base` is or points at.
    pub(crate) fn member_of(&mut self, base: &Operand, name: Name<'s>) -> Option<Resolved> {
        let Some(record) = self.types.record_of(base.type_id) else {
            if !matches!(self.types[base.type_id].shape, Shape::Pointer(TypeId::UNKNOWN)) {
                self.unexpected_type(base, &format!("something with the field `{}`", name.text));
            }
            return None;
        };
        Some(self.resolve_member(record, name, |translator| {
            let message =
                format!("{} has no field `{}`", translator.types.describe(base.type_id), name.text);
            Diagnostic::error(name.span, message).note(base.declaration, "it gets its type here")
        }))
    }

    /// The record's address is on the stack.
    fn field_at(&mut self, record: Operand, field: Resolved, span: Span) -> Operand {
        let Meaning::Field { offset, type_id } = field.meaning else {
            return Operand::unknown(span);
        };
        if offset > 0 {
            self.emitter.push_constant(offset as i64);
            self.add_to_address();
        }
        Operand {
            location: Location::Indirect,
            type_id,
            span,
            declaration: field.declaration,
            is_lvalue: true,
            ..record
        }
    }

    pub(crate) fn push_checked_pointer(&mut self, pointer: Operand) -> Operand {
        let pointer = self.push(pointer);
        self.needs_version_1(pointer.span, "going through a pointer");
        self.emitter.emit(Opcode::CheckPointer);
        Operand { is_local_address: false, ..pointer }
    }

    /// index → index − low
    fn check_index(&mut self, index: &Operand, low: i64, high: i64) {
        if let Location::Constant(value) = index.location
            && !(low..=high).contains(&value)
        {
            let message = format!("the index {value} is outside the bounds {low}..{high}");
            self.report.add(Diagnostic::warning(Warning::IndexOutOfBounds, index.span, message));
        }
        if !self.options.classic {
            let bounds = [low, high].map(|bound| self.emitter.constant(bound));
            self.emitter.emit_with(Opcode::CheckIndex, bounds);
        } else if low != 0 {
            self.emitter.push_constant(low);
            self.emitter.emit(Opcode::Sub);
        }
    }

    /// to from →
    pub(crate) fn emit_copy(&mut self, type_id: TypeId, span: Span) {
        self.needs_version_1(span, "copying an array or a record");
        self.emitter.emit_with(Opcode::Copy, [self.bytes_of(type_id) as i32, 0]);
    }

    /// In `a[i] += 1` or `x = a[i] = 1`, the computed address is needed once more for each read.
    pub(crate) fn copy_address(&mut self, how: Assignment, span: Span) {
        for _ in 0..usize::from(how.keeps_value) + usize::from(how.reads_first) {
            let construct = "reading and assigning an element or a field in one expression";
            self.needs_version_1(span, construct);
            self.emitter.emit(Opcode::Dup);
        }
    }
}
