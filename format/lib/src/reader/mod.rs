//! Splits a file into its sections and decodes them. After a fault it continues where it can, so
//! that a listing shows as much as possible.

mod procedures;

use byteorder::{ByteOrder, LE};

use crate::debug::trailer;
use crate::header::{self, Header, Sizes};
use crate::problem::count;
use crate::{CodeFile, Problem, limits};

pub(crate) fn read(bytes: &[u8]) -> CodeFile {
    let mut file = CodeFile::empty();
    let Some(start) = read_header(bytes, &mut file) else { return file };
    let end = match file.header.sizes {
        None => read_version_0(bytes, start, &mut file),
        Some(sizes) => read_version_1(bytes, start, sizes, &mut file),
    };
    file.constant_block = file.code.end..end.max(file.code.end);
    read_constants(bytes, &mut file);
    file
}

/// Returns the byte where the procedures start, if it is worth looking for them.
fn read_header(bytes: &[u8], file: &mut CodeFile) -> Option<usize> {
    match Header::read(bytes) {
        Ok(header) => {
            file.header = header;
            if header.procedures == 0 {
                let message = "the procedure count is 0: was it patched after the last procedure?";
                file.problems.push(Problem::fault(0, message));
            }
            Some(header.length())
        }
        Err(problem) => {
            let is_bad_word_size = problem.byte == 2 && bytes.get(3) == Some(&0);
            file.problems.push(problem);
            if header::is_missing(bytes) { Some(0) } else { is_bad_word_size.then_some(4) }
        }
    }
}

/// Returns the end of the constant block, which runs to the trailer or the end of the file.
fn read_version_0(bytes: &[u8], start: usize, file: &mut CodeFile) -> usize {
    let end = trailer::find(bytes).filter(|&end| end >= start).unwrap_or(bytes.len());
    read_trailer(bytes, end, file);
    procedures::read(&bytes[..end.min(start + limits::CODE_BYTES)], start, file);
    end
}

fn read_version_1(bytes: &[u8], start: usize, sizes: Sizes, file: &mut CodeFile) -> usize {
    let code_end = start.saturating_add(sizes.code_bytes);
    let end = code_end.saturating_add(sizes.constants.saturating_mul(file.word().bytes()));
    if end > bytes.len() {
        let message = format!(
            "the file is truncated: it has {}, and its header promises {end}",
            count(bytes.len(), "byte")
        );
        file.problems.push(Problem::fault(bytes.len(), message));
    } else if end < bytes.len() && trailer::find(bytes) != Some(end) {
        let message =
            "what follows the constant block is not a whole debug trailer: is the file truncated?";
        file.problems.push(Problem::fault(end, message));
    } else {
        read_trailer(bytes, end, file);
    }
    let known = file.problems.len();
    let readable_end = code_end.min(bytes.len()).min(start + limits::CODE_BYTES);
    procedures::read(&bytes[..readable_end], start, file);
    if code_end > bytes.len() {
        // The file is truncated, and the other faults only follow from that.
        file.problems.truncate(known);
    } else if file.code.end != code_end && file.fault().is_none() {
        let message = format!("the procedures end here, but the header says at byte {code_end}");
        file.problems.push(Problem::fault(file.code.end, message));
    }
    end.min(bytes.len())
}

fn read_trailer(bytes: &[u8], start: usize, file: &mut CodeFile) {
    if start < bytes.len() {
        match trailer::read(&bytes[start..]) {
            Ok(debug) => file.debug = Some(debug),
            Err(cause) => {
                let message = format!("the debug information is ignored: {cause}");
                file.problems.push(Problem::warning(start, message));
            }
        }
    }
}

fn read_constants(bytes: &[u8], file: &mut CodeFile) {
    let word = file.word().bytes();
    let constants = bytes[file.constant_block.clone()].chunks_exact(word);
    let stray = constants.remainder().len();
    file.constants = constants.map(|constant| LE::read_int(constant, word)).collect();
    if stray > 0 && file.fault().is_none() {
        let message = format!(
            "{} after the last whole constant: are the constants written with {word} bytes each?",
            count(stray, "stray byte")
        );
        file.problems.push(Problem::warning(file.constant_block.end - stray, message));
    }
}
