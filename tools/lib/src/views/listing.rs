//! The listing: an instruction a line, then the constants, with each problem marked where it is.

use std::io::{self, Write};

use pl0_format::{CodeFile, Opcode, Problem, Procedure, escape};

/// How many of the bytes that could not be decoded are shown.
const RAW_BYTES: usize = 16;

/// A row of a listing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Row<'a> {
    /// Between two procedures.
    Gap,
    /// The code below comes from this line of the source.
    SourceLine(u32),
    /// The instruction with this index.
    Instruction(usize),
    /// The constant with this index.
    Constant(usize),
    /// The first bytes at a problem that lies in no instruction.
    Undecoded(&'a Problem, &'a [u8]),
    /// What is wrong with the row above.
    Problem(&'a Problem),
}

/// The rows that list `file`, which was read from `bytes`.
pub fn listing<'a>(file: &'a CodeFile, bytes: &'a [u8]) -> Vec<Row<'a>> {
    let mut listing = Listing { file, bytes, rows: Vec::new(), problems: file.problems() };
    for (position, procedure) in file.procedures().iter().enumerate() {
        listing.rows.extend((position > 0).then_some(Row::Gap));
        listing.procedure(procedure);
    }
    listing.problems_before(file.constant_bytes().start + 1);
    listing.rows.extend((0..file.constants().len()).map(Row::Constant));
    listing.problems_before(usize::MAX);
    listing.rows
}

struct Listing<'a> {
    file: &'a CodeFile,
    bytes: &'a [u8],
    rows: Vec<Row<'a>>,
    /// Those that have no row yet.
    problems: &'a [Problem],
}

impl Listing<'_> {
    fn procedure(&mut self, procedure: &Procedure) {
        let (file, code_start) = (self.file, self.file.code_bytes().start);
        self.problems_before(code_start + procedure.offsets.start);
        let mut shown_line = None;
        for index in procedure.instructions.clone() {
            if index > procedure.instructions.start
                && let Some(line) = file.instruction_line(index)
                && shown_line != Some(line)
            {
                shown_line = Some(line);
                self.rows.push(Row::SourceLine(line));
            }
            self.rows.push(Row::Instruction(index));
            while let [problem, rest @ ..] = self.problems
                && problem.offset.is_some_and(|offset| offset < file.end_of_instruction(index))
            {
                self.rows.push(Row::Problem(problem));
                self.problems = rest;
            }
        }
        self.problems_before(code_start + procedure.offsets.end);
    }

    fn problems_before(&mut self, byte: usize) {
        while let [problem, rest @ ..] = self.problems
            && problem.byte < byte
        {
            if let Some(raw @ [_, ..]) = self.bytes.get(problem.byte..) {
                self.rows.push(Row::Undecoded(problem, &raw[..raw.len().min(RAW_BYTES)]));
            }
            self.rows.push(Row::Problem(problem));
            self.problems = rest;
        }
    }
}

/// Writes the listing as text. A bare one has nothing that one more instruction would shift, nor
/// anything from the debug information.
pub fn write_listing(
    file: &CodeFile,
    bytes: &[u8],
    is_bare: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    listing(file, bytes).into_iter().try_for_each(|row| match row {
        Row::Gap => writeln!(out),
        Row::SourceLine(line) => match file.debug() {
            Some(debug) if !is_bare => {
                writeln!(out, "; {}: {}", debug.spell_line(line), debug.quote(line))
            }
            _ => Ok(()),
        },
        Row::Instruction(index) => writeln!(out, "{}", instruction_row(file, index, is_bare)),
        Row::Constant(index) => writeln!(out, "{}", constant_row(file, index)),
        Row::Undecoded(problem, raw) => {
            let offset = problem.offset.map_or("byte".to_owned(), |offset| format!("{offset:04X}"));
            let digits: Vec<String> = raw.iter().map(|byte| format!("{byte:02X}")).collect();
            writeln!(out, "{offset}: {}", digits.join(" "))
        }
        Row::Problem(problem) => writeln!(out, "      ^^ {}", describe_problem(problem)),
    })
}

fn instruction_row(file: &CodeFile, index: usize, is_bare: bool) -> String {
    let (offset, opcode) =
        (file.instructions()[index].offset(), file.instructions()[index].opcode());
    let mut row = format!("{:02X} {}", opcode as u8, file.instruction_text(index));
    let is_about_constants =
        matches!(opcode, Opcode::PushConst | Opcode::CheckIndex | Opcode::JmpIndexed);
    if (!is_bare || is_about_constants)
        && let Some(comment) = file.instruction_comment(index)
    {
        row = format!("{row:<39} ; {comment}");
    }
    if is_bare { row } else { format!("{offset:04X}: {row}") }
}

fn constant_row(file: &CodeFile, index: usize) -> String {
    let (value, unused_bits) = (file.constants()[index], 64 - 8 * file.word().bytes());
    let row = format!("Const {index:04X}:{:04X}", (value as u64) << unused_bits >> unused_bits);
    if (0..10).contains(&value) { row } else { format!("{row:<45} ; {value}") }
}

/// A problem with its severity, as it is shown under its bytes.
pub fn describe_problem(problem: &Problem) -> String {
    let severity = if problem.is_fault { "error" } else { "warning" };
    format!("{severity} {}", escape(problem.to_string()))
}
