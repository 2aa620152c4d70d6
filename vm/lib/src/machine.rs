//! The state of a running program, and what tools may see of it.

use std::io::{Read, Write};

use pl0_format::WordSize;

use crate::calls::Caller;
use crate::error::{self, Cause, Error, Fault, RuntimeError, Stop};
use crate::heap::Heap;
use crate::input::Input;
use crate::memory::{self, Memory};
use crate::output::Output;
use crate::{Options, Program, engine, fused};

/// A program in the course of running.
pub struct Machine<'a> {
    pub(crate) program: &'a Program,
    pub(crate) options: Options,
    pub(crate) word: WordSize,
    pub(crate) memory: Memory,
    pub(crate) heap: Heap,
    pub(crate) input: Input<'a>,
    pub(crate) output: Output<'a>,

    /// The index of the next instruction.
    pub(crate) pc: usize,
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
    /// For each procedure, the frame of its latest call in progress, or 0. As procedures cannot be
    /// passed around, that is the frame that encloses whatever uses its variables.
    pub(crate) display: Vec<u32>,
    /// What the last call returned.
    pub(crate) result: i64,
    /// Instructions that the stepper has executed.
    pub(crate) steps: u64,
    /// After an error: the places of the calls that the fast engines have left, from the innermost
    /// out.
    pub(crate) unwound: Vec<u32>,
    has_ended: bool,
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

/// Calls a function that is generic over the word size in bytes.
macro_rules! with_word {
    ($word:expr, $($function:ident).+($($argument:expr),*)) => {
        match $word {
            pl0_format::WordSize::Two => $($function).+::<2>($($argument),*),
            pl0_format::WordSize::Four => $($function).+::<4>($($argument),*),
            _ => $($function).+::<8>($($argument),*),
        }
    };
}
pub(crate) use with_word;

impl<'a> Machine<'a> {
    /// A machine that stands before the first instruction of `program`.
    ///
    /// # Errors
    /// If the memory cannot be reserved, or main's variables do not fit it.
    pub fn new(
        program: &'a Program,
        options: &Options,
        input: impl Read + Send + 'a,
        output: impl Write + Send + 'a,
    ) -> Result<Self, Error> {
        let word = program.file.word();
        let memory = Memory::new(options.memory, word, fused::scratch_bytes(program))
            .map_err(Error::Memory)?;
        let main = &program.procedures[0];
        let (frame, stack_base) = (memory.bottom, memory.bottom + main.frame_bytes);
        if stack_base + program.stack_margin > memory.top {
            let message = Fault::MainTooLarge(main.frame_bytes + program.stack_margin).to_string();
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
            input: Input::new(input),
            output: Output::new(output, options.flush_lines),
            pc: main.instructions.start,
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
            has_ended: false,
        })
    }

    /// Runs the program to its end. All that it has printed is written, even after an error.
    ///
    /// # Errors
    /// If it stops before its end.
    pub fn run(&mut self) -> Result<(), Error> {
        if self.has_ended {
            return Ok(());
        }
        let stop = engine::run(self);
        self.finish(*stop)
    }

    /// Executes one instruction on the interpreter, unless the program has ended.
    ///
    /// # Errors
    /// As for [`run`](Self::run). The machine then still stands before the instruction.
    #[inline]
    pub fn step(&mut self) -> Result<(), Error> {
        if self.has_ended {
            return Ok(());
        }
        with_word!(self.word, self.limited_step()).map(drop).or_else(|stop| self.finish(*stop))
    }

    /// Writes what the program has printed so far.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn flush(&mut self) -> Result<(), Error> {
        match self.output.flush().map_err(|stop: Stop| *stop) {
            Err(Cause::Failure(error)) => Err(error),
            _ => Ok(()),
        }
    }

    #[cold]
    fn finish(&mut self, cause: Cause) -> Result<(), Error> {
        self.has_ended = true;
        self.flush()?;
        match cause {
            Cause::End => Ok(()),
            Cause::Failure(error) => Err(error),
            Cause::Fault(fault) => Err(Error::Runtime(RuntimeError {
                message: fault.to_string(),
                trace: self.call_trace(),
            })),
        }
    }

    /// The calls in progress from the innermost out, a line each. Deep recursion is folded.
    pub fn call_trace(&self) -> Vec<String> {
        let waiting = self.activations().map(|activation| activation.instruction as u32);
        error::call_trace(
            &self.program.file,
            &self.unwound.iter().copied().chain(waiting).collect::<Vec<_>>(),
        )
    }

    /// Whether the program has reached its end, or stopped with an error.
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Whether the output that has been written ends in the middle of a line.
    pub fn is_mid_line(&self) -> bool {
        self.output.is_mid_line
    }

    /// The program.
    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// The running call.
    pub fn current(&self) -> Activation {
        Activation { procedure: self.procedure, instruction: self.pc, frame: self.frame as u64 }
    }

    /// The calls in progress, from the innermost out to main.
    pub fn activations(&self) -> impl Iterator<Item = Activation> {
        let waiting = self.callers.iter().rev().map(|caller| Activation {
            procedure: caller.procedure as usize,
            instruction: caller.pc as usize,
            frame: caller.frame.into(),
        });
        std::iter::once(self.current()).chain(waiting)
    }

    /// How many calls wait for the running one.
    pub fn depth(&self) -> usize {
        self.callers.len()
    }

    /// The running call's operand stack, with its top last.
    pub fn operand_stack(&self) -> impl DoubleEndedIterator<Item = i64> + ExactSizeIterator {
        let addresses = (self.stack_base..self.stack_top).step_by(self.word.bytes());
        addresses.map(|address| self.word_at(address as u64).unwrap_or_default())
    }

    /// The word at `address`, if that lies in the program's memory.
    pub fn word_at(&self, address: u64) -> Option<i64> {
        let memory = &self.memory;
        with_word!(self.word, memory.load(address)).ok()
    }

    /// The address that a word stands for.
    pub fn address_in(&self, word: i64) -> u64 {
        memory::address_in(word, self.word)
    }
}
