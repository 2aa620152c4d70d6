//! Conditions and expressions.
//!
//! Each rule returns an [`Operand`], which describes the value that it has read. The rule passes
//! operands on to the hooks, which emit the code.

use super::Pl0;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::operand::{Operand, Operator};
use crate::parser::{Parser, relation};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// comparison = "odd" expression | expression ( "=" | "#" | "<" | "<=" | ">" | ">=" ) expression .
    ///
    /// This is Wirth's whole condition. `condition`, in `extensions/logic.rs`, adds `and`, `or` and
    /// `not`. If the relation is missing, the hooks report that the operand is not a condition.
    pub(crate) fn comparison(&mut self) -> Operand {
        if self.at(Kind::Odd) {
            let keyword = self.advance();
            let operand = self.expression();
            return self.hooks.odd(operand, keyword);
        }
        let left = self.expression();
        if self.at(Kind::Assign) {
            self.recover_assignment_in_condition(&left);
        }
        let Some(operator) = relation(self.token.kind) else { return left };
        self.refuse_relation_if_strict();
        let sign = self.token.span;
        let result = self.operation(operator, left, Self::expression);
        self.recover_chained_comparison(sign);
        result
    }

    /// expression = [ "+" | "-" ] term { ( "+" | "-" ) term } .
    pub(crate) fn expression(&mut self) -> Operand {
        self.enter("expression");
        let has_sign = self.adding_operator().is_some() && !self.at_smallest_integer();
        let mut left = if has_sign { self.signed(Self::term) } else { self.term() };
        while let Some(operator) = self.adding_operator() {
            left = self.operation(operator, left, Self::term);
        }
        self.leave(left)
    }

    /// term = factor { ( "*" | "/" ) factor } .
    pub(crate) fn term(&mut self) -> Operand {
        self.enter("term");
        let mut left = self.factor();
        while let Some(operator) = self.multiplying_operator() {
            left = self.operation(operator, left, Self::factor);
        }
        self.leave(left)
    }

    /// factor = name | number | "(" expression ")" .
    pub(crate) fn factor(&mut self) -> Operand {
        self.enter("factor");
        let operand = match self.kind() {
            Kind::Name => {
                let operand = self.name_or_call();
                self.selectors(operand)
            }
            Kind::Number => {
                self.refuse_hex_if_strict();
                self.number()
            }
            Kind::LeftParen => {
                let opener = self.advance();
                // A condition may stand in parentheses too. The hooks tell the two apart by type.
                let inner = self.nested(Self::condition);
                let span = self.close(opener, Kind::RightParen);
                self.refuse_condition_if_strict(&inner, span);
                let operand = self.hooks.parenthesize(inner, span);
                self.selectors(operand)
            }
            _ => self.extended_factor(),
        };
        self.leave(operand)
    }

    /// A name in an expression. As an extension, it may be a function that is called.
    #[inline(always)]
    pub(crate) fn name_or_call(&mut self) -> Operand {
        self.note_name_as_operand();
        if self.role_ahead() == Some(Role::Procedure) {
            return self.call_in_expression();
        }
        let name = self.qualified_name();
        if self.at(Kind::LeftParen) && !self.token.starts_line {
            return self.call_of(name, Self::value);
        }
        self.hooks.use_name(name)
    }

    /// name [ arguments ]
    pub(crate) fn call(&mut self) -> Operand {
        let name = self.qualified_name();
        if self.at(Kind::LeftParen) {
            self.refuse_if_strict(self.token.span, "a list of arguments");
        }
        self.call_of(name, Self::value)
    }

    /// A sign, and then what `rule` reads.
    pub(crate) fn signed(&mut self, rule: fn(&mut Self) -> Operand) -> Operand {
        self.check_double_sign();
        let is_minus = self.at(Kind::Minus);
        let sign = self.advance();
        let operand = self.nested(rule);
        self.hooks.sign(is_minus, operand, sign)
    }

    pub(crate) fn adding_operator(&self) -> Option<Operator> {
        match self.token.kind {
            Kind::Plus => Some(Operator::Add),
            Kind::Minus => Some(Operator::Subtract),
            _ => None,
        }
    }

    pub(crate) fn multiplying_operator(&mut self) -> Option<Operator> {
        match self.token.kind {
            Kind::Star => Some(Operator::Multiply),
            Kind::Slash => Some(Operator::Divide),
            _ => self.extended_multiplying_operator(),
        }
    }
}
