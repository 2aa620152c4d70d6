//! The escapes of C, such as `\n` and `\x41`.

use std::ops::Range;

const LETTERS: &[u8] = br#"ntrabfv\'"?"#;
const MEANINGS: &[u8] = b"\n\t\r\x07\x08\x0C\x0B\\'\"?";

/// The bytes that `text` stands for, or the place in it of an escape that means nothing.
pub(crate) fn unescape(text: &str) -> Result<Vec<u8>, Range<usize>> {
    let (mut bytes, mut rest) = (Vec::new(), text);
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend_from_slice(plain.as_bytes());
        let start = text.len() - escape.len();
        let (byte, length) = meaning_of(escape);
        bytes.push(byte.ok_or(start - 1..start + length)?);
        rest = &escape[length..];
    }
    bytes.extend_from_slice(rest.as_bytes());
    Ok(bytes)
}

/// What follows a backslash: its byte if it has one, and its length.
fn meaning_of(escape: &str) -> (Option<u8>, usize) {
    let number = |skipped: usize, radix, most_digits| {
        let digits = escape[skipped..].chars().take(most_digits);
        let end = skipped + digits.take_while(|digit| digit.is_digit(radix)).count();
        (u8::from_str_radix(&escape[skipped..end], radix).ok(), end)
    };
    match escape.chars().next() {
        None => (None, 0),
        Some('0'..='7') => number(0, 8, 3),
        Some('x') => number(1, 16, 2),
        Some(letter) => {
            let position = LETTERS.iter().position(|&own| char::from(own) == letter);
            (position.map(|position| MEANINGS[position]), letter.len_utf8())
        }
    }
}
