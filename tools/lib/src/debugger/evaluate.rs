//! Works out an expression in a frame. That changes nothing in the machine.

use pl0_format::debug::Type;

use super::expression::{Expression, Function, Operator};
use super::scope::pick;
use crate::Refusal;
use crate::inspect::{Content, Inspector, Value, Word};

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

/// What a part of an expression has come to.
enum Evaluated {
    /// It is in memory, and has not been read yet.
    LValue(Value),
    Word(Word),
    Pointer(Pointer),
}

#[derive(Clone)]
struct Pointer {
    /// An expression that gives it, from which its elements get their names.
    name: String,
    target: Value,
}

impl Evaluator<'_> {
    pub(super) fn answer(&self, expression: &Expression) -> Result<Answer, Refusal> {
        if let Expression::AddressOf(lvalue) = expression {
            return Ok(Answer::Word(Word::Address(self.lvalue(lvalue)?)));
        }
        Ok(match self.operand(expression)? {
            Evaluated::LValue(value) => Answer::Value(value),
            Evaluated::Word(Word::Boolean(holds)) => Answer::Truth(holds),
            Evaluated::Word(word) => Answer::Word(word),
            Evaluated::Pointer(Pointer { target, .. }) => {
                Answer::Word(self.inspector.pointer(target.address as i64, target.type_index, None))
            }
        })
    }

    pub(super) fn number(&self, expression: &Expression) -> Result<i64, Refusal> {
        self.as_number(&self.operand(expression)?)
    }

    fn operand(&self, expression: &Expression) -> Result<Evaluated, Refusal> {
        Ok(match expression {
            Expression::Literal(Word::Integer(number)) => self.integer(*number),
            Expression::Literal(word) => Evaluated::Word(word.clone()),
            Expression::AddressOf(lvalue) => {
                let lvalue = self.lvalue(lvalue)?;
                let first = self.first_element(&lvalue);
                Evaluated::Pointer(first.unwrap_or_else(|| self.address_of(lvalue)))
            }
            Expression::Unary(function, operand) => self.unary(*function, self.number(operand)?),
            Expression::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            Expression::Conditional(condition, first, second) => match self.number(condition)? {
                0 => self.choose(second, first)?,
                _ => self.choose(first, second)?,
            },
            _ => Evaluated::LValue(self.lvalue(expression)?),
        })
    }

    fn unary(&self, function: Function, number: i64) -> Evaluated {
        match function {
            Function::Plus | Function::Ord => self.integer(number),
            Function::Minus => self.integer(number.wrapping_neg()),
            Function::Abs => self.integer(number.wrapping_abs()),
            Function::Chr => Evaluated::Word(Word::Char(number as u8)),
            Function::Not => truth(number == 0),
            Function::Odd => truth(number & 1 == 1),
        }
    }

    fn binary(
        &self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
    ) -> Result<Evaluated, Refusal> {
        use Operator::*;
        let left = self.operand(left)?;
        let mut a = self.as_number(&left)?;
        // Short-circuit evaluation, so that `p # nil and p.key > 3` can be asked.
        if (operator == And && a == 0) || (operator == Or && a != 0) {
            return Ok(truth(a != 0));
        }
        let right = self.operand(right)?;
        let mut b = self.as_number(&right)?;
        match (operator, self.as_pointer(&left), self.as_pointer(&right)) {
            (_, None, None) => {}
            (Add, Some(pointer), None) => return Ok(self.moved(&pointer, b)),
            (Add, None, Some(pointer)) => return Ok(self.moved(&pointer, a)),
            (Subtract, Some(pointer), None) => return Ok(self.moved(&pointer, b.wrapping_neg())),
            (Subtract, Some(to), Some(from)) => {
                let bytes = to.target.address.wrapping_sub(from.target.address) as i64;
                let size = self.inspector.size_of(&to.target) as i64;
                return Ok(self.integer(bytes.wrapping_div(size)));
            }
            (Add | Subtract, ..) => {
                return Err(Refusal::new("A pointer can be moved only by a number."));
            }
            // Addresses have no sign.
            _ => {
                a = self.inspector.machine.address_in(a) as i64;
                b = self.inspector.machine.address_in(b) as i64;
            }
        }
        Ok(match operator {
            And | Or => truth(b != 0),
            Equal => truth(a == b),
            NotEqual => truth(a != b),
            Less => truth(a < b),
            LessEqual => truth(a <= b),
            Greater => truth(a > b),
            GreaterEqual => truth(a >= b),
            Add => self.integer(a.wrapping_add(b)),
            Subtract => self.integer(a.wrapping_sub(b)),
            Multiply => self.integer(a.wrapping_mul(b)),
            Divide | Remainder if b == 0 => return Err(Refusal::new("That divides by zero.")),
            Divide => self.integer(a.wrapping_div(b)),
            Remainder => self.integer(a.wrapping_rem(b)),
        })
    }

    /// The value of `?:`. It is a `char` or a `boolean` only if the other arm is one too. An error
    /// in that arm does not count.
    fn choose(&self, chosen: &Expression, other: &Expression) -> Result<Evaluated, Refusal> {
        let chosen = self.operand(chosen)?;
        if let Some(pointer) = self.as_pointer(&chosen) {
            return Ok(Evaluated::Pointer(pointer));
        }
        let other = self.operand(other).and_then(|other| self.as_word(&other));
        Ok(match (self.as_word(&chosen)?, other) {
            (word @ Word::Char(_), Ok(Word::Char(_)) | Err(_))
            | (word @ Word::Boolean(_), Ok(Word::Boolean(_)) | Err(_))
            | (word @ Word::Nil, _) => Evaluated::Word(word),
            _ => self.integer(self.as_number(&chosen)?),
        })
    }

    fn integer(&self, number: i64) -> Evaluated {
        Evaluated::Word(Word::Integer(self.inspector.file.word().wrap(number)))
    }

    /// A pointer counts as its address, and a condition as 0 or 1.
    fn as_number(&self, operand: &Evaluated) -> Result<i64, Refusal> {
        Ok(match self.as_word(operand)? {
            Word::Integer(number) => number,
            Word::Char(byte) => byte.into(),
            Word::Boolean(holds) => holds.into(),
            Word::Nil => 0,
            Word::Address(target) => self.inspector.file.word().wrap(target.address as i64),
        })
    }

    fn as_word(&self, operand: &Evaluated) -> Result<Word, Refusal> {
        let value = match operand {
            Evaluated::Word(word) => return Ok(word.clone()),
            Evaluated::Pointer(pointer) => return Ok(Word::Address(pointer.target.clone())),
            Evaluated::LValue(value) => value,
        };
        match (self.inspector.content(value), self.as_pointer(operand)) {
            (Content::OutsideMemory, _) => {
                Err(Refusal(format!("{} is outside the memory.", value.name)))
            }
            (_, Some(pointer)) => Ok(Word::Address(pointer.target)),
            (content, None) => {
                content.word().ok_or_else(|| Refusal(format!("{} is not a number.", value.name)))
            }
        }
    }

    fn as_pointer(&self, operand: &Evaluated) -> Option<Pointer> {
        match operand {
            Evaluated::LValue(value) => match self.inspector.target(value) {
                Some(target) => Some(Pointer { name: value.name.clone(), target }),
                None => self.first_element(value),
            },
            Evaluated::Pointer(pointer) => Some(pointer.clone()),
            Evaluated::Word(_) => None,
        }
    }

    /// In MiniJava, an array stands for a pointer to its first element.
    fn first_element(&self, array: &Value) -> Option<Pointer> {
        if !self.inspector.uses_star() || !self.is_array(array) {
            return None;
        }
        Some(Pointer { name: array.name.clone(), target: self.inspector.element(array, 0)? })
    }

    fn is_array(&self, value: &Value) -> bool {
        matches!(self.inspector.type_at(value.type_index), Type::Array { .. })
    }

    fn address_of(&self, target: Value) -> Pointer {
        let name = format!("({})", self.inspector.spell(&Word::Address(target.clone())));
        Pointer { name, target }
    }

    fn moved(&self, pointer: &Pointer, elements: i64) -> Evaluated {
        Evaluated::Pointer(self.address_of(self.indexed(pointer, elements)))
    }

    fn indexed(&self, pointer: &Pointer, index: i64) -> Value {
        let first = Value { name: pointer.name.clone(), ..pointer.target };
        self.inspector.element_after(&first, index, index)
    }

    pub(super) fn lvalue(&self, expression: &Expression) -> Result<Value, Refusal> {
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
                let base = frame.map_or(0, |frame| frame.address);
                let word = Value::at(base, self.number(displacement)?);
                let prefix = if *is_in_main { "main" } else { "" };
                Ok(Value { name: format!("{prefix}{}", word.name), ..word })
            }
            Expression::Element(base, index) => {
                self.element(self.operand(base)?, self.operand(index)?)
            }
            Expression::Field(record, name) => self.field(self.operand(record)?, name),
            Expression::Named(lvalue, name) => {
                Ok(Value { name: pl0_format::escape(name), ..self.lvalue(lvalue)? })
            }
            Expression::Target(pointer) => self.target(&self.operand(pointer)?),
            _ => Err(Refusal::new("Name a variable or a part of one, as in a[i].next^.")),
        }
    }

    fn element(&self, mut base: Evaluated, mut index: Evaluated) -> Result<Value, Refusal> {
        // C's `i[a]`.
        if self.as_pointer(&base).is_none() && self.as_pointer(&index).is_some() {
            std::mem::swap(&mut base, &mut index);
        }
        let index = self.as_number(&index)?;
        match base {
            Evaluated::LValue(array) => {
                let element = self.inspector.element(&array, index);
                element.ok_or_else(|| Refusal(format!("{} has no element {index}.", array.name)))
            }
            Evaluated::Pointer(pointer) => Ok(self.indexed(&pointer, index)),
            Evaluated::Word(_) => Err(Refusal::new("Only an array or a pointer has elements.")),
        }
    }

    fn target(&self, operand: &Evaluated) -> Result<Value, Refusal> {
        match (self.as_pointer(operand), operand) {
            (Some(Pointer { name, target }), _) if target.address == 0 => {
                Err(Refusal(format!("{name} points at nothing.")))
            }
            (Some(pointer), _) => Ok(pointer.target),
            (None, Evaluated::LValue(value)) => {
                Err(Refusal(format!("{} is not a pointer.", value.name)))
            }
            (None, _) => Err(Refusal::new("That points at nothing.")),
        }
    }

    /// As in the source, a field can be selected through a pointer.
    fn field(&self, base: Evaluated, name: &str) -> Result<Value, Refusal> {
        let record = match base {
            Evaluated::LValue(value) if self.inspector.target(&value).is_none() => value,
            pointer => self.target(&pointer)?,
        };
        let field = pick(&self.inspector.fields(&record), name).cloned();
        field.ok_or_else(|| Refusal(format!("{} has no field `{name}`.", record.name)))
    }
}

fn truth(holds: bool) -> Evaluated {
    Evaluated::Word(Word::Boolean(holds))
}
