//! Comparisons and logic. A condition stays a bundle of pending jumps for as long as it can.

use pl0_format::Opcode;

use crate::Span;
use crate::emitter::Jumps;
use crate::operand::{Condition, Location, Operand, Operator};
use crate::translator::Translator;
use crate::type_id::TypeId;

/// Two truth values up to this can be multiplied in the smallest word.
const LARGEST_TRUTH: u16 = i16::MAX.isqrt() as u16;

impl Translator<'_> {
    pub(crate) fn condition(&self, condition: Condition, span: Span) -> Operand {
        let type_id =
            if self.rules.conditions_are_integers { TypeId::INTEGER } else { TypeId::BOOLEAN };
        Operand::new(Location::Condition(condition), type_id, span)
    }

    pub(crate) fn as_condition(&mut self, operand: Operand) -> Condition {
        if let Location::Condition(condition) = operand.location {
            return condition;
        }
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

    pub(crate) fn left_of_ordering(&mut self, left: Operand) -> Operand {
        let left = self.push(left);
        if self.types.is_pointer(left.type_id) && self.has_large_addresses() {
            self.make_signed();
        }
        left
    }

    pub(crate) fn compare(&mut self, operator: Operator, left: Operand, right: Operand) -> Operand {
        let opcode = match operator {
            Operator::Equal => Opcode::CmpEqual,
            Operator::NotEqual => Opcode::CmpNotEqual,
            Operator::Less => Opcode::CmpLessThan,
            Operator::LessEqual => Opcode::CmpLessEqual,
            Operator::Greater => Opcode::CmpGreaterThan,
            _ => Opcode::CmpGreaterEqual,
        };
        self.last_comparison = (operator, left.span.to(right.span.before()));
        if self.last_character == left.span {
            self.check_sign_of_character(operator, &left, &right);
        }
        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if self.types.is_pointer(left.type_id) && (is_equality || self.rules.has_pointers_of_c) {
            self.push_as(right, left.type_id, left.declaration);
            if !is_equality && self.has_large_addresses() {
                self.make_signed();
            } else if !is_equality {
                // The course's VM may lay its few addresses round the change of sign.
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
        let comparison = Some(self.emitter.emit(opcode));
        self.condition(Condition { comparison, ..Condition::default() }, left.span.to(right.span))
    }

    pub(crate) fn left_of_logic(&mut self, operator: Operator, left: Operand) -> Operand {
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

    /// Lets the next instruction run if the condition holds, and gives the jumps taken otherwise.
    pub(crate) fn go_on_if_true(&mut self, condition: Condition) -> Jumps {
        let last = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.backpatch_here(condition.when_true);
        self.emitter.join(condition.when_false, last)
    }

    /// Gives the most that the pushed value can be.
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
