//! Works out an expression in a frame. That changes nothing in the machine.

use pl0_format::debug::Type;

use super::expression::{Expression, Operator};
use super::scope::pick;
use crate::Refusal;
use crate::inspect::{Frame, Inspector, Value, Word};

/// What an expression has come to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// It names something in memory.
    Value(Value),
    /// It computes a number or an address.
    Word(Word),
    /// It is a condition.
    Truth(bool),
}

pub(super) struct Evaluator<'m> {
    pub(super) inspector: Inspector<'m>,
    /// The depth of the call whose names are meant.
    pub(super) depth: usize,
}

impl Evaluator<'_> {
    pub(super) fn answer(&self, expression: &Expression) -> Result<Answer, Refusal> {
        Ok(match expression {
            Expression::Number(number) => Answer::Word(Word::Integer(self.wrap(*number))),
            Expression::Nil => Answer::Word(Word::Nil),
            Expression::AddressOf(place) => Answer::Word(Word::Address(self.place(place)?)),
            Expression::Not(operand) => Answer::Truth(self.number(operand)? == 0),
            Expression::Odd(operand) => Answer::Truth(self.number(operand)? & 1 == 1),
            Expression::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            _ => Answer::Value(self.place(expression)?),
        })
    }

    /// A pointer counts as its address, and a condition as 0 or 1.
    pub(super) fn number(&self, expression: &Expression) -> Result<i64, Refusal> {
        match self.answer(expression)? {
            Answer::Truth(holds) | Answer::Word(Word::Boolean(holds)) => Ok(holds.into()),
            Answer::Word(Word::Char(byte)) => Ok(byte.into()),
            Answer::Word(Word::Integer(number)) => Ok(number),
            Answer::Word(Word::Nil) => Ok(0),
            Answer::Word(Word::Address(value)) => Ok(self.wrap(value.address as i64)),
            Answer::Value(value) => match self.inspector.type_at(value.type_index) {
                Type::Array { .. } | Type::Record(_) => {
                    Err(Refusal(format!("{} is not a number.", value.name)))
                }
                _ => self
                    .inspector
                    .machine
                    .word_at(value.address)
                    .ok_or_else(|| Refusal(format!("{} is outside the memory.", value.name))),
            },
        }
    }

    fn wrap(&self, number: i64) -> i64 {
        self.inspector.file.word().wrap(number)
    }

    fn binary(
        &self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
    ) -> Result<Answer, Refusal> {
        use Operator::*;
        let a = self.number(left)?;
        // So that `p # nil and p.key > 3` can be asked.
        if (operator, a != 0) == (And, false) || (operator, a != 0) == (Or, true) {
            return Ok(Answer::Truth(a != 0));
        }
        let b = self.number(right)?;
        let integer = |number| Answer::Word(Word::Integer(self.wrap(number)));
        Ok(match operator {
            And | Or => Answer::Truth(b != 0),
            Equal => Answer::Truth(a == b),
            NotEqual => Answer::Truth(a != b),
            Less => Answer::Truth(a < b),
            LessEqual => Answer::Truth(a <= b),
            Greater => Answer::Truth(a > b),
            GreaterEqual => Answer::Truth(a >= b),
            Add | Subtract if self.is_pointer(left) || self.is_pointer(right) => {
                return Err(Refusal::new("There is no arithmetic on pointers here: write p[i]."));
            }
            Add => integer(a.wrapping_add(b)),
            Subtract => integer(a.wrapping_sub(b)),
            Multiply => integer(a.wrapping_mul(b)),
            Divide | Remainder if b == 0 => return Err(Refusal::new("That divides by zero.")),
            Divide => integer(a.wrapping_div(b)),
            Remainder => integer(a.wrapping_rem(b)),
        })
    }

    fn is_pointer(&self, expression: &Expression) -> bool {
        matches!(expression, Expression::AddressOf(_))
            || self.place(expression).is_ok_and(|value| self.inspector.target(&value).is_some())
    }

    pub(super) fn place(&self, expression: &Expression) -> Result<Value, Refusal> {
        let inspector = &self.inspector;
        match expression {
            &Expression::Variable { procedure, index } => {
                let variable = inspector.declarations(procedure).map(|own| &own.variables[index]);
                let found = variable.zip(inspector.latest_call_of(procedure, self.depth));
                let value =
                    found.map(|(variable, frame)| inspector.value_of(variable, frame.address));
                value.ok_or_else(|| {
                    Refusal(format!("{} is not running.", inspector.file.procedure_name(procedure)))
                })
            }
            Expression::Word { displacement, is_in_main } => {
                let frame = inspector.frame(if *is_in_main { 0 } else { self.depth });
                let word = Value::at(
                    frame.map_or(0, |frame: Frame| frame.address),
                    self.number(displacement)?,
                );
                Ok(Value {
                    name: format!("{}{}", if *is_in_main { "main" } else { "" }, word.name),
                    ..word
                })
            }
            Expression::Element(array, index) => {
                let (array, index) = (self.place(array)?, self.number(index)?);
                let element = inspector.element(&array, index);
                element.ok_or_else(|| Refusal(format!("{} has no element {index}.", array.name)))
            }
            Expression::Field(record, name) => self.field(self.place(record)?, name),
            Expression::OwnField(this, name) => {
                Ok(Value { name: pl0_format::escape(name), ..self.field(self.place(this)?, name)? })
            }
            Expression::Target(pointer) => self.target(&self.place(pointer)?),
            _ => Err(Refusal::new("Name a variable or a part of one, as in a[i].next^.")),
        }
    }

    fn target(&self, pointer: &Value) -> Result<Value, Refusal> {
        match self.inspector.target(pointer) {
            None => Err(Refusal(format!("{} is not a pointer.", pointer.name))),
            Some(target) if target.address == 0 => {
                Err(Refusal(format!("{} points at nothing.", pointer.name)))
            }
            Some(target) => Ok(target),
        }
    }

    /// As in the source, a field can be selected through a pointer.
    fn field(&self, base: Value, name: &str) -> Result<Value, Refusal> {
        let record =
            if self.inspector.target(&base).is_some() { self.target(&base)? } else { base };
        let field = pick(&self.inspector.fields(&record), name).cloned();
        field.ok_or_else(|| Refusal(format!("{} has no field `{name}`.", record.name)))
    }
}
