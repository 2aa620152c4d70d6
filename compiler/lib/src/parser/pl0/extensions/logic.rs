//! `and`, `or` and `not`, and conditions as values.

use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::{Operand, Operator};
use crate::parser::pl0::Pl0;
use crate::parser::{Parser, relation};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// condition = conjunction { ( "or" | "|" ) conjunction } .
    pub(crate) fn condition(&mut self) -> Operand {
        self.enter("condition");
        let mut left = self.conjunction();
        while let Some(operator) = self.or_operator() {
            left = self.operation(operator, left, Self::conjunction);
        }
        self.leave(left)
    }

    /// conjunction = negation { ( "and" | "&" ) negation } .
    fn conjunction(&mut self) -> Operand {
        self.enter("conjunction");
        let mut left = self.negation();
        while let Some(operator) = self.and_operator() {
            left = self.operation(operator, left, Self::negation);
        }
        self.leave(left)
    }

    /// negation = "not" negation | comparison .
    pub(crate) fn negation(&mut self) -> Operand {
        self.enter("negation");
        let operand = if matches!(self.kind(), Kind::Not | Kind::Bang) {
            self.refuse_token_if_strict();
            let keyword = self.advance();
            let operand = self.nested(Self::negation);
            self.hooks.not(operand, keyword)
        } else {
            self.comparison()
        };
        self.leave(operand)
    }

    fn or_operator(&mut self) -> Option<Operator> {
        let operator = match self.token.kind {
            Kind::Or | Kind::BarBar => Operator::Or,
            Kind::Bar => Operator::StrictOr,
            _ => return None,
        };
        self.refuse_token_if_strict();
        Some(operator)
    }

    fn and_operator(&mut self) -> Option<Operator> {
        let operator = match self.token.kind {
            Kind::And | Kind::AndAnd => Operator::And,
            Kind::Ampersand => Operator::StrictAnd,
            _ => return None,
        };
        self.refuse_token_if_strict();
        Some(operator)
    }

    /// value = expression | condition .
    ///
    /// Only the token after the first expression shows which of the two it is.
    #[inline(always)]
    pub(crate) fn value(&mut self) -> Operand {
        let first = self.expression();
        if self.at_inner_assignment() {
            self.refuse_inner_assignment();
        }
        if self.at_rest_of_condition() { self.condition_from(first) } else { first }
    }

    #[inline(always)]
    pub(crate) fn at_rest_of_condition(&self) -> bool {
        use Kind::*;
        matches!(self.token.kind, And | AndAnd | Ampersand | Or | BarBar | Bar)
            || (relation(self.token.kind).is_some() && !self.at_hash_of_comment())
    }

    /// The rest of a condition, after its first expression.
    pub(crate) fn condition_from(&mut self, mut left: Operand) -> Operand {
        self.refuse_if_strict(self.token.span, "a condition as a value");
        if let Some(operator) = relation(self.token.kind) {
            self.refuse_relation_if_strict();
            let sign = self.token.span;
            left = self.operation(operator, left, Self::expression);
            self.recover_chained_comparison(sign);
        }
        while let Some(operator) = self.and_operator() {
            left = self.operation(operator, left, Self::negation);
        }
        while let Some(operator) = self.or_operator() {
            left = self.operation(operator, left, Self::conjunction);
        }
        left
    }
}
