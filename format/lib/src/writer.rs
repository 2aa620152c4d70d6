//! Writes a code file, in version 0 whenever the program fits it.

use std::ops::Range;

use rustc_hash::FxHashMap;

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
    pub fn constant(&mut self, value: i64) -> i32 {
        let value = self.word.wrap(value);
        *self.constant_indexes.entry(value).or_insert_with(|| {
            self.constants.push(value);
            self.constants.len() as i32 - 1
        })
    }

    /// The constant block so far.
    pub fn constants(&self) -> &[i64] {
        &self.constants
    }

    /// The lowest version that can hold the procedures so far.
    pub fn version(&self) -> u8 {
        self.version
    }

    /// Appends a procedure, with `entryProc` before its code, and gives its offsets in a listing.
    ///
    /// # Panics
    /// If a jump's operand is not a label of `code`.
    pub fn append(&mut self, number: u32, variable_bytes: u32, code: &Code) -> Range<usize> {
        let fits = |operand: i32| i16::try_from(operand).is_ok();
        let is_narrow = fits(number as i32)
            && fits(variable_bytes as i32)
            && fits(self.lay_out(code, 2))
            && code
                .drafts
                .iter()
                .all(|draft| draft.opcode.has_text() || draft.operands.into_iter().all(fits));
        let start = self.code.len();
        if is_narrow {
            self.encode::<2>(Opcode::EntryProc, number, variable_bytes, code);
        } else {
            self.lay_out(code, 4);
            self.encode::<4>(Opcode::EntryProcWide, number, variable_bytes, code);
        }
        for &(label, line) in &code.lines {
            // The first line also covers entryProc.
            let offset = if label == 0 { 0 } else { self.offsets[label as usize] };
            self.lines.push((start as u32 + offset, line));
        }
        self.procedures += 1;
        start..self.code.len()
    }

    /// Fills `offsets` and gives the procedure's length.
    fn lay_out(&mut self, code: &Code, operand_bytes: usize) -> i32 {
        let mut offset = 1 + Opcode::EntryProc.operand_count() * operand_bytes;
        self.offsets.clear();
        for label in 0..code.here() {
            self.offsets.push(offset as u32);
            offset += code.size(label, operand_bytes);
        }
        self.offsets.push(offset as u32);
        offset as i32
    }

    fn encode<const WIDTH: usize>(
        &mut self,
        entry: Opcode,
        number: u32,
        variables: u32,
        code: &Code,
    ) {
        let length = self.offsets[code.drafts.len()];
        self.code.reserve(length as usize);
        self.put::<WIDTH>(entry, &[length as i32, number as i32, variables as i32]);
        for (label, draft) in code.drafts.iter().enumerate() {
            let mut operands = draft.operands;
            if draft.opcode.is_jump() {
                let target = self.offsets[operands[0] as usize];
                operands[0] = target.wrapping_sub(self.offsets[label + 1]) as i32;
            }
            self.put::<WIDTH>(draft.opcode, &operands[..draft.opcode.operand_count()]);
            if let Some(text) = code.text(label as u32) {
                self.code.extend_from_slice(text);
                self.code.push(0);
            }
        }
    }

    #[inline]
    fn put<const WIDTH: usize>(&mut self, opcode: Opcode, operands: &[i32]) {
        self.version = self.version.max(opcode.version());
        self.code.push(opcode as u8);
        for operand in operands {
            self.code.extend_from_slice(&operand.to_le_bytes()[..WIDTH]);
        }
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
