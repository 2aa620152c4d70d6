//! A machine as its users see it: a state, and the engines that run on it.

use std::io::{Read, Write};
use std::ops::Range;

use crate::error::{self, Cause, Error, RuntimeError, Stop};
use crate::input::Input;
use crate::memory::with_word;
use crate::output::Output;
use crate::state::{Activation, Caller, State, shortage};
use crate::{Options, Program, engine, interpreter};

/// A program in the course of running.
pub struct Machine<'a> {
    pub(crate) state: State<'a>,
    pub(crate) has_ended: bool,
    exit_status: u8,
    log: engine::Log,
}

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
        Self::with(program, options, Input::new(input, program), Output::new(output, options))
    }

    pub(crate) fn with(
        program: &'a Program,
        options: &Options,
        input: Input<'a>,
        output: Output<'a>,
    ) -> Result<Self, Error> {
        let state =
            State::new(program, options, interpreter::scratch_bytes(program), input, output)?;
        Ok(Self { state, has_ended: false, exit_status: 0, log: engine::Log::default() })
    }

    /// Runs the program to its end. All that it has printed is written, even after an error.
    ///
    /// # Errors
    /// If it stops before its end.
    pub fn run(&mut self) -> Result<(), Error> {
        if self.has_ended {
            return Ok(());
        }
        let (stop, log) = engine::run(&mut self.state);
        self.log = log;
        self.finish(*stop)
    }

    /// Executes one instruction on the stepper, unless the program has ended.
    ///
    /// # Errors
    /// As for [`run`](Self::run). The machine then still stands before the instruction.
    #[inline]
    pub fn step(&mut self) -> Result<(), Error> {
        if self.has_ended {
            return Ok(());
        }
        with_word!(self.state.word, self.state.limited_step())
            .map(drop)
            .or_else(|stop| self.finish(*stop))
    }

    /// Writes what the program has printed so far.
    ///
    /// # Errors
    /// If the output cannot be written.
    pub fn flush(&mut self) -> Result<(), Error> {
        match self.state.output.flush().map_err(|stop: Stop| *stop) {
            Err(Cause::Failure(error)) => Err(error),
            _ => Ok(()),
        }
    }

    #[cold]
    pub(crate) fn finish(&mut self, cause: Cause) -> Result<(), Error> {
        self.has_ended = true;
        self.exit_status = if let Cause::Halt(status) = cause { status } else { 0 };
        self.flush()?;
        match cause {
            Cause::End | Cause::Halt(_) => Ok(()),
            Cause::NeedsInput => unreachable!("a stream waits for its input"),
            Cause::Failure(error) => Err(error),
            Cause::Fault(fault) => Err(Error::Runtime(RuntimeError {
                message: fault.message(shortage(&self.state.memory, &self.state.options)),
                trace: self.call_trace(),
            })),
        }
    }

    /// The calls in progress from the innermost out, a line each. Deep recursion is folded.
    pub fn call_trace(&self) -> Vec<String> {
        let waiting = self.activations().map(|activation| activation.instruction as u32);
        let unwound = self.state.unwound.iter().copied();
        error::call_trace(&self.state.program.file, unwound.chain(waiting))
    }

    /// After a run: what the JIT has compiled, when and at what cost, and what it has not and why.
    /// It is meant for people, and its wording may change.
    pub fn jit_log(&self) -> Vec<String> {
        self.log.lines.clone()
    }

    /// After a run: why it had no machine code, if the cause was the system or a bug in the JIT.
    pub fn jit_failure(&self) -> Option<String> {
        self.log.fault_of_host.clone()
    }

    /// Whether the program has reached its end, or stopped with an error.
    #[inline]
    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// The status that the program has halted with, or else 0.
    pub fn exit_status(&self) -> u8 {
        if self.has_ended { self.exit_status } else { 0 }
    }

    /// Whether the output that has been written ends in the middle of a line.
    pub fn is_mid_line(&self) -> bool {
        self.state.output.is_mid_line
    }

    /// The program.
    #[inline]
    pub fn program(&self) -> &'a Program {
        self.state.program
    }

    /// The running call.
    #[inline]
    pub fn current(&self) -> Activation {
        self.state.current()
    }

    /// The calls in progress, from the innermost out to main.
    pub fn activations(&self) -> impl Iterator<Item = Activation> {
        let waiting = self.state.callers.iter().rev().map(Caller::activation);
        std::iter::once(self.current()).chain(waiting)
    }

    /// The call at this depth. Main has depth 0.
    pub fn activation(&self, depth: usize) -> Option<Activation> {
        let waiting = self.state.callers.get(depth).map(Caller::activation);
        waiting.or_else(|| (depth == self.depth()).then(|| self.current()))
    }

    /// How many calls wait for the running one.
    #[inline]
    pub fn depth(&self) -> usize {
        self.state.callers.len()
    }

    /// The running call's operand stack, with its top last.
    pub fn operand_stack(&self) -> impl DoubleEndedIterator<Item = i64> + ExactSizeIterator {
        let addresses =
            (self.state.stack_base..self.state.stack_top).step_by(self.state.word.bytes());
        addresses.map(|address| self.word_at(address as u64).unwrap_or_default())
    }

    /// The word at `address`, if that lies in the program's memory.
    pub fn word_at(&self, address: u64) -> Option<i64> {
        self.state.word_at(address)
    }

    /// The addresses of the live block of the heap that `address` lies in.
    pub fn block_at(&self, address: u64) -> Option<Range<u64>> {
        self.state.heap.block_at(address.try_into().ok()?).map(addresses)
    }

    /// The live blocks of the heap, but no more than `most`, from the highest address down.
    pub fn blocks(&self, most: usize) -> Vec<Range<u64>> {
        self.state.heap.blocks(most).into_iter().map(addresses).collect()
    }

    /// The address that a word stands for.
    pub fn address_in(&self, word: i64) -> u64 {
        self.state.address_in(word)
    }
}

fn addresses(block: Range<usize>) -> Range<u64> {
    block.start as u64..block.end as u64
}
