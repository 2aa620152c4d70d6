//! `--trace` and `--trace-json`.

use std::io::{self, Write};

use pl0_compiler::{Compilation, Options, Source};
use pl0_terminal::{self as terminal, Outcome};
use pl0_tools::views;

/// Compiles, with the trace on standard output or, if that is taken, on standard error.
pub fn compile(
    source: &Source,
    options: &Options,
    is_json: bool,
    is_output_taken: bool,
) -> Outcome<Compilation> {
    let stream: Box<dyn Write + Send> =
        if is_output_taken { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut out = io::BufWriter::new(stream);
    let write = if is_json { write_json } else { pl0_compiler::compile_traced };
    match write(source, options, &mut out).and_then(|compilation| out.flush().map(|()| compilation))
    {
        // Whoever stops reading the trace still wants the errors and the code.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(pl0_compiler::compile(source, options))
        }
        outcome => outcome.map_err(|error| terminal::cannot_write("the trace", &error)),
    }
}

fn write_json(
    source: &Source,
    options: &Options,
    out: &mut (dyn Write + Send),
) -> io::Result<Compilation> {
    let mut outcome = Ok(());
    let compilation = pl0_compiler::compile_observed(source, options, &mut |event| {
        if outcome.is_ok() {
            outcome = writeln!(out, "{}", views::event_as_json(source, &event));
        }
    });
    outcome.map(|()| compilation)
}
