//! Turns a block into steps: its operations, and the jumps that end it.

use pl0_format::Opcode;

use super::step::{Step, Target};
use super::writer::Writer;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{self, Action, BlockId, Body, Exit, Op, Operand, Test};

impl Writer<'_, '_> {
    pub(super) fn block(&mut self, body: &Body, id: BlockId) -> Target {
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
