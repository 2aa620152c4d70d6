//! Names, numbers and operators.
//!
//! The VM has an operand stack, so the code is in postfix order: `a + 1` becomes `a`, `1`, `Add`.

use pl0_format::Opcode;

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
        match literal.magnitude {
            Some(magnitude) if literal.fits(word) => {
                integer_constant(word.wrap(magnitude as i64), span)
            }
            _ => self.number_too_large(literal, span),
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
            let operator = if is_minus { Operator::Subtract } else { Operator::Add };
            return self.fold(operator, 0, value, span);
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
        if self.is_plain_integer(&left) && !operator.is_logical() {
            self.push(left)
        } else {
            self.extended_left_operand(operator, left)
        }
    }

    #[inline(always)]
    fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Operand {
        if let Some(constant) = self.try_to_fold(operator, &left, &right) {
            return constant;
        }
        let opcode = match operator {
            Operator::Add => Opcode::Add,
            Operator::Subtract => Opcode::Sub,
            Operator::Multiply => Opcode::Mul,
            Operator::Divide => Opcode::Div,
            Operator::Remainder => Opcode::Mod,
            Operator::Equal => Opcode::CmpEqual,
            Operator::NotEqual => Opcode::CmpNotEqual,
            Operator::Less => Opcode::CmpLessThan,
            Operator::LessEqual => Opcode::CmpLessEqual,
            Operator::Greater => Opcode::CmpGreaterThan,
            Operator::GreaterEqual => Opcode::CmpGreaterEqual,
            Operator::And | Operator::Or | Operator::StrictAnd | Operator::StrictOr => {
                return self.logic(operator, left, right);
            }
        };
        if operator.is_comparison() {
            return self.compare(operator, opcode, left, right);
        }
        let whole = left.span.to(right.span);
        let right = self.push(right);
        self.mark(span);
        if left.type_id != TypeId::INTEGER || right.type_id != TypeId::INTEGER {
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
        match resolved.meaning {
            Meaning::Constant { value, type_id, .. } => Operand {
                declaration: resolved.declaration,
                ..Operand::new(Location::Constant(value), type_id, name.span)
            },
            Meaning::Variable { slot, type_id } => Operand {
                variable: resolved.entry,
                is_read_only: self.is_imported(slot),
                ..Operand::of_variable(slot, type_id, name.span, resolved.declaration)
            },
            Meaning::Field { .. } => self.field_of_this(resolved, name.span),
            _ => {
                self.wrong_role(name, resolved, complaint);
                Operand::unknown(name.span)
            }
        }
    }

    fn compare(
        &mut self,
        operator: Operator,
        opcode: Opcode,
        left: Operand,
        right: Operand,
    ) -> Operand {
        self.check_comparison(operator, &left, &right);
        if left.type_id == TypeId::INTEGER && right.type_id == TypeId::INTEGER {
            self.push(right);
        } else {
            self.extended_comparison(operator, left, right);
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

pub(crate) fn integer_constant(value: i64, span: Span) -> Operand {
    Operand::new(Location::Constant(value), TypeId::INTEGER, span)
}

pub(crate) fn integer_on_stack(is_sound: bool, span: Span) -> Operand {
    if is_sound {
        Operand::new(Location::Stack, TypeId::INTEGER, span)
    } else {
        Operand::unknown(span)
    }
}
