//! Buffers what the program prints.

use std::io::Write;

use crate::error::{Error, Stop};

const BUFFER_BYTES: usize = 1 << 15;

pub(crate) struct Output<'a> {
    sink: Box<dyn Write + Send + 'a>,
    buffer: Vec<u8>,
    flushes_lines: bool,
    /// What has been flushed ends in the middle of a line.
    pub(crate) is_mid_line: bool,
}

impl<'a> Output<'a> {
    pub(crate) fn new(sink: impl Write + Send + 'a, flushes_lines: bool) -> Self {
        Self { sink: Box::new(sink), buffer: Vec::new(), flushes_lines, is_mid_line: false }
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
        if self.buffer.is_empty() {
            return Ok(());
        }
        let outcome = self.sink.write_all(&self.buffer).and_then(|()| self.sink.flush());
        self.is_mid_line = !self.buffer.ends_with(b"\n");
        self.buffer.clear();
        outcome.map_err(|error| Error::Output(error).into())
    }
}
