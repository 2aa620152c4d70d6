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
    let traced = if arguments.trace_json { write_json } else { modules::build_traced };
    let mut build = None;
    write(path, arguments, |out| {
        build = Some(traced(source, options, resolver, out)?);
        Ok(())
    })?;
    // A trace that was cut short gives no result.
    Ok(build.unwrap_or_else(|| modules::build(source, options, resolver)))
}

/// Gives `write` the trace's stream. Whoever stops reading the trace still wants the errors and the
/// code, so that is no failure.
pub fn write(
    path: &Path,
    arguments: &Arguments,
    write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> Outcome {
    let mut out = io::BufWriter::new(stream(path, arguments));
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(terminal::cannot_write("the trace", &error))
        }
        _ => Ok(()),
    }
}

/// Standard output. If the code or the program's output goes there, it is standard error.
fn stream(path: &Path, arguments: &Arguments) -> Box<dyn Write + Send> {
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
