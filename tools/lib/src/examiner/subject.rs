//! The border to whatever is examined. A front end starts the processes.

use std::time::Duration;

/// A compiler, a VM, or both in one.
pub trait Subject: Sync {
    /// Runs it once on a `file`, which is a source or, for a VM, a code file. With some `patience`,
    /// it is stopped after that time even if it would otherwise get more.
    fn run(&self, file: &[u8], input: &str, patience: Option<Duration>) -> Reply;
}

/// What came of a run. Start from `Reply::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// How it ended.
    pub ending: Ending,
    /// Its standard output, less any prompts and banners.
    pub output: String,
    /// Its standard error.
    pub messages: String,
    /// The code file, if it is a compiler and has written one.
    pub code: Option<Vec<u8>>,
}

/// How a run ends.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// By itself, with this exit status.
    Status(i32),
    /// By the signal or exception of this name.
    Crash(String),
    /// It was stopped, since its time was up.
    TimeOut,
    /// It was stopped, since it wrote too much.
    Flood,
}

impl Default for Ending {
    fn default() -> Self {
        Self::Status(0)
    }
}
