//! What the commands share: exit statuses, the common flags, and how a failure is told.
//!
//! Only the commands may use this crate. It can change in any release.

#![doc(hidden)]

pub mod code_file;
pub mod running;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anstyle::{AnsiColor, Style};
use clap::{ColorChoice, Parser};
use pl0_format::escape;

/// The exit status of a command that has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Whoever reads the output has stopped reading, which is no error.
    ClosedPipe = 0,
    /// The source has errors, or the code file is invalid.
    Invalid = 1,
    /// Wrong usage, or a file cannot be read or written.
    Usage = 2,
    /// The program stopped with a run-time error or hit a limit.
    Runtime = 3,
}

/// A failure has been reported by the time that it is returned.
pub type Outcome<T = ()> = Result<T, Status>;

#[derive(clap::Args, Debug)]
pub struct Common {
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", display_order = 90)]
    color: ColorChoice,

    /// Print a completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true, display_order = 91)]
    completions: Option<clap_complete::Shell>,
}

pub fn main<A: Parser>(common: fn(&A) -> &Common, run: fn(&A) -> Outcome) -> ExitCode {
    let arguments = A::parse();
    let common = common(&arguments);
    match common.color {
        ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        ColorChoice::Auto => {}
    }
    let outcome = match common.completions {
        Some(shell) => {
            let (mut command, mut script) = (A::command(), Vec::new());
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut command, name, &mut script);
            print(|out| out.write_all(&script))
        }
        None => run(&arguments),
    };
    outcome.map_or_else(|status| ExitCode::from(status as u8), |()| ExitCode::SUCCESS)
}

/// Writes to standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Outcome {
    let mut out = io::BufWriter::new(io::stdout().lock());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|error| cannot_write("standard output", &error))
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn tell(message: impl Display) {
    let _ = anstream::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn report(is_error: bool, message: impl Display) {
    let (label, colour) =
        if is_error { ("error", AnsiColor::Red) } else { ("warning", AnsiColor::Yellow) };
    let style = Style::new().bold().fg_color(Some(colour.into()));
    tell(format_args!("{style}{label}{style:#}: {message}"));
}

pub fn fail(status: Status, message: impl Display) -> Status {
    report(true, message);
    status
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Status {
    fail(Status::Usage, format_args!("cannot read {}: {error}", name_of(path)))
}

pub fn cannot_write(what: &str, error: &io::Error) -> Status {
    match error.kind() {
        ErrorKind::BrokenPipe => Status::ClosedPipe,
        _ => fail(Status::Usage, format_args!("cannot write {what}: {error}")),
    }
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
