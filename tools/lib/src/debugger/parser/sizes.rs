//! The type in `sizeof(type)`. It is read as the expression that gives its size in words.

use super::{Parsed, Parser};
use crate::Refusal;
use crate::debugger::expression::{Expression, Operator};
use crate::debugger::scope::{Meaning, pick};

const SCALARS: [&str; 5] = ["integer", "int", "char", "boolean", "bool"];

impl Parser<'_> {
    /// type = simple { "*" | "[" expression "]" } .
    pub(super) fn size_of_type(&mut self) -> Parsed {
        let mut size = self.size_of_simple()?;
        loop {
            if self.text.eat("*") {
                size = Expression::integer(1);
            } else if self.text.eat("[") {
                size = Expression::binary(Operator::Multiply, size, self.enclosed("]")?);
            } else {
                return Ok(size);
            }
        }
    }

    /// simple = "^" type | [ "struct" | module "." ] name | [ "packed" ] "array" "[" ranges .
    fn size_of_simple(&mut self) -> Parsed {
        if self.text.eat("^") {
            self.nested(Self::size_of_type)?;
            return Ok(Expression::integer(1));
        }
        let mut name = self.word()?.to_owned();
        if name == "struct" && self.is_minijava() && !self.text.at("{") {
            name = format!("struct {}", self.word()?);
        } else if self.text.eat(".") {
            name = format!("{name}.{}", self.word()?);
        }
        if let Some(&Meaning::Type { words }) = pick(&self.scope.types, &name)
            && !(self.is_minijava() && name == "int")
        {
            return Ok(Expression::integer(words as i64));
        }
        match name.to_lowercase().as_str() {
            scalar if SCALARS.contains(&scalar) => Ok(Expression::integer(1)),
            "packed" => self.nested(Self::size_of_simple),
            "array" if self.text.eat("[") => self.nested(Self::size_of_ranges),
            "record" | "struct" => {
                Err(Refusal::new("The debugger knows a record's type only by its name."))
            }
            _ => Err(Refusal(format!("There is no type `{name}` here."))),
        }
    }

    /// ranges = expression [ ".." expression ] ( "," ranges | "]" "of" type ) .
    fn size_of_ranges(&mut self) -> Parsed {
        let mut count = self.expression()?;
        if self.text.eat("..") {
            let distance = Expression::binary(Operator::Subtract, self.expression()?, count);
            count = Expression::binary(Operator::Add, distance, Expression::integer(1));
        }
        let element = if self.text.eat(",") {
            self.nested(Self::size_of_ranges)?
        } else {
            self.expect("]")?;
            self.expect("of")?;
            self.size_of_type()?
        };
        Ok(Expression::binary(Operator::Multiply, count, element))
    }
}
