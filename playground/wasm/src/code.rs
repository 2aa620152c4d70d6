//! A code file as two tables, the listing and the bytes, of which the page asks for the rows in
//! sight. A row of the listing is what links a source line, an instruction and a byte.

use std::ops::Range;

use pl0_format::{CodeFile, Opcode, Problem};
use pl0_tools::views::{self, Row};
use serde_json::{Value, json};

const BYTES_PER_ROW: usize = 16;

pub struct Code {
    /// How many lines it counts before the source that is shown, if that is one of its own.
    pub lines_before: Option<u32>,
    pub file: CodeFile,
    pub bytes: Vec<u8>,
    /// How many of the bytes are shown.
    pub length: usize,
    listing: Vec<Listed>,
    /// For each row of the listing that has bytes of its own: those, and the row. In order.
    extents: Vec<(Range<usize>, usize)>,
    row_of_instruction: Vec<usize>,
    byte_rows: Vec<ByteRow>,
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

enum ByteRow {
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
            byte_rows.push(ByteRow::Title(section.title));
            byte_rows.extend(
                (start..end)
                    .step_by(BYTES_PER_ROW)
                    .map(|at| ByteRow::Bytes(at..end.min(at + BYTES_PER_ROW))),
            );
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

    pub fn summary(&self) -> Value {
        let problems = self.file.problems();
        let has = |test: fn(Opcode) -> bool| {
            self.file.instructions().iter().any(|each| test(each.opcode()))
        };
        let problem = |problem: &Problem| {
            let row = self
                .listing
                .iter()
                .position(|listed| matches!(listed, Listed::Problem(own) if **own == *problem));
            json!({"isFault": problem.is_fault, "text": problem.to_string(), "row": row})
        };
        json!({
            "listingRows": self.listing.len(), "byteRows": self.byte_rows.len(),
            "length": self.length,
            "problems": Value::from_iter(problems.iter().take(100).map(problem)),
            "readsInput": has(Opcode::reads_input), "usesHeap": has(|opcode| opcode == Opcode::New),
            "readsText": has(|opcode| opcode.reads_input() && opcode != Opcode::GetVal),
        })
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
        Some(own).filter(|_| line - own == self.lines_before.unwrap_or(0))
    }

    /// Where a row of the listing, or else the first of a line, is in both tables.
    pub fn locate(&self, line: Option<u32>, row: Option<usize>) -> Option<Value> {
        let is_on_line = |&row: &usize| line.is_some() && self.line_of(row) == line;
        let row = row.or_else(|| self.row_of_instruction.iter().copied().find(is_on_line))?;
        let byte = match self.listing.get(row)? {
            Listed::Problem(problem) => Some(problem.byte),
            listed => listed.extent(&self.file).map(|extent| extent.start),
        };
        let holds = |shown: &ByteRow| matches!(shown, ByteRow::Bytes(range) if byte.is_some_and(|byte| range.contains(&byte)));
        Some(
            json!({"row": row, "line": self.line_of(row), "byteRow": self.byte_rows.iter().position(holds)}),
        )
    }

    pub fn listing_rows(&self, rows: Range<usize>) -> Value {
        self.listing
            .iter()
            .enumerate()
            .take(rows.end)
            .skip(rows.start)
            .map(|(row, listed)| self.listing_row(row, listed))
            .collect()
    }

    fn listing_row(&self, row: usize, listed: &Listed) -> Value {
        let file = &self.file;
        match listed {
            Listed::Gap => json!({"kind": "gap"}),
            &Listed::SourceLine(line) => {
                let debug = file.debug();
                json!({
                    "kind": "source", "line": self.line_of(row), "text": debug.map(|debug| debug.quote(line)),
                    "number": debug.map(|debug| debug.place(line).1),
                    "module": debug.and_then(|debug| debug.module_at(line)).map(|module| &module.module),
                })
            }
            &Listed::Instruction(index) => {
                let (instruction, procedure) =
                    (&file.instructions()[index], file.procedure_at(index));
                let name = instruction.opcode().name();
                json!({
                    "kind": "instruction", "line": self.line_of(row), "offset": instruction.offset(),
                    "name": name, "operands": file.instruction_text(index)[name.len()..].trim_start(),
                    "comment": file.instruction_comment(index),
                    "procedure": procedure.number as isize, "index": index - procedure.instructions.start,
                })
            }
            &Listed::Constant(index) => {
                json!({"kind": "constant", "index": index, "value": file.constants()[index].to_string()})
            }
            Listed::Undecoded(range) => {
                json!({"kind": "undecoded", "bytes": self.bytes[range.clone()]})
            }
            Listed::Problem(problem) => {
                json!({"kind": "problem", "isFault": problem.is_fault, "text": problem.message})
            }
        }
    }

    pub fn byte_rows(&self, rows: Range<usize>) -> Value {
        let describe = |row: &ByteRow| match row {
            ByteRow::Title(title) => json!({"kind": "title", "title": title}),
            ByteRow::Bytes(range) => json!({
                "kind": "bytes", "start": range.start,
                "bytes": Value::from_iter(range.clone().map(|at| self.byte(at))),
            }),
        };
        self.byte_rows.iter().take(rows.end).skip(rows.start).map(describe).collect()
    }

    fn byte(&self, at: usize) -> Value {
        let own = self.extent_at(at);
        let problems = self.file.problems();
        let problem = problems.get(problems.partition_point(|problem| problem.byte < at));
        json!({
            "value": self.bytes[at],
            "row": own.map(|&(_, row)| row),
            "line": own.and_then(|&(_, row)| self.line_of(row)),
            "isFirst": own.is_some_and(|(extent, _)| extent.start == at),
            "problem": problem.filter(|problem| problem.byte == at).map(|problem| &problem.message),
        })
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
