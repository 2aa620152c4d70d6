//! The stepper, the first engine: it executes one bytecode instruction at a time, on a real stack.
//!
//! It runs any valid file, and starts every run. Tools see only this engine. The interpreter and
//! the JIT take over where they can, and must do exactly what the stepper would do.

use pl0_format::{Instruction, Opcode};

use crate::arithmetic::{Operator, Relation};
use crate::error::{Cause, Fault, Stop};
use crate::memory::{self, word};
use crate::state::State;

/// Where a step has led.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Onward,
    /// To an earlier instruction, perhaps the head of a loop.
    Backward,
    Called,
    Returned,
}

impl State<'_> {
    /// A step, unless `--max-steps` forbids it.
    #[inline(always)]
    pub(crate) fn limited_step<const W: usize>(&mut self) -> Result<Flow, Stop> {
        if self.options.max_steps == Some(self.steps) {
            return Err(Fault::StepLimit(self.steps).into());
        }
        self.check_interrupt()?;
        let stack_top = self.stack_top;
        // For a debugger, an instruction that fails has not happened.
        self.execute::<W>().inspect_err(|_| self.stack_top = stack_top)
    }

    /// Steps until the program calls, returns or jumps backward.
    pub(crate) fn run_to_event<const W: usize>(&mut self) -> Result<Flow, Stop> {
        self.check_interrupt()?;
        loop {
            match self.execute::<W>()? {
                Flow::Onward => {}
                flow => return Ok(flow),
            }
        }
    }

    #[inline(always)]
    fn execute<const W: usize>(&mut self) -> Result<Flow, Stop> {
        use Opcode::*;
        let instruction = &self.program.file.instructions()[self.pc];
        let opcode = instruction.opcode();
        self.steps += 1;
        match opcode {
            PushValVarLocal | PushValVarMain | PushValVarGlobal => {
                let value = self.memory.load::<W>(self.address_of(instruction)?)?;
                self.push::<W>(value)?;
            }
            PushAdrVarLocal | PushAdrVarMain | PushAdrVarGlobal => {
                self.push::<W>(self.address_of(instruction)? as i64)?
            }
            PushConst => self.push::<W>(self.program.constant(instruction.first()))?,
            PushResult => self.push::<W>(self.result)?,
            StoreVal => {
                let [address, value] = self.pop::<W, 2>()?;
                self.memory.store::<W>(self.address_in(address), value)?;
            }
            Swap => {
                let [address] = self.pop::<W, 1>()?;
                self.push::<W>(self.memory.load::<W>(self.address_in(address))?)?;
            }
            Pop => self.discard::<W>()?,
            Dup => {
                let [a] = self.pop::<W, 1>()?;
                self.push::<W>(a)?;
                self.push::<W>(a)?;
            }
            Exchange => {
                let [a, b] = self.pop::<W, 2>()?;
                self.push::<W>(b)?;
                self.push::<W>(a)?;
            }

            Add => self.operate::<W>(Operator::Add, self.options.trap_overflow)?,
            Sub => self.operate::<W>(Operator::Subtract, self.options.trap_overflow)?,
            Mul => self.operate::<W>(Operator::Multiply, self.traps_here())?,
            Div => self.operate::<W>(Operator::Divide, self.options.trap_overflow)?,
            Mod => self.operate::<W>(Operator::Remainder, false)?,
            AddAddr => self.operate::<W>(Operator::Add, false)?,
            VzMinus => {
                let [a] = self.pop::<W, 1>()?;
                self.push::<W>(Operator::Subtract.apply(0, a, word::<W>(), self.traps_here())?)?;
            }
            Odd => {
                let [a] = self.pop::<W, 1>()?;
                self.push::<W>(a & 1)?;
            }
            LowByte => {
                let [a] = self.pop::<W, 1>()?;
                self.push::<W>(a & 0xFF)?;
            }
            CmpEqual | CmpNotEqual | CmpLessThan | CmpLessEqual | CmpGreaterThan
            | CmpGreaterEqual => {
                let [a, b] = self.pop::<W, 2>()?;
                let holds = Relation::of(opcode).is_some_and(|relation| relation.holds(a, b));
                self.push::<W>(holds.into())?;
            }
            CheckIndex => {
                let [index] = self.pop::<W, 1>()?;
                let low = self.program.constant(instruction.first());
                let high = self.program.constant(instruction.second());
                if !(low..=high).contains(&index) {
                    return Err(Fault::Index { index, low, high }.into());
                }
                self.push::<W>(index.wrapping_sub(low))?;
            }
            CheckPointer => match self.pop::<W, 1>()? {
                [0] => return Err(self.nil_fault().into()),
                [pointer] => self.push::<W>(pointer)?,
            },

            Jmp => return Ok(self.jump(instruction)),
            JmpNot => {
                let [condition] = self.pop::<W, 1>()?;
                if condition == 0 {
                    return Ok(self.jump(instruction));
                }
            }
            JmpIndexed => {
                let [value] = self.pop::<W, 1>()?;
                let low = self.program.constant(instruction.first());
                let entry = memory::address_in(value.wrapping_sub(low), word::<W>());
                self.pc += entry.min(instruction.second() as u64) as usize;
            }
            Call => return self.call(instruction.first() as usize).map(|()| Flow::Called),
            ReturnProc => return self.return_with(0).map(|()| Flow::Returned),
            ReturnValue => {
                let [value] = self.pop::<W, 1>()?;
                return self.return_with(value).map(|()| Flow::Returned);
            }
            EndOfCode => return Err(Box::new(Cause::End)),

            GetVal | PutVal | PrintVal | PutString | PrintString | Copy | Clear | New | Dispose
            | PrintByte | PrintWide | Pad | GetByte | GetChar | SkipLine | Halt => {
                self.service::<W>(opcode)?
            }
            // `Call` has made the frame already.
            EntryProc | EntryProcWide => {}
            // `Opcode` is non-exhaustive, so tests/suite/opcodes.rs must find a missing arm.
            _ => unreachable!("the stepper lacks {}", opcode.name()),
        }
        self.pc += 1;
        Ok(Flow::Onward)
    }

    #[inline(always)]
    fn push<const W: usize>(&mut self, value: i64) -> Result<(), Fault> {
        // Only an unbalanced stack can outgrow the room that its call has checked.
        if !self.heap.leaves_room(self.stack_top + W) {
            return Err(Fault::StackOverflow);
        }
        self.memory.write::<W>(self.stack_top, value);
        self.stack_top += W;
        Ok(())
    }

    /// The top `N` words, with the topmost last.
    #[inline(always)]
    fn pop<const W: usize, const N: usize>(&mut self) -> Result<[i64; N], Fault> {
        if self.stack_top < self.stack_base + N * W {
            return Err(Fault::StackUnderflow);
        }
        self.stack_top -= N * W;
        Ok(std::array::from_fn(|index| {
            memory::read::<W>(&self.memory.bytes, self.stack_top + index * W)
        }))
    }

    /// Some compilers pop the arguments in the callee, just before it returns. We skip those pops.
    #[inline(always)]
    fn discard<const W: usize>(&mut self) -> Result<(), Fault> {
        if self.pop::<W, 1>().is_ok() {
            return Ok(());
        }
        let following = &self.program.file.instructions()[self.pc..];
        match following.iter().position(|instruction| instruction.opcode() != Opcode::Pop) {
            Some(pops) if following[pops].opcode() == Opcode::ReturnProc => self.pc += pops - 1,
            _ => return Err(Fault::StackUnderflow),
        }
        Ok(())
    }

    #[inline(always)]
    fn traps_here(&self) -> bool {
        self.options.trap_overflow && !self.program.is_meant_to_wrap(self.pc)
    }

    #[inline(always)]
    fn operate<const W: usize>(&mut self, operator: Operator, traps: bool) -> Result<(), Fault> {
        let [a, b] = self.pop::<W, 2>()?;
        self.push::<W>(operator.apply(a, b, word::<W>(), traps)?)
    }

    #[inline(always)]
    fn address_of(&self, instruction: &Instruction) -> Result<u64, Fault> {
        let (owner, displacement) = instruction.variable(self.procedure).unwrap_or_default();
        match self.display[owner] {
            0 => Err(Fault::NotRunning(owner)),
            frame => Ok(u64::from(frame).wrapping_add_signed(displacement.into())),
        }
    }

    #[inline(always)]
    fn jump(&mut self, instruction: &Instruction) -> Flow {
        let from = self.pc;
        self.pc = instruction.target().unwrap_or(from);
        if self.pc <= from { Flow::Backward } else { Flow::Onward }
    }

    fn service<const W: usize>(&mut self, opcode: Opcode) -> Result<(), Stop> {
        let stack_top = self.stack_top.max(self.frame_end(self.procedure, self.frame));
        let mut operands = [0; 2];
        for operand in operands[..opcode.pops()].iter_mut().rev() {
            [*operand] = self.pop::<W, 1>()?;
        }
        let result = self.serve(self.pc, operands, stack_top)?;
        if opcode == Opcode::GetVal {
            self.memory.store::<W>(self.address_in(operands[0]), result)?;
        } else if opcode.pushes() > 0 {
            self.push::<W>(result)?;
        }
        Ok(())
    }
}
