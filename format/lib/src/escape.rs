//! Keeps the strings and names in a file from controlling the terminal that shows them.

use std::fmt::Write;

/// `bytes` as printable text: control characters and invalid UTF-8 become backslash escapes.
pub fn escape(bytes: impl AsRef<[u8]>) -> String {
    let mut text = String::new();
    for chunk in bytes.as_ref().utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() || reorders_text(character) {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02X}");
        }
    }
    text
}

fn reorders_text(character: char) -> bool {
    matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    #[test]
    fn keeps_letters_and_escapes_the_rest() {
        assert_eq!(super::escape(b"f\xC3\xBCr\x1B[2J\n\xFF"), "für\\u{1b}[2J\\n\\xFF");
    }
}
