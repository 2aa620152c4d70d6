//! Reads what `print`, `watch` and a condition are given. Either syntax's spellings will do. Where
//! the two differ in meaning, the program's own syntax decides.
//!
//! The compiler's parser cannot do this: it needs the names and types of a compile in progress. So
//! `tests/suite/debugger_expressions.rs` tests the two against each other.

mod names;
mod scanner;
mod sizes;

use super::expression::{Expression, Function, Operator};
use super::scope::Scope;
use crate::Refusal;
use crate::inspect::Word;
use scanner::Scanner;

/// Reading and evaluating recurse, so an expression's length and its nesting are limited.
const LONGEST: usize = 1000;
const DEEPEST: usize = 100;

/// The binary operators. A spelling comes before those that start it.
#[rustfmt::skip]
const OPERATORS: &[(&str, Operator)] = {
    use Operator::*;
    &[
        ("or", Or), ("||", Or), ("|", Or), ("and", And), ("&&", And), ("&", And),
        ("==", Equal), ("=", Equal), ("#", NotEqual), ("<>", NotEqual), ("!=", NotEqual), ("≠", NotEqual),
        ("<=", LessEqual), ("≤", LessEqual), ("<", Less), (">=", GreaterEqual), ("≥", GreaterEqual), (">", Greater),
        ("+", Add), ("-", Subtract),
        ("*", Multiply), ("/", Divide), ("div", Divide), ("%", Remainder), ("mod", Remainder),
    ]
};

/// How tightly an operator binds. These are C's levels, and PL/0's fit in.
fn precedence(operator: Operator) -> u8 {
    use Operator::*;
    match operator {
        Or => 1,
        And => 2,
        Equal | NotEqual => 3,
        Less | LessEqual | Greater | GreaterEqual => 4,
        Add | Subtract => 5,
        Multiply | Divide | Remainder => 6,
    }
}

type Parsed = Result<Expression, Refusal>;

/// Reads `text` with the names of `scope`.
pub(super) fn parse(text: &str, scope: &Scope<'_>) -> Parsed {
    if text.len() > LONGEST {
        return Err(too_long());
    }
    let mut parser = Parser { scope, text: Scanner::new(text), depth: 0 };
    let expression = parser.expression()?;
    if parser.text.at_end() { Ok(expression) } else { Err(syntax_error()) }
}

struct Parser<'a> {
    scope: &'a Scope<'a>,
    text: Scanner<'a>,
    depth: usize,
}

impl Parser<'_> {
    /// expression = binary [ "?" expression ":" expression ] .
    fn expression(&mut self) -> Parsed {
        let condition = self.binary(0)?;
        if !self.text.eat("?") {
            return Ok(condition);
        }
        let first = self.enclosed(":")?;
        let second = self.nested(Self::expression)?;
        Ok(Expression::Conditional(condition.into(), first.into(), second.into()))
    }

    /// binary = unary { operator unary }, of operators that bind at least this tightly.
    fn binary(&mut self, loosest: u8) -> Parsed {
        let starts_sum = loosest <= precedence(Operator::Add);
        let mut left =
            if self.is_pl0() && starts_sum && !self.at_smallest_integer() && self.text.eat("-") {
                // In PL/0 this sign applies to the whole first term.
                self.prefixed(Function::Minus, Operator::Multiply)?
            } else {
                self.unary()?
            };
        while let Some(&(spelling, mut operator)) =
            OPERATORS.iter().find(|(spelling, _)| self.text.at(spelling))
            && precedence(operator) >= loosest
        {
            if self.at_smallest_integer() {
                operator = Operator::Add;
            } else {
                self.text.eat(spelling);
            }
            left = Expression::binary(operator, left, self.binary(precedence(operator) + 1)?);
        }
        Ok(left)
    }

    /// unary = ( "not" | "odd" ) binary | ( "+" | "-" | "!" | "*" | "@" | "&" ) unary | postfix .
    fn unary(&mut self) -> Parsed {
        if self.eat_keyword("not") || (self.is_pl0() && self.text.eat("!")) {
            return self.prefixed(Function::Not, Operator::Equal);
        } else if self.eat_keyword("odd") {
            return self.prefixed(Function::Odd, Operator::Add);
        } else if self.at_increment() {
            return Err(Refusal::new("The debugger cannot change a variable."));
        }
        let Some(sign) =
            ["+", "-", "!", "*", "@", "&"].into_iter().find(|sign| self.text.eat(sign))
        else {
            return self.postfix();
        };
        let operand = self.nested(Self::unary)?.into();
        Ok(match sign {
            "+" => Expression::Unary(Function::Plus, operand),
            "-" => Expression::Unary(Function::Minus, operand),
            "!" => Expression::Unary(Function::Not, operand),
            "*" => Expression::Target(operand),
            _ => Expression::AddressOf(operand),
        })
    }

    /// The operand of `function`, which has no operator that binds less tightly than `loosest`.
    fn prefixed(&mut self, function: Function, loosest: Operator) -> Parsed {
        let operand = self.nested(|parser| parser.binary(precedence(loosest)))?;
        Ok(Expression::Unary(function, operand.into()))
    }

    /// postfix = primary { "[" expression { "," expression } "]" | ( "." | "->" ) name | "^" } .
    fn postfix(&mut self) -> Parsed {
        let mut base = self.primary()?;
        loop {
            if self.text.eat("^") {
                base = Expression::Target(base.into());
            } else if self.text.eat("[") {
                base = Expression::Element(base.into(), self.nested(Self::expression)?.into());
                while self.text.eat(",") {
                    base = Expression::Element(base.into(), self.nested(Self::expression)?.into());
                }
                self.expect("]")?;
            } else if !self.text.at("..") && (self.text.eat(".") || self.text.eat("->")) {
                base = Expression::Field(base.into(), self.word()?.to_owned());
            } else {
                return Ok(base);
            }
        }
    }

    /// primary = qualified | number | character | "(" expression ")" | "[" expression "]" | named .
    fn primary(&mut self) -> Parsed {
        if self.at_qualified() {
            self.qualified()
        } else if let Some(number) = self.text.number() {
            Ok(Expression::integer(number as i64))
        } else if let Some(byte) = self.text.character() {
            Ok(Expression::Literal(Word::Char(byte)))
        } else if self.text.eat("(") {
            self.enclosed(")")
        } else if self.text.eat("[") {
            Ok(Expression::Word { displacement: self.enclosed("]")?.into(), is_in_main: false })
        } else {
            self.named()
        }
    }

    /// expression closer
    fn enclosed(&mut self, closer: &str) -> Parsed {
        let inner = self.nested(Self::expression)?;
        self.expect(closer)?;
        Ok(inner)
    }

    fn nested(&mut self, rule: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        if self.depth == DEEPEST {
            return Err(too_long());
        }
        self.depth += 1;
        let inner = rule(self);
        self.depth -= 1;
        inner
    }

    fn expect(&mut self, token: &str) -> Result<(), Refusal> {
        if self.text.eat(token) { Ok(()) } else { Err(syntax_error()) }
    }

    /// Without debug information, the syntax is not known.
    fn is_pl0(&self) -> bool {
        self.scope.file.debug().is_some_and(|debug| !debug.dereferences_with_star)
    }

    fn is_minijava(&self) -> bool {
        self.scope.file.debug().is_some_and(|debug| debug.dereferences_with_star)
    }

    /// Whether a `-` is next that belongs to its number, which is too large without it.
    fn at_smallest_integer(&self) -> bool {
        let mut ahead = self.text;
        ahead.eat("-") && ahead.number() == Some(self.scope.file.word().min().unsigned_abs())
    }

    /// Whether MiniJava's `++x` or `--x` is next. In PL/0, these are two signs.
    fn at_increment(&self) -> bool {
        let mut ahead = self.text;
        self.is_minijava() && (ahead.eat("++") || ahead.eat("--")) && ahead.number().is_none()
    }
}

fn syntax_error() -> Refusal {
    Refusal::new("That is no expression. Write one as in the program, such as a[i + 1].next^.")
}

fn too_long() -> Refusal {
    Refusal::new("That expression is too long, or nested too deep.")
}
