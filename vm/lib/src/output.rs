//! What the program prints: on its way to a stream, or held for whoever asks.

use std::io::{BufWriter, Write};

use pl0_format::limits;

use crate::Options;
use crate::error::{Error, Fault, Stop};

const BUFFER_BYTES: usize = 1 << 15;
/// `00` to `99`.
const DIGIT_PAIRS: [[u8; 2]; 100] = {
    let (mut pairs, mut number) = ([[0; 2]; 100], 0);
    while number < 100 {
        pairs[number as usize] = [b'0' + number / 10, b'0' + number % 10];
        number += 1;
    }
    pairs
};

pub(crate) struct Output<'a> {
    /// Without one, the output stays in the buffer until it is taken.
    sink: Option<Box<dyn Write + Send + 'a>>,
    buffer: Vec<u8>,
    flushes_lines: bool,
    /// What has been printed ends in the middle of a line.
    pub(crate) is_mid_line: bool,
    /// How many bytes have been taken.
    taken: u64,
}

impl<'a> Output<'a> {
    pub(crate) fn new(sink: impl Write + Send + 'a, options: &Options) -> Self {
        let sink: Box<dyn Write + Send + 'a> = if options.buffer_output {
            Box::new(BufWriter::with_capacity(BUFFER_BYTES, sink))
        } else {
            Box::new(sink)
        };
        Self { sink: Some(sink), flushes_lines: options.flush_lines, ..Self::held() }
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

    /// Continues as if `length` bytes had been printed, and all except `held` had been taken.
    pub(crate) fn restart_at(&mut self, length: u64, held: Vec<u8>) {
        self.taken = length - held.len() as u64;
        self.buffer = held;
    }

    /// The digits are written backwards from the line end, so that both go to the stream at once.
    #[inline]
    pub(crate) fn number(&mut self, number: i64, ends_line: bool) -> Result<(), Stop> {
        const LONGEST: usize = "-9223372036854775808".len();
        let (mut line, mut start, mut rest) =
            ([b'\n'; LONGEST + 1], LONGEST, number.unsigned_abs());
        loop {
            start -= 2;
            line[start..start + 2].copy_from_slice(&DIGIT_PAIRS[(rest % 100) as usize]);
            rest /= 100;
            if rest == 0 {
                break;
            }
        }
        start += usize::from(line[start] == b'0');
        if number < 0 {
            start -= 1;
            line[start] = b'-';
        }
        self.add(&line[start..LONGEST + usize::from(ends_line)])?;
        self.flush_line(ends_line)
    }

    #[inline(always)]
    pub(crate) fn text(&mut self, text: &[u8], ends_line: bool) -> Result<(), Stop> {
        self.add(text)?;
        if ends_line {
            self.add(b"\n")?;
        }
        self.flush_line(ends_line)
    }

    #[inline(always)]
    pub(crate) fn byte(&mut self, byte: u8) -> Result<(), Stop> {
        self.add(&[byte])?;
        self.flush_line(byte == b'\n')
    }

    /// Prints the spaces that are needed to fill `width` with something of this `length`.
    pub(crate) fn pad(&mut self, length: usize, width: i64) -> Result<(), Stop> {
        if width > limits::FIELD_WIDTH as i64 {
            return Err(Fault::FieldWidth(width).into());
        }
        (length as i64..width).try_for_each(|_| self.add(b" "))
    }

    #[inline(always)]
    fn flush_line(&mut self, ends_line: bool) -> Result<(), Stop> {
        if ends_line && self.flushes_lines { self.flush() } else { Ok(()) }
    }

    #[inline(always)]
    fn add(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        let Some(sink) = &mut self.sink else {
            self.buffer.extend_from_slice(bytes);
            return Ok(());
        };
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        sink.write_all(bytes).map_err(|error| Error::Output(error).into())
    }

    pub(crate) fn flush(&mut self) -> Result<(), Stop> {
        let outcome = self.sink.as_mut().map_or(Ok(()), |sink| sink.flush());
        outcome.map_err(|error| Error::Output(error).into())
    }
}
