//! `and`, `or` and `not`. They use short-circuit evaluation: the right operand runs only if the left
//! does not decide. A condition is kept as two backpatch lists until its use is known.
//!
//! ```text
//! a and b   becomes   a                  a or b   becomes   not a
//!                     JmpNot FALSE                          JmpNot TRUE
//!                     b                                     b
//! ```

use pl0_format::Opcode;

use crate::Span;
use crate::hooks::extensions::LogicHooks;
use crate::operand::{Condition, Location, Operand, Operator};
use crate::translator::Translator;
use crate::type_id::TypeId;

/// Two truth values up to this can be multiplied in the smallest word.
const LARGEST_TRUTH: u16 = i16::MAX.isqrt() as u16;

impl LogicHooks for Translator<'_> {
    fn not(&mut self, operand: Operand, span: Span) -> Operand {
        if let Some(value) = self.known_truth(&operand) {
            return self.fold(Operator::Equal, value, 0, span.to(operand.span));
        }
        let condition = self.as_condition(operand);
        let negation = self.negate(condition);
        self.condition(negation, span.to(operand.span))
    }

    fn alternative(&mut self, arm: Operand, first: Option<Operand>) -> Operand {
        let is_null = self.is_null(&arm);
        let value = if arm.type_id == TypeId::NOTHING { arm } else { self.push(arm) };
        if self.types.is_aggregate(value.type_id) {
            return self.unexpected_type(&value, "an integer or a pointer");
        }
        let Some(first) = first else {
            return Operand {
                location: if is_null { arm.location } else { value.location },
                type_id: if self.is_narrow(arm.type_id) { arm.type_id } else { value.type_id },
                ..value
            };
        };
        if self.is_narrow(arm.type_id) && arm.type_id == first.type_id {
            return Operand::new(Location::Stack, arm.type_id, first.span.to(arm.span));
        }
        let first = Operand { type_id: self.promoted(first.type_id), ..first };
        let second_adapts = value.type_id == TypeId::ANY_POINTER
            || (is_null && self.types.is_pointer(first.type_id));
        let (leader, other) = if second_adapts { (first, value) } else { (value, first) };
        let is_other_null = if second_adapts { is_null } else { self.is_null(&first) };
        let span = first.span.to(value.span);
        if (is_other_null && self.types.is_pointer(leader.type_id))
            || self.check_type(&value, first.type_id, first.declaration)
        {
            let type_id = if other.is_unknown() { other.type_id } else { leader.type_id };
            let is_local_address = first.is_local_address || value.is_local_address;
            Operand { is_local_address, ..Operand::new(value.location, type_id, span) }
        } else {
            Operand::unknown(span)
        }
    }
}

impl Translator<'_> {
    /// The left operand of a logical operator, or one that is not a plain integer.
    pub(crate) fn extended_left_operand(&mut self, operator: Operator, left: Operand) -> Operand {
        match operator {
            _ if self.known_truth(&left).is_some() => left,
            _ if operator.is_logical() => self.left_of_logic(operator, left),
            _ if self.known_integer(&left).is_some() => left,
            Operator::Equal | Operator::NotEqual if self.is_null(&left) => {
                // A 0 is kept as a constant, since it means null if the other side is a pointer.
                Operand { location: left.location, ..self.push(left) }
            }
            _ if left.type_id == TypeId::CHAR => {
                self.note_character(left.span);
                self.push(left)
            }
            Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual => {
                let left = self.push(left);
                if self.types.is_pointer(left.type_id) && self.has_large_addresses() {
                    self.make_signed();
                }
                left
            }
            _ => self.push(left),
        }
    }

    /// Pushes the right operand of a comparison whose operands are not both integers.
    pub(crate) fn extended_comparison(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) {
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if self.types.is_pointer(left.type_id) && (is_equality || self.rules.has_pointers_of_c) {
            self.push_as(right, left.type_id, left.declaration);
            if !is_equality && self.has_large_addresses() {
                self.make_signed();
            } else if !is_equality {
                // The course's VM may lay its few addresses around the change of sign.
                self.emitter.emit(Opcode::Sub);
                self.emitter.push_constant(0);
            }
        } else if left.type_id == TypeId::BOOLEAN && is_equality {
            self.push_as(right, TypeId::BOOLEAN, left.declaration);
        } else {
            let right = self.push(right);
            let compares_null = self.is_null(&left) && self.types.is_pointer(right.type_id);
            if !compares_null
                && !left.is_unknown()
                && self.check_type(&left, TypeId::INTEGER, Span::default())
            {
                self.check_type(&right, TypeId::INTEGER, left.declaration);
            }
        }
    }

    fn left_of_logic(&mut self, operator: Operator, left: Operand) -> Operand {
        let left = self.check_operand_of_logic(operator, None, left);
        let condition = self.as_condition(left);
        let pending = match operator {
            Operator::And => {
                Condition { when_false: self.go_on_if_true(condition), ..Condition::default() }
            }
            Operator::Or => {
                let negation = self.negate(condition);
                Condition { when_true: self.go_on_if_true(negation), ..Condition::default() }
            }
            _ => Condition { largest: self.push_truth(condition), ..Condition::default() },
        };
        let pending = self.condition(pending, left.span);
        if left.is_unknown() { Operand { type_id: left.type_id, ..pending } } else { pending }
    }

    pub(crate) fn logic(&mut self, operator: Operator, left: Operand, right: Operand) -> Operand {
        if left.is_unknown() {
            // Whatever is wrong on the right is likely the same mistake.
            self.note_read(&right);
            return Operand::unknown(left.span.to(right.span));
        }
        let right = self.check_operand_of_logic(operator, Some(left.span), right);
        let (first, second) = (self.as_condition(left), self.as_condition(right));
        let both = if matches!(operator, Operator::And | Operator::Or) {
            let when_true = self.emitter.join(first.when_true, second.when_true);
            Condition {
                when_true,
                when_false: self.emitter.join(first.when_false, second.when_false),
                ..second
            }
        } else {
            let second = self.push_truth(second);
            let is_and = operator == Operator::StrictAnd;
            self.emitter.emit(if is_and { Opcode::Mul } else { Opcode::Add });
            match if is_and { first.largest * second } else { first.largest + second } {
                largest @ ..=LARGEST_TRUTH => Condition { largest, ..Condition::default() },
                _ => self.compare_with_zero(Opcode::CmpNotEqual),
            }
        };
        self.condition(both, left.span.to(right.span))
    }

    pub(crate) fn negate(&mut self, condition: Condition) -> Condition {
        let last_test = match condition.comparison {
            Some(label) => {
                self.emitter.patch(label, opposite(self.emitter.get(label).0), [0, 0]);
                condition
            }
            None => self.compare_with_zero(Opcode::CmpEqual),
        };
        Condition { when_true: condition.when_false, when_false: condition.when_true, ..last_test }
    }

    pub(crate) fn compare_with_zero(&mut self, opcode: Opcode) -> Condition {
        self.emitter.push_constant(0);
        Condition { comparison: Some(self.emitter.emit(opcode)), ..Condition::default() }
    }

    /// Returns the most that the pushed value can be.
    fn push_truth(&mut self, condition: Condition) -> u16 {
        self.push_condition(condition);
        condition.largest
    }

    /// Pushes 0 or 1.
    pub(crate) fn push_boolean(&mut self, condition: Condition) {
        self.push_condition(condition);
        if condition.largest > 1 {
            self.compare_with_zero(Opcode::CmpNotEqual);
        }
    }

    // With pending jumps:         JmpNot FALSE
    //                      TRUE:  push 1
    //                             Jmp DONE
    //                      FALSE: push 0
    //                      DONE:
    pub(crate) fn push_condition(&mut self, condition: Condition) {
        if condition.when_true.is_empty() && condition.when_false.is_empty() {
            return;
        }
        let when_false = self.go_on_if_true(condition);
        self.emitter.push_constant(1);
        let done = self.emitter.jump_forward(Opcode::Jmp);
        self.emitter.backpatch_here(when_false);
        self.emitter.push_constant(0);
        self.emitter.backpatch_here(done);
    }

    /// A `boolean` is a condition. In MiniJava, so is an integer or a pointer.
    pub(crate) fn value_as_condition(&mut self, operand: Operand) -> Condition {
        let value = self.push(operand);
        let is_scalar = value.type_id == TypeId::INTEGER || self.types.is_pointer(value.type_id);
        let will_do = value.is_unknown()
            || value.type_id == TypeId::BOOLEAN
            || (self.rules.conditions_are_integers && is_scalar);
        if !will_do {
            let error = self.mismatch(&value, "a condition");
            let comparison = if value.type_id == TypeId::INTEGER { " # 0" } else { " # nil" };
            self.report.add(if is_scalar {
                error.fix("compare it with something", value.span.after(), comparison)
            } else {
                error
            });
        }
        Condition::default()
    }
}

fn opposite(comparison: Opcode) -> Opcode {
    match comparison {
        Opcode::CmpEqual => Opcode::CmpNotEqual,
        Opcode::CmpNotEqual => Opcode::CmpEqual,
        Opcode::CmpLessThan => Opcode::CmpGreaterEqual,
        Opcode::CmpGreaterEqual => Opcode::CmpLessThan,
        Opcode::CmpGreaterThan => Opcode::CmpLessEqual,
        _ => Opcode::CmpGreaterThan,
    }
}
