//! Characters that slides and input methods put in place of the ones that a program needs.

/// The ASCII that was meant by `character`, and what to call `character`.
pub(crate) fn meant_by(character: char) -> Option<(char, &'static str)> {
    const FULL_WIDTH_OFFSET: u32 = 0xFF01 - '!' as u32;
    Some(match character {
        '“' | '”' | '„' | '«' | '»' | '＂' => ('"', "a curly quote"),
        '‘' | '’' | '‚' | '´' | '＇' => ('\'', "a curly quote"),
        '–' => ('-', "an en dash"),
        '—' => ('-', "an em dash"),
        '‐' | '‑' | '‒' => ('-', "a Unicode hyphen"),
        '−' => ('-', "a Unicode minus sign"),
        '×' | '·' | '∗' | '⋅' => ('*', "a multiplication sign"),
        '÷' | '∕' => ('/', "a division sign"),
        '。' => ('.', "an ideographic full stop"),
        '、' => (',', "an ideographic comma"),
        '\u{37E}' => (';', "a Greek question mark"),
        '\u{FF01}'..='\u{FF5E}' => {
            (char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET)?, "a full-width character")
        }
        _ => return None,
    })
}

pub(super) fn is_curly_quote(character: char) -> bool {
    matches!(meant_by(character), Some(('"' | '\'', _)))
}

/// Blank on the screen, though not white space to Unicode.
pub(super) fn is_invisible(character: char) -> bool {
    matches!(character, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}
