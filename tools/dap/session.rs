//! A program under the debugger: its commands, its output and input, and why it has stopped.

use pl0_format::CodeFile;
use pl0_tools::debugger::{Debugger, Hit, Journey, Motion, Stop};
use pl0_tools::inspect::{self, Frame};
use serde_json::{Value, json};

use super::client::{Client, Reply};
use super::sources::Sources;

pub const THREAD: u32 = 1;
/// The steps between two looks at the requests.
const STEPS_PER_SLICE: u64 = 500_000;
const END_OF_INPUT: &str = ".end";
/// As `pl0vm` has it.
const STATUS_OF_ERROR: u8 = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Usual,
    StopOnEntry,
    WithoutStops,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    NotStarted,
    Stopped,
    Running,
    WaitingForInput,
    /// It has been sent on from a run-time error.
    Aborting,
    Ended,
}

/// Something that the editor can open.
#[derive(Clone)]
pub enum Handle {
    /// The variables of `owner`, which is `frame` or encloses it. They are named as in `frame`.
    Variables { owner: Frame, frame: Frame },
    /// A call's operand stack.
    Operands(Frame),
    /// A value, and the frame in which its name is valid.
    Value(Frame, inspect::Value),
}

pub struct Session {
    pub debugger: Debugger,
    pub sources: Sources,
    pub mode: Mode,
    /// What the editor can open. They are good until the program moves.
    pub handles: Vec<Handle>,
    state: State,
    /// The start of a character whose other bytes have not been printed yet.
    unprinted: Vec<u8>,
    has_explained_input: bool,
}

impl Session {
    pub fn new(debugger: Debugger, sources: Sources, mode: Mode) -> Self {
        let (handles, unprinted, state) = (Vec::new(), Vec::new(), State::NotStarted);
        Self { debugger, sources, mode, handles, state, unprinted, has_explained_input: false }
    }

    pub fn file(&self) -> &CodeFile {
        self.debugger.machine().program().file()
    }

    pub fn is_busy(&self) -> bool {
        self.state == State::Running
    }

    pub fn is_running(&self) -> bool {
        matches!(self.state, State::Running | State::WaitingForInput)
    }

    pub fn start(&mut self, client: &mut Client) {
        match (self.state, self.mode) {
            (State::NotStarted, Mode::StopOnEntry) => self.stop(client, json!({"reason": "entry"})),
            (State::NotStarted, _) => self.begin(Journey::Forward(Motion::Continue)),
            _ => {}
        }
    }

    pub fn execute(&mut self, command: Journey) -> Reply {
        match (self.state, command) {
            (State::Ended, _) => return Err("the program has ended".into()),
            (_, Journey::Forward(_)) if self.debugger.failure().is_some() => {
                self.state = State::Aborting
            }
            _ => self.begin(command),
        }
        Ok(json!({"allThreadsContinued": true}))
    }

    fn begin(&mut self, command: Journey) {
        self.handles.clear();
        self.debugger.begin(command);
        self.state = State::Running;
    }

    pub fn pause(&mut self, client: &mut Client) -> Reply {
        if self.is_running() {
            self.stop(client, json!({"reason": "pause"}));
        }
        Ok(Value::Null)
    }

    pub fn terminate(&mut self, client: &mut Client) -> Reply {
        if self.state != State::Ended {
            self.state = State::Ended;
            client.event("terminated", json!({}));
        }
        Ok(Value::Null)
    }

    /// A line from the debug console, while the program runs.
    pub fn type_line(&mut self, line: &str) {
        match line.trim() {
            END_OF_INPUT => self.debugger.end_input(),
            _ => self.debugger.feed(format!("{line}\n").as_bytes()),
        }
        self.state = State::Running;
    }

    /// Runs the next slice of the debugger's command, if one is under way. If that ends at
    /// breakpoints or watches, it returns them, and the caller must [`stop`](Self::stop) the session.
    pub fn advance(&mut self, client: &mut Client) -> Option<Vec<Hit>> {
        if self.state == State::Aborting {
            self.end(client, STATUS_OF_ERROR);
        }
        if self.state != State::Running {
            return None;
        }
        let stop = self.debugger.advance(STEPS_PER_SLICE);
        self.pass_output_on(client, matches!(stop, Some(Stop::Ended | Stop::Failed(_))));
        match stop {
            None => {}
            Some(Stop::NeedsInput) => self.wait_for_input(client),
            Some(Stop::Ended) => self.end(client, self.debugger.machine().exit_status()),
            Some(Stop::Failed(error)) => {
                client.print("stderr", &format!("error: {error}\n"));
                match self.mode {
                    Mode::WithoutStops => self.end(client, STATUS_OF_ERROR),
                    _ => self.stop(client, json!({"reason": "exception", "text": error.message})),
                }
            }
            Some(Stop::Hit(hits)) => {
                hits.iter().for_each(|hit| client.print("console", &self.remark_on(hit)));
                return Some(hits);
            }
            Some(Stop::AtStart) => self.stop(client, json!({"reason": "entry"})),
            Some(_) => self.stop(client, json!({"reason": "step"})),
        }
        None
    }

    fn pass_output_on(&mut self, client: &mut Client, is_last: bool) {
        self.unprinted.extend(self.debugger.take_output());
        let incomplete = match self.unprinted.utf8_chunks().last() {
            Some(last) if !is_last => last.invalid().len(),
            _ => 0,
        };
        let rest = self.unprinted.split_off(self.unprinted.len() - incomplete);
        client.print("stdout", &String::from_utf8_lossy(&self.unprinted));
        self.unprinted = rest;
    }

    fn wait_for_input(&mut self, client: &mut Client) {
        self.state = State::WaitingForInput;
        if !self.has_explained_input {
            self.has_explained_input = true;
            let advice = format!("type a line in this console, or {END_OF_INPUT} to end the input");
            client.print("console", &format!("The program waits for input: {advice}.\n"));
        }
    }

    fn remark_on(&self, hit: &Hit) -> String {
        let inspector = self.debugger.inspector();
        match hit {
            Hit::BrokenCondition(_, why) => {
                format!("The breakpoint's condition fails here: {why}\n")
            }
            Hit::Change { name, old, new, .. } => {
                let (old, new) = (inspector.spell(old), inspector.spell(new));
                format!("{name} changes from {old} to {new}.\n")
            }
            Hit::FrameGone(_, name) => format!("The call that {name} belongs to is gone.\n"),
            _ => String::new(),
        }
    }

    pub fn stop(&mut self, client: &mut Client, mut cause: Value) {
        self.state = State::Stopped;
        cause["threadId"] = THREAD.into();
        cause["allThreadsStopped"] = true.into();
        client.event("stopped", cause);
    }

    fn end(&mut self, client: &mut Client, status: u8) {
        client.event("exited", json!({"exitCode": status}));
        _ = self.terminate(client);
    }

    pub fn exception_info(&self) -> Reply {
        let error = self.debugger.failure().ok_or("the program has not stopped at an error")?;
        let message = &error.message;
        Ok(json!({"exceptionId": "run-time error", "description": message, "breakMode": "always"}))
    }
}
