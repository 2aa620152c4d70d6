//! Wirth's procedure `interpret`, with his registers: p is the program counter, b is the base of
//! the current frame, and t is the top of the stack. The stack s counts from 1.

use std::rc::Rc;

use pl0_vm::Streams;

use super::instructions::{LINKS, Op, Operation};
use crate::shared::listing::Line;
use crate::shared::machines::Variant;
use crate::shared::picture::{Area, Cell, Names, Picture, Role, shown};
use crate::shared::processor::*;
use crate::shared::wording::{joined, top_of};

const MAIN: usize = 1;
const FIRST_VARIABLE: usize = LINKS as usize;

pub(crate) struct PCode {
    /// An `opr` comes with its operation.
    code: Rc<[(Instruction<Op>, Operation)]>,
    /// It always has room for the links of a call above t.
    s: Vec<i32>,
    b: usize,
    t: usize,
    /// t after the main program's latest `int`.
    main_top: usize,
    variant: Variant,
    /// The number of the first instruction. Return addresses count as the listing does.
    first: usize,
    is_mid_line: bool,
    limit: usize,
    stored: Option<i32>,
}

impl PCode {
    pub(crate) fn new(lines: &[Line], variant: Variant, first: i32, limit: usize) -> Self {
        let with_operation = |&instruction: &Instruction<Op>| match instruction.op {
            Op::Opr => (
                instruction,
                Operation::numbered(instruction.b, variant).unwrap_or(Operation::Return),
            ),
            _ => (instruction, Operation::Return),
        };
        Self {
            code: decode(lines).iter().map(with_operation).collect(),
            s: vec![0; MAIN + FIRST_VARIABLE],
            b: MAIN,
            t: 0,
            main_top: 0,
            variant,
            first: first as usize,
            is_mid_line: false,
            limit,
            stored: None,
        }
    }

    #[inline(always)]
    fn execute(
        &mut self,
        instruction: (Instruction<Op>, Operation),
        p: &mut usize,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        let (Instruction { op, a: l, b: a }, operation) = instruction;
        match op {
            Op::Lit => self.push(a)?,
            Op::Opr | Op::Ret => self.operate(operation, p, streams)?,
            Op::Lod => self.push(self.s[self.address(l, a)?])?,
            Op::Sto => {
                let value = self.pop()?;
                self.store(l, a, value)?;
                if self.variant == Variant::Wirth76 {
                    streams.print_number(value, true)?;
                }
            }
            Op::Cal => {
                let links = [self.base(l)? as i32, self.b as i32, (*p + self.first) as i32];
                if self.t < self.b {
                    return Err(fault(
                        "a call before `int` would overwrite the links of this frame",
                    ));
                }
                self.b = self.t + 1;
                self.s[self.b..][..FIRST_VARIABLE].copy_from_slice(&links);
                *p = a as usize;
            }
            Op::Int => self.int(a)?,
            Op::Jmp => *p = a as usize,
            Op::Jpc => {
                if self.pop()? == 0 {
                    *p = a as usize;
                }
            }
            Op::Red => self.store(l, a, streams.read_number()?)?,
            Op::Wrt => streams.print_number(self.pop()?, true)?,
            Op::Rea => self.push(streams.read_byte()?)?,
            Op::Wri => streams.print_byte(self.pop()? as u8)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn operate(
        &mut self,
        operation: Operation,
        p: &mut usize,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        match operation {
            Operation::Return => *p = self.leave_frame()?,
            Operation::Negate => self.top().map(|x| *x = x.wrapping_neg())?,
            Operation::Odd => self.top().map(|x| *x &= 1)?,
            Operation::Add => self.binary(|x, y| Ok(x.wrapping_add(y)))?,
            Operation::Subtract => self.binary(|x, y| Ok(x.wrapping_sub(y)))?,
            Operation::Multiply => self.binary(|x, y| Ok(x.wrapping_mul(y)))?,
            Operation::Divide => self.binary(divide)?,
            Operation::Remainder => self.binary(remainder)?,
            Operation::Equal => self.binary(|x, y| Ok((x == y).into()))?,
            Operation::NotEqual => self.binary(|x, y| Ok((x != y).into()))?,
            Operation::Less => self.binary(|x, y| Ok((x < y).into()))?,
            Operation::GreaterEqual => self.binary(|x, y| Ok((x >= y).into()))?,
            Operation::Greater => self.binary(|x, y| Ok((x > y).into()))?,
            Operation::LessEqual => self.binary(|x, y| Ok((x <= y).into()))?,
            Operation::Read => self.push(streams.read_number()?)?,
            Operation::WriteLine => streams.print_number(self.pop()?, true)?,
            Operation::Write => {
                if self.is_mid_line {
                    streams.print_byte(b' ')?;
                }
                self.is_mid_line = true;
                streams.print_number(self.pop()?, false)?;
            }
            Operation::EndLine => {
                self.is_mid_line = false;
                streams.print_byte(b'\n')?;
            }
        }
        Ok(())
    }

    /// Follows `l` static links. That of the main program is 0, and leads nowhere.
    #[inline(always)]
    fn base(&self, l: i32) -> Result<usize, Stop> {
        let mut base = self.b;
        for _ in 0..l {
            let outer = self.s[base] as usize;
            if outer >= base {
                return Err(no_frame(l));
            }
            base = outer;
        }
        Ok(base)
    }

    /// Where the variable with the offset `a` lies, in the frame `l` levels out.
    #[inline(always)]
    fn address(&self, l: i32, a: i32) -> Result<usize, Stop> {
        let base = self.base(l)?;
        let address = base.wrapping_add_signed(a as isize);
        if base == 0 {
            return Err(no_frame(l));
        } else if !(1..=self.t).contains(&address) {
            return Err(fault(format!(
                "the offset {a} is outside the stack: has `int` made room for it?"
            )));
        }
        Ok(address)
    }

    #[inline(always)]
    fn store(&mut self, l: i32, a: i32, value: i32) -> Result<(), Stop> {
        let address = self.address(l, a)?;
        self.s[address] = value;
        self.stored = Some((address - MAIN) as i32);
        Ok(())
    }

    /// Unlike Wirth's, a frame's first `int` clears the variables, because ours start at 0.
    #[inline(always)]
    fn int(&mut self, cells: i32) -> Result<(), Stop> {
        let is_first = self.t < self.b;
        self.set_top(self.t.checked_add_signed(cells as isize).ok_or_else(underflow)?)?;
        if is_first && let Some(variables) = self.s.get_mut(self.b + FIRST_VARIABLE..=self.t) {
            variables.fill(0);
        }
        if self.b == MAIN {
            self.main_top = self.t;
        }
        Ok(())
    }

    /// Returns the index of the instruction after the call.
    #[inline(always)]
    fn leave_frame(&mut self) -> Result<usize, Stop> {
        if self.b == MAIN {
            return Err(halt());
        }
        let (caller, p) =
            (self.s[self.b + 1] as usize, (self.s[self.b + 2] as usize).wrapping_sub(self.first));
        if !(MAIN..self.b).contains(&caller) || p > self.code.len() {
            return Err(fault(
                "this frame's links have been overwritten: variables start at the offset 3",
            ));
        }
        self.t = self.b - 1;
        self.b = caller;
        Ok(p)
    }

    #[inline(always)]
    fn set_top(&mut self, t: usize) -> Result<(), Stop> {
        if t + FIRST_VARIABLE >= self.s.len() {
            grow(&mut self.s, t + FIRST_VARIABLE + 1, 0, self.limit)?;
        }
        self.t = t;
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, value: i32) -> Result<(), Stop> {
        self.set_top(self.t + 1)?;
        self.s[self.t] = value;
        Ok(())
    }

    #[inline(always)]
    fn top(&mut self) -> Result<&mut i32, Stop> {
        if self.t < self.b { Err(underflow()) } else { Ok(&mut self.s[self.t]) }
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<i32, Stop> {
        let value = *self.top()?;
        self.t -= 1;
        Ok(value)
    }

    #[inline(always)]
    fn binary(&mut self, operation: impl Fn(i32, i32) -> Result<i32, Stop>) -> Result<(), Stop> {
        let y = self.pop()?;
        let x = self.top()?;
        *x = operation(*x, y)?;
        Ok(())
    }

    /// The base and the program counter of each frame, from the innermost out.
    fn frames(&self, p: usize) -> Vec<(usize, usize)> {
        let caller = |&(b, _): &(usize, usize)| {
            let (outer, p) = (self.s[b + 1] as usize, self.s[b + 2] as usize);
            (MAIN..b).contains(&outer).then_some((outer, p.wrapping_sub(self.first)))
        };
        std::iter::successors(Some((self.b, p)), caller).collect()
    }
}

#[cold]
fn no_frame(l: i32) -> Stop {
    fault(format!("there is no frame at the level difference {l}: the static links end before it"))
}

/// An address outside this file is an offset in the main program's frame.
impl Processor for PCode {
    fn run(
        &mut self,
        pc: &mut usize,
        steps: &mut u64,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        main_cycle(&self.code.clone(), pc, steps, |instruction, p| {
            self.execute(instruction, p, streams)
        })
    }

    fn notation(&self, pc: i64) -> String {
        format!("p={pc} b={} t={} s=[{}]", self.b, self.t, top_of(&self.s[MAIN..][..self.t]))
    }

    fn state(&self) -> String {
        let variables = self.s.get(MAIN + FIRST_VARIABLE..=self.main_top).unwrap_or(&[]);
        format!("variables = {}", joined(variables, " "))
    }

    fn picture(&self, pc: usize, names: &dyn Names) -> Picture {
        let frames = self.frames(pc);
        let cell = |index: usize| {
            let (address, value) = (index as i32, self.s[index]);
            let Some(&(b, p)) = frames.get(frames.partition_point(|&(b, _)| b > index)) else {
                return Cell::new(address, value, Role::Operand);
            };
            match index - b {
                0 => {
                    let frame = Some(names.procedure(p).unwrap_or_default());
                    Cell { frame, ..Cell::link(address, value, "static link", value != 0) }
                }
                1 => Cell::link(address, value, "dynamic link", value != 0),
                2 => Cell::link(address, value, "return address", false),
                offset => {
                    let role = if index <= self.main_top { Role::Variable } else { Role::Operand };
                    Cell::named(address, value, names.cell(Some(p), offset as i32), role)
                }
            }
        };
        // Between `cal` and `int`, the new links lie above t.
        let end =
            if self.b == MAIN { self.t + 1 } else { (self.t + 1).max(self.b + FIRST_VARIABLE) };
        Picture {
            registers: vec![("p", pc as i64), ("b", self.b as i64), ("t", self.t as i64)],
            areas: vec![Area { title: "Stack", cells: shown(MAIN..end).map(cell).collect() }],
        }
    }

    fn take_store(&mut self) -> Option<i32> {
        self.stored.take()
    }

    fn cell(&self, address: i32) -> Option<i32> {
        self.s[MAIN..].get(address as usize).copied()
    }

    fn set_cell(&mut self, address: i32, value: i32) {
        if let Some(cell) = self.s[MAIN..].get_mut(address as usize) {
            *cell = value;
        }
    }

    fn supply_frame(&mut self, end: i32) {
        _ = self.int(end);
    }

    fn height(&self) -> usize {
        self.t
    }
}
