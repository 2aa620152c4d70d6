//! From the bytes that people save to text.

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use pl0_format::CodeFile;

use super::code_page;

/// How much of a file is looked at to tell what kind it is.
const START_BYTES: usize = 256;

pub(super) type Static = &'static encoding_rs::Encoding;

/// A character encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Static);

impl Encoding {
    /// The encoding of this name, such as `utf-8`, `utf-16le`, `windows-1252` or `gbk`.
    pub fn named(name: &str) -> Option<Self> {
        encoding_rs::Encoding::for_label_no_replacement(name.as_bytes()).map(Self)
    }
}

/// What the reader of a decoded text should be told.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Caveat {
    /// The encoding of this name was a doubtful guess.
    Guessed(&'static str),
    /// The file is marked as one encoding and valid in it, and another was named.
    Overruled { marked: &'static str, named: &'static str },
}

pub(super) struct Decoded {
    pub(super) text: String,
    pub(super) encoding: Static,
    pub(super) caveat: Option<Caveat>,
}

/// The text, or why there is none.
pub(super) fn decode(mut bytes: Vec<u8>, chosen: Option<Encoding>) -> Result<Decoded, String> {
    refuse_other_files(&bytes[..bytes.len().min(START_BYTES)])?;
    // Some tools pad a file with NULs.
    let length = bytes.iter().rposition(|&byte| byte != 0).map_or(bytes.len(), |last| last + 1);
    let start = &bytes[..length.min(START_BYTES)];
    let (mark, mark_bytes) = encoding_rs::Encoding::for_bom(start).unzip();
    let body = mark_bytes.unwrap_or(0);
    let (known, mut caveat) = match (mark, chosen) {
        (Some(marked), Some(Encoding(named))) => settle(marked, named, &bytes[body..length]),
        _ => (mark.or(chosen.map(|chosen| chosen.0)).or_else(|| unmarked_utf16(start)), None),
    };
    if known.is_none() && start.contains(&0) {
        return Err("this is not a text file: it holds NUL bytes".into());
    }
    let is_wide = known.is_some_and(is_utf16);
    if is_wide && bytes.len() % 2 == 1 && bytes.ends_with(b"\x1A") {
        // DOS tools append their Ctrl-Z as one byte, even to UTF-16.
        bytes.pop();
    } else {
        let ends_in_character = is_wide && length % 2 == 1;
        bytes.truncate(length + usize::from(ends_in_character));
    }
    let (encoding, bytes) = match known {
        Some(encoding) => (encoding, bytes),
        None => match String::from_utf8(bytes) {
            Ok(text) => return Ok(Decoded { text, encoding: UTF_8, caveat: None }),
            Err(invalid) => {
                let guess = code_page::guess(invalid.as_bytes());
                caveat = guess.is_doubtful.then(|| Caveat::Guessed(guess.encoding.name()));
                (guess.encoding, invalid.into_bytes())
            }
        },
    };
    match encoding.decode_without_bom_handling(&bytes[body..]) {
        (text, false) => Ok(Decoded { text: text.into_owned(), encoding, caveat }),
        (text, true) => {
            let before = text.split('\u{FFFD}').next().unwrap_or_default();
            let (line, name) = (before.matches('\n').count() + 1, encoding.name());
            Err(format!(
                "line {line} is not valid {name}: name the file's encoding with `--encoding`"
            ))
        }
    }
}

pub(super) fn encode(text: &str, encoding: Static) -> Vec<u8> {
    // `encoding_rs` only reads UTF-16.
    let unit = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
    if is_utf16(encoding) {
        text.encode_utf16().flat_map(unit).collect()
    } else {
        encoding.encode(text).0.into_owned()
    }
}

fn refuse_other_files(start: &[u8]) -> Result<(), &'static str> {
    if start.contains(&0) && !CodeFile::read(start, None).procedures().is_empty() {
        Err("this is a code file, not source text: run it with `pl0vm`, or list it with `pl0dump`")
    } else if start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF") {
        Err("the file is in UTF-32: save it as UTF-8")
    } else {
        Ok(())
    }
}

/// Chooses between the encoding of a byte-order mark and the one that was named. Text is not valid
/// UTF-8 or UTF-16 by accident, so the mark wins if the `body` bears it out.
fn settle(marked: Static, named: Static, body: &[u8]) -> (Option<Static>, Option<Caveat>) {
    let is_borne_out =
        if marked == UTF_8 { str::from_utf8(body).is_ok() } else { body.contains(&0) };
    // The name `utf-16` leaves the byte order open.
    let agree = marked == named || (is_utf16(marked) && named == UTF_16LE);
    if agree || (marked == UTF_8 && body.is_ascii() && !is_utf16(named)) {
        (Some(marked), None)
    } else if is_borne_out {
        (Some(marked), Some(Caveat::Overruled { marked: marked.name(), named: named.name() }))
    } else {
        (Some(named), None)
    }
}

fn is_utf16(encoding: Static) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}

/// Programs are mostly ASCII, so in UTF-16 about every other byte is 0.
fn unmarked_utf16(start: &[u8]) -> Option<Static> {
    let zeros_from = |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros_from(0), zeros_from(1)) {
        // No text starts with a control character.
        _ if matches!(start, [0, 0..b'\t', ..] | [0..b'\t', 0, ..]) => None,
        (even, odd) if odd > 8 * even && odd > start.len() / 16 => Some(UTF_16LE),
        (even, odd) if even > 8 * odd && even > start.len() / 16 => Some(UTF_16BE),
        _ => None,
    }
}
