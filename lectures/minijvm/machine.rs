//! The MiniJVM itself.

use std::fmt;
use std::rc::Rc;

use pl0_vm::Streams;

use super::instructions::Op;
use crate::shared::listing::Line;
use crate::shared::machines::Variant;
use crate::shared::picture::{Area, Cell, Names, Picture, Role, shown};
use crate::shared::processor::*;
use crate::shared::wording::{count, joined, top_of};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Value {
    Number(i32),
    Truth(bool),
}

use Value::{Number, Truth};

pub(crate) struct MiniJvm {
    code: Rc<[Instruction<Op>]>,
    stack: Vec<Value>,
    /// How many cells at the bottom of the stack are variables.
    variables: usize,
    /// The variant `pingu` computes y op x.
    is_reversed: bool,
    limit: usize,
    stored: Option<i32>,
}

impl MiniJvm {
    pub(crate) fn new(lines: &[Line], variant: Variant, limit: usize) -> Self {
        let is_reversed = variant == Variant::Pingu;
        Self {
            code: decode(lines),
            stack: Vec::new(),
            variables: 0,
            is_reversed,
            limit,
            stored: None,
        }
    }

    #[inline(always)]
    fn execute(
        &mut self,
        instruction: Instruction<Op>,
        pc: &mut usize,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        let Instruction { op, a, .. } = instruction;
        match op {
            Op::Alloc => {
                let height = self.stack.len() + a as usize;
                grow(&mut self.stack, height, Number(0), self.limit)?;
                self.variables = height;
            }
            Op::Const => self.push(Number(a))?,
            Op::True => self.push(Truth(true))?,
            Op::False => self.push(Truth(false))?,
            Op::Load => {
                let value = *self.variable(a)?;
                self.push(value)?;
            }
            Op::Store => {
                *self.variable(a)? = self.pop()?;
                self.stored = Some(a);
            }
            Op::Add => self.numbers(|x, y| Ok(Number(x.wrapping_add(y))))?,
            Op::Sub => self.numbers(|x, y| Ok(Number(x.wrapping_sub(y))))?,
            Op::Mul => self.numbers(|x, y| Ok(Number(x.wrapping_mul(y))))?,
            Op::Div => self.numbers(|x, y| divide(x, y).map(Number))?,
            Op::Mod => self.numbers(|x, y| remainder(x, y).map(Number))?,
            Op::Less => self.numbers(|x, y| Ok(Truth(x < y)))?,
            Op::Leq => self.numbers(|x, y| Ok(Truth(x <= y)))?,
            Op::Neg => {
                let x = self.pop()?.number()?;
                self.push(Number(x.wrapping_neg()))?;
            }
            Op::Eq | Op::Neq => {
                let are_equal = match (self.pop()?, self.pop()?) {
                    (Truth(y), Truth(x)) => x == y,
                    (y, x) => x.number()? == y.number()?,
                };
                self.push(Truth(are_equal == (op == Op::Eq)))?;
            }
            Op::And | Op::Or => {
                let (y, x) = (self.pop()?.truth()?, self.pop()?.truth()?);
                self.push(Truth(if op == Op::And { x && y } else { x || y }))?;
            }
            Op::Not => {
                let x = self.pop()?.truth()?;
                self.push(Truth(!x))?;
            }
            Op::Jump => *pc = a as usize,
            Op::FJump => {
                if !self.pop()?.truth()? {
                    *pc = a as usize;
                }
            }
            Op::Read => self.push(Number(streams.read_number()?))?,
            Op::Write => streams.print_number(self.pop()?.number()?, true)?,
            Op::Halt => return Err(halt()),
            Op::Dup => {
                let x = self.pop()?;
                self.push(x)?;
                self.push(x)?;
            }
            Op::Swap => {
                let (y, x) = (self.pop()?, self.pop()?);
                self.push(y)?;
                self.push(x)?;
            }
            Op::Pop => _ = self.pop()?,
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, value: Value) -> Result<(), Stop> {
        if self.stack.len() >= self.limit {
            return Err(memory_is_full(self.limit));
        }
        self.stack.push(value);
        Ok(())
    }

    /// The variables are no operands, so they cannot be popped.
    #[inline(always)]
    fn pop(&mut self) -> Result<Value, Stop> {
        if self.stack.len() <= self.variables {
            return Err(underflow());
        }
        self.stack.pop().ok_or_else(underflow)
    }

    /// Replaces the top two numbers by the result of an operation.
    #[inline(always)]
    fn numbers(&mut self, operation: impl Fn(i32, i32) -> Result<Value, Stop>) -> Result<(), Stop> {
        let (y, x) = (self.pop()?.number()?, self.pop()?.number()?);
        let result = if self.is_reversed { operation(y, x)? } else { operation(x, y)? };
        self.stack.push(result);
        Ok(())
    }

    #[inline(always)]
    fn variable(&mut self, number: i32) -> Result<&mut Value, Stop> {
        let allocated = self.variables;
        self.stack[..allocated].get_mut(number as usize).ok_or_else(|| {
            let allocated = count(allocated, "variable");
            fault(format!("there is no variable {number}: `ALLOC` has made room for {allocated}, counted from 0"))
        })
    }
}

impl Value {
    #[inline(always)]
    fn number(self) -> Result<i32, Stop> {
        match self {
            Number(number) => Ok(number),
            Truth(_) => Err(self.wrong_type()),
        }
    }

    #[inline(always)]
    fn truth(self) -> Result<bool, Stop> {
        match self {
            Truth(truth) => Ok(truth),
            Number(_) => Err(self.wrong_type()),
        }
    }

    #[cold]
    fn wrong_type(self) -> Stop {
        fault(match self {
            Truth(_) => format!(
                "wrong type: this instruction needs a number, but gets the truth value {self}"
            ),
            Number(_) => format!(
                "wrong type: this instruction needs a truth value, but gets the number {self}"
            ),
        })
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Number(number) => number.fmt(out),
            Truth(truth) => out.write_str(if *truth { "tt" } else { "ff" }),
        }
    }
}

impl Processor for MiniJvm {
    fn run(
        &mut self,
        pc: &mut usize,
        steps: &mut u64,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        main_cycle(&self.code.clone(), pc, steps, |instruction, pc| {
            self.execute(instruction, pc, streams)
        })
    }

    fn notation(&self, pc: i64) -> String {
        let (variables, operands) = self.stack.split_at(self.variables);
        let stack = format!("{} | {}", top_of(variables), top_of(operands));
        format!("PC={pc} S=[{}]", stack.trim())
    }

    fn state(&self) -> String {
        format!("stack = {}", joined(&self.stack, " "))
    }

    fn picture(&self, pc: usize, names: &dyn Names) -> Picture {
        let cell = |address: usize| {
            let role = if address < self.variables { Role::Variable } else { Role::Operand };
            let name = names.cell(None, address as i32).map(|(name, _)| name).unwrap_or_default();
            Cell { name, ..Cell::new(address as i32, self.stack[address], role) }
        };
        Picture {
            registers: vec![("PC", pc as i64), ("SP", self.stack.len() as i64 - 1)],
            areas: vec![Area {
                title: "Stack",
                cells: shown(0..self.stack.len()).map(cell).collect(),
            }],
        }
    }

    fn take_store(&mut self) -> Option<i32> {
        self.stored.take()
    }

    fn cell(&self, address: i32) -> Option<i32> {
        self.stack[..self.variables].get(address as usize)?.number().ok()
    }

    fn set_cell(&mut self, address: i32, value: i32) {
        if let Ok(variable) = self.variable(address) {
            *variable = Number(value);
        }
    }

    fn supply_frame(&mut self, end: i32) {
        _ = grow(&mut self.stack, end as usize, Number(0), self.limit);
        self.variables = self.stack.len();
    }

    fn height(&self) -> usize {
        self.stack.len()
    }
}
