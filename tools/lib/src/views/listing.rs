//! The listing: an instruction a line, then the constants, with each problem marked where it is.

use std::io::{self, Write};

use pl0_format::{CodeFile, Opcode, Problem, Procedure, escape};

/// How many of the bytes that could not be decoded are shown.
const RAW_BYTES: usize = 16;

/// A `bare` listing has nothing that one more instruction would shift, nor anything from `-g`.
pub fn write_listing(
    file: &CodeFile,
    bytes: &[u8],
    is_bare: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut listing = Listing { file, bytes, is_bare, out, problems: file.problems() };
    for (position, procedure) in file.procedures().iter().enumerate() {
        if position > 0 {
            writeln!(listing.out)?;
        }
        listing.procedure(procedure)?;
    }
    listing.problems_before(file.constant_bytes().start + 1)?;
    listing.constants()?;
    listing.problems_before(usize::MAX)
}

struct Listing<'a> {
    file: &'a CodeFile,
    bytes: &'a [u8],
    is_bare: bool,
    out: &'a mut dyn Write,
    /// Those that have not been shown yet.
    problems: &'a [Problem],
}

impl Listing<'_> {
    fn procedure(&mut self, procedure: &Procedure) -> io::Result<()> {
        let (file, code_start) = (self.file, self.file.code_bytes().start);
        self.problems_before(code_start + procedure.offsets.start)?;
        let mut shown_line = None;
        for index in procedure.instructions.clone() {
            let instruction = &file.instructions()[index];
            if let Some(debug) =
                file.debug().filter(|_| !self.is_bare && index > procedure.instructions.start)
                && let Some(line) = debug.line_at(instruction.offset())
                && shown_line.replace(line) != Some(line)
            {
                writeln!(self.out, "; {line}: {}", debug.quote(line))?;
            }
            self.instruction(index)?;
            while let [problem, rest @ ..] = self.problems
                && problem.offset.is_some_and(|offset| offset < file.end_of_instruction(index))
            {
                writeln!(self.out, "      ^^ {}", describe_problem(problem))?;
                self.problems = rest;
            }
        }
        self.problems_before(code_start + procedure.offsets.end)
    }

    fn instruction(&mut self, index: usize) -> io::Result<()> {
        let instruction = &self.file.instructions()[index];
        let mut row =
            format!("{:02X} {}", instruction.opcode() as u8, self.file.instruction_text(index));
        let is_about_constants = matches!(
            instruction.opcode(),
            Opcode::PushConst | Opcode::CheckIndex | Opcode::JmpIndexed
        );
        if let Some(comment) =
            self.file.instruction_comment(index).filter(|_| !self.is_bare || is_about_constants)
        {
            row = format!("{row:<39} ; {comment}");
        }
        if self.is_bare {
            writeln!(self.out, "{row}")
        } else {
            writeln!(self.out, "{:04X}: {row}", instruction.offset())
        }
    }

    fn constants(&mut self) -> io::Result<()> {
        let unused_bits = 64 - 8 * self.file.word().bytes();
        for (index, &value) in self.file.constants().iter().enumerate() {
            let row =
                format!("Const {index:04X}:{:04X}", (value as u64) << unused_bits >> unused_bits);
            if (0..10).contains(&value) {
                writeln!(self.out, "{row}")?
            } else {
                writeln!(self.out, "{row:<45} ; {value}")?
            }
        }
        Ok(())
    }

    /// Shows the problems that lie in no instruction, each under the bytes that start at it.
    fn problems_before(&mut self, byte: usize) -> io::Result<()> {
        while let [problem, rest @ ..] = self.problems
            && problem.byte < byte
        {
            let raw: Vec<String> = self
                .bytes
                .iter()
                .skip(problem.byte)
                .take(RAW_BYTES)
                .map(|byte| format!("{byte:02X}"))
                .collect();
            let offset = problem.offset.map_or("byte".to_owned(), |offset| format!("{offset:04X}"));
            if !raw.is_empty() {
                writeln!(self.out, "{offset}: {}", raw.join(" "))?;
            }
            writeln!(self.out, "      ^^ {}", describe_problem(problem))?;
            self.problems = rest;
        }
        Ok(())
    }
}

/// A problem with its severity, as it is shown under its bytes.
pub fn describe_problem(problem: &Problem) -> String {
    format!(
        "{} {}",
        if problem.is_fault { "error" } else { "warning" },
        escape(problem.to_string())
    )
}
