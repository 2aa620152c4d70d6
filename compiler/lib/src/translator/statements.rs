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
    /// The jumps that leave it. They wait for its end.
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

    // x := e   becomes   the address of x   begin_assignment
    //                    the value of e
    //                    StoreVal           end_assignment
    #[inline(always)]
    fn begin_assignment(&mut self, lvalue: Operand, how: Assignment) -> Operand {
        if !self.check_lvalue(&lvalue, "assign to") {
            return Operand::unknown(lvalue.span);
        }
        self.note_assigned(&lvalue);
        self.push_address(lvalue);
        if matches!(lvalue.location, Location::Indirect) {
            self.copy_address(how, lvalue.span);
        }
        lvalue
    }

    #[inline(always)]
    fn end_assignment(&mut self, target: Operand, value: Operand, how: Assignment) -> Operand {
        self.check_self_assignment(&target, &value);
        self.push_as(value, target.type_id, target.declaration);
        if self.types.is_aggregate(target.type_id) {
            self.emit_copy(target.type_id, target.span);
        } else {
            self.emitter.emit(Opcode::StoreVal);
        }
        self.check_assignment(&target, &value);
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
        if !self.check_lvalue(&lvalue, "read into") {
            return;
        }
        self.note_assigned(&lvalue);
        self.note_stored(&lvalue);
        self.push_address(lvalue);
        if lvalue.type_id == TypeId::INTEGER {
            self.emitter.emit(Opcode::GetVal);
        } else {
            self.extended_read(lvalue);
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

    // if c then s    becomes        c
    //                               JmpNot END   begin_then leaves a hole
    //                               s
    //                          END:              end_if patches the hole
    fn begin_then(&mut self, condition: Operand) -> Jumps {
        let skips = self.skip_unless(condition);
        self.note_choice();
        skips
    }

    fn end_if(&mut self, skips: Jumps, exits: Jumps) {
        self.emitter.backpatch_here(skips);
        self.emitter.backpatch_here(exits);
        self.leave_branch(skips);
        self.leave_branch(exits);
    }

    // while c do s   becomes   TOP: c            begin_loop remembers TOP
    //                               JmpNot END   loop_while leaves a hole
    //                               s
    //                               Jmp TOP      end_loop, which also patches the hole
    //                          END:
    fn begin_loop(&mut self, span: Span) {
        let top = self.emitter.here();
        let open = Breakable { span, is_loop: true, top, again: top, ..Breakable::default() };
        self.breakables.push(open);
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
        match operand.location {
            Location::Condition(condition) => condition,
            _ => self.value_as_condition(operand),
        }
    }

    /// Lets the next instruction run if the condition holds, and returns the jumps taken otherwise.
    pub(crate) fn go_on_if_true(&mut self, condition: Condition) -> Jumps {
        let last = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.backpatch_here(condition.when_true);
        self.emitter.join(condition.when_false, last)
    }

    /// Returns the jumps that are taken if the condition fails.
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
