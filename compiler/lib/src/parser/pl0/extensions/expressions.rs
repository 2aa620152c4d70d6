//! More operators and factors, and the selectors of arrays, records and pointers.

use crate::Span;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::names::Name;
use crate::operand::{Operand, Operator, Standard};
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// "div" | "%" | "mod"
    pub(crate) fn extended_multiplying_operator(&mut self) -> Option<Operator> {
        let operator = match self.token.kind {
            Kind::Div => Operator::Divide,
            Kind::Percent | Kind::Mod => Operator::Remainder,
            _ => return None,
        };
        self.refuse_token_if_strict();
        Some(operator)
    }

    /// The rest of an expression, after its first factor.
    pub(crate) fn expression_from(&mut self, factor: Operand) -> Operand {
        let mut left = self.selectors(factor);
        while let Some(operator) = self.multiplying_operator() {
            left = self.operation(operator, left, Self::factor);
        }
        while let Some(operator) = self.adding_operator() {
            left = self.operation(operator, left, Self::term);
        }
        left
    }

    /// "call" name [ arguments ] | ( "+" | "-" ) factor | negation | character | "@" lvalue | "nil"
    /// | "true" | "false" | "maxint" | ( "ord" | "chr" | "abs" ) "(" value ")" | "sizeof" "(" type ")"
    pub(crate) fn extended_factor(&mut self) -> Operand {
        match self.kind() {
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

    pub(crate) fn call_in_expression(&mut self) -> Operand {
        let name = Name { text: self.text_of(self.token), span: self.token.span };
        let result = self.call();
        let result = self.hooks.use_call(result);
        if self.previous.span == name.span {
            self.hooks.note_bare_call(name);
        }
        result
    }

    /// lvalue = ( name | "result" | "return" ) selectors .
    pub(crate) fn lvalue(&mut self) -> Operand {
        let keyword = self.kind();
        let variable = if matches!(keyword, Kind::Result | Kind::Return) {
            self.refuse_token_if_strict();
            let name = self.name();
            match keyword {
                Kind::Result => self.hooks.function_result(name),
                _ => self.hooks.own_result(name.span),
            }
        } else {
            let name = self.qualified_name();
            self.hooks.use_target(name)
        };
        self.selectors(variable)
    }

    /// selectors = { "[" expression "]" | "." name | "^" } .
    pub(crate) fn selectors(&mut self, mut operand: Operand) -> Operand {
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
