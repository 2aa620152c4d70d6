//! Reads numbers and characters, as people type and save them; and bytes, as they are.

use std::io::{ErrorKind, Read};

use pl0_format::{Opcode, WordSize, escape};

use crate::Program;
use crate::error::{Cause, Error, Fault, Stop};
use crate::output::Output;
use crate::utf16::Transcoder;

const BUFFER_BYTES: usize = 1 << 16;
/// How much of a bad word its error quotes.
const QUOTED_BYTES: usize = 40;
/// Blanks of several bytes: a byte-order mark and a no-break space.
const WIDE_BLANKS: [&[u8]; 2] = [b"\xEF\xBB\xBF", b"\xC2\xA0"];
/// What a word processor or a web page has in place of `-`.
const MINUS_SIGN: &str = "\u{2212}";

pub(crate) struct Input<'a> {
    source: Source<'a>,
    buffer: Vec<u8>,
    /// The index in `buffer` of the next byte.
    pub(crate) next: usize,
    /// The start of the current word of input, for an error message.
    word: Vec<u8>,
    /// The program reads more than numbers, so what follows a number must stay for it.
    leaves_delimiter: bool,
}

enum Source<'a> {
    /// The buffer holds its latest bytes.
    Stream(Box<dyn Read + Send + 'a>),
    /// The buffer holds all that has been fed in, so that it can be read again.
    Fed { has_ended: bool },
}

impl<'a> Input<'a> {
    pub(crate) fn new(stream: impl Read + Send + 'a, program: &Program) -> Self {
        let source = if has(program, |opcode| opcode == Opcode::GetByte) {
            Source::Stream(Box::new(stream))
        } else {
            Source::Stream(Box::new(Transcoder::new(stream)))
        };
        Self { source, ..Self::fed(program) }
    }

    /// For a program that is no code file.
    pub(crate) fn of_numbers(stream: impl Read + Send + 'a) -> Self {
        Self { source: Source::Stream(Box::new(Transcoder::new(stream))), ..Self::empty() }
    }

    pub(crate) fn fed(program: &Program) -> Self {
        let leaves_delimiter =
            has(program, |opcode| opcode.reads_input() && opcode != Opcode::GetVal);
        Self { leaves_delimiter, ..Self::empty() }
    }

    pub(crate) fn empty() -> Self {
        Self {
            leaves_delimiter: false,
            source: Source::Fed { has_ended: false },
            buffer: Vec::new(),
            next: 0,
            word: Vec::new(),
        }
    }

    pub(crate) fn feed(&mut self, bytes: &[u8]) {
        if let Source::Fed { has_ended: false } = self.source {
            self.buffer.extend_from_slice(bytes);
        }
    }

    pub(crate) fn end(&mut self) {
        self.source = Source::Fed { has_ended: true };
    }

    /// All that has been fed in.
    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer
    }

    /// Takes back what was fed in after the first `kept` bytes, unless it has been read.
    pub(crate) fn cut(&mut self, kept: usize) {
        // The byte after a number has been seen, though not read.
        let is_after_number = self.leaves_delimiter
            && self.buffer[..self.next].last().is_some_and(u8::is_ascii_digit);
        self.buffer.truncate(kept.max(self.next + usize::from(is_after_number)));
        self.source = Source::Fed { has_ended: false };
    }

    /// The next byte, if it is already in the buffer.
    #[inline(always)]
    pub(crate) fn buffered_byte(&mut self) -> Option<u8> {
        let byte = *self.buffer.get(self.next)?;
        self.next += 1;
        Some(byte)
    }

    #[inline]
    pub(crate) fn next_byte(&mut self, prompt: &mut Output<'_>) -> Result<Option<u8>, Stop> {
        if self.next == self.buffer.len() {
            self.refill(prompt)?;
        }
        Ok(self.buffered_byte())
    }

    /// The next byte that is not white space.
    pub(crate) fn character(&mut self, prompt: &mut Output<'_>) -> Result<u8, Stop> {
        loop {
            let byte = self.next_byte(prompt)?.ok_or(Fault::EndOfInput("a character"))?;
            let rest = &self.buffer[self.next - 1..];
            match WIDE_BLANKS.into_iter().find(|blank| rest.starts_with(blank)) {
                Some(blank) => self.next += blank.len() - 1,
                None if is_blank(byte) => {}
                None => return Ok(byte),
            }
        }
    }

    pub(crate) fn skip_line(&mut self, prompt: &mut Output<'_>) -> Result<(), Stop> {
        while self.next_byte(prompt)?.is_some_and(|byte| byte != b'\n') {}
        Ok(())
    }

    /// Writes the pending output first, because the user must see the prompt before typing.
    #[cold]
    fn refill(&mut self, prompt: &mut Output<'_>) -> Result<(), Stop> {
        prompt.flush()?;
        let stream = match &mut self.source {
            Source::Stream(stream) => stream,
            Source::Fed { has_ended: true } => return Ok(()),
            Source::Fed { has_ended: false } => return Err(Box::new(Cause::NeedsInput)),
        };
        self.buffer.resize(BUFFER_BYTES, 0);
        let length = loop {
            match stream.read(&mut self.buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                outcome => break outcome,
            }
        };
        self.next = 0;
        self.buffer.truncate(*length.as_ref().unwrap_or(&0));
        length.map(drop).map_err(|error| Error::Input(error).into())
    }

    /// Reads the next word into `self.word`, which stays empty at the end of the input.
    fn read_word(&mut self, prompt: &mut Output<'_>) -> Result<(), Stop> {
        self.word.clear();
        while self.word.len() < QUOTED_BYTES
            && let Some(byte) = self.next_byte(prompt)?
        {
            if self.leaves_delimiter && self.ends_number(byte) {
                self.next -= 1;
                break;
            }
            let is_blank = match byte {
                _ if is_blank(byte) => true,
                // Any number of leading zeros is fine.
                b'0' if matches!(self.word[..], [b'0', b'0'] | [b'+' | b'-', b'0', b'0']) => false,
                _ => {
                    self.word.push(byte);
                    !byte.is_ascii() && self.finish_wide_character()
                }
            };
            if is_blank && !self.word.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Whether `byte` ends a number, as the `+` in `3+4` does. A `.` would hide a fraction.
    fn ends_number(&self, byte: u8) -> bool {
        let is_delimiter = is_blank(byte) || (byte.is_ascii_punctuation() && byte != b'.');
        is_delimiter && self.word.last().is_some_and(u8::is_ascii_digit)
    }

    /// Handles a multi-byte character that may just have ended. Returns whether it is a blank.
    fn finish_wide_character(&mut self) -> bool {
        if self.word == MINUS_SIGN.as_bytes() {
            self.word = b"-".to_vec();
        }
        let blank = WIDE_BLANKS.into_iter().find(|blank| self.word.ends_with(blank));
        self.word.truncate(self.word.len() - blank.map_or(0, <[u8]>::len));
        blank.is_some()
    }

    pub(crate) fn number(&mut self, word: WordSize, prompt: &mut Output<'_>) -> Result<i64, Stop> {
        self.read_word(prompt)?;
        let digits = match &self.word[..] {
            [] => return Err(Fault::EndOfInput("a number").into()),
            [b'+' | b'-', digits @ ..] | digits => digits,
        };
        if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
            return Err(
                Fault::NotANumber { text: escape(&self.word), hint: hint_for(&self.word) }.into()
            );
        }
        let sign = if self.word[0] == b'-' { -1 } else { 1 };
        let append = |value: i64, digit: &u8| {
            value.checked_mul(10)?.checked_add(sign * i64::from(digit - b'0'))
        };
        let value = digits.iter().try_fold(0, append).filter(|&value| word.wrap(value) == value);
        value.ok_or_else(|| {
            Fault::NumberTooLarge { text: escape(&self.word), bytes: word.bytes() }.into()
        })
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r' | b'\x1A')
}

/// Whether the program has a wanted opcode. Only opcodes from version 2 on can be asked for.
fn has(program: &Program, is_wanted: impl Fn(Opcode) -> bool) -> bool {
    let mut instructions = program.file.instructions().iter();
    program.file.version() >= 2 && instructions.any(|each| is_wanted(each.opcode()))
}

/// What to do about a word that is no number.
fn hint_for(junk: &[u8]) -> &'static str {
    let unsigned = junk.strip_prefix(b"-").or(junk.strip_prefix(b"+")).unwrap_or(junk);
    let digits = unsigned.iter().take_while(|byte| byte.is_ascii_digit()).count();
    match (digits, &unsigned[digits..]) {
        _ if junk.contains(&0) => "it holds NUL bytes: save it as plain text",
        (_, [b'.', b'0'..=b'9', ..]) => "numbers are whole, and have no point in them",
        (_, [b',' | b';', ..]) => "numbers are whole, and only white space separates them",
        (1, [b'x' | b'X', ..]) => "numbers are decimal",
        (0, []) => "a sign stands directly before its digits",
        (0, [b'"' | b'\'', ..]) => "leave out the quotes, which the `echo` of Windows passes on",
        _ if !junk.is_ascii() => "type the digits and the sign in ASCII",
        _ => "a number is digits, with an optional sign before them",
    }
}
