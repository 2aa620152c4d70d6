//! What the program has printed and what has been typed, so that both can be shown as of any moment.

use crate::protocol::reply::{self, Piece};

/// Of endless output, the older half is dropped whenever there is this much.
const MOST_KEPT_BYTES: usize = 8 << 20;
const MOST_SHOWN_BYTES: usize = 32 << 10;
const MOST_SHOWN_LINES: usize = 500;

#[derive(Default)]
pub struct Console {
    output: Vec<u8>,
    /// How many bytes were printed before those.
    dropped: u64,
    lines: Vec<String>,
    /// One for each of the first lines, which have been fed to the program.
    fed: Vec<Fed>,
    /// No line will follow those.
    pub has_ended: bool,
}

#[derive(Clone, Copy)]
struct Fed {
    /// Where it starts in the input, and how much had been printed then.
    start: usize,
    printed: u64,
}

impl Console {
    pub fn with_input(lines: Vec<String>) -> Self {
        Self { lines, ..Self::default() }
    }

    /// `bytes` end after `length` bytes of output. They may have been printed before.
    pub fn print(&mut self, bytes: &[u8], length: u64) {
        let new = length.saturating_sub(self.dropped + self.output.len() as u64) as usize;
        self.output.extend_from_slice(&bytes[bytes.len().saturating_sub(new)..]);
        if self.output.len() > MOST_KEPT_BYTES {
            self.dropped +=
                self.output.drain(..self.output.len() - MOST_KEPT_BYTES / 2).len() as u64;
        }
    }

    pub fn type_line(&mut self, line: String) {
        self.lines.push(line);
    }

    /// All that has been typed.
    pub fn input(&self) -> String {
        self.lines.iter().map(|line| format!("{line}\n")).collect()
    }

    /// How many bytes of it the program has been fed.
    pub fn bytes_fed(&self) -> usize {
        let last = self.fed.iter().zip(&self.lines).next_back();
        last.map_or(0, |(fed, line)| fed.start + line.len() + 1)
    }

    /// The next line for a program that has been fed `start` bytes, and has printed so many.
    pub fn next_line(&mut self, start: usize, printed: u64) -> Option<String> {
        let line = self.lines.get(self.fed.len())?;
        self.fed.push(Fed { start, printed });
        Some(format!("{line}\n"))
    }

    /// How many lines a program has begun on, when it has read so many bytes.
    fn lines_begun(&self, read: usize) -> usize {
        self.fed.partition_point(|line| line.start < read)
    }

    /// Forgets the future. Gives how many bytes are left of the line that is being read.
    pub fn cut(&mut self, read: usize, printed: u64) -> usize {
        let begun = self.lines_begun(read);
        self.lines.truncate(begun);
        self.fed.truncate(begun);
        self.has_ended = false;
        self.output.truncate(printed.saturating_sub(self.dropped) as usize);
        self.dropped = self.dropped.min(printed);
        self.bytes_fed().saturating_sub(read)
    }

    /// The last screens, as of the moment when so many bytes were read and printed.
    pub fn show(&self, read: usize, printed: u64) -> reply::Console {
        let kept =
            &self.output[..(printed.saturating_sub(self.dropped) as usize).min(self.output.len())];
        let tail = &kept[kept.len().saturating_sub(MOST_SHOWN_BYTES)..];
        let lines = tail.split_inclusive(|&byte| byte == b'\n').rev().take(MOST_SHOWN_LINES);
        let mut shown = &tail[tail.len() - lines.map(<[u8]>::len).sum::<usize>()..];
        let (skipped, begun) = (printed - shown.len() as u64, self.lines_begun(read));
        let piece = |is_input, text: &str| Piece { is_input, text: text.into() };
        let (mut pieces, mut position) = (Vec::new(), skipped);
        let typed = self.fed.iter().zip(&self.lines).take(begun);
        let latest = typed.skip(begun.saturating_sub(MOST_SHOWN_LINES));
        for (fed, line) in latest.filter(|(fed, _)| fed.printed >= skipped) {
            let (before, rest) =
                shown.split_at(((fed.printed - position) as usize).min(shown.len()));
            pieces.extend([piece(false, &String::from_utf8_lossy(before)), piece(true, line)]);
            shown = rest;
            position = fed.printed;
        }
        pieces.push(piece(false, &String::from_utf8_lossy(shown)));
        let input = self.lines.clone();
        reply::Console { skipped, pieces, input, lines_read: begun, has_ended: self.has_ended }
    }
}
