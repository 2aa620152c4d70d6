//! The VM's input and output for the lectures' machines, so that they read numbers by the same
//! rules and with the same messages. This is no public API.

use std::io::{Read, Write};

use pl0_format::WordSize;

use crate::error::{Cause, Stop};
use crate::input::Input;
use crate::output::Output;
use crate::{Error, Options};

/// A program's input and output.
pub struct Streams<'a> {
    input: Input<'a>,
    output: Output<'a>,
}

/// Why a program cannot read or print.
#[derive(Debug)]
pub enum StreamError {
    /// More input must be given first.
    NeedsInput,
    /// The input has ended, or is not what the program wants.
    BadInput(String),
    /// A stream has failed.
    Failure(Error),
}

impl From<Stop> for StreamError {
    fn from(stop: Stop) -> Self {
        match *stop {
            Cause::Fault(fault) => Self::BadInput(fault.to_string()),
            Cause::Failure(error) => Self::Failure(error),
            Cause::NeedsInput | Cause::End | Cause::Halt(_) => Self::NeedsInput,
        }
    }
}

#[allow(missing_docs)]
impl<'a> Streams<'a> {
    pub fn new(
        input: impl Read + Send + 'a,
        output: impl Write + Send + 'a,
        options: &Options,
    ) -> Self {
        Self { input: Input::of_numbers(input), output: Output::new(output, options) }
    }

    /// Has `input` so far, and keeps the output until it is taken.
    pub fn held(input: &[u8], has_ended: bool) -> Self {
        let mut streams = Self { input: Input::empty(), output: Output::held() };
        streams.input.feed(input);
        if has_ended {
            streams.input.end();
        }
        streams
    }

    pub fn read_number(&mut self) -> Result<i32, StreamError> {
        Ok(self.input.number(WordSize::Four, &mut self.output)? as i32)
    }

    /// −1 at the end of the input.
    pub fn read_byte(&mut self) -> Result<i32, StreamError> {
        Ok(self.input.next_byte(&mut self.output)?.map_or(-1, i32::from))
    }

    pub fn print_number(&mut self, number: i32, ends_line: bool) -> Result<(), StreamError> {
        Ok(self.output.number(number.into(), ends_line)?)
    }

    pub fn print_byte(&mut self, byte: u8) -> Result<(), StreamError> {
        Ok(self.output.byte(byte)?)
    }

    pub fn flush(&mut self) -> Result<(), StreamError> {
        Ok(self.output.flush()?)
    }

    /// Whether what has gone to the stream ends in the middle of a line.
    pub fn is_mid_line(&self) -> bool {
        self.output.is_mid_line
    }

    /// How many bytes of the held input have been read.
    pub fn bytes_read(&self) -> usize {
        self.input.next
    }

    /// The held output since this was last called.
    pub fn take_output(&mut self) -> Vec<u8> {
        self.output.take()
    }
}
