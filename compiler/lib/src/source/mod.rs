//! Source text, and positions in it.

mod code_page;
mod encoding;
pub(crate) mod rewriting;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use encoding::Caveat;
pub use encoding::Encoding;
use pl0_format::limits;

/// A stretch of a [`Source`]'s text, in bytes.
// One word, since reading two halves as one just after they were written stalls the processor.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Span(u64);

impl Span {
    /// This is no public API.
    #[doc(hidden)]
    pub fn new(start: usize, end: usize) -> Self {
        Self(start as u64 | (end as u64) << 32)
    }

    /// Its bytes in [`Source::text`].
    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    pub(crate) fn start(self) -> usize {
        self.0 as u32 as usize
    }

    pub(crate) fn end(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The shortest span that covers both.
    pub(crate) fn to(self, other: Self) -> Self {
        Self::new(self.start().min(other.start()), self.end().max(other.end()))
    }

    /// The empty span at its start.
    pub(crate) fn before(self) -> Self {
        Self::new(self.start(), self.start())
    }

    /// The empty span at its end.
    pub(crate) fn after(self) -> Self {
        Self::new(self.end(), self.end())
    }
}

impl std::fmt::Debug for Span {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.range().fmt(out)
    }
}

/// A program's text, as if it had been saved as clean UTF-8 with `\n` at the ends of lines.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    /// Compiling it reports this.
    refusal: Option<String>,
    pub(crate) caveat: Option<Caveat>,
    line_starts: OnceLock<Vec<u32>>,
}

impl Source {
    /// A source of this text. The name appears in messages and in debug information.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self::of(name.into(), check_size(text.len()).map(|()| clean(text)))
    }

    /// A source of a file's bytes. Without an `encoding`, it is guessed.
    pub fn decode(name: impl Into<String>, bytes: Vec<u8>, encoding: Option<Encoding>) -> Self {
        match check_size(bytes.len()).and_then(|()| encoding::decode(bytes, encoding)) {
            Ok(encoding::Decoded { text, caveat, .. }) => Self { caveat, ..Self::new(name, text) },
            Err(refusal) => Self::of(name.into(), Err(refusal)),
        }
    }

    fn of(name: String, text: Result<String, String>) -> Self {
        let refusal = text.as_ref().err().cloned();
        Self {
            name,
            text: text.unwrap_or_default(),
            refusal,
            caveat: None,
            line_starts: OnceLock::new(),
        }
    }

    /// The name that it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Why the file is no source, if it is none. Its text is then empty.
    pub fn refusal(&self) -> Option<&str> {
        self.refusal.as_deref()
    }

    /// The line, from 1, that holds this byte.
    pub fn line_of(&self, byte: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= byte)
    }

    /// The bytes of a line, counted from 1, without its end. Past the last line they are empty.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let start = |line: usize| {
            self.line_starts().get(line.saturating_sub(1)).map(|&start| start as usize)
        };
        let end =
            start(line.saturating_add(1)).map_or(self.text.len(), |next| next.saturating_sub(1));
        start(line).unwrap_or(end)..end
    }

    /// The line and the column in characters, both from 1, of this byte.
    pub fn position(&self, byte: usize) -> (usize, usize) {
        let line = self.line_of(byte);
        (line, self.text[self.line_range(line).start..byte].chars().count() + 1)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_line_ends = self.text.match_indices('\n').map(|(at, _)| at as u32 + 1);
            std::iter::once(0).chain(after_line_ends).collect()
        })
    }
}

fn check_size(bytes: usize) -> Result<(), String> {
    if bytes > limits::SOURCE_BYTES {
        return Err(format!(
            "the source is larger than the limit of {} MiB",
            limits::SOURCE_BYTES >> 20
        ));
    }
    Ok(())
}

fn clean(mut text: String) -> String {
    const CTRL_Z: char = '\x1A';
    if text.starts_with('\u{FEFF}') {
        text = text.trim_start_matches('\u{FEFF}').to_owned();
    }
    if let Some(before) = text.trim_end().strip_suffix(CTRL_Z) {
        text.truncate(before.trim_end_matches(CTRL_Z).len());
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
