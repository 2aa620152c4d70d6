//! The machine Z itself.

use std::rc::Rc;

use pl0_vm::Streams;

use super::instructions::Op;
use crate::shared::listing::Line;
use crate::shared::picture::{Area, Cell, Names, Picture, Role, shown};
use crate::shared::processor::*;
use crate::shared::wording::joined;

pub(crate) struct Z {
    code: Rc<[Instruction<Op>]>,
    /// The data stack, with its top last.
    d: Vec<i32>,
    /// The main memory, as far as it has been used. The cells beyond hold 0.
    h: Vec<i32>,
    /// Where the heap starts.
    first_free: i32,
    limit: usize,
    stored: Option<i32>,
}

impl Z {
    pub(crate) fn new(lines: &[Line], first_free: i32, limit: usize) -> Result<Self, Stop> {
        let mut z = Self {
            code: decode(lines),
            d: Vec::new(),
            h: Vec::new(),
            first_free,
            limit,
            stored: None,
        };
        z.store(0, first_free)?;
        z.stored = None;
        Ok(z)
    }

    #[inline(always)]
    fn execute(
        &mut self,
        instruction: Instruction<Op>,
        m: &mut usize,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        let Instruction { op, a, .. } = instruction;
        match op {
            Op::Lit => self.push(a)?,
            Op::Lod => self.push(self.load(a)?)?,
            Op::Sto => {
                let z = self.pop()?;
                self.store(a, z)?;
            }
            Op::Lodi => {
                let address = self.pop()?;
                self.push(self.load(address)?)?;
            }
            Op::Stoi => {
                let (z, address) = (self.pop()?, self.pop()?);
                self.store(address, z)?;
                if z as usize == self.h.len() {
                    self.show_new_cell(*m)?;
                }
            }
            Op::Ac => {
                let i = *self.d.last().ok_or_else(underflow)?;
                if !(0..a).contains(&i) {
                    return Err(exception(format!(
                        "the index {i} is outside the bounds 0..{}",
                        a - 1
                    )));
                }
            }
            Op::Add => self.binary(|x, y| Ok(x.wrapping_add(y)))?,
            Op::Sub => self.binary(|x, y| Ok(x.wrapping_sub(y)))?,
            Op::Mult => self.binary(|x, y| Ok(x.wrapping_mul(y)))?,
            Op::Div => self.binary(divide)?,
            Op::Mod => self.binary(remainder)?,
            Op::Eq => self.binary(|x, y| Ok((x == y).into()))?,
            Op::Ne => self.binary(|x, y| Ok((x != y).into()))?,
            Op::Lt => self.binary(|x, y| Ok((x < y).into()))?,
            Op::Le => self.binary(|x, y| Ok((x <= y).into()))?,
            Op::Gt => self.binary(|x, y| Ok((x > y).into()))?,
            Op::Ge => self.binary(|x, y| Ok((x >= y).into()))?,
            Op::And => self.binary(|x, y| Ok((x != 0 && y != 0).into()))?,
            Op::Or => self.binary(|x, y| Ok((x != 0 || y != 0).into()))?,
            Op::Neg => {
                let x = self.pop()?;
                self.push(x.wrapping_neg())?;
            }
            Op::Not => {
                let x = self.pop()?;
                self.push((x == 0).into())?;
            }
            Op::Jmp => *m = a as usize,
            Op::Jmc => {
                if self.pop()? == 0 {
                    *m = a as usize;
                }
            }
            Op::Read => self.push(streams.read_number()?)?,
            Op::Write => streams.print_number(self.pop()?, true)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, value: i32) -> Result<(), Stop> {
        if self.d.len() >= self.limit {
            return Err(memory_is_full(self.limit));
        }
        self.d.push(value);
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self) -> Result<i32, Stop> {
        self.d.pop().ok_or_else(underflow)
    }

    #[inline(always)]
    fn binary(&mut self, operation: impl Fn(i32, i32) -> Result<i32, Stop>) -> Result<(), Stop> {
        let [.., x, y] = &mut self.d[..] else { return Err(underflow()) };
        *x = operation(*x, *y)?;
        self.d.pop();
        Ok(())
    }

    #[inline(always)]
    fn load(&self, address: i32) -> Result<i32, Stop> {
        match self.h.get(address as usize) {
            Some(&value) => Ok(value),
            None => self.check(address).map(|()| 0),
        }
    }

    /// The memory grows to have this address, and all cells below the heap pointer.
    #[inline(always)]
    fn store(&mut self, address: i32, value: i32) -> Result<(), Stop> {
        if address == 0 || address as usize >= self.h.len() {
            self.check(address)?;
            let length = if address == 0 { value.max(1) } else { address + 1 };
            grow(&mut self.h, length as usize, 0, self.limit)?;
        }
        self.h[address as usize] = value;
        self.stored = Some(address);
        Ok(())
    }

    #[cold]
    fn check(&self, address: i32) -> Result<(), Stop> {
        if (address as usize) < self.limit {
            return Ok(());
        }
        Err(fault(format!("the address {address} is outside the memory of {} cells", self.limit)))
    }

    /// In the lecture's trace, a new cell appears as soon as `LOD 0; STOI` has stored its address.
    #[cold]
    fn show_new_cell(&mut self, next: usize) -> Result<(), Stop> {
        let length = self.h.len();
        match self.code[..next] {
            [.., Instruction { op: Op::Lod, a: 0, .. }, _] => {
                grow(&mut self.h, length + 1, 0, self.limit)
            }
            _ => Ok(()),
        }
    }

    fn memory(&self, addresses: impl Iterator<Item = usize>) -> String {
        let mut next = 0;
        let cells = addresses.map(|address| {
            let gap = if address == next { "" } else { "…," };
            next = address + 1;
            format!("{gap}{address}/{}", self.h[address])
        });
        format!("[{}]", joined(cells, ","))
    }
}

impl Processor for Z {
    fn run(
        &mut self,
        pc: &mut usize,
        steps: &mut u64,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        main_cycle(&self.code.clone(), pc, steps, |instruction, m| {
            self.execute(instruction, m, streams)
        })
    }

    /// The lecture writes the top of the stack on the left.
    fn notation(&self, pc: i64) -> String {
        const MOST: usize = 64;
        let rest = if self.d.len() > MOST { " …" } else { "" };
        let d = joined(self.d.iter().rev().take(MOST), " ");
        format!("({pc}, {d}{rest}, {})", self.memory(shown(0..self.h.len())))
    }

    fn state(&self) -> String {
        format!("memory = {}", self.memory(0..self.h.len()))
    }

    fn picture(&self, pc: usize, names: &dyn Names) -> Picture {
        let operand =
            |index: usize| Cell { address: None, ..Cell::new(0, self.d[index], Role::Operand) };
        let cell = |address: usize| match address as i32 {
            0 => Cell::link(0, self.h[0], "heap pointer", true),
            own => Cell::named(own, self.h[address], names.cell(None, own), Role::Variable),
        };
        let heap_start = self.first_free as usize;
        Picture {
            registers: vec![("m", pc as i64)],
            areas: vec![
                Area { title: "Data stack", cells: shown(0..self.d.len()).map(operand).collect() },
                Area { title: "Main memory", cells: shown(0..heap_start).map(cell).collect() },
                Area { title: "Heap", cells: shown(heap_start..self.h.len()).map(cell).collect() },
            ],
        }
    }

    fn take_store(&mut self) -> Option<i32> {
        self.stored.take()
    }

    fn cell(&self, address: i32) -> Option<i32> {
        self.load(address).ok()
    }

    fn set_cell(&mut self, address: i32, value: i32) {
        _ = self.store(address, value);
        self.stored = None;
    }

    fn supply_frame(&mut self, end: i32) {
        self.h.truncate(end as usize);
        self.first_free = end;
        self.set_cell(0, end);
    }

    fn height(&self) -> usize {
        self.d.len()
    }

    fn heap(&self) -> std::ops::Range<i32> {
        self.first_free..self.h[0]
    }
}
