//! The hexdump, section by section.

use std::io::{self, Write};

use hexyl::{BorderStyle, PrinterBuilder};
use pl0_format::CodeFile;
use pl0_tools::views::{self, Section};

const ROW_BYTES: usize = 16;

pub fn write(file: &CodeFile, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
    let has_colour = anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never;
    let mut problems = file.problems().iter().peekable();
    for Section { title, bytes: section, .. } in views::sections(file, bytes.len()) {
        writeln!(out, "{title}")?;
        // Cut a section after each row that has a problem, so that a mark can stand under the byte.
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
                let indent = 11 + 3 * column + 2 * (column / 8);
                writeln!(out, "{:indent$}^^ {}", "", views::describe_problem(problem))?;
            }
            start = end;
        }
    }
    problems.try_for_each(|problem| writeln!(out, "{}", views::describe_problem(problem)))
}
