//! How a command ends.

use std::process::ExitCode;

/// The exit status of a command that has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Whoever reads the output has stopped reading, which is no error.
    ClosedPipe,
    /// The source has errors, or the code file is invalid.
    Invalid,
    /// Wrong usage, or a file cannot be read or written.
    Usage,
    /// The program stopped with a run-time error or hit a limit.
    Runtime,
    /// The program has chosen this status, which is not 0.
    Halted(u8),
}

pub fn exit_code(outcome: Outcome) -> ExitCode {
    ExitCode::from(match outcome {
        Ok(()) | Err(Status::ClosedPipe) => 0,
        Err(Status::Invalid) => 1,
        Err(Status::Usage) => 2,
        Err(Status::Runtime) => 3,
        Err(Status::Halted(status)) => status,
    })
}

/// A failure has been reported by the time that it is returned.
pub type Outcome<T = ()> = Result<T, Status>;
