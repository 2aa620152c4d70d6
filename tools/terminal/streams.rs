//! The standard streams, and how a failure is told on them.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anstyle::{AnsiColor, Style};
use pl0_format::escape;
use pl0_vm::Error;
use serde_json::{Value, json};

use crate::status::{Outcome, Status};

/// Writes to standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    print_to(io::stdout().lock(), write)
}

/// The same for text with colours, which a Windows console must be prepared for.
pub fn print_coloured(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    print_to(anstream::stdout().lock(), write)
}

fn print_to(stream: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = io::BufWriter::new(stream);
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|error| cannot_write("standard output", &error))
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(message: impl Display) {
    let _ = anstream::stderr().write_all(format!("{message}\n").as_bytes());
}

/// Like the choice of colour, this holds for the whole process.
static REPORTS_IN_JSON: AtomicBool = AtomicBool::new(false);

/// From now on, each error and warning is an object on a line.
pub fn report_in_json() {
    REPORTS_IN_JSON.store(true, Relaxed);
}

pub(crate) fn reports_in_json() -> bool {
    REPORTS_IN_JSON.load(Relaxed)
}

pub fn report(is_error: bool, message: impl Display) {
    report_with(is_error, &message, json!({"message": message.to_string()}));
}

/// Reports the `message` to people, or the `facts` to a script.
pub(crate) fn report_with(is_error: bool, message: impl Display, mut facts: Value) {
    let (label, colour) =
        if is_error { ("error", AnsiColor::Red) } else { ("warning", AnsiColor::Yellow) };
    if reports_in_json() {
        facts["severity"] = label.into();
        return tell(facts);
    }
    let style = Style::new().bold().fg_color(Some(colour.into()));
    tell(format_args!("{style}{label}{style:#}: {message}"));
}

pub fn fail(status: Status, message: impl Display) -> Status {
    report(true, message);
    status
}

/// Reports wrong usage, or trouble with a file.
pub fn refuse(message: impl Display) -> Status {
    fail(Status::Usage, message)
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Status {
    refuse(format_args!("cannot read {}: {error}", name_of(path)))
}

pub fn cannot_write(what: &str, error: &io::Error) -> Status {
    match error.kind() {
        ErrorKind::BrokenPipe => Status::ClosedPipe,
        _ => refuse(format_args!("cannot write {what}: {error}")),
    }
}

pub fn cannot_write_file(path: &Path, error: &io::Error) -> Status {
    cannot_write(&name_of(path), error)
}

pub(crate) fn cannot_run(error: Error) -> Status {
    match error {
        Error::Output(error) => cannot_write("standard output", &error),
        Error::Input(_) => refuse(error),
        Error::Runtime(error) => fail_at(&error.message, &error.trace),
        _ => fail(Status::Runtime, error),
    }
}

/// Reports a run-time error, with the calls in progress.
pub(crate) fn fail_at(message: &str, trace: &[String]) -> Status {
    let lines = trace.iter().fold(message.to_owned(), |lines, call| format!("{lines}\n  {call}"));
    report_with(true, lines, json!({"message": message, "trace": trace}));
    Status::Runtime
}

/// Whether the path is `-`, which names standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// An input file's name, for messages.
pub fn name_of(path: &Path) -> String {
    if is_standard(path) {
        "<stdin>".to_owned()
    } else {
        escape(path.as_os_str().as_encoded_bytes())
    }
}
