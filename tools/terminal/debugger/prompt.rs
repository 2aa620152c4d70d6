//! What the debugger's commands work on.

use std::fs::File;

use pl0_format::CodeFile;
use pl0_tools::Refusal;
use pl0_tools::debugger::Debugger;
use pl0_tools::inspect::Frame;

use super::console::Console;
use crate::status::{Outcome, Status};

pub(super) struct Prompt {
    pub(super) debugger: Debugger,
    pub(super) console: Console,
    /// The program's input, if that is not typed.
    pub(super) input: Option<File>,
    /// For each of the latest `step`s, `next`s and `stepi`s in a row, the time when it began.
    pub(super) stepped_from: Vec<u64>,
    /// How many calls out from the running one `print`, `locals` and `list` look.
    pub(super) selected: usize,
    /// The expressions that are shown at each stop.
    pub(super) displays: Vec<String>,
    pub(super) wants_to_quit: bool,
}

/// What a command has to say, or why it has done nothing.
pub(super) type Reply = Result<String, Failure>;

pub(super) enum Failure {
    /// The command makes no sense, and the next one is read.
    Refused(String),
    /// A stream has failed, which ends the debugger.
    Fatal(Status),
}

impl Failure {
    pub(super) fn into_text(self) -> Outcome<String> {
        match self {
            Self::Refused(reason) => Ok(reason),
            Self::Fatal(status) => Err(status),
        }
    }
}

pub(super) fn refuse(reason: impl Into<String>) -> Failure {
    Failure::Refused(reason.into())
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        refuse(refusal.to_string())
    }
}

impl From<Status> for Failure {
    fn from(status: Status) -> Self {
        Self::Fatal(status)
    }
}

impl Prompt {
    pub(super) fn new(debugger: Debugger, console: Console, input: Option<File>) -> Self {
        Self {
            debugger,
            console,
            input,
            stepped_from: Vec::new(),
            selected: 0,
            displays: Vec::new(),
            wants_to_quit: false,
        }
    }

    pub(super) fn file(&self) -> &CodeFile {
        self.debugger.machine().program().file()
    }

    pub(super) fn selected_frame(&self) -> Frame {
        let inspector = self.debugger.inspector();
        let running = inspector.running();
        inspector.frame(running.depth.saturating_sub(self.selected)).unwrap_or(running)
    }
}
