//! Expressions, with the precedence of C.

use super::MiniJava;
use crate::diagnostic::ONLY_INTEGERS;
use crate::emitter::Jumps;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::operand::{Location, Operand, Operator, Standard};
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span, Warning};

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// expression = conditional [ ( "=" | "+=" | "-=" | "*=" | "/=" | "%=" ) expression ] .
    pub(super) fn expression(&mut self) -> Operand {
        self.rule("expression", |parser| {
            let is_statement = parser.grammar.statement_start == Some(parser.token.span.start());
            let lvalue = parser.conditional();
            if is_statement {
                parser.repair_assignment_sign();
            } else if parser.at(Kind::Assign) && !lvalue.is_lvalue {
                parser.refuse_assignment_to_value();
            }
            let operator = match parser.token.kind {
                Kind::Assign => None,
                Kind::PlusAssign => Some(Operator::Add),
                Kind::MinusAssign => Some(Operator::Subtract),
                Kind::StarAssign => Some(Operator::Multiply),
                Kind::SlashAssign => Some(Operator::Divide),
                Kind::PercentAssign => Some(Operator::Remainder),
                _ => return lvalue,
            };
            let sign = parser.token;
            parser.advance();
            parser.assign(lvalue, operator, sign.span, !is_statement, |parser| {
                parser.right_operand(Some(&lvalue), sign, |parser| parser.nested(Self::expression))
            })
        })
    }

    /// conditional = binary [ "?" expression ":" conditional ] .
    pub(super) fn conditional(&mut self) -> Operand {
        let first = self.unary();
        self.conditional_from(first)
    }

    /// The rest of a conditional whose first operand has been read.
    pub(super) fn conditional_from(&mut self, first: Operand) -> Operand {
        let condition = self.binary_from(first, 0);
        if !self.eat(Kind::Question) {
            return condition;
        }
        self.check_operand_of_logic(&condition);
        let skips = self.hooks.begin_then(condition);
        let first = self.nested(Self::expression);
        let first = self.hooks.alternative(first, None);
        self.expect(Kind::Colon);
        let exits = self.hooks.begin_else(skips, Jumps::default());
        let second = self.nested(Self::conditional);
        let either = self.hooks.alternative(second, Some(first));
        self.hooks.end_if(Jumps::default(), exits);
        either
    }

    /// binary = unary { operator unary }, of operators that bind at least this tightly.
    fn binary(&mut self, loosest: u8) -> Operand {
        let left = self.unary();
        self.binary_from(left, loosest)
    }

    fn binary_from(&mut self, mut left: Operand, loosest: u8) -> Operand {
        loop {
            self.repair_logic_word();
            let (operator, binding) = match (self.token.kind, relation(self.token.kind)) {
                (Kind::BarBar, _) => (Operator::Or, 1),
                (Kind::AndAnd, _) => (Operator::And, 2),
                (Kind::Equal | Kind::NotEqual, Some(equality)) => (equality, 3),
                (_, Some(order)) => (order, 4),
                (Kind::Plus, _) => (Operator::Add, 5),
                (Kind::Minus, _) => (Operator::Subtract, 5),
                (Kind::Star, _) => (Operator::Multiply, 6),
                (Kind::Slash, _) => (Operator::Divide, 6),
                (Kind::Percent, _) => (Operator::Remainder, 6),
                (Kind::BitOperator | Kind::Ampersand, _) => {
                    self.refuse_bit_operator();
                    (Operator::Multiply, 6)
                }
                _ => return left,
            };
            if binding < loosest {
                return left;
            }
            let sign = self.token;
            match operator {
                Operator::And | Operator::Or => self.check_operand_of_logic(&left),
                _ if relation(sign.kind).is_some() => self.check_chain(&left),
                _ => {}
            }
            left = self.operation(operator, left, |parser| {
                parser.right_operand(Some(&left), sign, |parser| {
                    parser.rule("binary", |parser| parser.binary(binding + 1))
                })
            });
        }
    }

    /// unary = ( "+" | "-" | "!" | "*" | "&" | "++" | "--" ) unary | postfix .
    pub(super) fn unary(&mut self) -> Operand {
        self.rule("unary", |parser| {
            let kind = parser.token.kind;
            match kind {
                Kind::Minus if parser.at_smallest_integer() => return parser.smallest_integer(),
                Kind::Plus
                | Kind::Minus
                | Kind::Bang
                | Kind::Star
                | Kind::Ampersand
                | Kind::PlusPlus
                | Kind::MinusMinus => {}
                Kind::BitOperator => parser.refuse_bit_operator(),
                _ => return parser.postfix(),
            }
            let (token, sign) = (parser.token, parser.advance());
            let operand = parser.right_operand(None, token, |parser| parser.nested(Self::unary));
            match kind {
                Kind::Bang => parser.hooks.not(operand, sign),
                Kind::Star => parser.hooks.dereference(operand, sign),
                Kind::Ampersand => parser.hooks.address_of(operand, sign),
                Kind::PlusPlus | Kind::MinusMinus => {
                    parser.step(operand, operator_of(kind), sign, !parser.is_whole_statement(sign))
                }
                _ => parser.hooks.sign(kind == Kind::Minus, operand, sign),
            }
        })
    }

    /// Whether what has been read from `start` on is a statement by itself.
    fn is_whole_statement(&self, start: Span) -> bool {
        let is_over = matches!(self.token.kind, Kind::Semicolon | Kind::RightParen | Kind::Comma);
        is_over && self.grammar.statement_start == Some(start.start())
    }

    /// postfix = primary { "[" expression "]" | ( "." | "->" ) name [ arguments ] | "++" | "--" } .
    fn postfix(&mut self) -> Operand {
        let start = self.token.span;
        let mut operand = self.primary();
        loop {
            operand = match self.token.kind {
                Kind::LeftBracket => self.index(operand, Self::expression),
                Kind::Dot | Kind::Arrow => self.member(operand),
                kind @ (Kind::PlusPlus | Kind::MinusMinus) => {
                    let sign = self.advance();
                    let keeps_value = !self.is_whole_statement(start);
                    if operand.type_id == TypeId::BOOLEAN {
                        self.fail(Diagnostic::error(
                            sign,
                            "a `boolean` cannot be counted up or down",
                        ));
                    }
                    let new = self.step(operand, operator_of(kind), sign, keeps_value);
                    // The old value is the new one, with the step taken back.
                    let back =
                        if kind == Kind::PlusPlus { Operator::Subtract } else { Operator::Add };
                    if keeps_value { self.take_back(back, new, sign) } else { new }
                }
                _ => return operand,
            };
        }
    }

    fn take_back(&mut self, back: Operator, new: Operand, sign: Span) -> Operand {
        let old = self.combine(back, new, sign, |parser| parser.integer(1, sign));
        if new.type_id == TypeId::CHAR {
            self.hooks.end_standard(Standard::Chr, None, old, old.span)
        } else {
            old
        }
    }

    /// ( "." | "->" ) name [ arguments ]
    fn member(&mut self, object: Operand) -> Operand {
        if self.previous.kind == Kind::Number {
            self.unsupported("fractions", ONLY_INTEGERS);
        }
        self.advance();
        let name = self.name();
        if !self.at(Kind::LeftParen) {
            return self.hooks.select_field(object, name);
        }
        let mut call = self.hooks.begin_method_call(object, name);
        self.arguments(&mut call, Self::expression);
        self.hooks.end_call(call, self.previous.span)
    }

    /// primary = number | character | name [ arguments ] | "(" expression ")" | "true" | "false" | "null" | "this"
    ///         | "read" "(" ")" | "sizeof" "(" type ")" | "malloc" "(" expression ")" | new
    ///         | "getchar" "(" ")" | "putchar" "(" expression ")" .
    fn primary(&mut self) -> Operand {
        self.enter("primary");
        let operand = match self.kind() {
            Kind::Number => self.decimal_or_hex(),
            Kind::LeftParen => self.parenthesized(),
            Kind::New => self.new_expression(),
            Kind::True
            | Kind::False
            | Kind::Nil
            | Kind::This
            | Kind::Read
            | Kind::ReadChar
            | Kind::WriteChar
            | Kind::Sizeof
            | Kind::Malloc => self.keyword_primary(),
            Kind::String => self.character(),
            Kind::Name | Kind::Type => self.name_or_call(),
            _ => self.missing_operand(),
        };
        self.leave(operand)
    }

    fn decimal_or_hex(&mut self) -> Operand {
        if matches!(self.text_of(self.token).as_bytes(), [b'0', b'0'..=b'9', ..]) {
            self.hooks.report(Diagnostic::warning(
                Warning::LeadingZero,
                self.token.span,
                "this number is decimal, though C and Java would read it as octal",
            ));
        }
        self.number()
    }

    fn name_or_call(&mut self) -> Operand {
        if self.peek().kind != Kind::Assign {
            self.refuse_feature();
        }
        let name = self.name();
        if !self.at(Kind::LeftParen) {
            return self.hooks.use_name(name);
        }
        self.call_of(name, Self::expression)
    }

    pub(super) fn parenthesized(&mut self) -> Operand {
        let opener = self.advance();
        if self.at_cast() {
            return self.refuse_cast(opener);
        }
        let inner = self.nested(Self::expression);
        let span = self.close(opener, Kind::RightParen);
        self.hooks.parenthesize(inner, span)
    }

    fn keyword_primary(&mut self) -> Operand {
        let keyword = self.advance();
        match self.previous.kind {
            Kind::True => self.integer(1, keyword),
            Kind::False => self.integer(0, keyword),
            Kind::Nil => self.hooks.nil(keyword),
            Kind::This => self.hooks.this(keyword),
            Kind::Read => {
                self.in_parentheses(|parser| parser.refuse_argument_of_read(keyword));
                self.note_effect();
                self.hooks.read_value(keyword.to(self.previous.span))
            }
            Kind::ReadChar => {
                self.in_parentheses(|_| ());
                self.note_effect();
                self.hooks.read_byte(keyword.to(self.previous.span))
            }
            Kind::WriteChar => {
                let value = self.in_parentheses(Self::expression);
                self.note_effect();
                self.hooks.put_byte(value);
                Operand::new(Location::Nowhere, TypeId::NOTHING, keyword.to(self.previous.span))
            }
            Kind::Sizeof => {
                let type_id = self.in_parentheses(Self::abstract_type);
                self.hooks.size_of(type_id, keyword.to(self.previous.span))
            }
            _ => {
                let words = self.in_parentheses(Self::expression);
                self.hooks.allocate(
                    TypeId::ANY_POINTER,
                    Some(words),
                    keyword.to(self.previous.span),
                )
            }
        }
    }

    /// new = "new" ( name arguments | simple { "*" } [ "[" expression "]" | "(" ")" ] ) .
    fn new_expression(&mut self) -> Operand {
        let keyword = self.advance();
        let makes_object = match self.role_of(self.token) {
            Some(Role::Class) => !matches!(self.peek().kind, Kind::LeftBracket | Kind::Star),
            Some(Role::Type) => false,
            _ => self.token.can_be_name && self.peek().kind == Kind::LeftParen,
        };
        if makes_object {
            let class = self.name();
            let mut call = self.hooks.begin_construction(class);
            self.arguments(&mut call, Self::expression);
            return self.hooks.end_call(call, self.previous.span);
        }
        let simple = self.simple_type();
        let element = self.stars(simple);
        let opener = self.token.span;
        let count = self.eat(Kind::LeftBracket).then(|| self.nested(Self::expression));
        if count.is_some() {
            self.close(opener, Kind::RightBracket);
        } else if self.at(Kind::LeftParen) {
            self.in_parentheses(|_| ());
        }
        self.refuse_second_size();
        let pointer = self.hooks.pointer_type(element);
        self.hooks.allocate(pointer, count, keyword.to(self.previous.span))
    }
}

/// What `++` or `--` does.
fn operator_of(step: Kind) -> Operator {
    if step == Kind::PlusPlus { Operator::Add } else { Operator::Subtract }
}
