//! `--trace` and `--trace-json`.

use std::io::{self, Write};
use std::path::Path;

use pl0_compiler::modules::{self, Build, Resolver};
use pl0_compiler::{Options, Source};
use pl0_terminal::{self as terminal, Outcome, files};
use pl0_tools::views;

use crate::arguments::Arguments;

/// Compiles the `source` from `path`, and writes the trace.
pub fn build(
    source: &Source,
    options: &Options,
    resolver: &mut dyn Resolver,
    path: &Path,
    arguments: &Arguments,
) -> Outcome<Build> {
    let mut out = io::BufWriter::new(stream(path, arguments));
    let write = if arguments.trace_json { write_json } else { modules::build_traced };
    match write(source, options, resolver, &mut out).and_then(|build| out.flush().map(|()| build)) {
        // Whoever stops reading the trace still wants the errors and the code.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(modules::build(source, options, resolver))
        }
        outcome => outcome.map_err(|error| terminal::cannot_write("the trace", &error)),
    }
}

/// Standard output. If the code or the program's output goes there, it is standard error.
pub fn stream(path: &Path, arguments: &Arguments) -> Box<dyn Write + Send> {
    let is_output_taken = arguments.runs()
        || arguments.destination(path, "cl0").as_deref().is_some_and(files::is_standard_output);
    if is_output_taken { Box::new(io::stderr()) } else { Box::new(io::stdout()) }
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
