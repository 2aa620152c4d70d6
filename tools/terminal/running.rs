//! Runs a program on the standard streams, for pl0vm and `pl0c --run`.

use std::io::{self, IsTerminal};

use pl0_vm::{Error, Options};

use crate::{self as terminal, Status};

pub fn default_options() -> Options {
    let mut options = Options::default();
    options.flush_lines = io::stdout().is_terminal();
    options
}

pub fn report(error: Error) -> Status {
    match error {
        Error::Output(error) => terminal::cannot_write("standard output", &error),
        Error::Input(_) => terminal::fail(Status::Usage, error),
        _ => terminal::fail(Status::Runtime, error),
    }
}
