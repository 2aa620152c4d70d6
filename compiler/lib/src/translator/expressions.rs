//! Numbers, and arithmetic on integers.

use pl0_format::{Opcode, WordSize};

use super::Translator;
use crate::hooks::{ExpressionHooks, Literal};
use crate::names::Slot;
use crate::operand::{Location, Operand, Operator, Standard};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl<'s> ExpressionHooks<'s> for Translator<'s> {
    fn begin_constant(&mut self) {
        self.constant_depth += 1;
    }

    fn end_constant(&mut self, operand: Operand) -> Option<i64> {
        self.constant_depth -= 1;
        match operand.location {
            _ if operand.is_unknown() => {}
            Location::Constant(value) if self.promoted(operand.type_id) == TypeId::INTEGER => {
                return Some(value);
            }
            Location::Constant(_) if operand.type_id == TypeId::BOOLEAN => {
                _ = self.unexpected_type(&operand, "an integer")
            }
            _ => {
                let error = Diagnostic::error(operand.span, "expected a constant")
                    .help("only numbers, constants and `sizeof` are known before the run");
                self.report.add(error);
            }
        }
        None
    }

    #[inline(always)]
    fn number(&mut self, literal: Literal, span: Span) -> Operand {
        let word = self.options.word;
        match literal.magnitude.filter(|_| fits(literal, word)) {
            Some(magnitude) => integer_constant(word.wrap(magnitude as i64), span),
            None => self.number_too_large(literal, span),
        }
    }

    fn literal(&mut self, value: i64, type_id: TypeId, span: Span) -> Operand {
        Operand::new(Location::Constant(value), type_id, span)
    }

    fn begin_standard(&mut self, function: Standard) -> Option<Slot> {
        let room = (function == Standard::Abs && self.constant_depth == 0)
            .then(|| self.emitter.temporary(1))?;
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

    fn smallest_integer(&mut self, span: Span) -> Operand {
        let smallest = integer_constant(self.options.word.min(), span);
        if self.constant_depth > 0 {
            return smallest;
        }
        // As the course does: the magnitude, wrapped, and a negation that wraps it back.
        let pushed = self.push(smallest);
        self.emitter.emit(Opcode::VzMinus);
        pushed
    }

    fn nil(&mut self, span: Span) -> Operand {
        Operand::new(Location::Constant(0), TypeId::ANY_POINTER, span)
    }

    fn size_of(&mut self, type_id: TypeId, span: Span) -> Operand {
        match self.storable(type_id, span) {
            TypeId::UNKNOWN => Operand::unknown(span),
            type_id => integer_constant(self.types[type_id].words as i64, span),
        }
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

    fn not(&mut self, operand: Operand, span: Span) -> Operand {
        if let Some(value) = self.known_truth(&operand) {
            return self.fold(Operator::Equal, value, 0, span.to(operand.span));
        }
        let condition = self.as_condition(operand);
        let negation = self.negate(condition);
        self.condition(negation, span.to(operand.span))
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

    fn discard(&mut self, operand: Operand) {
        self.note_read(&operand);
        match operand.location {
            Location::Constant(_)
            | Location::Variable(_)
            | Location::Result
            | Location::Nowhere => return,
            Location::Condition(condition) => self.push_condition(condition),
            Location::Indirect | Location::Stack => {}
        }
        self.emitter.emit(Opcode::Pop);
    }
}

impl Translator<'_> {
    #[cold]
    fn number_too_large(&mut self, literal: Literal, span: Span) -> Operand {
        let word = self.options.word;
        let message = format!(
            "this number is too large: with {} bytes the largest is {}",
            word.bytes(),
            word.max()
        );
        let help =
            match [WordSize::Four, WordSize::Eight].into_iter().find(|&wider| fits(literal, wider))
            {
                Some(wider) => format!("compile with `--word-size {}`", wider.bytes()),
                None => "not even `--word-size 8` holds it".to_owned(),
            };
        self.report.add(Diagnostic::error(span, message).help(help));
        Operand::unknown(span)
    }
}

/// A hex number may use the sign bit.
fn fits(literal: Literal, word: WordSize) -> bool {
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
