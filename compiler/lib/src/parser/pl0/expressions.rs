//! Conditions and expressions. A `(` may open either, so one set of rules reads both, and the hooks
//! tell them apart by type.

use super::Pl0;
use crate::Span;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::names::Name;
use crate::operand::{Operand, Operator, Standard};
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// condition = conjunction { ( "or" | "|" ) conjunction } .
    pub(crate) fn condition(&mut self) -> Operand {
        self.enter("condition");
        let first = self.conjunction();
        let operand = self.disjunction_from(first);
        self.leave(operand)
    }

    #[inline(always)]
    fn disjunction_from(&mut self, mut left: Operand) -> Operand {
        while let Some(operator) =
            self.logic([Kind::Or, Kind::BarBar, Kind::Bar], [Operator::Or, Operator::StrictOr])
        {
            left = self.operation(operator, left, Self::conjunction);
        }
        left
    }

    /// conjunction = negation { ( "and" | "&" ) negation } .
    fn conjunction(&mut self) -> Operand {
        self.enter("conjunction");
        let first = self.negation();
        let operand = self.conjunction_from(first);
        self.leave(operand)
    }

    #[inline(always)]
    fn conjunction_from(&mut self, mut left: Operand) -> Operand {
        while let Some(operator) = self
            .logic([Kind::And, Kind::AndAnd, Kind::Ampersand], [Operator::And, Operator::StrictAnd])
        {
            left = self.operation(operator, left, Self::negation);
        }
        left
    }

    /// The operator that is next, if it is the word, C's spelling of the word, or the sign.
    #[inline]
    fn logic(
        &mut self,
        [word, from_c, sign]: [Kind; 3],
        [lazy, strict]: [Operator; 2],
    ) -> Option<Operator> {
        let operator = if self.at(word) || self.at(from_c) {
            lazy
        } else {
            self.at(sign).then_some(strict)?
        };
        self.refuse_token_if_strict();
        Some(operator)
    }

    /// negation = "not" negation | "odd" expression | expression [ relation expression ] .
    fn negation(&mut self) -> Operand {
        self.enter("negation");
        let operand = match self.kind() {
            Kind::Not | Kind::Bang => {
                self.refuse_token_if_strict();
                let keyword = self.advance();
                let operand = self.nested(Self::negation);
                self.hooks.not(operand, keyword)
            }
            Kind::Odd => {
                let keyword = self.advance();
                let operand = self.expression();
                self.hooks.odd(operand, keyword)
            }
            _ => {
                let left = self.expression();
                if self.at(Kind::Assign) {
                    self.recover_assignment_in_condition(&left);
                }
                self.comparison_from(left)
            }
        };
        self.leave(operand)
    }

    #[inline(always)]
    fn comparison_from(&mut self, left: Operand) -> Operand {
        let Some(operator) = relation(self.token.kind) else { return left };
        self.refuse_relation_if_strict();
        let sign = self.token.span;
        let comparison = self.operation(operator, left, Self::expression);
        if relation(self.token.kind).is_some() && self.text_of(self.token) != "#" {
            self.skip_chained_comparison(sign);
        }
        comparison
    }

    /// An expression or a condition, where either may stand. Most are expressions, so it starts
    /// with that rule.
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

    /// The rest of a condition whose first expression has been read.
    pub(crate) fn condition_from(&mut self, first: Operand) -> Operand {
        self.refuse_if_strict(self.token.span, "a condition as a value");
        let comparison = self.comparison_from(first);
        let conjunction = self.conjunction_from(comparison);
        self.disjunction_from(conjunction)
    }

    /// expression = [ "+" | "-" ] term { ( "+" | "-" ) term } .
    pub(crate) fn expression(&mut self) -> Operand {
        self.enter("expression");
        let first =
            if matches!(self.token.kind, Kind::Plus | Kind::Minus) && !self.at_smallest_integer() {
                self.signed(Self::term)
            } else {
                self.term()
            };
        let operand = self.sum_from(first);
        self.leave(operand)
    }

    /// The rest of an expression whose first factor has been read.
    pub(crate) fn expression_from(&mut self, factor: Operand) -> Operand {
        let factor = self.selectors(factor);
        let term = self.product_from(factor);
        self.sum_from(term)
    }

    #[inline(always)]
    fn sum_from(&mut self, mut left: Operand) -> Operand {
        loop {
            let operator = match self.token.kind {
                Kind::Plus => Operator::Add,
                Kind::Minus => Operator::Subtract,
                _ => return left,
            };
            left = self.operation(operator, left, Self::term);
        }
    }

    fn signed(&mut self, rule: fn(&mut Self) -> Operand) -> Operand {
        self.check_double_sign();
        let is_minus = self.at(Kind::Minus);
        let sign = self.advance();
        let operand = self.nested(rule);
        self.hooks.sign(is_minus, operand, sign)
    }

    /// term = factor { ( "*" | "/" | "div" | "%" | "mod" ) factor } .
    #[inline(always)]
    fn term(&mut self) -> Operand {
        self.enter("term");
        let first = self.factor();
        let operand = self.product_from(first);
        self.leave(operand)
    }

    #[inline(always)]
    fn product_from(&mut self, mut left: Operand) -> Operand {
        loop {
            let operator = match self.token.kind {
                Kind::Star => Operator::Multiply,
                Kind::Slash | Kind::Div => Operator::Divide,
                Kind::Percent | Kind::Mod => Operator::Remainder,
                _ => return left,
            };
            if !matches!(self.token.kind, Kind::Star | Kind::Slash) {
                self.refuse_token_if_strict();
            }
            left = self.operation(operator, left, Self::factor);
        }
    }

    /// factor = number | place | [ "call" ] name [ arguments ] | "(" condition ")" | character
    ///        | "true" | "false" | "maxint" | ( "ord" | "chr" | "abs" ) "(" condition ")"
    ///        | ( "+" | "-" ) factor | "nil" | "@" place | "sizeof" "(" type ")" .
    #[inline(always)]
    fn factor(&mut self) -> Operand {
        self.enter("factor");
        let operand = match self.kind() {
            Kind::Number => {
                self.refuse_hex_if_strict();
                self.number()
            }
            Kind::Name => {
                let operand = self.name_or_call();
                self.selectors(operand)
            }
            _ => self.rare_factor(),
        };
        self.leave(operand)
    }

    /// The other factors. They have their own function to keep `factor` small enough to be inlined.
    fn rare_factor(&mut self) -> Operand {
        match self.kind() {
            Kind::LeftParen => self.parenthesized(),
            Kind::Minus if self.at_smallest_integer() => self.smallest_integer(),
            Kind::Plus | Kind::Minus => {
                self.refuse_if_strict(self.token.span, "a sign inside an expression");
                self.signed(Self::factor)
            }
            Kind::Not | Kind::Odd | Kind::Bang if !self.at_next_statement() => {
                self.refuse_if_strict(self.token.span, "a condition as a value");
                self.nested(Self::negation)
            }
            Kind::Result | Kind::Return if self.at_result() => self.lvalue(),
            Kind::String => {
                self.refuse_if_strict(self.token.span, "a character");
                self.character()
            }
            Kind::Call | Kind::Nil | Kind::At | Kind::Sizeof => self.keyword_factor(),
            Kind::True | Kind::False | Kind::Maxint => self.keyword_factor(),
            Kind::Ord | Kind::Chr | Kind::Abs if self.peek().kind == Kind::LeftParen => {
                self.keyword_factor()
            }
            _ => self.recover_factor(),
        }
    }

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

    fn call_in_expression(&mut self) -> Operand {
        let name = Name { text: self.text_of(self.token), span: self.token.span };
        let result = self.call();
        let result = self.hooks.use_call(result);
        if self.previous.span == name.span {
            self.hooks.note_bare_call(name);
        }
        result
    }

    fn parenthesized(&mut self) -> Operand {
        let opener = self.advance();
        let inner = self.nested(Self::condition);
        let span = self.close(opener, Kind::RightParen);
        if inner.type_id == TypeId::BOOLEAN {
            self.refuse_if_strict(span, "a condition in parentheses");
        }
        let operand = self.hooks.parenthesize(inner, span);
        self.selectors(operand)
    }

    fn keyword_factor(&mut self) -> Operand {
        self.refuse_token_if_strict();
        let keyword = self.advance();
        match self.previous.kind {
            Kind::Call => {
                self.note_name_as_operand();
                let call = self.call();
                self.hooks.use_call(call)
            }
            Kind::Nil => self.hooks.nil(keyword),
            Kind::True => self.hooks.literal(1, TypeId::BOOLEAN, keyword),
            Kind::False => self.hooks.literal(0, TypeId::BOOLEAN, keyword),
            Kind::Maxint => self.hooks.literal(self.options.word.max(), TypeId::INTEGER, keyword),
            Kind::Ord => self.standard(Standard::Ord, keyword),
            Kind::Chr => self.standard(Standard::Chr, keyword),
            Kind::Abs => self.standard(Standard::Abs, keyword),
            Kind::At => {
                self.note_name_as_operand();
                let lvalue = self.lvalue();
                self.hooks.address_of(lvalue, keyword)
            }
            _ => {
                let type_id = self.in_parentheses(Self::type_rule);
                self.hooks.size_of(type_id, keyword.to(self.previous.span))
            }
        }
    }

    fn standard(&mut self, function: Standard, keyword: Span) -> Operand {
        let room = self.hooks.begin_standard(function);
        let argument = self.in_parentheses(Self::value);
        self.hooks.end_standard(function, room, argument, keyword.to(self.previous.span))
    }

    /// name [ arguments ]
    pub(crate) fn call(&mut self) -> Operand {
        let name = self.qualified_name();
        if self.at(Kind::LeftParen) {
            self.refuse_if_strict(self.token.span, "a list of arguments");
        }
        self.call_of(name, Self::value)
    }

    /// place = name { "[" expression "]" | "." name | "^" } .
    pub(crate) fn lvalue(&mut self) -> Operand {
        let keyword = self.kind();
        if !matches!(keyword, Kind::Result | Kind::Return) {
            let name = self.qualified_name();
            return self.lvalue_from(name);
        }
        self.refuse_token_if_strict();
        let name = self.name();
        let result = match keyword {
            Kind::Result => self.hooks.function_result(name),
            _ => self.hooks.own_result(name.span),
        };
        self.selectors(result)
    }

    #[inline(always)]
    pub(crate) fn lvalue_from(&mut self, name: Name<'s>) -> Operand {
        let variable = self.hooks.use_target(name);
        self.selectors(variable)
    }

    #[inline(always)]
    fn selectors(&mut self, operand: Operand) -> Operand {
        if matches!(self.token.kind, Kind::LeftBracket | Kind::Caret | Kind::Dot) {
            self.each_selector(operand)
        } else {
            operand
        }
    }

    fn each_selector(&mut self, mut operand: Operand) -> Operand {
        loop {
            operand = match self.token.kind {
                Kind::LeftBracket => self.index(operand, Self::expression),
                Kind::Caret if self.at_power(&operand) => self.skip_power(),
                Kind::Caret => {
                    let caret = self.advance();
                    self.hooks.dereference(operand, caret)
                }
                Kind::Dot if self.at_field_of(&operand) => {
                    self.advance();
                    self.note_name_as_operand();
                    let field = self.name();
                    self.hooks.select_field(operand, field)
                }
                _ => return operand,
            };
        }
    }

    /// Whether the `.` that is next selects a field, rather than ends the program. Inside a block
    /// the program cannot end, so there a field was meant even if `operand` has none.
    fn at_field_of(&self, operand: &Operand) -> bool {
        let next = self.peek();
        let may_end_program = self.grammar.awaited == [Kind::Dot] && !operand.is_unknown();
        next.can_be_name
            && (self.hooks.has_fields(operand) || (!may_end_program && !next.starts_line))
    }
}
