//! Works out constant expressions.

use pl0_format::Opcode;

use crate::hooks::extensions::ConstantHooks;
use crate::operand::{Location, Operand, Operator};
use crate::translator::Translator;
use crate::translator::expressions::integer_constant;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span, Warning};

impl ConstantHooks for Translator<'_> {
    fn begin_constant(&mut self) {
        self.extensions.constant_depth += 1;
    }

    fn end_constant(&mut self, operand: Operand) -> Option<i64> {
        self.extensions.constant_depth -= 1;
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

    fn literal(&mut self, value: i64, type_id: TypeId, span: Span) -> Operand {
        Operand::new(Location::Constant(value), type_id, span)
    }

    fn smallest_integer(&mut self, span: Span) -> Operand {
        let smallest = integer_constant(self.options.word.min(), span);
        if self.extensions.constant_depth > 0 {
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
}

impl Translator<'_> {
    /// The operand's value, if it is part of a constant expression. Elsewhere nothing is folded.
    pub(crate) fn known_integer(&self, operand: &Operand) -> Option<i64> {
        match operand.location {
            Location::Constant(value)
                if self.extensions.constant_depth > 0
                    && self.promoted(operand.type_id) == TypeId::INTEGER =>
            {
                Some(value)
            }
            _ => None,
        }
    }

    /// Like `known_integer`, but only in a language whose comparisons and logic give integers.
    pub(crate) fn known_truth(&self, operand: &Operand) -> Option<i64> {
        if self.rules.conditions_are_integers { self.known_integer(operand) } else { None }
    }

    /// Constant folding. Returns None outside a constant expression.
    pub(crate) fn try_to_fold(
        &mut self,
        operator: Operator,
        left: &Operand,
        right: &Operand,
    ) -> Option<Operand> {
        let (a, b) = (self.known_integer(left)?, self.known_integer(right)?);
        let gives_truth = operator.is_comparison() || operator.is_logical();
        if gives_truth && !self.rules.conditions_are_integers {
            return None;
        }
        Some(self.fold(operator, a, b, left.span.to(right.span)))
    }

    /// Whether it is an integer whose code is simply emitted, as all are in Wirth's PL/0.
    pub(crate) fn is_plain_integer(&self, operand: &Operand) -> bool {
        operand.type_id == TypeId::INTEGER
            && self.extensions.constant_depth == 0
            && !self.is_null(operand)
    }

    pub(crate) fn fold(&mut self, operator: Operator, a: i64, b: i64, span: Span) -> Operand {
        let (a, b) = (i128::from(a), i128::from(b));
        let exact = match operator {
            Operator::Add => Some(a + b),
            Operator::Subtract => Some(a - b),
            Operator::Multiply => Some(a * b),
            Operator::Divide => a.checked_div(b),
            Operator::Remainder => a.checked_rem(b),
            Operator::Equal => Some((a == b).into()),
            Operator::NotEqual => Some((a != b).into()),
            Operator::Less => Some((a < b).into()),
            Operator::LessEqual => Some((a <= b).into()),
            Operator::Greater => Some((a > b).into()),
            Operator::GreaterEqual => Some((a >= b).into()),
            Operator::And | Operator::StrictAnd => Some((a != 0 && b != 0).into()),
            Operator::Or | Operator::StrictOr => Some((a != 0 || b != 0).into()),
        };
        let Some(exact) = exact else {
            self.error(span, "this constant divides by zero");
            return Operand::unknown(span);
        };
        let value = self.options.word.wrap(exact as i64);
        if i128::from(value) != exact {
            self.report.add(Diagnostic::warning(
                Warning::ConstantOverflow,
                span,
                format!("this constant overflows, and wraps to {value}"),
            ));
        }
        integer_constant(value, span)
    }
}
