//! How a command ends.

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

impl Status {
    pub(crate) fn code(self) -> u8 {
        match self {
            Self::ClosedPipe => 0,
            Self::Invalid => 1,
            Self::Usage => 2,
            Self::Runtime => 3,
            Self::Halted(status) => status,
        }
    }
}

/// A failure has been reported by the time that it is returned.
pub type Outcome<T = ()> = Result<T, Status>;
