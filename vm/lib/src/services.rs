//! Services: the instructions that need more than a few machine instructions. They handle input,
//! output, blocks of memory and the heap. Every engine calls the same services.

use pl0_format::Opcode;

use crate::error::{Cause, Fault, Stop};
use crate::state::State;

impl State<'_> {
    /// Executes the instruction with index `pc` on the operands that it has popped. `GetVal` only
    /// reads, and leaves the store to the caller. The heap stays above `stack_top`.
    #[inline]
    pub(crate) fn serve(
        &mut self,
        pc: usize,
        [a, b]: [i64; 2],
        stack_top: usize,
    ) -> Result<i64, Stop> {
        let file = &self.program.file;
        let instruction = &file.instructions()[pc];
        let bytes = instruction.first() as usize;
        match instruction.opcode() {
            Opcode::GetByte => return self.get_byte(),
            opcode @ (Opcode::GetVal | Opcode::GetChar | Opcode::SkipLine) => {
                return self.read(opcode);
            }
            Opcode::Halt => return Err(Box::new(Cause::Halt(a as u8))),
            Opcode::PrintByte => self.output.byte(a as u8)?,
            Opcode::Pad => self.output.pad(bytes, a)?,
            Opcode::PrintWide => {
                let digits = a.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1;
                self.output.pad(digits + usize::from(a < 0), b)?;
                self.output.number(a, false)?;
            }
            Opcode::New => return self.allocate(a, bytes, stack_top),
            Opcode::Dispose => self.dispose(a)?,
            Opcode::PutVal => self.output.number(a, true)?,
            Opcode::PrintVal => {
                if bytes > 0 {
                    self.output.text(b" ", false)?;
                }
                self.output.number(a, false)?;
            }
            Opcode::Copy => {
                let to = self.memory.range(self.address_in(a), bytes)?;
                let from = self.memory.range(self.address_in(b), bytes)?;
                self.memory.copy(from, to);
            }
            Opcode::Clear => {
                let range = self.memory.range(self.address_in(a), bytes)?;
                self.memory.clear(range);
            }
            opcode @ (Opcode::PutString | Opcode::PrintString) => {
                let string = file.text(instruction).unwrap_or_default();
                self.output.text(string, opcode == Opcode::PutString)?;
            }
            opcode => unreachable!("the services lack {}", opcode.name()),
        }
        Ok(0)
    }

    #[inline(always)]
    pub(crate) fn get_byte(&mut self) -> Result<i64, Stop> {
        self.input
            .buffered_byte()
            .map_or_else(|| self.read(Opcode::GetByte), |byte| Ok(byte.into()))
    }

    #[inline(never)]
    fn read(&mut self, opcode: Opcode) -> Result<i64, Stop> {
        let (input, prompt) = (&mut self.input, &mut self.output);
        let outcome = match opcode {
            Opcode::GetVal => input.number(self.word, prompt),
            Opcode::GetChar => input.character(prompt).map(i64::from),
            Opcode::GetByte => input.next_byte(prompt).map(|byte| byte.map_or(-1, i64::from)),
            Opcode::SkipLine => input.skip_line(prompt).map(|()| 0),
            _ => unreachable!("the input lacks {}", opcode.name()),
        };
        // An interrupt may have cut the wait short, or have ended whatever feeds the input.
        outcome.map_err(|stop| self.check_interrupt().err().map_or(stop, Stop::from))
    }

    /// Returns nil when memory is exhausted.
    #[inline(always)]
    pub(crate) fn allocate(
        &mut self,
        count: i64,
        element_bytes: usize,
        stack_top: usize,
    ) -> Result<i64, Stop> {
        if count < 0 {
            return Err(Fault::NegativeCount(count).into());
        }
        // A block of no elements still needs an address of its own.
        let bytes = usize::try_from(count)
            .unwrap_or(usize::MAX)
            .saturating_mul(element_bytes)
            .max(self.word.bytes());
        let Some(address) = self.heap.allocate(bytes, stack_top) else { return Ok(0) };
        self.memory.clear(address..address + bytes);
        Ok(self.word.wrap(address as i64))
    }

    #[inline(always)]
    pub(crate) fn dispose(&mut self, pointer: i64) -> Result<(), Stop> {
        let address = self.address_in(pointer);
        let was_live = self.heap.free(address.try_into().unwrap_or(0));
        match address {
            _ if was_live => Ok(()),
            0 => Err(Fault::DisposeNil(self.nil_spelling()).into()),
            _ => Err(Fault::NotABlock(address).into()),
        }
    }

    pub(crate) fn nil_fault(&self) -> Fault {
        Fault::Nil(self.nil_spelling())
    }

    fn nil_spelling(&self) -> &'static str {
        match self.program.file.debug().map(|debug| debug.dereferences_with_star) {
            Some(true) => "null",
            Some(false) => "nil",
            None => "nil (null)",
        }
    }
}
