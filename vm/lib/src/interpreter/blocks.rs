//! Turns a block into steps: its operations, and the jumps that end it.

use super::step::{Step, Target};
use super::superinstructions::{self, Link};
use super::writer::Writer;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{self, Action, BlockId, Body, Frame, FrameSlot, IrOperand, Op, Terminator, Test};

impl Writer<'_, '_> {
    /// `next` is the block that will be written after it.
    pub(super) fn block(&mut self, body: &Body, id: BlockId, next: BlockId) {
        let block = &body.blocks[id];
        self.site = block.pc as u32;
        if self.encoder.is_counted {
            self.charge(block);
        }
        let ops = superinstructions::links(block);
        match block.terminator {
            Terminator::Jump(target) => {
                self.ops(&ops, block);
                self.go_on(next, target);
            }
            Terminator::Branch(test, targets) => {
                self.branch(body, &ops, block, test, targets, next)
            }
            Terminator::Switch { value, low, ref targets } => {
                self.ops(&ops, block);
                let value = self.cell(value);
                self.emit(Step::Switch { value, low, count: targets.len() as u32 - 1 });
                targets.iter().for_each(|&target| self.emit(Step::Jump(target as Target)));
            }
            Terminator::Return(value) => {
                // A function's result need not pass through its variable.
                let (ops, value) = match (ops.split_last(), value) {
                    (
                        Some((&(&Op { action: Action::Move(result), to, .. }, _), before)),
                        IrOperand::Variable(FrameSlot { frame: Frame::Own(_), .. }),
                    ) if to == Some(value) => (before, result),
                    _ => (&ops[..], value),
                };
                self.ops(ops, block);
                let value = self.cell(value);
                self.emit(Step::Return(value));
            }
            _ => {
                self.ops(&ops, block);
                self.emit(Step::End);
            }
        }
    }

    fn ops(&mut self, mut ops: &[Link<'_>], block: &ir::Block) {
        while let [(op, _), rest @ ..] = ops {
            self.site = op.site.pc;
            if let Some((step, count)) = self.fuse(ops) {
                self.emit(step);
                ops = &ops[count..];
                continue;
            }
            let shortcut = rest.first().and_then(|(access, _)| self.shortcut(op, access));
            shortcut.into_iter().for_each(|shortcut| self.emit(shortcut));
            // A shortcut skips exactly two steps, so these two must not be combined.
            let (plain, later) = ops.split_at(if shortcut.is_some() { 2 } else { 1 });
            ops = later;
            for (op, _) in plain {
                let first_step = self.encoder.steps.len();
                self.site = op.site.pc;
                self.op(op);
                if op.action.is_call() {
                    self.note_call(first_step, block);
                }
            }
        }
    }

    /// Emits the step that pays for a block. A block that may wait for input or end the program
    /// gets a price that can never be paid, so the stepper executes it.
    fn charge(&mut self, block: &ir::Block) {
        let opcode = |op: &Op| self.state.program.opcode_at(op.site.pc as usize);
        let ends = matches!(
            (&block.terminator, self.number),
            (Terminator::End(_), _) | (Terminator::Return(_), 0)
        );
        let needs_stepper = ends || block.ops.iter().any(|op| opcode(op).reads_input());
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

    fn branch(
        &mut self,
        body: &Body,
        ops: &[Link<'_>],
        block: &ir::Block,
        test: Test,
        [then, otherwise]: [BlockId; 2],
        next: BlockId,
    ) {
        let count = self.count(test, &body.blocks[then]);
        let (test, taken, other) =
            if then == next { (test.negated(), otherwise, then) } else { (test, then, otherwise) };
        let superinstruction =
            if count.is_none() { self.fuse_with_jump(ops, test, taken as Target) } else { None };
        let (ops, last_ops) =
            ops.split_at(ops.len() - superinstruction.map_or(0, |(_, count)| count));
        self.ops(ops, block);
        if let Some(step) = count {
            self.emit(step);
            if !self.encoder.is_counted {
                return self.go_on(next, otherwise);
            }
        }
        self.site = last_ops.first().map_or(self.site, |(op, _)| op.site.pc);
        let step =
            superinstruction.map_or_else(|| self.jump_if(test, taken as Target), |(step, _)| step);
        self.emit(step);
        self.go_on(next, other);
    }

    fn jump_if(&mut self, test: Test, target: Target) -> Step {
        let (a, b) = (self.cell(test.a), self.cell(test.b));
        match test.relation {
            Relation::Equal => Step::JumpIfEqual(a, b, target),
            Relation::NotEqual => Step::JumpIfNotEqual(a, b, target),
            Relation::Less => Step::JumpIfLess(a, b, target),
            Relation::LessEqual => Step::JumpIfLessEqual(a, b, target),
            Relation::Greater => Step::JumpIfLess(b, a, target),
            Relation::GreaterEqual => Step::JumpIfLessEqual(b, a, target),
        }
    }

    fn go_on(&mut self, next: BlockId, to: BlockId) {
        if to != next {
            self.emit(Step::Jump(to as Target));
        }
    }

    /// The end of an iteration of `for`: if the counter is not at its limit, step it and jump back.
    fn count(&mut self, test: Test, then: &ir::Block) -> Option<Step> {
        let ([op], &Terminator::Jump(top)) = (&then.ops[..], &then.terminator) else { return None };
        let Action::Arithmetic { operator, a, b: IrOperand::Constant(1), .. } = op.action else {
            return None;
        };
        let steps_counter = a == test.a && op.to == Some(a);
        let (counter, limit) = steps_counter.then(|| self.direct(a).zip(self.direct(test.b)))??;
        match (operator, test.relation, self.encoder.is_counted) {
            (Operator::Add, Relation::Less, true) => {
                Some(Step::ChargedCountUp(counter, limit, top as Target, then.instructions as u32))
            }
            (Operator::Add, Relation::Less, false) => {
                Some(Step::CountUp(counter, limit, top as Target))
            }
            (Operator::Subtract, Relation::Greater, false) => {
                Some(Step::CountDown(counter, limit, top as Target))
            }
            _ => None,
        }
    }
}
