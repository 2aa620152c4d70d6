//! Turns operands into cells, and an operation into steps.

use super::encoder::{Encoder, scratch_cells};
use super::step::{Cell, Element, Step};
use crate::arithmetic::Operator;
use crate::ir::{Action, Frame, FrameSlot, IrOperand, LValue, Op, Test};
use crate::memory::{SLACK, with_word, write};
use crate::state::State;

/// Temps for what one operation needs on the side: addresses, outer variables, unwanted results.
const SPARE_TEMPS: usize = 4;

/// Writes one procedure. Until it is done, a jump's target is a block.
pub(super) struct Writer<'w, 'a> {
    pub(super) encoder: &'w mut Encoder,
    pub(super) state: &'w mut State<'a>,
    pub(super) number: usize,
    pub(super) site: u32,
    pub(super) spares_used: usize,
}

impl Writer<'_, '_> {
    pub(super) fn emit(&mut self, step: Step) {
        self.encoder.steps.push(step);
        self.encoder.sites.push(self.site);
    }

    /// The cell of the scratch area with this index.
    fn scratch(&self, index: usize) -> Cell {
        Cell::fixed(self.state.memory.top + SLACK + index * self.state.word.bytes())
    }

    fn temp(&self, index: usize) -> Cell {
        self.scratch(scratch_cells(self.state.program) + index)
    }

    fn spare(&mut self) -> Cell {
        self.spares_used += 1;
        self.temp(self.spares_used % SPARE_TEMPS)
    }

    fn constant(&mut self, value: i64) -> Cell {
        let next = self.scratch(self.encoder.constants.len());
        let cell = *self.encoder.constants.entry(value).or_insert(next);
        with_word!(self.state.word, write(&mut self.state.memory.bytes, cell.address(0), value));
        cell
    }

    fn stack_offset(&self, depth: usize) -> usize {
        self.state.program.procedures[self.number].frame_bytes + depth * self.state.word.bytes()
    }

    /// The operand's cell, if it takes no step to get it there.
    pub(super) fn direct(&mut self, operand: IrOperand) -> Option<Cell> {
        let in_main = |displacement: i32| self.state.memory.bottom + displacement as usize;
        Some(match operand {
            IrOperand::Constant(value) => self.constant(value),
            IrOperand::Temp(index) => self.temp(SPARE_TEMPS + index as usize),
            IrOperand::Stack(depth) => Cell::in_frame(self.stack_offset(depth as usize) as i64),
            IrOperand::Variable(FrameSlot { frame: Frame::Main, displacement }) => {
                Cell::fixed(in_main(displacement))
            }
            IrOperand::Variable(FrameSlot { frame: Frame::Own(_), displacement }) => {
                Cell::in_frame(displacement.into())
            }
            IrOperand::Address(FrameSlot { frame: Frame::Main, displacement }) => {
                self.constant(in_main(displacement) as i64)
            }
            IrOperand::Variable(_) | IrOperand::Address(_) => return None,
        })
    }

    pub(super) fn cell(&mut self, operand: IrOperand) -> Cell {
        self.direct(operand).unwrap_or_else(|| {
            let spare = self.spare();
            self.fetch(spare, operand);
            spare
        })
    }

    fn fetch(&mut self, to: Cell, operand: IrOperand) {
        let step = match operand {
            IrOperand::Variable(FrameSlot { frame: Frame::Outer(procedure), displacement }) => {
                Step::LoadOuter { to, procedure, displacement }
            }
            IrOperand::Address(FrameSlot { frame: Frame::Outer(procedure), displacement }) => {
                Step::AddressOfOuter { to, procedure, displacement }
            }
            IrOperand::Address(FrameSlot { frame: Frame::Own(_), displacement }) => {
                Step::AddressOf(to, Cell::in_frame(displacement.into()))
            }
            _ => Step::Move(to, self.cell(operand)),
        };
        if !matches!(step, Step::Move(to, from) if to == from) {
            self.emit(step);
        }
    }

    pub(super) fn element(&mut self, lvalue: LValue) -> Element {
        let base = self.cell(lvalue.base);
        let index = self.cell(lvalue.index.unwrap_or(IrOperand::Constant(0)));
        Element { base, index, scale: lvalue.scale, offset: lvalue.offset }
    }

    fn address(&mut self, lvalue: LValue) -> Cell {
        if lvalue == LValue::at(lvalue.base) {
            return self.cell(lvalue.base);
        }
        let (element, spare) = (self.element(lvalue), self.spare());
        self.emit(Step::AddressOfElement(spare, element));
        spare
    }

    pub(super) fn op(&mut self, op: &Op) {
        let to = op.to.and_then(|to| self.direct(to)).unwrap_or_else(|| self.spare());
        match op.action {
            Action::Move(from) => self.fetch(to, from),
            ref action => {
                let step = self.step(to, action);
                self.emit(step);
            }
        }
        if let Some(IrOperand::Variable(FrameSlot {
            frame: Frame::Outer(procedure),
            displacement,
        })) = op.to
        {
            self.emit(Step::StoreOuter { from: to, procedure, displacement });
        }
    }

    fn step(&mut self, to: Cell, action: &Action) -> Step {
        match *action {
            Action::Arithmetic { operator, a, b, traps } => {
                let (a, b) = (self.cell(a), self.cell(b));
                match operator {
                    _ if traps => Step::Trapping(operator, to, a, b),
                    Operator::Add => Step::Add(to, a, b),
                    Operator::Subtract => Step::Subtract(to, a, b),
                    Operator::Multiply => Step::Multiply(to, a, b),
                    Operator::Divide => Step::Divide(to, a, b),
                    Operator::Remainder => Step::Remainder(to, a, b),
                    Operator::And => Step::And(to, a, b),
                }
            }
            Action::Compare(Test { relation, a, b }) => {
                Step::Compare(relation, to, self.cell(a), self.cell(b))
            }
            Action::AddressOf(lvalue) => Step::AddressOfElement(to, self.element(lvalue)),
            Action::Load(LValue { base, index: None, offset, .. }) => {
                Step::Load { to, pointer: self.cell(base), offset }
            }
            Action::Load(lvalue) => Step::LoadElement(to, self.element(lvalue)),
            Action::Store(LValue { base, index: None, offset, .. }, value) => {
                Step::Store { from: self.cell(value), pointer: self.cell(base), offset }
            }
            Action::Store(lvalue, value) => {
                Step::StoreElement(self.cell(value), self.element(lvalue))
            }
            Action::Copy { to, from, bytes } => {
                Step::Copy(self.address(to), self.address(from), bytes as u32)
            }
            Action::Clear(lvalue, bytes) => Step::Clear(self.address(lvalue), bytes as u32),
            Action::CheckIndex { index, low, high } => {
                Step::CheckIndex { index: self.cell(index), low, high }
            }
            Action::CheckPointer(pointer) => Step::CheckPointer(self.cell(pointer)),
            Action::Service(operands) => {
                Step::Service(to, operands.map(|operand| self.cell(operand)))
            }
            Action::Call { callee, depth, ref arguments } => {
                for (position, &argument) in (depth - arguments.len()..).zip(arguments) {
                    self.fetch(Cell::in_frame(self.stack_offset(position) as i64), argument);
                }
                let distance = self.stack_offset(depth) + self.state.program.record_bytes;
                let (callee, distance) = (callee as u32, distance as u32);
                Step::Call { result: to, callee, distance, count: 0 }
            }
            _ => unreachable!("a move has no step of its own, and nothing here is optimised"),
        }
    }
}
