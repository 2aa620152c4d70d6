//! Turns input in UTF-16, as PowerShell writes it, into UTF-8. Any other input passes unchanged.

use std::io::{self, Read};

type Unit = fn([u8; 2]) -> u16;

pub(crate) struct Transcoder<R> {
    stream: R,
    /// None until the first bytes are read. Then, for UTF-16, how two bytes make a unit.
    unit: Option<Option<Unit>>,
    /// The bytes that are not converted yet, and the converted ones that are not taken yet.
    raw: Vec<u8>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Transcoder<R> {
    pub(crate) fn new(stream: R) -> Self {
        Self { stream, unit: None, raw: Vec::new(), ready: io::Cursor::default() }
    }

    /// Reads on, and returns whether there was anything.
    fn read_raw(&mut self) -> io::Result<bool> {
        let mut bytes = [0; 1 << 13];
        let length = self.stream.read(&mut bytes)?;
        self.raw.extend_from_slice(&bytes[..length]);
        Ok(length > 0)
    }

    /// Converts all complete units in `raw`.
    fn turn(&mut self, has_ended: bool) -> Vec<u8> {
        if !has_ended && self.unit.is_none() && matches!(self.raw[..], [0 | 0xFE | 0xFF]) {
            return Vec::new();
        }
        let Some(unit) = *self.unit.get_or_insert_with(|| byte_order(&self.raw)) else {
            return std::mem::take(&mut self.raw);
        };
        let (pairs, odd) = self.raw.as_chunks();
        // A surrogate pair that is cut in two is lost, but is no part of any number.
        let text = String::from_utf16_lossy(&pairs.iter().copied().map(unit).collect::<Vec<_>>());
        self.raw = odd.to_vec();
        let rest = if has_ended { std::mem::take(&mut self.raw) } else { Vec::new() };
        [text.into_bytes(), rest].concat()
    }
}

fn byte_order(start: &[u8]) -> Option<Unit> {
    match start {
        [0xFF, 0xFE, ..] | [1..0x80, 0, ..] | [0x12, 0x22, _, 0, ..] => Some(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] | [0x22, 0x12, 0, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

impl<R: Read> Read for Transcoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut has_ended = false;
        loop {
            let length = self.ready.read(buffer)?;
            if length > 0 || has_ended {
                return Ok(length);
            } else if matches!(self.unit, Some(None)) {
                return self.stream.read(buffer);
            }
            has_ended = !self.read_raw()?;
            self.ready = io::Cursor::new(self.turn(has_ended));
        }
    }
}
