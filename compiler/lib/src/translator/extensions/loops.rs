//! `else`, and the loops other than `while`.

use pl0_format::{Label, Opcode};

use crate::Span;
use crate::emitter::Jumps;
use crate::hooks::StatementHooks;
use crate::hooks::extensions::ControlHooks;
use crate::operand::{Counter, Location, Operand};
use crate::translator::Translator;
use crate::translator::statements::Breakable;
use crate::type_id::TypeId;

impl ControlHooks for Translator<'_> {
    // if c then s else t   becomes         c
    //                                      JmpNot ELSE   begin_then leaves a hole
    //                                      s
    //                                      Jmp END       begin_else leaves one, and patches the first
    //                                ELSE: t
    //                                END:                end_if patches the second
    fn begin_else(&mut self, skips: Jumps, exits: Jumps) -> Jumps {
        let exit = self.emitter.jump_forward(Opcode::Jmp);
        self.emitter.backpatch_here(skips);
        self.leave_branch(skips);
        self.emitter.join(exits, exit)
    }

    // for (…; c; step) s   becomes   TOP:  c             begin_loop
    //                                      JmpNot END    loop_while
    //                                      Jmp BODY      begin_step
    //                                STEP: step
    //                                      Jmp TOP       end_step
    //                                BODY: s
    //                                      Jmp STEP      end_loop
    //                                END:
    fn begin_step(&mut self) -> Jumps {
        let to_body = self.emitter.jump_forward(Opcode::Jmp);
        self.innermost().again = self.emitter.here();
        to_body
    }

    fn end_step(&mut self, to_body: Jumps) {
        let top = self.innermost().top;
        self.emitter.jump_to(Opcode::Jmp, top);
        self.emitter.backpatch_here(to_body);
    }

    // repeat s until c     becomes   TOP:  s             begin_loop
    //                                      c             begin_until: `continue` leads here
    //                                      JmpNot TOP    end_until
    fn begin_until(&mut self, span: Span) {
        self.mark(span);
        let continues = std::mem::take(&mut self.innermost().continues);
        self.emitter.backpatch_here(continues);
    }

    fn end_until(&mut self, condition: Operand) {
        let repeats = self.skip_unless(condition);
        let open = self.breakables.pop().unwrap_or_default();
        self.emitter.backpatch(repeats, open.top);
        self.emitter.backpatch_here(open.breaks);
    }

    // for x := a to b do s  becomes
    //
    //          x, limit := a, b
    //          if x <= limit else END
    //    TOP:  s
    //          if x < limit else END      the test comes before the step, which so cannot overflow
    //          x := x + 1
    //          jmp TOP
    fn begin_for(&mut self, variable: Operand) -> Counter {
        let is_sound = self.check_lvalue(&variable, "count with")
            && (variable.type_id == TypeId::CHAR
                || self.check_type(&variable, TypeId::INTEGER, Span::default()));
        let type_id = if variable.type_id == TypeId::CHAR { TypeId::CHAR } else { TypeId::INTEGER };
        self.note_assigned(&variable);
        self.push_address(variable);
        let (entry, name) = (variable.variable, variable.span);
        let variable = match variable.location {
            Location::Variable(slot) if is_sound => Some(slot),
            _ => None,
        };
        Counter {
            variable,
            type_id,
            entry,
            name,
            limit: self.emitter.temporary(1),
            counts_down: false,
            step: 1,
        }
    }

    fn for_first(&mut self, counter: Counter, first: Operand) {
        self.push_as(first, counter.type_id, Span::default());
        self.emitter.push_address(counter.limit);
    }

    fn for_last(&mut self, counter: Counter, last: Operand, span: Span) {
        self.push_as(last, TypeId::INTEGER, Span::default());
        self.emitter.emit(Opcode::StoreVal);
        self.emitter.emit(Opcode::StoreVal);
        let when_empty =
            self.test_counter(counter, [Opcode::CmpLessEqual, Opcode::CmpGreaterEqual]);
        if counter.type_id == TypeId::CHAR && last.type_id != TypeId::CHAR {
            self.keep_limit_among_characters(counter);
        }
        self.begin_loop(span);
        self.add_breaks(when_empty);
        if let Some(entry) = counter.entry {
            self.begin_counting(entry, counter.name);
        }
    }

    fn end_for(&mut self, counter: Counter) {
        let Breakable { span, is_left, .. } = *self.innermost();
        self.begin_until(span);
        let when_done = match counter.step {
            1 => self.test_counter(counter, [Opcode::CmpLessThan, Opcode::CmpGreaterThan]),
            _ => self.test_room_for_step(counter),
        };
        self.add_breaks(when_done);
        if let Some(variable) = counter.variable {
            self.emitter.push_address(variable);
            self.emitter.push_value(variable);
            self.emitter.push_constant(counter.step);
            self.emitter.emit(if counter.counts_down { Opcode::Sub } else { Opcode::Add });
            self.emitter.emit(Opcode::StoreVal);
        }
        self.end_loop();
        self.emitter.release(counter.limit, 1);
        if let Some(entry) = counter.entry {
            self.end_counting(entry, counter.name, is_left);
        }
    }

    fn break_out(&mut self, span: Span) {
        if self.breakables.is_empty() {
            return self.outside_its_procedure(span, "`break` is not inside a loop or `switch`");
        }
        let jump = self.emitter.jump_forward(Opcode::Jmp);
        self.add_breaks(jump);
    }

    fn leave_loop(&mut self, span: Span) {
        let Some(open) = self.breakables.iter_mut().rfind(|open| open.is_loop) else {
            return self.outside_its_procedure(span, "`break` is not inside a loop");
        };
        let jump = self.emitter.jump_forward(Opcode::Jmp);
        open.breaks = self.emitter.join(open.breaks, jump);
        open.is_left = true;
    }

    fn continue_loop(&mut self, span: Span) {
        let Some(open) = self.breakables.iter_mut().rfind(|open| open.is_loop) else {
            return self.outside_its_procedure(span, "`continue` is not inside a loop");
        };
        let jump = self.emitter.jump_forward(Opcode::Jmp);
        open.continues = self.emitter.join(open.continues, jump);
    }
}

impl Translator<'_> {
    pub(crate) fn is_in_loop(&self) -> bool {
        self.outermost_loop().is_some()
    }

    /// Where the outermost of the open loops starts.
    pub(crate) fn outermost_loop(&self) -> Option<Label> {
        self.breakables.iter().find(|open| open.is_loop).map(|open| open.top)
    }

    /// A `char` that counts towards an integer must stop at the end of its own range.
    fn keep_limit_among_characters(&mut self, counter: Counter) {
        let (edge, is_beyond) = match counter.counts_down {
            false => (u8::MAX.into(), Opcode::CmpGreaterThan),
            true => (0, Opcode::CmpLessThan),
        };
        self.emitter.push_value(counter.limit);
        self.emitter.push_constant(edge);
        self.emitter.emit(is_beyond);
        let is_within = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.push_address(counter.limit);
        self.emitter.push_constant(edge);
        self.emitter.emit(Opcode::StoreVal);
        self.emitter.backpatch_here(is_within);
    }

    /// Returns the jumps for when a step would pass the limit. `x + step <= limit` could overflow, and
    /// so could `x <= limit - step`, unless the limit is first seen to be far enough from the edge.
    fn test_room_for_step(&mut self, counter: Counter) -> Jumps {
        let (word, step) = (self.options.word, counter.step);
        let (edge, is_not_before, back) = match counter.counts_down {
            false => (word.min() + step, Opcode::CmpGreaterEqual, Opcode::Sub),
            true => (word.max() - step, Opcode::CmpLessEqual, Opcode::Add),
        };
        self.emitter.push_value(counter.limit);
        self.emitter.push_constant(edge);
        self.emitter.emit(is_not_before);
        let at_edge = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.push_value(counter.limit);
        self.emitter.push_constant(step);
        self.emitter.emit(back);
        self.emitter.push_value(counter.variable.unwrap_or(counter.limit));
        self.emitter.emit(is_not_before);
        let at_limit = self.emitter.jump_forward(Opcode::JmpNot);
        self.emitter.join(at_edge, at_limit)
    }

    /// Compares the counter with its limit, and returns the jump for when that fails.
    fn test_counter(&mut self, counter: Counter, [upwards, downwards]: [Opcode; 2]) -> Jumps {
        self.emitter.push_value(counter.variable.unwrap_or(counter.limit));
        self.emitter.push_value(counter.limit);
        self.emitter.emit(if counter.counts_down { downwards } else { upwards });
        self.emitter.jump_forward(Opcode::JmpNot)
    }
}
