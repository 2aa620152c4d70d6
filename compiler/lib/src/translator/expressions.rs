//! Numbers, and arithmetic on integers.

use pl0_format::{Opcode, WordSize};

use super::Translator;
use super::lookup::Resolved;
use crate::Span;
use crate::hooks::{ExpressionHooks, Literal};
use crate::names::{Meaning, Name};
use crate::operand::{Condition, Location, Operand, Operator};
use crate::type_id::TypeId;

impl<'s> ExpressionHooks<'s> for Translator<'s> {
    #[inline(always)]
    fn number(&mut self, literal: Literal, span: Span) -> Operand {
        let word = self.options.word;
        match literal.magnitude.filter(|_| fits(literal, word)) {
            Some(magnitude) => integer_constant(word.wrap(magnitude as i64), span),
            None => self.number_too_large(literal, span),
        }
    }

    #[inline(always)]
    fn use_name(&mut self, name: Name<'s>) -> Operand {
        let resolved = self.resolve(name);
        self.named_operand(name, resolved, "not a value")
    }

    fn parenthesize(&mut self, operand: Operand, span: Span) -> Operand {
        Operand { span, is_lvalue: operand.is_lvalue && self.rules.has_pointers_of_c, ..operand }
    }

    fn sign(&mut self, is_minus: bool, operand: Operand, span: Span) -> Operand {
        let span = span.to(operand.span);
        if let Some(value) = self.known_integer(&operand) {
            return self.fold(
                if is_minus { Operator::Subtract } else { Operator::Add },
                0,
                value,
                span,
            );
        }
        let smallest = self.options.word.min();
        let is_smallest = matches!(operand.location, Location::Constant(n) if n == smallest);
        let is_integer = self.push_integer(operand);
        if is_minus && is_smallest {
            // `vzMinus` here would read as the literal, which `--trap-overflow` lets pass.
            self.emitter.push_constant(-1);
            self.emitter.emit(Opcode::Mul);
        } else if is_minus {
            self.emitter.emit(Opcode::VzMinus);
        }
        integer_on_stack(is_integer, span)
    }

    fn odd(&mut self, operand: Operand, span: Span) -> Operand {
        self.push_integer(operand);
        self.emitter.emit(Opcode::Odd);
        self.condition(Default::default(), span.to(operand.span))
    }

    #[inline(always)]
    fn left_operand(&mut self, operator: Operator, left: Operand) -> Operand {
        match operator {
            _ if self.known_truth(&left).is_some() => left,
            Operator::And | Operator::Or | Operator::StrictAnd | Operator::StrictOr => {
                self.left_of_logic(operator, left)
            }
            _ if self.known_integer(&left).is_some() => left,
            Operator::Equal | Operator::NotEqual if self.is_null(&left) => {
                // A 0 is kept as a constant, since it means null if the other side is a pointer.
                Operand { location: left.location, ..self.push(left) }
            }
            _ if left.type_id == TypeId::CHAR => {
                self.last_character = left.span;
                self.push(left)
            }
            Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual
                if left.type_id != TypeId::INTEGER =>
            {
                self.left_of_ordering(left)
            }
            _ => self.push(left),
        }
    }

    #[inline(always)]
    fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Operand {
        if let (Some(a), Some(b)) = (self.known_truth(&left), self.known_truth(&right)) {
            return self.fold(operator, a, b, left.span.to(right.span));
        }
        let opcode = match operator {
            Operator::Add => Opcode::Add,
            Operator::Subtract => Opcode::Sub,
            Operator::Multiply => Opcode::Mul,
            Operator::Divide => Opcode::Div,
            Operator::Remainder => Opcode::Mod,
            Operator::And | Operator::Or | Operator::StrictAnd | Operator::StrictOr => {
                return self.logic(operator, left, right);
            }
            _ => return self.compare(operator, left, right),
        };
        let whole = left.span.to(right.span);
        if let (Some(a), Some(b)) = (self.known_integer(&left), self.known_integer(&right)) {
            return self.fold(operator, a, b, whole);
        }
        let right = self.push(right);
        self.mark(span);
        if (left.type_id, right.type_id) != (TypeId::INTEGER, TypeId::INTEGER) {
            return Operand { span: whole, ..self.pointer_arithmetic(operator, left, right) };
        }
        if opcode == Opcode::Mod {
            self.needs_version_1(span, "a remainder");
        }
        self.emitter.emit(opcode);
        integer_on_stack(true, whole)
    }
}

impl<'s> Translator<'s> {
    #[inline(always)]
    pub(crate) fn named_operand(
        &mut self,
        name: Name<'s>,
        resolved: Resolved,
        complaint: &str,
    ) -> Operand {
        let named = |location, type_id| Operand {
            declaration: resolved.declaration,
            ..Operand::new(location, type_id, name.span)
        };
        match resolved.meaning {
            Meaning::Constant { value, type_id, .. } => named(Location::Constant(value), type_id),
            Meaning::Variable { slot, type_id } => Operand {
                variable: resolved.entry,
                is_lvalue: true,
                is_read_only: self.is_imported(slot),
                ..named(Location::Variable(slot), type_id)
            },
            Meaning::Field { .. } => self.field_of_this(resolved, name.span),
            _ => {
                self.wrong_role(name, resolved, complaint);
                Operand::unknown(name.span)
            }
        }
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

    pub(crate) fn condition(&self, condition: Condition, span: Span) -> Operand {
        let type_id =
            if self.rules.conditions_are_integers { TypeId::INTEGER } else { TypeId::BOOLEAN };
        Operand::new(Location::Condition(condition), type_id, span)
    }
}

/// A hex number may use the sign bit.
pub(crate) fn fits(literal: Literal, word: WordSize) -> bool {
    let largest = word.max() as u64;
    literal.magnitude.is_some_and(|magnitude| magnitude >> u32::from(literal.is_hex) <= largest)
}

#[inline]
pub(crate) fn integer_constant(value: i64, span: Span) -> Operand {
    Operand::new(Location::Constant(value), TypeId::INTEGER, span)
}

#[inline]
pub(crate) fn integer_on_stack(is_sound: bool, span: Span) -> Operand {
    if is_sound {
        Operand::new(Location::Stack, TypeId::INTEGER, span)
    } else {
        Operand::unknown(span)
    }
}
