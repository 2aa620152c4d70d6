//! Which part of a code file each byte belongs to.

use std::ops::Range;

use pl0_format::CodeFile;

/// A part of a code file: the header, a procedure, the constant block or the debug trailer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Section {
    /// What it is, as a heading.
    pub title: String,
    /// Where it lies in the file.
    pub bytes: Range<usize>,
}

/// The sections of a file of `length` bytes. Every byte is in one of them.
pub fn sections(file: &CodeFile, length: usize) -> Vec<Section> {
    let (code, constants) = (file.code_bytes(), file.constant_bytes());
    let header = format!("Header: version {}, {}-byte words", file.version(), file.word().bytes());
    let procedures = file.procedures().iter().map(|procedure| {
        let name = if file.debug().is_some() || procedure.number == 0 {
            format!(": {}", file.procedure_name(procedure.number))
        } else {
            String::new()
        };
        let bytes = code.start + procedure.offsets.start..code.start + procedure.offsets.end;
        (format!("Procedure {}{name}", procedure.number as isize), bytes)
    });
    let trailer = if file.debug().is_some() { constants.end..length } else { length..length };
    let rest = [("Constant block".to_owned(), constants), ("Debug trailer".to_owned(), trailer)];
    let mut sections = Vec::new();
    let mut next = 0;
    for (title, range) in [(header, 0..code.start)].into_iter().chain(procedures).chain(rest) {
        sections.extend([("Not decoded".to_owned(), next..range.start), (title, range.clone())]);
        next = range.end;
    }
    let filled = sections.into_iter().filter(|(_, bytes)| !bytes.is_empty());
    filled.map(|(title, bytes)| Section { title, bytes }).collect()
}
