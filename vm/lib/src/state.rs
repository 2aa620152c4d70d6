//! The state of a running program. Every engine works on it, and it knows none of them.

use std::sync::atomic::Ordering::Relaxed;

use pl0_format::WordSize;

use crate::error::{Error, Fault, RuntimeError};
use crate::heap::Heap;
use crate::input::Input;
use crate::memory::{self, Memory, with_word};
use crate::output::Output;
use crate::{Options, Program};

pub(crate) struct State<'a> {
    pub(crate) program: &'a Program,
    pub(crate) options: Options,
    pub(crate) word: WordSize,
    pub(crate) memory: Memory,
    pub(crate) heap: Heap,
    pub(crate) input: Input<'a>,
    pub(crate) output: Output<'a>,

    /// The index of the next instruction.
    pub(crate) pc: usize,
    /// The index of the last instruction. Only an interactive machine keeps it up to date.
    pub(crate) last_pc: Option<usize>,
    /// The number of the running procedure, and the address of its variables.
    pub(crate) procedure: usize,
    pub(crate) frame: usize,
    /// Where its operand stack starts, and the address after the last word on it.
    pub(crate) stack_base: usize,
    pub(crate) stack_top: usize,
    /// Return addresses live here, where the program cannot reach them.
    pub(crate) callers: Vec<Caller>,
    /// The calls in progress in compiled code, which `callers` lacks.
    pub(crate) hidden_calls: usize,
    /// The display: for each procedure, the frame of its latest call in progress, or 0. Procedures
    /// cannot be passed as values, so that is always the frame that an inner procedure needs.
    pub(crate) display: Vec<u32>,
    /// What the last call returned.
    pub(crate) result: i64,
    /// Instructions that the stepper has executed.
    pub(crate) steps: u64,
    /// After an error: the `pc` of each call that a faster engine has left, from the innermost out.
    pub(crate) unwound: Vec<u32>,
}

/// A call that waits for another.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Caller {
    /// The index of its `call`.
    pub(crate) pc: u32,
    pub(crate) procedure: u32,
    pub(crate) frame: u32,
    /// What the callee's entry in the display was before.
    pub(crate) hidden_frame: u32,
}

impl Caller {
    pub(crate) fn activation(&self) -> Activation {
        Activation {
            procedure: self.procedure as usize,
            instruction: self.pc as usize,
            frame: self.frame.into(),
        }
    }
}

/// A call in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activation {
    /// Its procedure's number.
    pub procedure: usize,
    /// The index of its next instruction, or of the call that it waits for.
    pub instruction: usize,
    /// The address that its displacements count from.
    pub frame: u64,
}

impl<'a> State<'a> {
    /// The state before the first instruction, with `scratch_bytes` above its memory for an engine.
    pub(crate) fn new(
        program: &'a Program,
        options: &Options,
        scratch_bytes: usize,
        input: Input<'a>,
        output: Output<'a>,
    ) -> Result<Self, Error> {
        let word = program.file.word();
        let reserve = if options.may_take_less_memory { Memory::at_most } else { Memory::new };
        let memory = reserve(options.memory, word, scratch_bytes).map_err(Error::Memory)?;
        let main = &program.procedures[0];
        let (frame, stack_base) = (memory.bottom, memory.bottom + main.frame_bytes);
        if stack_base + program.stack_margin > memory.top {
            let fault = Fault::MainTooLarge(main.frame_bytes + program.stack_margin);
            let message = fault.message(shortage(&memory, options));
            return Err(Error::Runtime(RuntimeError { message, trace: Vec::new() }));
        }
        let mut display = vec![0; program.procedures.len()];
        display[0] = frame as u32;
        Ok(Self {
            program,
            options: options.clone(),
            word,
            heap: Heap::new(memory.top, word.bytes()),
            memory,
            input,
            output,
            pc: main.instructions.start,
            last_pc: None,
            procedure: 0,
            frame,
            stack_base,
            stack_top: stack_base,
            callers: Vec::new(),
            hidden_calls: 0,
            display,
            result: 0,
            steps: 0,
            unwound: Vec::new(),
        })
    }

    pub(crate) fn current(&self) -> Activation {
        Activation { procedure: self.procedure, instruction: self.pc, frame: self.frame as u64 }
    }

    #[inline(always)]
    pub(crate) fn check_interrupt(&self) -> Result<(), Fault> {
        if self.options.interrupt.load(Relaxed) { Err(Fault::Interrupted) } else { Ok(()) }
    }

    pub(crate) fn word_at(&self, address: u64) -> Option<i64> {
        let memory = &self.memory;
        with_word!(self.word, memory.load(address)).ok()
    }

    #[inline]
    pub(crate) fn address_in(&self, word: i64) -> u64 {
        memory::address_in(word, self.word)
    }
}

/// The bytes of memory that the system has given, if they are fewer than the options ask for.
pub(crate) fn shortage(memory: &Memory, options: &Options) -> Option<u64> {
    (memory.size < options.memory).then_some(memory.size)
}
