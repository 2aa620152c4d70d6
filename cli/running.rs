//! Runs a program on the standard streams, for pl0vm and `pl0c --run`.

use std::io::{self, IsTerminal};

use pl0_vm::{Error, Options};

use crate::cli::{self, Status};

pub fn default_options() -> Options {
    let mut options = Options::default();
    options.flush_lines = io::stdout().is_terminal();
    options
}

pub fn report(error: Error) -> Status {
    match error {
        Error::Output(error) => cli::cannot_write("standard output", &error),
        Error::Input(_) => cli::fail(Status::Usage, error),
        _ => cli::fail(Status::Runtime, error),
    }
}
