//! Changes a file's text, and keeps all else of its bytes.

use std::ops::Range;

use super::encoding::{Decoded, decode, encode};
use super::{Encoding, Source};

impl Source {
    /// The file with `edits`, in its own encoding and with its own line ends. They are ranges in the
    /// text that [`decode`](Self::decode) gives, in order, each with what goes there. None if it is no
    /// source, or its encoding would not give the same bytes again.
    pub fn rewrite(
        file: &[u8],
        chosen: Option<Encoding>,
        edits: &[(Range<usize>, String)],
    ) -> Option<Vec<u8>> {
        let Decoded { text, encoding, .. } = decode(file.to_vec(), chosen).ok()?;
        let (mark, body) =
            file.split_at(encoding_rs::Encoding::for_bom(file).map_or(0, |(_, bytes)| bytes));
        let padding = body.strip_prefix(&encode(&text, encoding)[..])?;

        // The edits count a line end as one byte, and know of no further byte-order mark.
        let (mut counted, mut actual) = (0, text.len() - text.trim_start_matches('\u{FEFF}').len());
        let mut find = |position: usize| {
            while counted < position {
                actual +=
                    if text.as_bytes().get(actual..actual + 2) == Some(b"\r\n") { 2 } else { 1 };
                counted += 1;
            }
            actual
        };
        let (mut edited, mut copied) = (String::new(), 0);
        for (position, replacement) in edits {
            edited.extend([text.get(copied..find(position.start))?, replacement]);
            copied = find(position.end);
            // A CR directly before an LF would make one line end out of two.
            if edited.ends_with('\r') && text.get(copied..)?.starts_with('\n') {
                edited.push(' ');
            }
        }
        edited += text.get(copied..)?;
        Some([mark, &encode(&edited, encoding), padding].concat())
    }
}

/// A `part` of `text`, with `edits` applied. The edits lie in that part, in ascending order.
/// This is no public API.
#[doc(hidden)]
pub fn spliced(text: &str, part: Range<usize>, edits: &[(Range<usize>, String)]) -> String {
    let (mut result, mut copied) = (String::new(), part.start);
    for (range, replacement) in edits {
        result.extend([&text[copied..range.start], replacement]);
        copied = range.end;
    }
    result + &text[copied..part.end]
}
