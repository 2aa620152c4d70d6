//! Writes and reads the first bytes of a code file.

use byteorder::{ByteOrder, LE};

use crate::{Opcode, Problem, WordSize, problem::count};

/// How a module file starts.
pub(crate) const MODULE_MAGIC: &[u8] = b"PL0MODUL";
pub(crate) const NEWEST_VERSION: u8 = 2;
const VERSION_0_BYTES: usize = 4;
/// Version 2 has the same header.
const VERSION_1_BYTES: usize = 16;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Header {
    pub(crate) version: u8,
    pub(crate) word: WordSize,
    /// Byte 2 is 0, as in the files of the course before 2024.
    pub(crate) word_is_implied: bool,
    pub(crate) procedures: usize,
    /// Version 0 does not state them.
    pub(crate) sizes: Option<Sizes>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    pub(crate) code_bytes: usize,
    pub(crate) constants: usize,
}

impl Header {
    pub(crate) fn length(&self) -> usize {
        if self.sizes.is_some() { VERSION_1_BYTES } else { VERSION_0_BYTES }
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![0; self.length()];
        bytes[2] = self.word.bytes() as u8;
        bytes[3] = self.version;
        match self.sizes {
            None => LE::write_u16(&mut bytes, self.procedures as u16),
            Some(sizes) => {
                let fields = [self.procedures, sizes.code_bytes, sizes.constants];
                LE::write_u32_into(&fields.map(|field| field as u32), &mut bytes[4..]);
            }
        }
        bytes
    }

    pub(crate) fn read(bytes: &[u8]) -> Result<Self, Problem> {
        mistaken_for_code(bytes).map_or_else(|| Self::read_fields(bytes), Err)
    }

    fn read_fields(bytes: &[u8]) -> Result<Self, Problem> {
        let &[low, high, word_byte, version, ..] = bytes else {
            return Err(too_short(bytes, VERSION_0_BYTES));
        };
        let procedures = usize::from(u16::from_le_bytes([low, high]));
        if procedures == 0 && version > NEWEST_VERSION {
            let message = format!("the file is of version {version}: it was made by a newer pl0c");
            return Err(Problem::fault(3, message));
        }
        let word_is_implied = word_byte == 0 && version == 0;
        let word = if word_is_implied { 4 } else { word_byte.into() };
        let word = WordSize::from_bytes(word).ok_or_else(|| {
            Problem::fault(2, format!("the word size is {word}, but must be 2, 4 or 8"))
        })?;
        let header = Self { version, word, word_is_implied, procedures, sizes: None };
        match (procedures, version) {
            (_, 0) => Ok(header),
            (0, _) if bytes.len() < VERSION_1_BYTES => Err(too_short(bytes, VERSION_1_BYTES)),
            (0, _) => {
                let field = |at| LE::read_u32(&bytes[at..]) as usize;
                let sizes = Sizes { code_bytes: field(8), constants: field(12) };
                Ok(Self { procedures: field(4), sizes: Some(sizes), ..header })
            }
            _ => {
                let message = format!(
                    "the header's last byte is {version:02X}, but must be 0: is it little-endian?"
                );
                Err(Problem::fault(3, message))
            }
        }
    }
}

fn too_short(bytes: &[u8], needed: usize) -> Problem {
    let message = match bytes.len() {
        0 => "the file is empty: was it closed after it was written?".to_owned(),
        length => format!(
            "the file is truncated: it has {}, and the header alone takes {needed}",
            count(length, "byte")
        ),
    };
    Problem::fault(bytes.len(), message)
}

/// Whether the file is procedures with no header before them.
pub(crate) fn is_missing(bytes: &[u8]) -> bool {
    bytes.first() == Some(&(Opcode::EntryProc as u8))
        && bytes.get(VERSION_0_BYTES) != bytes.first()
        && bytes.len() > VERSION_0_BYTES
}

/// The fault of a file that has no header at all.
fn mistaken_for_code(bytes: &[u8]) -> Option<Problem> {
    let start = &bytes[..bytes.len().min(64)];
    let is_utf16 = matches!(
        start,
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [b'\t'..=b'~', 0, b'\t'..=b'~', 0, ..]
    );
    let is_text = |byte: &u8| !byte.is_ascii_control() || byte.is_ascii_whitespace();
    let message = if bytes.starts_with(MODULE_MAGIC) {
        "this is a module, not a program: compile a program that imports it"
    } else if is_utf16 || (start.len() > 1 && start.iter().all(is_text)) {
        "this is source text, not a code file: compile it with `pl0c`, or run it with `pl0c --run`"
    } else if is_missing(bytes) {
        "the header is missing: the file starts with entryProc, where 4 bytes must hold the \
         procedure count and the word size"
    } else {
        return None;
    };
    Some(Problem::fault(0, message))
}
