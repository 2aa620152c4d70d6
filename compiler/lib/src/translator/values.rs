//! Turns operands into code, and checks their types.

use pl0_format::Opcode;

use super::Translator;
use crate::operand::{Location, Operand};
use crate::type_id::TypeId;
use crate::types::Shape;
use crate::{Diagnostic, Span};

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

    /// An array or a record is no value, unless the array stands for its first element's address.
    /// Then the check of its type will fail.
    fn push_aggregate(&mut self, operand: Operand) -> Operand {
        match self.types[operand.type_id].shape {
            Shape::Array { element, .. } if self.rules.has_pointers_of_c => {
                self.push_pointer_to(operand, element)
            }
            _ => operand,
        }
    }

    pub(crate) fn push_pointer_to(&mut self, lvalue: Operand, target: TypeId) -> Operand {
        // What happens through the pointer is out of sight.
        self.lose_sight_of(&lvalue);
        self.note_read(&lvalue);
        self.note_assigned(&lvalue);
        self.push_address(lvalue);
        let type_id = self.types.pointer_to(target);
        let is_local_address = lvalue.variable.is_some_and(|variable| self.is_local(variable));
        Operand {
            location: Location::Stack,
            type_id,
            variable: None,
            is_lvalue: false,
            is_local_address,
            ..lvalue
        }
    }

    #[inline(always)]
    pub(crate) fn push_address(&mut self, lvalue: Operand) -> Operand {
        if let Location::Variable(slot) = lvalue.location {
            self.emitter.push_address(slot);
        }
        Operand { location: Location::Indirect, ..lvalue }
    }

    #[inline]
    pub(crate) fn push_integer(&mut self, operand: Operand) -> bool {
        self.push_as(operand, TypeId::INTEGER, Span::default())
    }

    /// Pushes a value for something of type `wanted`, declared at `declaration`, and tells whether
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

    /// In C, the constant 0 is also a pointer.
    #[inline]
    pub(crate) fn is_null(&self, operand: &Operand) -> bool {
        self.rules.has_pointers_of_c && matches!(operand.location, Location::Constant(0))
    }

    #[inline]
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

    #[cold]
    fn report_other_type(&mut self, operand: Operand, wanted: TypeId, declaration: Span) {
        let expected = self.types.describe(wanted);
        let mut error = self
            .mismatch(&operand, &expected)
            .note(declaration, format!("this asks for {expected}"));
        if (operand.type_id, wanted) == (TypeId::BOOLEAN, TypeId::INTEGER)
            && !self.rules.conditions_are_integers
        {
            error = error.help("a `boolean` can hold a condition, and `ord` turns one into 0 or 1");
        } else if expected == self.types.describe(operand.type_id) {
            error = error.help(
                "records are of one type only if they come from one declaration: name the type",
            );
        }
        self.report.add(error);
    }

    /// Reports that the operand is not what is `expected`, unless it is in error already.
    pub(crate) fn unexpected_type(&mut self, operand: &Operand, expected: &str) -> Operand {
        if !operand.is_unknown() {
            self.report.add(self.mismatch(operand, expected));
        }
        Operand::unknown(operand.span)
    }

    pub(crate) fn mismatch(&self, operand: &Operand, expected: &str) -> Diagnostic {
        let found = self.types.describe(operand.type_id);
        Diagnostic::error(operand.span, format!("expected {expected}, found {found}"))
            .note(operand.declaration, "it is declared here")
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

    #[cold]
    fn report_no_lvalue(&mut self, operand: Operand, purpose: &str) {
        if operand.is_read_only {
            let name = &self.source.text()[operand.span.range()];
            let message = format!("cannot {purpose} `{name}`: it is read-only outside its module");
            self.report.add(
                Diagnostic::error(operand.span, message)
                    .help("let that module export a procedure which changes it"),
            );
        } else if !operand.is_unknown() {
            let is_named = matches!(operand.location, Location::Constant(_))
                && operand.declaration != Span::default();
            self.report.add(if is_named {
                let name = self.source.text()[operand.span.range()].trim_matches(['(', ')']);
                Diagnostic::error(
                    operand.span,
                    format!("cannot {purpose} `{name}`: it is a constant"),
                )
                .note(operand.declaration, "it is declared here")
                .help("declare it as a variable if it must change")
            } else {
                Diagnostic::error(
                    operand.span,
                    format!("cannot {purpose} this: it is a value, not a variable"),
                )
            });
        }
    }
}
