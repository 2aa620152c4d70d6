//! Arithmetic on pointers and addresses.

use pl0_format::{Opcode, WordSize};

use crate::Span;
use crate::operand::{Location, Operand, Operator};
use crate::translator::Translator;
use crate::translator::expressions::integer_on_stack;
use crate::type_id::TypeId;
use crate::types::Shape;

impl Translator<'_> {
    /// Both operands are on the stack, and not both are integers.
    pub(crate) fn pointer_arithmetic(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Operand {
        let target = |operand: &Operand| match self.types[operand.type_id].shape {
            Shape::Pointer(target) if matches!(operator, Operator::Add | Operator::Subtract) => {
                Some(target)
            }
            _ => None,
        };
        let (pointer, steps, element) = match (target(&left), target(&right)) {
            _ if left.is_unknown() || right.is_unknown() => return Operand::unknown(left.span),
            (Some(element), Some(_))
                if operator == Operator::Subtract && self.rules.has_pointers_of_c =>
            {
                let is_same = self.check_type(&right, left.type_id, left.declaration);
                let size = self.element_bytes(element, left.span);
                self.count_elements(size);
                return integer_on_stack(is_same, left.span);
            }
            (Some(element), _) => (left, right, element),
            (None, Some(element)) if operator == Operator::Add => {
                self.exchange(left.span);
                (right, left, element)
            }
            _ => {
                return self.unexpected_type(
                    if left.type_id == TypeId::INTEGER { &right } else { &left },
                    "an integer",
                );
            }
        };
        self.check_type(&steps, TypeId::INTEGER, Span::default());
        let size = self.element_bytes(element, pointer.span);
        self.add_scaled(if operator == Operator::Add { size } else { -size });
        pointer
    }

    /// address address → the number of elements from the second to the first
    fn count_elements(&mut self, mut size: i64) {
        if self.has_large_addresses() {
            // The distance in bytes may not fit a word, but half of it does. Addresses are even.
            for _ in 0..2 {
                self.make_signed();
                self.emitter.push_constant(2);
                self.emitter.emit(Opcode::Div);
                self.emitter.emit(Opcode::Exchange);
            }
            size /= 2;
        }
        self.emitter.emit(Opcode::Sub);
        self.emitter.push_constant(size);
        self.emitter.emit(Opcode::Div);
    }

    /// Whether an address may have the sign bit set. The course's VM has too little memory for
    /// that, and no machine has enough for it with 8-byte words.
    pub(crate) fn has_large_addresses(&self) -> bool {
        !self.options.classic && self.options.word != WordSize::Eight
    }

    /// Addresses are unsigned, and the VM compares signed numbers. Adding the smallest integer
    /// turns one order into the other.
    pub(crate) fn make_signed(&mut self) {
        self.emitter.push_constant(self.options.word.min());
        self.emitter.emit(Opcode::AddAddr);
    }

    pub(crate) fn element_bytes(&mut self, element: TypeId, span: Span) -> i64 {
        let element = self.storable(element, span);
        self.bytes_of(element) as i64
    }

    /// address count → address + count × size
    pub(crate) fn add_scaled(&mut self, size: i64) {
        self.emitter.push_constant(size);
        self.emitter.emit(Opcode::Mul);
        self.add_to_address();
    }

    /// Every course VM has `Add`. `AddAddr` differs only in that it never counts as an overflow,
    /// which an address in the upper half of a small word's memory would.
    pub(crate) fn add_to_address(&mut self) {
        self.emitter.emit(if self.options.classic { Opcode::Add } else { Opcode::AddAddr });
    }

    pub(crate) fn exchange(&mut self, span: Span) {
        self.needs_version_1(span, "an index that stands before its array or pointer");
        self.emitter.emit(Opcode::Exchange);
    }

    /// An array or a record is no value, unless the array stands for its first element's address.
    /// Then the check of its type will fail.
    pub(crate) fn push_aggregate(&mut self, operand: Operand) -> Operand {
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

    /// In C, the constant 0 is also a pointer.
    pub(crate) fn is_null(&self, operand: &Operand) -> bool {
        self.rules.has_pointers_of_c && matches!(operand.location, Location::Constant(0))
    }
}
