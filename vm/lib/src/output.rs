//! Buffers what the program prints.

use std::io::Write;

use crate::error::{Error, Stop};

const BUFFER_BYTES: usize = 1 << 15;

pub(crate) struct Output<'a> {
    /// Without one, the output stays in the buffer until it is taken.
    sink: Option<Box<dyn Write + Send + 'a>>,
    buffer: Vec<u8>,
    flushes_lines: bool,
    /// What has been flushed ends in the middle of a line.
    pub(crate) is_mid_line: bool,
    /// How many bytes have been taken.
    taken: u64,
}

impl<'a> Output<'a> {
    pub(crate) fn new(sink: impl Write + Send + 'a, flushes_lines: bool) -> Self {
        Self { sink: Some(Box::new(sink)), flushes_lines, ..Self::held() }
    }

    pub(crate) fn held() -> Self {
        Self { sink: None, buffer: Vec::new(), flushes_lines: false, is_mid_line: false, taken: 0 }
    }

    pub(crate) fn take(&mut self) -> Vec<u8> {
        self.taken += self.buffer.len() as u64;
        std::mem::take(&mut self.buffer)
    }

    /// How many bytes have been printed, if the output is held.
    pub(crate) fn length(&self) -> u64 {
        self.taken + self.buffer.len() as u64
    }

    /// What has not been taken of the first `length` bytes.
    pub(crate) fn held_up_to(&self, length: u64) -> Vec<u8> {
        self.buffer[..(length - self.taken) as usize].to_vec()
    }

    /// Goes on as if `length` bytes had been printed, and all but the last, `held` ones taken.
    pub(crate) fn restart_at(&mut self, length: u64, held: Vec<u8>) {
        self.taken = length - held.len() as u64;
        self.buffer = held;
    }

    #[inline]
    pub(crate) fn number(&mut self, number: i64, ends_line: bool) -> Result<(), Stop> {
        self.text(itoa::Buffer::new().format(number).as_bytes(), ends_line)
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &[u8], ends_line: bool) -> Result<(), Stop> {
        self.buffer.extend_from_slice(text);
        if ends_line {
            self.buffer.push(b'\n');
        }
        if self.buffer.len() >= BUFFER_BYTES || (self.flushes_lines && ends_line) {
            self.flush()
        } else {
            Ok(())
        }
    }

    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        let Some(sink) = self.sink.as_mut().filter(|_| !self.buffer.is_empty()) else {
            return Ok(());
        };
        let outcome = sink.write_all(&self.buffer).and_then(|()| sink.flush());
        self.is_mid_line = !self.buffer.ends_with(b"\n");
        self.buffer.clear();
        outcome.map_err(|error| Error::Output(error).into())
    }
}
