//! How a command ends.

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
