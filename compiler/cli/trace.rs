//! `--trace` and `--trace-json`.

use std::io::{self, Write};

use pl0_compiler::modules::{self, Build, Resolver};
use pl0_compiler::{Options, Source};
use pl0_terminal::{self as terminal, Outcome};
use pl0_tools::views;

/// Compiles, with the trace on standard output or, if that is taken, on standard error.
pub fn compile(
    source: &Source,
    options: &Options,
    resolver: &mut dyn Resolver,
    is_json: bool,
    is_output_taken: bool,
) -> Outcome<Build> {
    let stream: Box<dyn Write + Send> =
        if is_output_taken { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut out = io::BufWriter::new(stream);
    let write = if is_json { write_json } else { modules::build_traced };
    match write(source, options, resolver, &mut out).and_then(|build| out.flush().map(|()| build)) {
        // Whoever stops reading the trace still wants the errors and the code.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(modules::build(source, options, resolver))
        }
        outcome => outcome.map_err(|error| terminal::cannot_write("the trace", &error)),
    }
}

fn write_json(
    source: &Source,
    options: &Options,
    resolver: &mut dyn Resolver,
    out: &mut (dyn Write + Send),
) -> io::Result<Build> {
    let (mut outcome, mut file) = (Ok(()), source.name().to_owned());
    let build = modules::build_observed(source, options, resolver, &mut |source, event| {
        if outcome.is_ok() && source.name() != file {
            file = source.name().to_owned();
            outcome = writeln!(out, "{}", serde_json::json!({"event": "file", "name": file}));
        }
        if outcome.is_ok() {
            outcome = writeln!(out, "{}", views::event_as_json(source, &event));
        }
    });
    outcome.map(|()| build)
}
