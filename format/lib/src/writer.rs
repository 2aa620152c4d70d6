//! Writes a code file, in version 0 whenever the program fits it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::code::entry_with_holes;
use crate::debug::{self, DebugInfo};
use crate::header::{Header, Sizes};
use crate::{Code, Label, Opcode, WordSize};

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
    /// Where each instruction of the current procedure starts, and where the last one ends.
    offsets: Vec<u32>,
    /// Its jumps, each with its offset and its target.
    jumps: Vec<(usize, Opcode, Label)>,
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
            jumps: Vec::new(),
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
    /// variables into that instruction. Returns its offsets in a listing.
    ///
    /// # Panics
    /// If a jump's operand is not a label of `code`.
    pub fn flush(&mut self, variable_bytes: u32, code: &Code) -> Range<usize> {
        self.write(code.entry, variable_bytes, code)
    }

    /// As [`flush`](Self::flush), for code that does not start with [`Code::emit_entry`].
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

    /// Gives up if an operand does not fit `WIDTH` bytes.
    fn encode<const WIDTH: usize>(
        &mut self,
        entry: [i32; 3],
        variable_bytes: u32,
        code: &Code,
    ) -> Option<()> {
        let entry_opcode = if WIDTH == 2 { Opcode::EntryProc } else { Opcode::EntryProcWide };
        let start = self.code.len();
        // Two operands are always written. The next instruction overwrites the unneeded ones.
        self.code.resize(start + (code.drafts.len() + 2) * (1 + 2 * WIDTH) + code.strings.len(), 0);
        self.offsets.resize(code.drafts.len() + 1, 0);
        self.jumps.clear();
        let (procedure, offsets) = (&mut self.code[start..], &mut self.offsets[..]);
        let (mut end, mut highest) = (1 + entry.len() * WIDTH, entry_opcode as u8);
        for (draft, offset) in code.drafts.iter().zip(&mut *offsets) {
            *offset = end as u32;
            highest = highest.max(draft.opcode as u8);
            if let Some(string) = code.string_of(draft) {
                procedure[end] = draft.opcode as u8;
                procedure[end + 1..][..string.len()].copy_from_slice(string);
                procedure[end + 1 + string.len()] = 0;
                end += string.len() + 2;
            } else if draft.opcode.is_jump() {
                self.jumps.push((end, draft.opcode, draft.operands[0] as Label));
                end += 1 + WIDTH;
            } else {
                put::<WIDTH, 2>(&mut procedure[end..], draft.opcode, draft.operands)?;
                end += 1 + draft.opcode.operand_count() * WIDTH;
            }
        }
        offsets[code.drafts.len()] = end as u32;
        for &(offset, opcode, target) in &self.jumps {
            let distance = offsets[target as usize].wrapping_sub((offset + 1 + WIDTH) as u32);
            put::<WIDTH, 1>(&mut procedure[offset..], opcode, [distance as i32])?;
        }
        put::<WIDTH, 3>(procedure, entry_opcode, [end as i32, entry[1], variable_bytes as i32])?;
        self.code.truncate(start + end);
        self.version = self.version.max(Opcode::from_byte(highest)?.version());
        Some(())
    }

    /// The file: header, procedures, constant block and, with `debug`, the trailer.
    pub fn finish(self, debug: Option<DebugInfo>) -> Vec<u8> {
        let sizes = Sizes { code_bytes: self.code.len(), constants: self.constants.len() };
        let header = Header {
            version: self.version,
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

/// Puts an instruction at the start of `bytes`, if its operands fit `WIDTH` bytes.
#[inline(always)]
fn put<const WIDTH: usize, const N: usize>(
    bytes: &mut [u8],
    opcode: Opcode,
    operands: [i32; N],
) -> Option<()> {
    let bytes = &mut bytes[..1 + N * WIDTH];
    bytes[0] = opcode as u8;
    for (target, operand) in bytes[1..].chunks_exact_mut(WIDTH).zip(operands) {
        if WIDTH == 2 {
            i16::try_from(operand).ok()?;
        }
        target.copy_from_slice(&operand.to_le_bytes()[..WIDTH]);
    }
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
