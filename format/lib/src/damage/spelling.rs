//! A code file that was treated as text when it was written.
//!
//! Some of these mistakes lose bytes. So it is enough if the restored bytes start like code.

use super::{damage, starts_like_code};
use crate::{Opcode, Problem};

/// So many bytes are enough to spell a header and an opcode in any way.
const START_BYTES: usize = 400;

pub(super) fn diagnose(bytes: &[u8]) -> Option<Problem> {
    let narrow = from_utf16(&bytes[..bytes.len().min(START_BYTES)]);
    let text = narrow.as_deref().unwrap_or(&bytes[..bytes.len().min(START_BYTES)]);
    let text = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text);
    let is_code = |bytes: Vec<u8>| starts_like_code(&bytes) || is_big_endian_code(&bytes);
    let (name, message) = if is_code(from_hex(text)) {
        ("hex-text", "the file spells its bytes in hex, as text: write the bytes themselves")
    } else if is_code(from_decimal(text)) {
        (
            "decimal-text",
            "the file spells its bytes in decimal, as text: write the bytes themselves",
        )
    } else if narrow.is_some() && starts_like_code(text) {
        (
            "utf-16",
            "the code has been turned into UTF-16, as PowerShell's `>` does: let the compiler write the file itself",
        )
    } else if is_utf8_of_code(bytes) {
        ("utf-8", "the code has been encoded as UTF-8 text: write bytes, not characters")
    } else {
        return None;
    };
    Some(damage(name, 0, message))
}

fn is_big_endian_code(bytes: &[u8]) -> bool {
    matches!(*bytes, [0, _, _, _, first, ..] if first == Opcode::EntryProc as u8)
}

/// The low byte of each character.
fn from_utf16(bytes: &[u8]) -> Option<Vec<u8>> {
    let (body, low) = match bytes {
        [0xFF, 0xFE, body @ ..] => (body, 0),
        [0xFE, 0xFF, body @ ..] => (body, 1),
        [_, 0, _, 0, _, 0, _, 0, _, 0, ..] => (bytes, 0),
        [0, _, 0, _, 0, _, 0, _, 0, _, ..] => (bytes, 1),
        _ => return None,
    };
    let mut narrow: Vec<u8> = body.chunks_exact(2).map(|unit| unit[low]).collect();
    // A count of 10 or 13 procedures was taken for a line end.
    if narrow.starts_with(b"\r\n") {
        narrow.remove(0);
    }
    Some(narrow)
}

/// The words of a text, up to the first that is not ASCII.
fn words(text: &[u8]) -> impl Iterator<Item = &str> {
    let words = text.split(|byte| b" \t\r\n,;[]{}-".contains(byte)).filter(|word| !word.is_empty());
    words.map_while(|word| str::from_utf8(word).ok().filter(|word| word.is_ascii()))
}

fn from_hex(text: &[u8]) -> Vec<u8> {
    // As Python prints bytes.
    let text = text.strip_prefix(b"b'").unwrap_or(text);
    // A word that ends in `:` is an offset.
    let words = words(text).filter(|word| !word.ends_with(':')).flat_map(|word| word.split("\\x"));
    let digits = words.map(|word| word.trim_start_matches("0x").trim_start_matches("0X"));
    let pairs = digits.flat_map(|digits| digits.as_bytes().chunks(2));
    pairs.map_while(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok()).collect()
}

fn from_decimal(text: &[u8]) -> Vec<u8> {
    words(text).map_while(|word| word.parse().ok()).collect()
}

/// In UTF-8, each byte from 80 on has become two bytes, or a byte-order mark stands first.
fn is_utf8_of_code(bytes: &[u8]) -> bool {
    let Ok(text) = str::from_utf8(bytes) else { return false };
    let characters = text.trim_start_matches('\u{FEFF}').chars();
    let undone: Option<Vec<u8>> =
        characters.map(|character| u8::try_from(character).ok()).collect();
    !text.is_ascii() && undone.is_some_and(|undone| starts_like_code(&undone))
}
