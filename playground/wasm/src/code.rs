//! A code file as two tables, the listing and the bytes, of which the page asks for the rows in
//! sight. A row of the listing is what links a source line, an instruction and a byte.

use std::ops::Range;

use pl0_format::{CodeFile, Opcode, Problem};
use pl0_tools::views::{self, Row};

use crate::protocol::reply::{self, Byte, ByteRow, Comparison, ListingRow, Location};

const BYTES_PER_ROW: usize = 16;

pub struct Code {
    /// The lines that the file counts before the source in the editor. None if it lacks that source.
    pub lines_before: Option<u32>,
    pub file: CodeFile,
    pub bytes: Vec<u8>,
    /// How many of the bytes are shown.
    pub length: usize,
    listing: Vec<Listed>,
    /// Ranges of bytes in ascending order, each with the row of the listing that shows it.
    extents: Vec<(Range<usize>, usize)>,
    row_of_instruction: Vec<usize>,
    byte_rows: Vec<HexRow>,
}

/// A [`Row`] that borrows nothing.
enum Listed {
    Gap,
    SourceLine(u32),
    Instruction(usize),
    Constant(usize),
    Undecoded(Range<usize>),
    Problem(Box<Problem>),
}

enum HexRow {
    Title(String),
    Bytes(Range<usize>),
}

impl Code {
    pub fn new(bytes: Vec<u8>, shows_trailer: bool) -> Self {
        let mut file = CodeFile::read(&bytes, None);
        file.look_for_mistakes();
        let length =
            if shows_trailer { bytes.len() } else { views::without_trailer(&file, &bytes).len() };
        let listing: Vec<Listed> =
            views::listing(&file, &bytes).into_iter().map(Listed::from).collect();
        let with_rows = || listing.iter().zip(0..);
        let mut extents: Vec<_> =
            with_rows().filter_map(|(listed, row)| Some((listed.extent(&file)?, row))).collect();
        extents.sort_by_key(|(extent, _)| extent.start);
        let row_of_instruction = with_rows()
            .filter_map(|(listed, row)| matches!(listed, Listed::Instruction(_)).then_some(row))
            .collect();
        let mut byte_rows = Vec::new();
        for section in views::sections(&file, length) {
            let Range { start, end } = section.bytes;
            byte_rows.push(HexRow::Title(section.title));
            for at in (start..end).step_by(BYTES_PER_ROW) {
                byte_rows.push(HexRow::Bytes(at..end.min(at + BYTES_PER_ROW)));
            }
        }
        Self {
            lines_before: None,
            file,
            bytes,
            length,
            listing,
            extents,
            row_of_instruction,
            byte_rows,
        }
    }

    pub fn summary(&self, is_stale: bool, comparison: Option<Comparison>) -> reply::Code {
        let has = |test: fn(Opcode) -> bool| {
            self.file.instructions().iter().any(|each| test(each.opcode()))
        };
        let describe = |problem: &Problem| {
            let is_it = |row: &Listed| matches!(row, Listed::Problem(own) if **own == *problem);
            let row = self.listing.iter().position(is_it);
            reply::Problem { is_fault: problem.is_fault, text: problem.to_string(), row }
        };
        reply::Code {
            listing_rows: self.listing.len(),
            byte_rows: self.byte_rows.len(),
            length: self.length,
            problems: self.file.problems().iter().take(100).map(describe).collect(),
            reads_input: has(Opcode::reads_input),
            reads_text: has(|opcode| opcode.reads_input() && opcode != Opcode::GetVal),
            uses_heap: has(|opcode| opcode == Opcode::New),
            is_linked: self.file.debug().is_some_and(|debug| !debug.modules.is_empty()),
            is_of_source: self.lines_before.is_some(),
            is_stale,
            comparison,
            lecture: None,
        }
    }

    /// The row of what stands at this offset, be it decoded or not.
    pub fn row_at(&self, offset: usize) -> Option<usize> {
        self.extent_at(self.file.code_bytes().start + offset).map(|&(_, row)| row)
    }

    fn extent_at(&self, byte: usize) -> Option<&(Range<usize>, usize)> {
        let after = self.extents.partition_point(|(extent, _)| extent.start <= byte);
        self.extents[..after].last().filter(|(extent, _)| extent.contains(&byte))
    }

    /// The row of a procedure's instruction, by how many stand before it there.
    pub fn row_in(&self, procedure: usize, index: usize) -> Option<usize> {
        let own = self.file.procedures().iter().find(|own| own.number == procedure)?;
        own.instructions.clone().nth(index).map(|instruction| self.row_of_instruction[instruction])
    }

    /// The line of a row, if that is in the source that is shown.
    fn line_of(&self, row: usize) -> Option<u32> {
        let line = match *self.listing.get(row)? {
            Listed::SourceLine(line) => line,
            Listed::Instruction(index) => self.file.instruction_line(index)?,
            _ => return None,
        };
        let own = self.file.debug()?.place(line).1;
        (line - own == self.lines_before.unwrap_or(0)).then_some(own)
    }

    /// Finds a `row` of the listing in both tables. Without a row, it finds the first row of `line`.
    pub fn locate(&self, line: Option<u32>, row: Option<usize>) -> Option<Location> {
        let is_on_line = |&row: &usize| line.is_some() && self.line_of(row) == line;
        let row = row.or_else(|| self.row_of_instruction.iter().copied().find(is_on_line))?;
        let byte = match self.listing.get(row)? {
            Listed::Problem(problem) => Some(problem.byte),
            listed => listed.extent(&self.file).map(|extent| extent.start),
        };
        let holds = |shown: &HexRow| match (shown, byte) {
            (HexRow::Bytes(range), Some(byte)) => range.contains(&byte),
            _ => false,
        };
        let byte_row = self.byte_rows.iter().position(holds);
        Some(Location { row, line: self.line_of(row), byte_row, phrase: None })
    }

    pub fn listing_rows(&self, rows: Range<usize>) -> Vec<ListingRow> {
        rows.map_while(|row| self.listing_row(row)).collect()
    }

    fn listing_row(&self, row: usize) -> Option<ListingRow> {
        let file = &self.file;
        Some(match self.listing.get(row)? {
            Listed::Gap => ListingRow::Gap,
            &Listed::SourceLine(line) => ListingRow::Source {
                line: self.line_of(row),
                number: file.debug()?.place(line).1,
                module: file.debug()?.module_at(line).map(|source| source.module.clone()),
                text: file.debug()?.quote(line),
            },
            &Listed::Instruction(index) => {
                let instruction = &file.instructions()[index];
                let (name, procedure) = (instruction.opcode().name(), file.procedure_at(index));
                ListingRow::Instruction {
                    line: self.line_of(row),
                    offset: instruction.offset(),
                    name,
                    operands: file.instruction_text(index)[name.len()..].trim_start().to_owned(),
                    comment: file.instruction_comment(index),
                    procedure: procedure.number as isize,
                    index: index - procedure.instructions.start,
                }
            }
            &Listed::Constant(index) => {
                ListingRow::Constant { index, value: file.constants()[index].to_string() }
            }
            Listed::Undecoded(at) => ListingRow::Undecoded { bytes: self.bytes[at.clone()].into() },
            Listed::Problem(problem) => {
                ListingRow::Problem { is_fault: problem.is_fault, text: problem.message.clone() }
            }
        })
    }

    pub fn byte_rows(&self, rows: Range<usize>) -> Vec<ByteRow> {
        let describe = |row: &HexRow| match row {
            HexRow::Title(title) => ByteRow::Title { title: title.clone() },
            HexRow::Bytes(range) => {
                let bytes = range.clone().map(|at| self.byte(at)).collect();
                ByteRow::Bytes { start: range.start, bytes }
            }
        };
        rows.map_while(|row| self.byte_rows.get(row)).map(describe).collect()
    }

    fn byte(&self, at: usize) -> Byte {
        let own = self.extent_at(at);
        let problems = self.file.problems();
        let problem = problems.get(problems.partition_point(|problem| problem.byte < at));
        Byte {
            value: self.bytes[at],
            row: own.map(|&(_, row)| row),
            line: own.and_then(|&(_, row)| self.line_of(row)),
            is_first: own.is_some_and(|(extent, _)| extent.start == at),
            problem: problem.filter(|next| next.byte == at).map(|own| own.message.clone()),
        }
    }
}

impl Listed {
    /// Its bytes in the file.
    fn extent(&self, file: &CodeFile) -> Option<Range<usize>> {
        let (code, word) = (file.code_bytes().start, file.word().bytes());
        match self {
            &Self::Instruction(index) => Some(
                code + file.instructions()[index].offset()..code + file.end_of_instruction(index),
            ),
            &Self::Constant(index) => {
                let start = file.constant_bytes().start + index * word;
                Some(start..start + word)
            }
            Self::Undecoded(range) => Some(range.clone()),
            _ => None,
        }
    }
}

impl From<Row<'_>> for Listed {
    fn from(row: Row<'_>) -> Self {
        match row {
            Row::SourceLine(line) => Self::SourceLine(line),
            Row::Instruction(index) => Self::Instruction(index),
            Row::Constant(index) => Self::Constant(index),
            Row::Undecoded(problem, raw) => Self::Undecoded(problem.byte..problem.byte + raw.len()),
            Row::Problem(problem) => Self::Problem(problem.clone().into()),
            _ => Self::Gap,
        }
    }
}
