//! A program may print any bytes, but a Windows console refuses those that are not UTF-8.

use std::borrow::Cow;
use std::io::{self, IsTerminal};

use encoding_rs::{Decoder, UTF_8};

/// Stands between a program's output and standard output.
pub(crate) struct Screen(Option<Decoder>);

impl Screen {
    pub(crate) fn new() -> Self {
        Self::of(cfg!(windows) && io::stdout().is_terminal())
    }

    fn of(needs_text: bool) -> Self {
        Self(needs_text.then(|| UTF_8.new_decoder_without_bom_handling()))
    }

    /// What to write for these bytes. A character may be cut between two calls.
    pub(crate) fn legible<'b>(&mut self, bytes: &'b [u8]) -> Cow<'b, [u8]> {
        let Some(decoder) = &mut self.0 else { return bytes.into() };
        let room = decoder.max_utf8_buffer_length(bytes.len());
        let mut text = String::with_capacity(room.unwrap_or_default());
        let _ = decoder.decode_to_string(bytes, &mut text, false);
        text.into_bytes().into()
    }
}

#[cfg(test)]
mod tests {
    use super::Screen;

    #[test]
    fn only_a_console_that_needs_text_gets_replacements() {
        let shown = |needs_text| {
            let mut screen = Screen::of(needs_text);
            [&b"a\xFF\xC3"[..], b"\xA4"].map(|piece| screen.legible(piece)).concat()
        };
        assert_eq!(shown(true), "a\u{FFFD}ä".as_bytes());
        assert_eq!(shown(false), b"a\xFF\xC3\xA4");
    }
}
