//! The libraries count positions in bytes of UTF-8, and JavaScript in units of UTF-16.

use std::ops::Range;

use crate::protocol::reply::TextRange;

/// For each character outside ASCII, the position after it: in bytes, and in units.
pub struct Offsets(Vec<(usize, usize)>);

impl Offsets {
    pub fn of(text: &str) -> Self {
        let mut surplus = 0;
        let wide = text.char_indices().filter(|(_, character)| !character.is_ascii());
        let marks = wide.map(|(at, character)| {
            surplus += character.len_utf8() - character.len_utf16();
            (at + character.len_utf8(), at + character.len_utf8() - surplus)
        });
        Self(std::iter::once((0, 0)).chain(marks).collect())
    }

    pub fn unit(&self, byte: usize) -> usize {
        let (bytes, units) = self.0[self.0.partition_point(|&(bytes, _)| bytes <= byte) - 1];
        units + (byte - bytes)
    }

    pub fn byte(&self, unit: usize) -> usize {
        let (bytes, units) = self.0[self.0.partition_point(|&(_, units)| units <= unit) - 1];
        bytes + (unit - units)
    }

    pub fn units(&self, bytes: Range<usize>) -> TextRange {
        TextRange(self.unit(bytes.start), self.unit(bytes.end))
    }
}
