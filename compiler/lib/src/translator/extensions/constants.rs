//! Works out constant expressions.

use crate::operand::{Location, Operand, Operator};
use crate::translator::Translator;
use crate::translator::expressions::integer_constant;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span, Warning};

impl Translator<'_> {
    /// The operand's value, if it is part of a constant expression. Elsewhere nothing is folded.
    #[inline]
    pub(crate) fn known_integer(&self, operand: &Operand) -> Option<i64> {
        match operand.location {
            Location::Constant(value)
                if self.constant_depth > 0 && self.promoted(operand.type_id) == TypeId::INTEGER =>
            {
                Some(value)
            }
            _ => None,
        }
    }

    /// The same, in a language whose comparisons and logic give integers.
    #[inline]
    pub(crate) fn known_truth(&self, operand: &Operand) -> Option<i64> {
        self.known_integer(operand).filter(|_| self.rules.conditions_are_integers)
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
