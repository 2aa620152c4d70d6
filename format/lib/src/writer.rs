//! Writes a code file, in version 0 whenever the program fits it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::code::entry_with_holes;
use crate::debug::{self, DebugInfo};
use crate::header::{Header, Sizes};
use crate::{Code, Opcode, WordSize};

/// Collects procedures and constants, and makes the file of them.
#[derive(Debug)]
pub struct Writer {
    word: WordSize,
    code: Vec<u8>,
    procedures: usize,
    constants: Vec<i64>,
    constant_indexes: FxHashMap<i64, i32>,
    version: u8,
    lines: Vec<(u32, u32)>,
    /// Where each instruction of the procedure in hand starts, and where the last one ends.
    offsets: Vec<u32>,
}

impl Writer {
    /// A writer of an empty file.
    pub fn new(word: WordSize) -> Self {
        Self {
            word,
            code: Vec::new(),
            procedures: 0,
            constants: Vec::new(),
            constant_indexes: FxHashMap::default(),
            version: 0,
            lines: Vec::new(),
            offsets: Vec::new(),
        }
    }

    /// The index of `value` in the constant block, which holds each value once.
    #[inline]
    pub fn constant(&mut self, value: i64) -> i32 {
        let value = self.word.wrap(value);
        self.constant_indexes.get(&value).copied().unwrap_or_else(|| self.add_constant(value))
    }

    fn add_constant(&mut self, value: i64) -> i32 {
        let index = self.constants.len() as i32;
        self.constants.push(value);
        self.constant_indexes.insert(value, index);
        index
    }

    /// The constant block so far.
    pub fn constants(&self) -> &[i64] {
        &self.constants
    }

    /// The lowest version that can hold the procedures so far.
    pub fn version(&self) -> u8 {
        self.version
    }

    /// The procedures so far.
    pub fn code(&self) -> &[u8] {
        &self.code
    }

    /// Appends a procedure that starts with [`Code::emit_entry`], and patches its length and its
    /// variables into that instruction. Gives its offsets in a listing.
    ///
    /// # Panics
    /// If a jump's operand is not a label of `code`.
    pub fn flush(&mut self, variable_bytes: u32, code: &Code) -> Range<usize> {
        self.write(code.entry, variable_bytes, code)
    }

    /// The same, for code that lacks its `entryProc`.
    ///
    /// # Panics
    /// If a jump's operand is not a label of `code`.
    pub fn append(&mut self, number: u32, variable_bytes: u32, code: &Code) -> Range<usize> {
        self.write(entry_with_holes(number), variable_bytes, code)
    }

    fn write(&mut self, entry: [i32; 3], variable_bytes: u32, code: &Code) -> Range<usize> {
        let start = self.code.len();
        if self.encode::<2>(entry, variable_bytes, code).is_none() {
            self.code.truncate(start);
            self.encode::<4>(entry, variable_bytes, code);
        }
        for &(label, line) in &code.lines {
            // The first line also covers entryProc.
            let offset = if label == 0 { 0 } else { self.offsets[label as usize] };
            self.lines.push((start as u32 + offset, line));
        }
        self.procedures += 1;
        start..self.code.len()
    }

    /// Fills `offsets`, which turn labels into distances, for a procedure that starts with `entry`.
    fn lay_out(&mut self, code: &Code, entry: Opcode) {
        let size = |opcode: Opcode| 1 + opcode.operand_count() * entry.operand_bytes();
        let mut offset = size(entry);
        self.offsets.clear();
        self.offsets.extend(code.drafts.iter().map(|draft| {
            let start = offset;
            offset += size(draft.opcode) + code.text_of(draft).map_or(0, |text| text.len() + 1);
            start as u32
        }));
        self.offsets.push(offset as u32);
    }

    /// Gives up if an operand does not fit `WIDTH` bytes.
    fn encode<const WIDTH: usize>(
        &mut self,
        entry: [i32; 3],
        variable_bytes: u32,
        code: &Code,
    ) -> Option<()> {
        let entry_opcode = if WIDTH == 2 { Opcode::EntryProc } else { Opcode::EntryProcWide };
        self.lay_out(code, entry_opcode);
        let (start, mut highest) = (self.code.len(), entry_opcode as u8);
        put::<WIDTH, 3>(&mut self.code, entry_opcode, entry)?;
        for (draft, end) in code.drafts.iter().zip(&self.offsets[1..]) {
            highest = highest.max(draft.opcode as u8);
            if let Some(text) = code.text_of(draft) {
                self.code.push(draft.opcode as u8);
                self.code.extend_from_slice(text);
                self.code.push(0);
            } else if draft.opcode.is_jump() {
                let distance = self.offsets[draft.operands[0] as usize].wrapping_sub(*end);
                put::<WIDTH, 1>(&mut self.code, draft.opcode, [distance as i32])?;
            } else {
                put::<WIDTH, 2>(&mut self.code, draft.opcode, draft.operands)?;
            }
        }
        let procedure = &mut self.code[start..];
        patch::<WIDTH>(procedure, 0, procedure.len() as i32)?;
        patch::<WIDTH>(procedure, 2, variable_bytes as i32)?;
        self.version = self.version.max(Opcode::from_byte(highest)?.version());
        Some(())
    }

    /// The file: header, procedures, constant block and, with `debug`, the trailer.
    pub fn finish(self, debug: Option<DebugInfo>) -> Vec<u8> {
        let sizes = Sizes { code_bytes: self.code.len(), constants: self.constants.len() };
        let header = Header {
            word: self.word,
            word_is_implied: false,
            procedures: self.procedures,
            sizes: (self.version > 0).then_some(sizes),
        };
        let mut file = self.code;
        file.splice(0..0, header.to_bytes());
        for constant in self.constants {
            file.extend_from_slice(&constant.to_le_bytes()[..self.word.bytes()]);
        }
        if let Some(mut debug) = debug {
            debug.lines = self.lines;
            debug::trailer::append(&debug, &mut file);
        }
        file
    }
}

/// Appends the opcode and as many of the operands as it takes, if they fit `WIDTH` bytes.
#[inline(always)]
fn put<const WIDTH: usize, const N: usize>(
    bytes: &mut Vec<u8>,
    opcode: Opcode,
    operands: [i32; N],
) -> Option<()> {
    let mut encoded = [opcode as u8; 16];
    for (index, operand) in operands.into_iter().enumerate() {
        patch::<WIDTH>(&mut encoded, index, operand)?;
    }
    // Copying a fixed number of bytes and cutting back is faster than copying just enough.
    let end = bytes.len() + 1 + opcode.operand_count() * WIDTH;
    bytes.extend_from_slice(&encoded[..1 + N * WIDTH]);
    bytes.truncate(end);
    Some(())
}

/// Sets an operand of the instruction that `bytes` start with, if it fits `WIDTH` bytes.
#[inline(always)]
fn patch<const WIDTH: usize>(bytes: &mut [u8], index: usize, operand: i32) -> Option<()> {
    if WIDTH == 2 {
        i16::try_from(operand).ok()?;
    }
    bytes[1 + index * WIDTH..][..WIDTH].copy_from_slice(&operand.to_le_bytes()[..WIDTH]);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flush_patches_the_holes_of_entry_proc() {
        let (mut writer, mut code) = (Writer::new(WordSize::Four), Code::new());
        code.emit_entry(3);
        code.emit(Opcode::ReturnProc, [0, 0]);
        writer.flush(12, &code);
        assert_eq!(writer.code(), [0x1A, 8, 0, 3, 0, 12, 0, 0x17]);
        assert_eq!(writer.flush(1 << 16, &code), 8..22);
        assert_eq!(writer.code()[8..], [0x22, 14, 0, 0, 0, 3, 0, 0, 0, 0, 0, 1, 0, 0x17]);
    }
}
