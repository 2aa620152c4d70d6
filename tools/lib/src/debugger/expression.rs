//! Reads what `print`, `watch` and a condition are given. Either syntax's spellings will do.
//!
//! ```text
//! expression = conjunction { ( "or" | "||" ) conjunction } .
//! conjunction = negation { ( "and" | "&&" ) negation } .
//! negation   = ( "not" | "odd" ) negation | sum [ relation sum ] .
//! sum        = product { ( "+" | "-" ) product } .
//! product    = unary { ( "*" | "/" | "div" | "%" | "mod" ) unary } .
//! unary      = ( "+" | "-" | "!" | "*" | "@" | "&" ) unary | primary { selector } .
//! primary    = number | character | name | [ "main" ] "[" expression "]" | "(" expression ")" .
//! selector   = "[" expression { "," expression } "]" | ( "." | "->" ) name | "^" .
//! ```

use pl0_compiler::closest;
use pl0_format::CodeFile;

use super::scope::{Meaning, names_in_scope, pick};
use crate::Refusal;

/// Reading and evaluating recurse, so an expression's length and its nesting are limited.
const LONGEST: usize = 1000;
const DEEPEST: usize = 100;

/// An expression whose names have been looked up.
#[derive(Clone, Debug)]
pub(super) enum Expression {
    Number(i64),
    Nil,
    /// The variable with this index among those of a procedure.
    Variable {
        procedure: usize,
        index: usize,
    },
    /// A field of `this` that is named by itself.
    OwnField(Box<Self>, String),
    /// The word at a displacement in the selected frame, or in main's.
    Word {
        displacement: Box<Self>,
        is_in_main: bool,
    },
    Element(Box<Self>, Box<Self>),
    Field(Box<Self>, String),
    Target(Box<Self>),
    AddressOf(Box<Self>),
    Not(Box<Self>),
    Odd(Box<Self>),
    Binary(Operator, Box<Self>, Box<Self>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Operator {
    Or, And,
    Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
    Add, Subtract, Multiply, Divide, Remainder,
}

/// The operators by how tightly they bind. A spelling comes before those that start it.
#[rustfmt::skip]
const LEVELS: [&[(&str, Operator)]; 5] = {
    use Operator::*;
    [
        &[("or", Or), ("||", Or), ("|", Or)],
        &[("and", And), ("&&", And), ("&", And)],
        &[("==", Equal), ("=", Equal), ("#", NotEqual), ("<>", NotEqual), ("!=", NotEqual),
          ("<=", LessEqual), ("<", Less), (">=", GreaterEqual), (">", Greater),
          ("≠", NotEqual), ("≤", LessEqual), ("≥", GreaterEqual)],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide), ("div", Divide), ("%", Remainder), ("mod", Remainder)],
    ]
};
const RELATIONS: usize = 2;

impl Expression {
    /// Reads `text` with the names that are in scope at this instruction.
    pub(super) fn parse(text: &str, file: &CodeFile, instruction: usize) -> Result<Self, Refusal> {
        let (has_debug_info, names) = (file.debug().is_some(), names_in_scope(file, instruction));
        let mut parser = Parser { has_debug_info, names, rest: text, depth: 0 };
        let expression = if text.len() > LONGEST { Err(too_long()) } else { parser.binary(0) }?;
        if parser.rest.trim().is_empty() { Ok(expression) } else { Err(confusion()) }
    }
}

type Parsed = Result<Expression, Refusal>;

struct Parser<'a> {
    has_debug_info: bool,
    names: Vec<(&'a str, Meaning<'a>)>,
    rest: &'a str,
    depth: usize,
}

impl<'a> Parser<'a> {
    fn next_word(&self) -> &'a str {
        let ends_word = |character: char| !pl0_compiler::outline::continues_name(character);
        self.rest.trim_start().split(ends_word).next().unwrap_or_default()
    }

    fn word(&mut self) -> Result<&'a str, Refusal> {
        let word = self.next_word();
        self.rest = &self.rest.trim_start()[word.len()..];
        if word.is_empty() { Err(confusion()) } else { Ok(word) }
    }

    /// Accepts a sign, or a whole word in any letter case.
    fn eat(&mut self, token: &str) -> bool {
        let is_there = match self.next_word() {
            "" => self.rest.trim_start().starts_with(token),
            word => word.eq_ignore_ascii_case(token),
        };
        if is_there {
            self.rest = &self.rest.trim_start()[token.len()..];
        }
        is_there
    }

    fn nested(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Parsed,
    ) -> Result<Box<Expression>, Refusal> {
        self.depth += 1;
        let inner = if self.depth > DEEPEST { Err(too_long()) } else { rule(self) }?;
        self.depth -= 1;
        Ok(Box::new(inner))
    }

    /// expression closer
    fn enclosed(&mut self, closer: &str) -> Result<Box<Expression>, Refusal> {
        let inner = self.nested(|parser| parser.binary(0))?;
        if self.eat(closer) { Ok(inner) } else { Err(confusion()) }
    }

    /// Operands joined by the operators of this level.
    fn binary(&mut self, level: usize) -> Parsed {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        if level == RELATIONS && self.look_up(self.next_word()).is_none() {
            if self.eat("not") {
                return self.nested(|parser| parser.binary(level)).map(Expression::Not);
            } else if self.eat("odd") {
                return self.nested(|parser| parser.binary(level + 1)).map(Expression::Odd);
            }
        }
        let mut left = self.binary(level + 1)?;
        while let Some(&(_, operator)) = operators.iter().find(|(spelling, _)| self.eat(spelling)) {
            left = Expression::Binary(operator, left.into(), self.binary(level + 1)?.into());
        }
        Ok(left)
    }

    fn unary(&mut self) -> Parsed {
        let Some(sign) = ["+", "-", "!", "*", "@", "&"].into_iter().find(|sign| self.eat(sign))
        else {
            return self.primary().and_then(|base| self.selectors(base));
        };
        let operand = self.nested(Self::unary)?;
        Ok(match sign {
            "+" => *operand,
            "-" => Expression::Binary(Operator::Subtract, Expression::Number(0).into(), operand),
            "!" => Expression::Not(operand),
            "*" => Expression::Target(operand),
            _ => Expression::AddressOf(operand),
        })
    }

    fn primary(&mut self) -> Parsed {
        let is_in_main = self.rest.trim_start().starts_with("main[")
            && self.look_up("main").is_none()
            && self.eat("main");
        if self.eat("[") {
            return Ok(Expression::Word { displacement: self.enclosed("]")?, is_in_main });
        } else if self.eat("(") {
            return self.enclosed(")").map(|inner| *inner);
        }
        if let Some(character) = self.character() {
            return Ok(Expression::Number(character.into()));
        }
        let word = self.word()?;
        if word.starts_with(|first: char| first.is_ascii_digit()) {
            let number =
                word.strip_prefix("0x").map_or(word.parse(), |hex| u64::from_str_radix(hex, 16));
            return number.map(|number| Expression::Number(number as i64)).map_err(|_| confusion());
        }
        self.look_up(word)
            .or_else(|| self.member_of(word))
            .map_or_else(|| self.undeclared(word), Ok)
    }

    /// Accepts the rest of `Module.name`.
    fn member_of(&mut self, module: &str) -> Option<Expression> {
        let member = self.eat(".").then(|| self.word())?.ok()?;
        self.look_up(&format!("{module}.{member}"))
    }

    /// Accepts `'a'`, if such a literal is next.
    fn character(&mut self) -> Option<u8> {
        let text = self.rest.trim_start();
        let (byte, length) = match *text.as_bytes() {
            [b'\'', b'\'' | b'\\', b'\'', b'\'', ..] => (b'\'', 4),
            [b'\'', b'\\', letter, b'\'', ..] => {
                (b"\n\t\r\0\\"[br"ntr0\".iter().position(|&own| own == letter)?], 4)
            }
            [b'\'', byte, b'\'', ..] => (byte, 3),
            _ => return None,
        };
        self.rest = &text[length..];
        Some(byte)
    }

    /// What follows a `[`.
    fn indexes(&mut self, mut base: Expression) -> Parsed {
        loop {
            base = Expression::Element(base.into(), self.nested(|parser| parser.binary(0))?);
            if !self.eat(",") {
                return if self.eat("]") { Ok(base) } else { Err(confusion()) };
            }
        }
    }

    fn selectors(&mut self, mut base: Expression) -> Parsed {
        loop {
            base = if self.eat("^") {
                Expression::Target(base.into())
            } else if self.eat("[") {
                self.indexes(base)?
            } else if self.eat(".") || self.eat("->") {
                Expression::Field(base.into(), self.word()?.to_owned())
            } else {
                return Ok(base);
            };
        }
    }

    fn undeclared(&self, name: &str) -> Parsed {
        match name.to_lowercase().as_str() {
            "nil" | "null" => Ok(Expression::Nil),
            "true" => Ok(Expression::Number(1)),
            "false" => Ok(Expression::Number(0)),
            _ if !self.has_debug_info => Err(Refusal::new(
                "The file has no names: compile it with `-g`, or give a displacement, as in [0].",
            )),
            _ => {
                let meant = closest(name, self.names.iter().map(|&(own, _)| own));
                Err(Refusal(format!("There is no variable `{name}` here.")).suggesting(meant))
            }
        }
    }

    fn look_up(&self, name: &str) -> Option<Expression> {
        let variable = |procedure, index| Expression::Variable { procedure, index };
        Some(match *pick(&self.names, name)? {
            Meaning::Constant(value) => Expression::Number(value),
            Meaning::Variable { procedure, index } => variable(procedure, index),
            Meaning::OwnField { procedure, this, field } => {
                Expression::OwnField(variable(procedure, this).into(), field.to_owned())
            }
        })
    }
}

fn confusion() -> Refusal {
    Refusal::new("That is no expression. Write one as in the program, such as a[i + 1].next^.")
}

fn too_long() -> Refusal {
    Refusal::new("That expression is too long, or nested too deep.")
}
