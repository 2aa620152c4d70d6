//! Turns procedures into steps, each when it is first needed.

use pl0_format::Opcode;
use rustc_hash::FxHashMap;

use super::step::{Cell, Element, Step, Target};
use crate::Program;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{self, Action, BlockId, Body, Exit, Frame, Op, Operand, Place, Test, Variable};
use crate::memory::with_word;
use crate::memory::{SLACK, write};
use crate::state::State;

/// Temps for what one operation needs on the side: addresses, outer variables, unwanted results.
const SPARE_TEMPS: usize = 4;

/// Keeps the scratch area from eating the address space of a huge program, which then is not fused.
const LARGEST_SCRATCH: usize = 256 << 20;

/// The cells that the constants may take, and the temps likewise: no instruction makes more than
/// two.
fn scratch_cells(program: &Program) -> usize {
    2 * program.file.instructions().len() + 16
}

/// The room for constants and temps above the program's memory, so that every operand is a cell.
pub(crate) fn scratch_bytes(program: &Program) -> usize {
    let bytes = 2 * scratch_cells(program) * program.file.word().bytes();
    if bytes <= LARGEST_SCRATCH { bytes } else { 0 }
}

pub(super) fn can_fuse(program: &Program, procedure: usize) -> bool {
    scratch_bytes(program) > 0 && program.can_be_fused()[procedure]
}

#[derive(Clone, Copy, Default)]
pub(super) struct Callee {
    /// None until it is encoded, and once it is diverted.
    pub(super) entry: Option<Target>,
    pub(super) frame_bytes: u32,
    pub(super) calls: u64,
    is_encoded: bool,
    pub(super) is_diverted: bool,
}

#[derive(Default)]
pub(super) struct Encoder {
    pub(super) steps: Vec<Step>,
    /// For each step, the index of the instruction that its errors are blamed on.
    pub(super) sites: Vec<u32>,
    pub(super) callees: Vec<Callee>,
    /// The step for each instruction that starts a block.
    pub(super) entries: FxHashMap<usize, Target>,
    /// For each instruction that a jump goes back to, a step that every round comes to, and that is
    /// as good as that instruction's.
    pub(super) round_starts: FxHashMap<usize, Target>,
    #[cfg(feature = "jit")]
    pub(super) behind_doors: FxHashMap<Target, Step>,
    /// The step for each call in the file.
    pub(super) calls: FxHashMap<usize, Target>,
    constants: FxHashMap<i64, Cell>,
    pub(super) is_counted: bool,
    /// In a counted run, for each `Call`, the instructions of its block that come after it.
    pub(super) after_calls: FxHashMap<u32, u32>,
}

impl Encoder {
    pub(super) fn prepare(&mut self, program: &Program) {
        if self.callees.is_empty() {
            let sizes = program.procedures.iter().map(|procedure| procedure.frame_bytes as u32);
            self.callees
                .extend(sizes.map(|frame_bytes| Callee { frame_bytes, ..Callee::default() }));
        }
    }

    pub(super) fn encode(&mut self, state: &mut State<'_>, number: usize) {
        self.prepare(state.program);
        if std::mem::replace(&mut self.callees[number].is_encoded, true) {
            return;
        }
        let lower = if self.is_counted { ir::lower_settled } else { ir::lower };
        let mut body = lower(state.program, number, state.options.trap_overflow);
        let heads = loop_heads(&body);
        // An empty block still has instructions to count.
        if !self.is_counted {
            body.skip_empty_blocks();
        }
        let heads: Vec<_> =
            heads.into_iter().map(|head| (head, body.past_empty_blocks(head))).collect();
        let rotated: FxHashMap<BlockId, BlockId> =
            ir::rotate_loops(&mut body).into_iter().collect();

        let first = self.steps.len();
        let mut writer = Writer { encoder: self, state, number, site: 0, spares_used: 0 };
        let starts: Vec<Target> =
            (0..body.blocks.len()).map(|id| writer.block(&body, id)).collect();
        for target in self.steps[first..].iter_mut().filter_map(Step::target_mut) {
            *target = starts[*target as usize];
        }
        for (head, test) in heads {
            let round_start = starts[*rotated.get(&test).unwrap_or(&test)];
            self.round_starts.insert(body.blocks[head].pc, round_start);
        }
        self.entries.extend(body.blocks.iter().map(|block| block.pc).zip(starts));
        let callee = &mut self.callees[number];
        callee.entry = (!callee.is_diverted).then_some(first as Target);
    }
}

fn loop_heads(body: &Body) -> Vec<BlockId> {
    let blocks = body.blocks.iter().enumerate();
    blocks
        .flat_map(|(id, block)| {
            block.exit.targets().iter().copied().filter(move |&target| target <= id)
        })
        .collect()
}

/// Writes one procedure. Until it is done, a jump's target is a block.
struct Writer<'w, 'a> {
    encoder: &'w mut Encoder,
    state: &'w mut State<'a>,
    number: usize,
    site: u32,
    spares_used: usize,
}

impl Writer<'_, '_> {
    fn block(&mut self, body: &Body, id: BlockId) -> Target {
        let start = self.encoder.steps.len() as Target;
        let block @ ir::Block { ops, .. } = &body.blocks[id];
        self.site = block.pc as u32;
        if self.encoder.is_counted {
            self.charge(block);
        }
        for (index, op) in ops.iter().enumerate() {
            self.site = op.site.pc;
            if let Some(shortcut) = ops.get(index + 1).and_then(|next| self.shortcut(op, next)) {
                self.emit(shortcut);
            }
            let first_step = self.encoder.steps.len();
            self.op(op);
            if matches!(op.action, Action::Call { .. }) {
                self.note_call(first_step, block);
            }
        }
        self.exit(body, id);
        start
    }

    /// A block that may wait for input or end the program is priced out of reach, so that the
    /// stepper gets it.
    fn charge(&mut self, block: &ir::Block) {
        let opcode = |op: &Op| self.state.program.file.instructions()[op.site.pc as usize].opcode();
        let ends = matches!((&block.exit, self.number), (Exit::End(_), _) | (Exit::Return(_), 0));
        let needs_stepper = ends || block.ops.iter().any(|op| opcode(op) == Opcode::GetVal);
        let instructions = if needs_stepper { u32::MAX } else { block.instructions as u32 };
        self.emit(Step::Charge { instructions, depth: block.depth as u32 });
    }

    fn note_call(&mut self, first_step: usize, block: &ir::Block) {
        let is_call = |&step: &usize| matches!(self.encoder.steps[step], Step::Call { .. });
        let Some(step) = (first_step..self.encoder.steps.len()).find(is_call) else { return };
        if self.encoder.is_counted {
            let instructions_after = (block.pc + block.instructions - 1) as u32 - self.site;
            self.encoder.after_calls.insert(step as u32, instructions_after);
        } else {
            self.encoder.calls.insert(self.site as usize, step as Target);
        }
    }

    fn emit(&mut self, step: Step) {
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
    fn direct(&mut self, operand: Operand) -> Option<Cell> {
        let in_main = |displacement: i32| self.state.memory.bottom + displacement as usize;
        Some(match operand {
            Operand::Constant(value) => self.constant(value),
            Operand::Temp(index) => self.temp(SPARE_TEMPS + index as usize),
            Operand::Stack(depth) => Cell::in_frame(self.stack_offset(depth as usize) as i64),
            Operand::Variable(Variable { frame: Frame::Main, displacement }) => {
                Cell::fixed(in_main(displacement))
            }
            Operand::Variable(Variable { frame: Frame::Own(_), displacement }) => {
                Cell::in_frame(displacement.into())
            }
            Operand::Address(Variable { frame: Frame::Main, displacement }) => {
                self.constant(in_main(displacement) as i64)
            }
            Operand::Variable(_) | Operand::Address(_) => return None,
        })
    }

    fn cell(&mut self, operand: Operand) -> Cell {
        self.direct(operand).unwrap_or_else(|| {
            let spare = self.spare();
            self.fetch(spare, operand);
            spare
        })
    }

    fn fetch(&mut self, to: Cell, operand: Operand) {
        let step = match operand {
            Operand::Variable(Variable { frame: Frame::Outer(procedure), displacement }) => {
                Step::LoadOuter { to, procedure, displacement }
            }
            Operand::Address(Variable { frame: Frame::Outer(procedure), displacement }) => {
                Step::AddressOfOuter { to, procedure, displacement }
            }
            Operand::Address(Variable { frame: Frame::Own(_), displacement }) => {
                Step::AddressOf(to, Cell::in_frame(displacement.into()))
            }
            _ => Step::Move(to, self.cell(operand)),
        };
        if !matches!(step, Step::Move(to, from) if to == from) {
            self.emit(step);
        }
    }

    fn element(&mut self, place: Place) -> Element {
        let (base, index) =
            (self.cell(place.base), self.cell(place.index.unwrap_or(Operand::Constant(0))));
        Element { base, index, scale: place.scale, offset: place.offset }
    }

    fn address(&mut self, place: Place) -> Cell {
        if place == Place::at(place.base) {
            return self.cell(place.base);
        }
        let (element, spare) = (self.element(place), self.spare());
        self.emit(Step::AddressOfElement(spare, element));
        spare
    }

    /// One step for a check and the access that follows it, if each of the two takes one.
    fn shortcut(&mut self, check: &Op, access: &Op) -> Option<Step> {
        let (place, value) = match access.action {
            Action::Load(place) => (place, self.direct(access.to?)?),
            Action::Store(place, value) => (place, self.direct(value)?),
            _ => return None,
        };
        let base = self.direct(place.base)?;
        match check.action {
            Action::CheckIndex { index, low, high } if place.index == Some(index) => {
                let element = Element {
                    base,
                    index: self.direct(index)?,
                    scale: place.scale,
                    offset: place.offset,
                };
                let (low, count) =
                    (low.try_into().ok()?, high.checked_sub(low)?.checked_add(1)?.try_into().ok()?);
                Some(match access.to {
                    Some(_) => Step::TryLoadElement { to: value, element, low, count },
                    None => Step::TryStoreElement { from: value, element, low, count },
                })
            }
            Action::CheckPointer(pointer)
                if pointer == place.base && place.index.is_none() && access.to.is_some() =>
            {
                Some(Step::TryLoad { to: value, pointer: base, offset: place.offset })
            }
            _ => None,
        }
    }

    fn op(&mut self, op: &Op) {
        let to = op.to.and_then(|to| self.direct(to)).unwrap_or_else(|| self.spare());
        match op.action {
            Action::Move(from) => self.fetch(to, from),
            ref action => {
                let step = self.step(to, action);
                self.emit(step);
            }
        }
        if let Some(Operand::Variable(Variable { frame: Frame::Outer(procedure), displacement })) =
            op.to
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
            Action::AddressOf(place) => Step::AddressOfElement(to, self.element(place)),
            Action::Load(Place { base, index: None, offset, .. }) => {
                Step::Load { to, pointer: self.cell(base), offset }
            }
            Action::Load(place) => Step::LoadElement(to, self.element(place)),
            Action::Store(Place { base, index: None, offset, .. }, value) => {
                Step::Store { from: self.cell(value), pointer: self.cell(base), offset }
            }
            Action::Store(place, value) => {
                Step::StoreElement(self.cell(value), self.element(place))
            }
            Action::Copy { to, from, bytes } => {
                Step::Copy(self.address(to), self.address(from), bytes as u32)
            }
            Action::Clear(place, bytes) => Step::Clear(self.address(place), bytes as u32),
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
                Step::Call {
                    result: to,
                    callee: callee as u32,
                    distance: distance as u32,
                    count: 0,
                }
            }
            _ => unreachable!("a move has no step of its own, and nothing here is optimised"),
        }
    }

    fn exit(&mut self, body: &Body, id: BlockId) {
        match body.blocks[id].exit {
            Exit::Jump(target) => self.go_on(id, target),
            Exit::Branch(test, [then, otherwise]) => {
                if let Some(step) = self.count_up(test, &body.blocks[then]) {
                    self.emit(step);
                    if !self.encoder.is_counted {
                        return self.go_on(id, otherwise);
                    }
                }
                let (test, taken, other) = if then == id + 1 {
                    (test.negated(), otherwise, then)
                } else {
                    (test, then, otherwise)
                };
                let (a, b, taken) = (self.cell(test.a), self.cell(test.b), taken as Target);
                self.emit(match test.relation {
                    Relation::Equal => Step::JumpIfEqual(a, b, taken),
                    Relation::NotEqual => Step::JumpIfNotEqual(a, b, taken),
                    Relation::Less => Step::JumpIfLess(a, b, taken),
                    Relation::LessEqual => Step::JumpIfLessEqual(a, b, taken),
                    Relation::Greater => Step::JumpIfLess(b, a, taken),
                    Relation::GreaterEqual => Step::JumpIfLessEqual(b, a, taken),
                });
                self.go_on(id, other);
            }
            Exit::Switch { value, low, ref targets } => {
                let value = self.cell(value);
                self.emit(Step::Switch { value, low, count: targets.len() as u32 - 1 });
                targets.iter().for_each(|&target| self.emit(Step::Jump(target as Target)));
            }
            Exit::Return(value) => {
                let value = self.cell(value);
                self.emit(Step::Return(value));
            }
            _ => self.emit(Step::End),
        }
    }

    fn go_on(&mut self, from: BlockId, to: BlockId) {
        if to != from + 1 {
            self.emit(Step::Jump(to as Target));
        }
    }

    /// The end of a round of `for`: if the counter is below its limit, step it and go again.
    fn count_up(&mut self, test: Test, then: &ir::Block) -> Option<Step> {
        let ([op], Exit::Jump(top)) = (&then.ops[..], &then.exit) else { return None };
        let Action::Arithmetic { operator: Operator::Add, a, b: Operand::Constant(1), .. } =
            op.action
        else {
            return None;
        };
        let steps_counter = test.relation == Relation::Less && a == test.a && op.to == Some(a);
        let (counter, limit) = steps_counter.then(|| self.direct(a).zip(self.direct(test.b)))??;
        Some(if self.encoder.is_counted {
            Step::ChargedCountUp(counter, limit, *top as Target, then.instructions as u32)
        } else {
            Step::CountUp(counter, limit, *top as Target)
        })
    }
}
