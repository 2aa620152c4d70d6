//! A program on its machine.

use pl0_vm::{Error, StreamError, Streams};

use crate::program::Program;
use crate::shared::picture::Picture;
use crate::shared::processor::{Cause, Processor, Stop};
use crate::translation::Translation;

pub struct Run<'a> {
    /// The number of the program's first instruction.
    first: i64,
    pub(crate) processor: Box<dyn Processor>,
    pub streams: Streams<'a>,
    /// The index of the next instruction, or of the one that has stopped the run.
    pub pc: usize,
    /// How many instructions have been completed.
    pub steps: u64,
}

/// Why a run does not go on.
#[derive(Debug)]
pub enum Ending {
    Halted,
    /// More input must be given first.
    NeedsInput,
    /// The message of an error that the source's language defines, such as a division by zero.
    Exception(String),
    /// The message of any other run-time error.
    Fault(String),
    /// The input or the output has failed.
    Failure(Error),
}

impl Ending {
    /// The message, if it is a run-time error.
    pub fn error(&self) -> Option<String> {
        match self {
            Self::Exception(message) | Self::Fault(message) => Some(message.clone()),
            Self::Failure(error) => Some(error.to_string()),
            Self::Halted | Self::NeedsInput => None,
        }
    }
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Self {
        match *stop {
            Cause::Halt => Self::Halted,
            Cause::Fault(message) | Cause::Stream(StreamError::BadInput(message)) => {
                Self::Fault(message)
            }
            Cause::Exception(message) => Self::Exception(message),
            Cause::Stream(StreamError::NeedsInput) => Self::NeedsInput,
            Cause::Stream(StreamError::Failure(error)) => Self::Failure(error),
        }
    }
}

impl<'a> Run<'a> {
    /// Fails if the memory of this many `cells` is too small to start.
    pub fn new(program: &Program, cells: usize, streams: Streams<'a>) -> Result<Self, Ending> {
        let processor = program.load(cells)?;
        Ok(Self { first: program.first.into(), processor, streams, pc: 0, steps: 0 })
    }

    /// Executes up to `steps` instructions. Returns None if the run can go on after them.
    pub fn advance(&mut self, steps: u64) -> Option<Ending> {
        let mut left = steps;
        let outcome = self.processor.run(&mut self.pc, &mut left, &mut self.streams);
        self.steps += steps - left;
        outcome.err().map(Ending::from)
    }

    /// The state in the lecture's notation, and the next instruction as a comment.
    pub fn trace_line(&self, program: &Program) -> String {
        let next = program.lines.get(self.pc).map_or("STOPP", |line| &line.text);
        format!("{} // {next}", self.notation())
    }

    pub(crate) fn notation(&self) -> String {
        self.processor.notation(self.pc as i64 + self.first)
    }

    /// The line that `--state` prints.
    pub fn state(&self) -> String {
        self.processor.state()
    }

    /// If the program is a source's `translation`, its cells get their names.
    pub fn picture(&self, translation: Option<&Translation>) -> Picture {
        let mut picture = match translation {
            Some(translation) => self.processor.picture(self.pc, translation),
            None => self.processor.picture(self.pc, &()),
        };
        // The first register is the program counter.
        picture.registers[0].1 += self.first;
        picture
    }
}
