//! Calls of other units, of the driver and of the services, and the checks that a frame fits.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value, types};
use pl0_format::Opcode;

use super::function::Translation;
use super::signature;
use crate::ir::{IrOperand, Site};
use crate::jit::failure::Check;
use crate::jit::native::Helper;
use crate::jit::unit::REGISTER_ARGUMENTS;

impl Translation<'_> {
    /// How far above the unit's frame the heap must stay while this call runs.
    fn frame_end(&self, call: u32) -> i64 {
        let (program, call) = (self.context.program, &self.unit.calls[call as usize]);
        (call.frame_offset + program.procedures[call.procedure].frame_bytes + program.stack_margin)
            as i64
    }

    fn fits_below_heap(&mut self, frame_end: i64) -> (Value, Value) {
        let frame_end = self.plus(self.frame, frame_end);
        let floor = self.read_host(self.links.heap_floor);
        (self.builder.ins().icmp(IntCC::UnsignedLessThanOrEqual, frame_end, floor), frame_end)
    }

    /// The unit runs only if its deepest inlined call would fit. Otherwise it declines, and a
    /// slower engine finds out exactly which call does not fit.
    pub(super) fn check_room_for_unit(&mut self) {
        let deepest = self.unit.calls.iter().map(|call| call.depth).max().unwrap_or(0);
        let has_budget =
            self.builder.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, self.budget, deepest as i64);
        self.decline_unless(has_budget);
        let highest =
            (0..self.unit.calls.len() as u32).map(|call| self.frame_end(call)).max().unwrap_or(0);
        let (fits, _) = self.fits_below_heap(highest);
        self.decline_unless(fits);
    }

    pub(super) fn decline_unless(&mut self, is_fine: Value) {
        let next = self.builder.create_block();
        self.branch(is_fine, next, self.decline);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Leaves all of the unit's work to the stepper or the interpreter.
    pub(super) fn hand_back(&mut self) {
        if let Some(pc) = self.unit.resumes_at {
            return self.leave(pc);
        }
        let arguments = self.arguments.clone();
        let procedure = self.unit.procedure_of(0);
        let result = self.call_interpreted(procedure, self.frame, self.budget, &arguments, true);
        self.builder.ins().return_(&[result]);
    }

    pub(super) fn check_room_for_call(&mut self, call: u32) {
        let (fits, frame_end) = self.fits_below_heap(self.frame_end(call));
        self.guard(fits, |rare, next| {
            let reply = rare.help(Helper::CheckRoom, &[frame_end]);
            rare.result_of(reply, rare.unit.calls[call as usize].site.unwrap_or_default());
            rare.builder.ins().jump(next, &[]);
        });
    }

    pub(super) fn call(
        &mut self,
        callee: usize,
        depth: usize,
        arguments: &[IrOperand],
        site: Site,
    ) -> Value {
        let offset = self.unit.callee_frame_offset(self.context.program, site.call, depth);
        let frame = self.plus(self.frame, offset as i64);
        let budget = self.plus(self.budget, -1 - self.unit.calls[site.call as usize].depth as i64);
        let mut in_registers: Vec<Value> =
            arguments.iter().rev().map(|&argument| self.read_wide(argument)).collect();
        let in_memory = in_registers.split_off(arguments.len().min(REGISTER_ARGUMENTS));
        for (later, argument) in (REGISTER_ARGUMENTS..).zip(in_memory) {
            self.pass_in_memory(frame, later, argument);
        }
        let hidden = self.show_frames(callee, site.call);
        self.shared.note_call();
        let reply = self.call_unit(callee, frame, budget, &in_registers);
        for (procedure, frame) in hidden.into_iter().rev() {
            self.write_display(procedure, frame);
        }
        self.result_of(reply, site)
    }

    /// Puts into the display the unit's frames that the callee may use. Returns the old entries.
    fn show_frames(&mut self, callee: usize, call: u32) -> Vec<(usize, Value)> {
        let mut hidden: Vec<(usize, Value)> = Vec::new();
        for call in self.unit.chain(call) {
            let procedure = self.unit.procedure_of(call);
            // A later call of the same procedure, real or inlined, hides the frame anyway.
            let is_hidden =
                procedure == callee || hidden.iter().any(|&(shown, _)| shown == procedure);
            if procedure != 0
                && !is_hidden
                && self.context.analysis.effects[callee].uses_frame_of(procedure)
            {
                hidden.push((procedure, self.read_display(procedure)));
                let frame = self.frame_of(call);
                let frame = self.builder.ins().ireduce(types::I32, frame);
                self.write_display(procedure, frame);
            }
        }
        hidden
    }

    fn call_unit(
        &mut self,
        callee: usize,
        frame: Value,
        budget: Value,
        arguments: &[Value],
    ) -> Value {
        let parameters = [&[frame, budget], arguments].concat();
        if self.unit.resumes_at.is_none() && callee == self.unit.procedure_of(0) {
            let call = self.builder.ins().call(self.itself, &parameters);
            return self.builder.inst_results(call)[0];
        }
        if self.table[callee] != 0 {
            let code = self.wide_constant(self.table[callee]);
            return self.call_address(code, &parameters);
        }
        // It may be compiled by the time of the call.
        let done = self.builder.create_block();
        let code = self.read_host(self.links.table + callee * size_of::<usize>());
        self.guard(code, |rare, _| {
            let reply = rare.call_interpreted(callee, frame, budget, arguments, false);
            rare.builder.ins().jump(done, &[reply.into()]);
        });
        let reply = self.call_address(code, &parameters);
        self.rejoin(done, reply)
    }

    fn call_interpreted(
        &mut self,
        callee: usize,
        frame: Value,
        budget: Value,
        arguments: &[Value],
        has_declined: bool,
    ) -> Value {
        for (later, &argument) in arguments.iter().enumerate() {
            self.pass_in_memory(frame, later, argument);
        }
        let [callee, has_declined] =
            [callee, has_declined.into()].map(|value| self.wide_constant(value));
        self.help(Helper::Call, &[callee, frame, budget, has_declined])
    }

    /// Arguments lie within the room that the caller's frame has been checked for.
    fn pass_in_memory(&mut self, frame: Value, later: usize, argument: Value) {
        let argument = self.narrow(argument);
        self.store_in_frame(frame, self.context.parameter(0, later).displacement, argument);
    }

    pub(super) fn service(&mut self, operands: [IrOperand; 2], site: Site) -> Value {
        let instruction = self.context.program.file.instructions()[site.pc as usize];
        let [a, b] = operands.map(|operand| self.read_wide(operand));
        self.shared.note_call();
        let reply = match instruction.opcode() {
            Opcode::New => {
                let element_bytes = self.wide_constant(instruction.first() as usize);
                let stack_top = self.plus(self.frame, self.frame_end(site.call));
                self.help(Helper::Allocate, &[a, element_bytes, stack_top])
            }
            Opcode::Dispose => self.help(Helper::Dispose, &[a]),
            Opcode::PrintByte => self.help(Helper::PrintByte, &[a]),
            Opcode::GetByte => self.help(Helper::GetByte, &[]),
            Opcode::PutVal => self.help(Helper::PutNumber, &[a]),
            _ => {
                let pc = self.wide_constant(site.pc as usize);
                self.help(Helper::Serve, &[pc, a, b])
            }
        };
        self.result_of(reply, site)
    }

    /// The result in a helper's or a callee's reply. If the callee has stopped, the unit stops too.
    fn result_of(&mut self, reply: Value, site: Site) -> Value {
        let goes_on = if self.word == types::I64 {
            let stop = self.read_host(self.links.stop);
            self.builder.ins().icmp_imm_u(IntCC::Equal, stop, 0)
        } else {
            self.builder.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, reply, 0)
        };
        self.fail_unless(goes_on, Check::Callee, site, &[]);
        self.narrow(reply)
    }

    pub(super) fn help(&mut self, helper: Helper, arguments: &[Value]) -> Value {
        let [code, driver] = [(self.links.helper_address)(helper), self.links.driver]
            .map(|address| self.wide_constant(address));
        self.call_address(code, &[&[driver], arguments].concat())
    }

    fn call_address(&mut self, code: Value, arguments: &[Value]) -> Value {
        let convention = self.builder.func.signature.call_conv;
        let import = || self.builder.import_signature(signature(convention, arguments.len()));
        let signature = *self.signatures.entry(arguments.len()).or_insert_with(import);
        let call = self.builder.ins().call_indirect(signature, code, arguments);
        self.builder.inst_results(call)[0]
    }
}
