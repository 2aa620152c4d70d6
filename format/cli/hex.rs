//! The hexdump, section by section.

use std::io::{self, Write};
use std::ops::Range;

use hexyl::{BorderStyle, PrinterBuilder};
use pl0_format::CodeFile;

use crate::listing;

const ROW_BYTES: usize = 16;

pub fn write(file: &CodeFile, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let has_colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let mut problems = file.problems().iter().peekable();
    for (title, section) in sections(file, bytes.len()) {
        writeln!(out, "{title}")?;
        // A section is cut after each row that has a problem, to mark the byte under it.
        let mut start = section.start;
        while start < section.end {
            let bad_byte = problems
                .peek()
                .map(|problem| problem.byte)
                .filter(|byte| (start..section.end).contains(byte));
            let end = bad_byte.map_or(section.end, |byte| {
                (byte - (byte - start) % ROW_BYTES + ROW_BYTES).min(section.end)
            });
            let mut rows = Vec::new();
            let builder = PrinterBuilder::new(&mut rows)
                .show_color(has_colour)
                .with_border_style(BorderStyle::None);
            builder
                .enable_squeezing(false)
                .build()
                .display_offset(start as u64)
                .print_all(&bytes[start..end])?;
            out.write_all(&rows)?;
            while let Some(problem) = problems.next_if(|problem| problem.byte < end) {
                let column = problem.byte.saturating_sub(start) % ROW_BYTES;
                writeln!(
                    out,
                    "{:1$}^^ {2}",
                    "",
                    11 + 3 * column + 2 * (column / 8),
                    listing::describe(problem)
                )?;
            }
            start = end;
        }
    }
    problems.try_for_each(|problem| writeln!(out, "{}", listing::describe(problem)))
}

/// Every byte of the file is in one of them.
fn sections(file: &CodeFile, length: usize) -> Vec<(String, Range<usize>)> {
    let (code, constants) = (file.code_bytes(), file.constant_bytes());
    let header = format!("Header: version {}, {}-byte words", file.version(), file.word().bytes());
    let procedures = file.procedures().iter().map(|procedure| {
        let name = if file.debug().is_some() || procedure.number == 0 {
            format!(": {}", file.procedure_name(procedure.number))
        } else {
            String::new()
        };
        (
            format!("Procedure {}{name}", procedure.number as isize),
            code.start + procedure.offsets.start..code.start + procedure.offsets.end,
        )
    });
    let trailer = if file.debug().is_some() { constants.end..length } else { length..length };
    let rest = [("Constant block".to_owned(), constants), ("Debug trailer".to_owned(), trailer)];
    let mut sections = Vec::new();
    let mut next = 0;
    for (title, range) in [(header, 0..code.start)].into_iter().chain(procedures).chain(rest) {
        sections.extend([("Not decoded".to_owned(), next..range.start), (title, range.clone())]);
        next = range.end;
    }
    sections.retain(|(_, range)| !range.is_empty());
    sections
}
