//! Assignments that may start from the old value, such as `x += 2` and `x++`, in both syntaxes.

use crate::Span;
use crate::hooks::{Assignment, Hooks, Literal};
use crate::operand::{Operand, Operator};
use crate::parser::Parser;

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// `lvalue = value`, or with an operator `lvalue = lvalue operator value`.
    pub(crate) fn assign(
        &mut self,
        lvalue: Operand,
        operator: Option<Operator>,
        sign: Span,
        keeps_value: bool,
        value: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let how = Assignment { keeps_value, reads_first: operator.is_some() };
        let target = self.hooks.begin_assignment(lvalue, how);
        let value = match operator {
            Some(operator) => self.combine(operator, target, sign, value),
            None => value(self),
        };
        self.note_effect();
        self.hooks.end_assignment(target, value, how)
    }

    pub(crate) fn combine(
        &mut self,
        operator: Operator,
        left: Operand,
        sign: Span,
        right: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let left = self.hooks.left_operand(operator, left);
        let right = right(self);
        self.hooks.binary(operator, left, right, sign)
    }

    /// `++lvalue` or `--lvalue`.
    pub(crate) fn step(
        &mut self,
        lvalue: Operand,
        operator: Operator,
        sign: Span,
        keeps_value: bool,
    ) -> Operand {
        self.assign(lvalue, Some(operator), sign, keeps_value, |parser| parser.integer(1, sign))
    }

    pub(crate) fn integer(&mut self, value: u64, span: Span) -> Operand {
        self.hooks.number(Literal { magnitude: Some(value), is_hex: false }, span)
    }
}
