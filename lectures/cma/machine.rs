//! The CMa itself.

use std::rc::Rc;

use pl0_vm::Streams;

use super::instructions::Op;
use super::memory::Memory;
use crate::shared::listing::Line;
use crate::shared::picture::{Area, Cell, Names, Picture, Role, shown};
use crate::shared::processor::*;
use crate::shared::wording::{joined, top_of};

pub(crate) struct Cma {
    code: Rc<[Instruction<Op>]>,
    /// The memory S, with SP and NP.
    s: Memory,
    fp: i32,
    ep: i32,
}

impl Cma {
    pub(crate) fn new(lines: &[Line], cells: usize) -> Self {
        Self { code: decode(lines), s: Memory::new(cells), fp: 0, ep: 0 }
    }

    #[inline(always)]
    fn execute(
        &mut self,
        instruction: Instruction<Op>,
        pc: &mut usize,
        streams: &mut Streams<'_>,
    ) -> Result<(), Stop> {
        let (Instruction { op, a, b }, s) = (instruction, &mut self.s);
        match op {
            Op::Loadc => s.push(a)?,
            Op::Load => {
                let address = s.pop()?;
                s.push_cells(address, a)?;
            }
            Op::Store => {
                let address = s.pop()?;
                s.store_top(address, a)?;
            }
            Op::Loada => s.push_cells(a, b)?,
            Op::Storea => s.store_top(a, b)?,
            Op::Loadrc => s.push(self.fp.wrapping_add(a))?,
            Op::Loadr => s.push_cells(self.fp.wrapping_add(a), b)?,
            Op::Storer => s.store_top(self.fp.wrapping_add(a), b)?,
            Op::Pop => s.set_sp(s.sp() - i64::from(a))?,
            Op::Dup => {
                let x = *s.top()?;
                s.push(x)?;
            }
            Op::Add => s.binary(|x, y| Ok(x.wrapping_add(y)))?,
            Op::Sub => s.binary(|x, y| Ok(x.wrapping_sub(y)))?,
            Op::Mul => s.binary(|x, y| Ok(x.wrapping_mul(y)))?,
            Op::Div => s.binary(divide)?,
            Op::Mod => s.binary(remainder)?,
            Op::Eq => s.binary(|x, y| Ok((x == y).into()))?,
            Op::Neq => s.binary(|x, y| Ok((x != y).into()))?,
            Op::Le => s.binary(|x, y| Ok((x < y).into()))?,
            Op::Leq => s.binary(|x, y| Ok((x <= y).into()))?,
            Op::Gr => s.binary(|x, y| Ok((x > y).into()))?,
            Op::Geq => s.binary(|x, y| Ok((x >= y).into()))?,
            Op::And => s.binary(|x, y| Ok((x != 0 && y != 0).into()))?,
            Op::Or => s.binary(|x, y| Ok((x != 0 || y != 0).into()))?,
            Op::Xor => s.binary(|x, y| Ok(((x != 0) != (y != 0)).into()))?,
            Op::Neg => s.top().map(|x| *x = x.wrapping_neg())?,
            Op::Not => s.top().map(|x| *x = (*x == 0).into())?,
            Op::Jump => *pc = a as usize,
            Op::Jumpz => {
                if s.pop()? == 0 {
                    *pc = a as usize;
                }
            }
            Op::Jumpi => *pc = target(i64::from(a) + i64::from(s.pop()?), &self.code)?,
            Op::New => {
                let cells = s.pop()?;
                let address = s.allocate(cells, self.ep)?;
                s.push(address)?;
            }
            Op::Halt => return Err(halt()),
            Op::Alloc => s.set_sp(s.sp() + i64::from(a))?,
            Op::Enter => self.set_ep(self.s.sp() + i64::from(a))?,
            Op::Mark => {
                s.push(self.ep)?;
                s.push(self.fp)?;
            }
            Op::Call => {
                let address = std::mem::replace(s.top()?, *pc as i32);
                self.fp = s.sp() as i32;
                *pc = target(address.into(), &self.code)?;
            }
            Op::Return => {
                let fp = self.fp;
                if fp < 2 {
                    return Err(fault("there is no frame to return from: FP is below 2"));
                }
                *pc = target(s.load(fp)?.into(), &self.code)?;
                self.fp = s.load(fp - 1)?;
                s.set_sp(i64::from(fp) - i64::from(a))?;
                self.set_ep(self.s.load(fp - 2)?.into())?;
            }
            Op::Slide => s.slide(a, b)?,
            Op::Print => streams.print_number(s.pop()?, true)?,
            Op::Read => s.push(streams.read_number()?)?,
        }
        Ok(())
    }

    #[inline(always)]
    fn set_ep(&mut self, ep: i64) -> Result<(), Stop> {
        if ep >= self.s.np().into() {
            return Err(self.s.stack_overflow());
        }
        self.ep = ep as i32;
        Ok(())
    }

    /// The FP and the program counter of each call in progress, from the innermost out.
    fn frames(&self, pc: usize) -> Vec<(i32, usize)> {
        let (mut frames, mut fp, mut pc) = (Vec::new(), self.fp, pc);
        while fp >= 2
            && let (Ok(return_address), Ok(outer)) = (self.s.load(fp), self.s.load(fp - 1))
        {
            frames.push((fp, pc));
            pc = return_address as usize;
            fp = if outer < fp { outer } else { 0 };
        }
        frames
    }

    fn stack_cell(&self, address: i32, frames: &[(i32, usize)], names: &dyn Names) -> Cell {
        let value = self.s.stack()[address as usize];
        // The frame that has the cell, and the next one, whose parameter it may be.
        let own = frames.partition_point(|&(fp, _)| fp - 2 > address);
        let name_in = |index: usize| {
            frames.get(index).and_then(|&(fp, pc)| names.cell(Some(pc), address - fp))
        };
        match frames.get(own) {
            Some(&(fp, pc)) if address == fp - 2 => {
                let frame = Some(names.procedure(pc).unwrap_or_default());
                Cell { frame, ..Cell::link(address, value, "old EP", false) }
            }
            Some(&(fp, _)) if address == fp - 1 => Cell::link(address, value, "old FP", value != 0),
            Some(&(fp, _)) if address == fp => Cell::link(address, value, "return address", false),
            frame => {
                let own_name =
                    if frame.is_some() { name_in(own) } else { names.cell(None, address) };
                let name = own_name.or_else(|| name_in(own.checked_sub(1)?));
                Cell::named(address, value, name, Role::Operand)
            }
        }
    }
}

/// Checks a program counter that has been computed. The end of the code is a target too.
#[inline(always)]
fn target(pc: i64, code: &[Instruction<Op>]) -> Result<usize, Stop> {
    if pc as u64 > code.len() as u64 {
        let last = code.len() - 1;
        return Err(fault(format!(
            "the target {pc} is outside the code, whose instructions are 0 to {last}"
        )));
    }
    Ok(pc as usize)
}

impl Processor for Cma {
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
        let Self { s, fp, ep, .. } = self;
        let mut line = format!("PC={pc} SP={} FP={fp} EP={ep} S=[{}]", s.sp(), top_of(s.stack()));
        if !self.heap().is_empty() {
            const MOST: usize = 32;
            let heap = joined(self.heap().take(MOST).filter_map(|address| self.cell(address)), " ");
            let rest = if self.heap().len() > MOST { " …" } else { "" };
            line += &format!(" NP={} H=[{heap}{rest}]", s.np());
        }
        line
    }

    fn state(&self) -> String {
        format!("stack = {}", joined(self.s.stack(), " "))
    }

    fn picture(&self, pc: usize, names: &dyn Names) -> Picture {
        let (frames, heap) = (self.frames(pc), self.heap());
        let stack =
            shown(0..self.height()).map(|address| self.stack_cell(address as i32, &frames, names));
        let heap = shown(heap.start as usize..heap.end as usize).map(|address| address as i32);
        let heap =
            heap.map(|address| Cell::new(address, self.cell(address).unwrap_or(0), Role::Variable));
        let (fp, ep, np) = (self.fp.into(), self.ep.into(), self.s.np().into());
        Picture {
            registers: vec![
                ("PC", pc as i64),
                ("SP", self.s.sp()),
                ("FP", fp),
                ("EP", ep),
                ("NP", np),
            ],
            areas: vec![
                Area { title: "Stack", cells: stack.collect() },
                Area { title: "Heap", cells: heap.collect() },
            ],
        }
    }

    fn take_store(&mut self) -> Option<i32> {
        self.s.stored.take()
    }

    fn cell(&self, address: i32) -> Option<i32> {
        self.s.load(address).ok()
    }

    fn set_cell(&mut self, address: i32, value: i32) {
        _ = self.s.store(address, value);
    }

    fn supply_frame(&mut self, end: i32) {
        _ = self.s.set_sp(i64::from(end) - 1);
    }

    fn height(&self) -> usize {
        self.s.stack().len()
    }

    fn heap(&self) -> std::ops::Range<i32> {
        self.s.np()..self.s.size()
    }
}
