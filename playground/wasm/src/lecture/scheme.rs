//! A translation as two tables, its text and its derivation, which are linked to the source and to
//! each other. A *row* is a line of the text, and an *entry* is a line of the derivation.

use std::ops::Range;

use pl0_compiler::{Source, Span};
use pl0_format::count;
use pl0_lectures::{Entry, Translation};

use crate::offsets::Offsets;
use crate::protocol::reply::{
    DerivationRow, Excerpt, ListingRow, Location, Phrase, Scene, TextRange,
};
use crate::protocol::request::{Command, Motion};

pub struct Scheme {
    pub translation: Translation,
    source: Source,
    offsets: Offsets,
    /// By instruction.
    pub rows: Vec<usize>,
    /// Each with its depth.
    entries: Vec<(usize, Entry)>,
}

impl Scheme {
    pub fn new(translation: Translation, source: &Source) -> Self {
        let Translation { text, program, .. } = &translation;
        Self {
            source: Source::new(source.name(), source.text()),
            offsets: Offsets::of(source.text()),
            rows: program
                .lines
                .iter()
                .map(|own| text.line_of(own.span.range().start) - 1)
                .collect(),
            entries: translation.entries(),
            translation,
        }
    }

    pub fn row_count(&self) -> usize {
        self.translation.text.text().lines().count()
    }

    pub fn entry_count(&self) -> usize {
        self.entries.len()
    }

    pub fn range(&self, span: Span) -> TextRange {
        self.offsets.units(span.range())
    }

    /// The main program's own instructions have no line.
    fn line_at(&self, span: Span) -> Option<u32> {
        (span != Span::default()).then(|| self.source.line_of(span.range().start) as u32)
    }

    /// The source line of an instruction.
    pub fn line_of(&self, instruction: usize) -> Option<u32> {
        self.line_at(self.translation.span_of(instruction))
    }

    /// Whether a comment before the instruction shows a source line.
    pub fn begins_line(&self, instruction: usize) -> bool {
        let first = instruction.checked_sub(1).map_or(0, |before| self.rows[before] + 1);
        let end = self.rows.get(instruction).copied().unwrap_or(0);
        (first..end).any(|row| self.row_text(row).starts_with("//"))
    }

    fn row_text(&self, row: usize) -> &str {
        let text = &self.translation.text;
        text.text()[text.line_range(row + 1)].trim_end()
    }

    /// The instruction in this row, or else the next one.
    fn instruction_at(&self, row: usize) -> usize {
        self.rows.partition_point(|&own| own < row)
    }

    pub fn listing_rows(&self, rows: Range<usize>) -> Vec<ListingRow> {
        let describe = |row| {
            let (instruction, lines) = (self.instruction_at(row), &self.translation.program.lines);
            let is_instruction = self.rows.get(instruction) == Some(&row);
            ListingRow::Text {
                line: if is_instruction { self.line_of(instruction) } else { None },
                text: self.row_text(row).into(),
                purpose: is_instruction.then(|| lines[instruction].purpose),
            }
        };
        (rows.start..rows.end.min(self.row_count())).map(describe).collect()
    }

    pub fn derivation_rows(&self, entries: Range<usize>) -> Vec<DerivationRow> {
        let describe = |&(depth, entry)| DerivationRow {
            depth,
            text: self.translation.text_of(entry, &self.source),
            is_instruction: matches!(entry, Entry::Instruction(_)),
        };
        self.entries.iter().take(entries.end).skip(entries.start).map(describe).collect()
    }

    /// An entry's phrase, and the indexes of its instructions.
    fn extent(&self, entry: Entry) -> (Span, Range<usize>) {
        match entry {
            Entry::Instruction(index) => (self.translation.span_of(index), index..index + 1),
            Entry::Step(index) => {
                let step = &self.translation.derivation[index];
                (step.span, step.code.clone())
            }
        }
    }

    /// Finds the instruction of a `row`. Without a row, it finds the first phrase of `line`.
    pub fn locate(&self, line: Option<u32>, row: Option<usize>) -> Option<Location> {
        let is_it = |&(_, entry): &(usize, Entry)| match row {
            Some(row) => entry == Entry::Instruction(self.instruction_at(row)),
            None => self.line_at(self.extent(entry).0) == line,
        };
        self.locate_entry(self.entries.iter().position(is_it)?)
    }

    pub fn locate_entry(&self, entry: usize) -> Option<Location> {
        let (span, code) = self.extent(self.entries.get(entry)?.1);
        let row = self.rows.get(code.start).copied().unwrap_or_else(|| self.row_count());
        let end_row = if code.is_empty() { row } else { self.rows[code.end - 1] + 1 };
        let phrase = Some(Phrase { range: self.range(span), entry, end_row });
        Some(Location { row, line: self.line_at(span), byte_row: None, phrase })
    }

    /// The step that `command` leads to from the step `from`. At step n, n entries are done.
    pub fn scene(&self, from: usize, command: Command, breakpoints: &[usize]) -> Scene {
        let steps = self.entries.len();
        let step = self.destination(from.min(steps), command, breakpoints);
        let Some(&(_, entry)) = self.entries[..step].last() else {
            return Scene { steps, ..Scene::default() };
        };
        let ((span, code), text) =
            (self.extent(entry), self.translation.text_of(entry, &self.source));
        let (sentence, emitted) = match entry {
            Entry::Step(_) => {
                (format!("`{text}` will give {}.", count(code.len(), "instruction")), code.start)
            }
            Entry::Instruction(index) => {
                let line = &self.translation.program.lines[index];
                (format!("`{}` is emitted. {}", line.text, line.purpose), code.end)
            }
        };
        let latest_row = emitted.checked_sub(1).map(|last| self.rows[last]);
        Scene {
            step,
            steps,
            sentence,
            line: self.line_at(span).map(|line| line as usize),
            row: if matches!(entry, Entry::Instruction(_)) { latest_row } else { None },
            latest_row,
            token: Some(Excerpt { range: self.range(span), text: String::new() }),
            ..Scene::default()
        }
    }

    fn destination(&self, from: usize, command: Command, breakpoints: &[usize]) -> usize {
        let steps = self.entries.len();
        let at = |step: usize| {
            let last = self.entries[..step].last();
            last.map_or((0, None), |&(depth, entry)| (depth, self.line_at(self.extent(entry).0)))
        };
        let is_stop = |step: usize, motion: &Motion| {
            let ((depth, line), first_depth) = (at(step), at(from).0);
            let is_new_line = line != at(step - 1).1;
            match motion {
                Motion::Instruction => true,
                Motion::Line => is_new_line,
                Motion::Over => depth <= first_depth,
                Motion::Out => depth < first_depth,
                Motion::Continue => {
                    is_new_line && line.is_some_and(|line| breakpoints.contains(&(line as usize)))
                }
            }
        };
        match command {
            Command::To(step) => step.min(steps as u64) as usize,
            Command::Forward(motion) => {
                (from + 1..steps).find(|&step| is_stop(step, &motion)).unwrap_or(steps)
            }
            Command::Backward(motion) => {
                (1..from).rfind(|&step| is_stop(step, &motion)).unwrap_or(0)
            }
        }
    }
}
