//! Statements.

use pl0_format::{Label, Opcode};

use super::Translator;
use crate::Span;
use crate::emitter::Jumps;
use crate::hooks::extensions::IoHooks;
use crate::hooks::{Assignment, StatementHooks};
use crate::names::{Meaning, Name};
use crate::operand::{Condition, Location, Operand};
use crate::type_id::TypeId;

/// An open loop or `case`: what `break` leaves.
#[derive(Clone, Copy, Default)]
pub(crate) struct Breakable {
    pub(crate) span: Span,
    pub(crate) breaks: Jumps,
    pub(crate) is_loop: bool,
    pub(crate) top: Label,
    /// Where the body's end and `continue` lead: the top, or the step of C's `for`.
    pub(crate) again: Label,
    pub(crate) continues: Jumps,
    /// A `break` of PL/0 leaves it.
    pub(crate) is_left: bool,
}

impl<'s> StatementHooks<'s> for Translator<'s> {
    #[inline(always)]
    fn use_target(&mut self, name: Name<'s>) -> Operand {
        let resolved = self.resolve(name);
        if let Meaning::Procedure { number } = resolved.meaning
            && let function = &self.procedures[number as usize]
            && function.result.is_some()
            && function.is_function()
        {
            return self.result_of(number, name.span);
        }
        self.named_operand(name, resolved, "and cannot be assigned to")
    }

    #[inline(always)]
    fn begin_assignment(&mut self, lvalue: Operand, how: Assignment) -> Operand {
        if !self.check_lvalue(&lvalue, "assign to") {
            return Operand::unknown(lvalue.span);
        }
        self.note_assigned(&lvalue);
        self.push_address(lvalue);
        if matches!(lvalue.location, Location::Indirect) {
            // A computed address is needed once more for each read.
            for _ in 0..usize::from(how.keeps_value) + usize::from(how.reads_first) {
                self.needs_version_1(
                    lvalue.span,
                    "reading and assigning an element or a field in one expression",
                );
                self.emitter.emit(Opcode::Dup);
            }
        }
        lvalue
    }

    #[inline(always)]
    fn end_assignment(&mut self, target: Operand, value: Operand, how: Assignment) -> Operand {
        if value.declaration == target.declaration && value.is_lvalue {
            self.check_self_assignment(&target, &value);
        }
        self.push_as(value, target.type_id, target.declaration);
        if self.types.is_aggregate(target.type_id) {
            self.emit_copy(target.type_id, target.span);
        } else {
            self.emitter.emit(Opcode::StoreVal);
        }
        self.note_stored(&target);
        if target.variable.is_none() || target.type_id != TypeId::INTEGER {
            self.note_result_or_pointer(&target, &value);
        }
        let location = if how.keeps_value { target.location } else { Location::Nowhere };
        Operand {
            location,
            span: target.span.to(value.span),
            variable: None,
            is_lvalue: false,
            ..target
        }
    }

    fn discard(&mut self, operand: Operand) {
        self.note_read(&operand);
        match operand.location {
            Location::Constant(_)
            | Location::Variable(_)
            | Location::Result
            | Location::Nowhere => return,
            Location::Condition(condition) => self.push_condition(condition),
            Location::Indirect | Location::Stack => {}
        }
        self.emitter.emit(Opcode::Pop);
    }

    fn read_into(&mut self, lvalue: Operand) {
        if self.check_lvalue(&lvalue, "read into") {
            self.note_assigned(&lvalue);
            self.note_stored(&lvalue);
            self.push_address(lvalue);
            if lvalue.type_id == TypeId::CHAR {
                self.emit_newest(Opcode::GetChar, lvalue.span, "reading a character");
                self.emitter.emit(Opcode::StoreVal);
            } else if lvalue.type_id == TypeId::INTEGER {
                self.emitter.emit(Opcode::GetVal);
            } else {
                self.unexpected_type(&lvalue, "an integer or a `char`");
            }
        }
    }

    fn put_number(&mut self, number: Operand) {
        if number.type_id == TypeId::INTEGER {
            self.push(number);
            self.emitter.emit(Opcode::PutVal);
        } else {
            self.write_number(number);
            self.end_write(true, number.span);
        }
    }

    fn begin_then(&mut self, condition: Operand) -> Jumps {
        let skips = self.skip_unless(condition);
        self.path.last_choice = Some(self.emitter.here());
        skips
    }

    fn end_if(&mut self, skips: Jumps, exits: Jumps) {
        self.emitter.backpatch_here(skips);
        self.emitter.backpatch_here(exits);
        self.leave_branch(skips);
        self.leave_branch(exits);
    }

    fn begin_loop(&mut self, span: Span) {
        let top = self.emitter.here();
        self.breakables.push(Breakable {
            span,
            is_loop: true,
            top,
            again: top,
            ..Breakable::default()
        });
    }

    fn loop_while(&mut self, condition: Operand) {
        let exits = self.skip_unless(condition);
        self.add_breaks(exits);
    }

    fn end_loop(&mut self) {
        let open = self.breakables.pop().unwrap_or_default();
        self.mark(open.span);
        self.emitter.backpatch(open.continues, open.again);
        self.emitter.jump_to(Opcode::Jmp, open.again);
        self.emitter.backpatch_here(open.breaks);
    }
}

impl Translator<'_> {
    pub(crate) fn as_condition(&mut self, operand: Operand) -> Condition {
        if let Location::Condition(condition) = operand.location {
            return condition;
        }
        let value = self.push(operand);
        let is_scalar = value.type_id == TypeId::INTEGER || self.types.is_pointer(value.type_id);
        let will_do = value.is_unknown()
            || value.type_id == TypeId::BOOLEAN
            || (self.rules.conditions_are_integers && is_scalar);
        if !will_do {
            let error = self.mismatch(&value, "a condition");
            let comparison = if value.type_id == TypeId::INTEGER { " # 0" } else { " # nil" };
            self.report.add(if is_scalar {
                error.fix("compare it with something", value.span.after(), comparison)
            } else {
                error
            });
        }
        Condition::default()
    }

    /// Lets the next instruction run if the condition holds, and gives the jumps taken otherwise.
    pub(crate) fn go_on_if_true(&mut self, condition: Condition) -> Jumps {
        let last = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.backpatch_here(condition.when_true);
        self.emitter.join(condition.when_false, last)
    }

    /// Gives the jumps that are taken if the condition fails.
    #[inline]
    pub(crate) fn skip_unless(&mut self, condition: Operand) -> Jumps {
        let condition = self.as_condition(condition);
        self.go_on_if_true(condition)
    }

    pub(crate) fn innermost(&mut self) -> &mut Breakable {
        self.breakables.last_mut().expect("the parser begins a statement before it continues it")
    }

    pub(crate) fn add_breaks(&mut self, jumps: Jumps) {
        let earlier = self.innermost().breaks;
        self.innermost().breaks = self.emitter.join(earlier, jumps);
    }
}
