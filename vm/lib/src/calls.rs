//! Frames: how a call makes one, and a return drops it.
//!
//! ```text
//!   … caller's operands | arguments | call record | variables | operands …
//!                                                 ^ frame     ^ stack base
//! ```
//!
//! The call record only takes up room. The return address and the rest are in [`Caller`].

use pl0_format::limits;

use crate::error::{Cause, Fault, Stop};
use crate::state::{Caller, State};

impl State<'_> {
    /// How many calls are in progress, main included.
    #[inline]
    pub(crate) fn calls_in_progress(&self) -> usize {
        self.callers.len() + self.hidden_calls + 1
    }

    /// The address above which the heap may grow while this procedure runs in this frame.
    #[inline]
    pub(crate) fn frame_end(&self, procedure: usize, frame: usize) -> usize {
        frame + self.program.procedures[procedure].frame_bytes + self.program.stack_margin
    }

    /// Checks that one more call fits, whose frame ends here.
    #[inline]
    pub(crate) fn check_room(
        &mut self,
        frame_end: usize,
        calls_in_progress: usize,
    ) -> Result<(), Fault> {
        if calls_in_progress >= limits::CALL_DEPTH {
            return Err(Fault::CallDepth);
        }
        self.heap.leaves_room(frame_end).then_some(()).ok_or(Fault::StackOverflow)
    }

    #[inline]
    pub(crate) fn call(&mut self, number: usize) -> Result<(), Stop> {
        let callee = &self.program.procedures[number];
        let frame = self.stack_top + self.program.record_bytes;
        self.check_room(self.frame_end(number, frame), self.calls_in_progress())?;
        // Compiled code does not check its arguments' addresses, so they must at least be mapped.
        if self.stack_top < callee.argument_words * self.word.bytes() {
            return Err(Fault::StackUnderflow.into());
        }
        make_room(&mut self.callers, &mut self.unwound)?;
        let hidden_frame = std::mem::replace(&mut self.display[number], frame as u32);
        self.callers.push(Caller {
            pc: self.pc as u32,
            procedure: self.procedure as u32,
            frame: self.frame as u32,
            hidden_frame,
        });
        self.enter(number, frame, callee.instructions.start);
        self.stack_top = self.stack_base;
        self.memory.clear(frame..self.stack_base);
        Ok(())
    }

    #[inline]
    pub(crate) fn return_with(&mut self, result: i64) -> Result<(), Stop> {
        let caller = self.callers.pop().ok_or_else(|| Box::new(Cause::End))?;
        self.result = result;
        self.display[self.procedure] = caller.hidden_frame;
        self.stack_top = self.frame - self.program.record_bytes;
        self.enter(caller.procedure as usize, caller.frame as usize, caller.pc as usize + 1);
        Ok(())
    }

    #[inline]
    pub(crate) fn enter(&mut self, procedure: usize, frame: usize, pc: usize) {
        self.procedure = procedure;
        self.frame = frame;
        self.pc = pc;
        self.stack_base = frame + self.program.procedures[procedure].frame_bytes;
    }

    /// Adds instruction indexes to the call trace of an error. The host may have no memory left for
    /// them. Then the trace is shorter, which is better than no trace.
    pub(crate) fn add_to_trace(&mut self, pcs: impl Iterator<Item = u32>) {
        if self.unwound.try_reserve(pcs.size_hint().0).is_ok() {
            self.unwound.extend(pcs);
        }
    }

    /// The interpreter or the JIT had taken over the running call, and has stopped. The last entry
    /// that it added to the trace belongs to that call, so it becomes the stepper's `pc`.
    pub(crate) fn take_back(&mut self) {
        self.pc = self.unwound.pop().map_or(self.pc, |pc| pc as usize);
    }
}

/// Makes room on the host for one more of an engine's `callers`, and for the call trace of an
/// error. If the host has no room, the program gets an ordinary stack overflow.
#[inline]
pub(crate) fn make_room<T>(callers: &mut Vec<T>, unwound: &mut Vec<u32>) -> Result<(), Fault> {
    if callers.len() < callers.capacity() {
        return Ok(());
    }
    let grown = callers.try_reserve(1).and_then(|()| unwound.try_reserve(callers.capacity() + 1));
    grown.map_err(|_| Fault::StackOverflow)
}
