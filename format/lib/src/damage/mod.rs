//! Recognises a file whose code was right, but was written to disk in the wrong way. The reader
//! would report only the first fault that follows from this, or nothing. So we try to undo each
//! kind of damage. If the file is then valid, we have found the cause.

mod byte_order;
mod constants;
mod spelling;

use crate::header::Header;
use crate::{CodeFile, Opcode, Problem};

/// No student's file is larger, and the trials take time.
const LARGEST_FILE: usize = 1 << 24;

/// Decodes and verifies a file, and does not look for damage.
type Read<'a> = &'a dyn Fn(&[u8]) -> CodeFile;

/// Looks for damage in `bytes`. `file` is what the reader has made of them.
pub(crate) fn diagnose(bytes: &[u8], file: &CodeFile, read: Read<'_>) -> Option<Problem> {
    let is_refused = file.fault().is_some();
    // Only pl0c writes such files, and any damage to them shows as a fault.
    let is_ours = file.version() > 0 || file.debug.is_some();
    if bytes.len() > LARGEST_FILE || (is_ours && !is_refused) {
        return None;
    }
    let problem = if is_refused {
        text_mode(bytes, read)
            .or_else(|| spelling::diagnose(bytes))
            .or_else(|| byte_order::diagnose(bytes, read))
            .map(|problem| Problem { byte: 0, ..problem })
    } else {
        text_mode(bytes, read).or_else(|| constants::diagnose(bytes, file))
    };
    problem.map(|problem| Problem { is_fault: is_refused, ..problem })
}

fn damage(name: &'static str, byte: usize, message: impl Into<String>) -> Problem {
    Problem { is_damage: true, ..Problem::suspicion(name, byte, message) }
}

/// Windows puts 0D before each 0A that is written in text mode.
fn text_mode(bytes: &[u8], read: Read<'_>) -> Option<Problem> {
    let mut line_feeds = (0..bytes.len()).filter(|&at| bytes[at] == b'\n');
    let first = line_feeds.clone().next()?.checked_sub(1)?;
    if !line_feeds.all(|at| bytes[at - 1] == b'\r') {
        return None;
    }
    let is_kept = |&at: &usize| bytes.get(at + 1) != Some(&b'\n');
    let undone = read(&(0..bytes.len()).filter(is_kept).map(|at| bytes[at]).collect::<Vec<_>>());
    let is_whole = undone.constant_block.len().is_multiple_of(undone.word().bytes());
    (undone.fault().is_none() && is_whole).then(|| {
        let message = format!(
            "the file was written in text mode, which puts 0D before each 0A, first at byte {first}: \
             open it as binary, with \"wb\""
        );
        damage("text-mode", first, message)
    })
}

/// Whether there is a header, and a procedure straight after it.
fn starts_like_code(bytes: &[u8]) -> bool {
    let first =
        Header::read(bytes).ok().and_then(|header| Opcode::from_byte(*bytes.get(header.length())?));
    first.is_some_and(Opcode::is_entry)
}
