//! `pl0c --dap`: the debug adapter. A thread reads the requests, so that they are answered between
//! the stages of a run.

mod breakpoints;
mod client;
mod code;
mod launch;
mod paths;
mod session;
mod sources;
mod variables;

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use crate::{self as terminal, Outcome};
use breakpoints::Breakpoints;
use client::{Client, Reply, parse};
use paths::Naming;
use pl0_tools::debugger::Journey::{Backward, Forward};
use pl0_tools::debugger::Motion;
use serde_json::{Value, json};
use session::Session;

use crate::Settings;
use crate::lsp::framing;

/// Most editors ask for the launch at once, and breakpoints are best set after that. The others
/// wait to be told that they may set them, and are told after this time.
const WAIT_FOR_LAUNCH: Duration = Duration::from_millis(250);

pub fn serve(settings: &Settings) -> Outcome {
    let mut adapter = Adapter {
        settings,
        client: Client::default(),
        phase: Phase::New,
        naming: Naming::of(&Value::Null),
        breakpoints: Breakpoints::default(),
        session: None,
    };
    adapter
        .serve(&read_requests())
        .map_err(|error| terminal::cannot_write("standard output", &error))
}

fn read_requests() -> Receiver<Result<Value, String>> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        loop {
            match framing::read(&mut io::stdin().lock()) {
                Ok(Some(message)) => _ = sender.send(message),
                Ok(None) => return,
                Err(error) => {
                    terminal::cannot_read(Path::new("-"), &error);
                    return;
                }
            }
        }
    });
    receiver
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    New,
    Initialised,
    /// The editor has been told that it may set breakpoints.
    Configuring,
    Configured,
}

struct Adapter<'a> {
    settings: &'a Settings,
    client: Client,
    phase: Phase,
    naming: Naming,
    breakpoints: Breakpoints,
    session: Option<Session>,
}

impl Adapter<'_> {
    fn serve(&mut self, requests: &Receiver<Result<Value, String>>) -> io::Result<()> {
        loop {
            let timeout = match &self.session {
                Some(session) if session.is_busy() => Duration::ZERO,
                _ if self.phase == Phase::Initialised => WAIT_FOR_LAUNCH,
                _ => Duration::MAX,
            };
            match requests.recv_timeout(timeout) {
                Ok(Ok(request)) if request["command"] == "disconnect" => {
                    return self.client.respond(&request, Ok(Value::Null));
                }
                Ok(Ok(request)) => {
                    let reply = self.answer(&request);
                    self.client.respond(&request, reply)?;
                }
                Ok(Err(cause)) => self
                    .client
                    .respond(&Value::Null, Err(format!("this is no message: {cause}")))?,
                Err(RecvTimeoutError::Timeout) => self.invite_breakpoints(),
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            if let Some(session) = &mut self.session
                && let Some(hits) = session.advance(&mut self.client)
            {
                let cause = self.breakpoints.cause_of(&hits, &mut self.client);
                session.stop(&mut self.client, cause);
            }
            self.client.send_events()?;
        }
    }

    fn answer(&mut self, request: &Value) -> Reply {
        let command = match request["command"].as_str() {
            Some(command) if request["type"] == "request" => command,
            _ => return Err("this is no request".into()),
        };
        let arguments = &request["arguments"];
        match command {
            "initialize" => Ok(self.initialize(arguments)),
            "launch" => self.launch(arguments),
            "configurationDone" => {
                self.phase = Phase::Configured;
                self.start()
            }
            "setBreakpoints"
            | "setFunctionBreakpoints"
            | "setInstructionBreakpoints"
            | "setDataBreakpoints" => {
                self.breakpoints.set(command, arguments, self.session.as_mut())
            }
            // A run-time error always stops the program.
            "setExceptionBreakpoints" => Ok(json!({})),
            "threads" => Ok(json!({"threads": [{"id": session::THREAD, "name": "main"}]})),
            _ => self.ask_session(command, arguments),
        }
    }

    fn ask_session(&mut self, command: &str, arguments: &Value) -> Reply {
        let (client, session) =
            (&mut self.client, self.session.as_mut().ok_or("no program is launched"));
        let by_line = |motion| {
            if arguments["granularity"] == "instruction" { Motion::Instruction } else { motion }
        };
        match command {
            "continue" => session?.execute(Forward(Motion::Continue)),
            "next" => session?.execute(Forward(by_line(Motion::OverOrOut))),
            "stepIn" => session?.execute(Forward(by_line(Motion::Line))),
            "stepOut" => session?.execute(Forward(Motion::Out)),
            "stepBack" => session?.execute(Backward(by_line(Motion::OverOrOut))),
            "reverseContinue" => session?.execute(Backward(Motion::Continue)),
            "pause" => session?.pause(client),
            "terminate" => session?.terminate(client),
            "exceptionInfo" => session?.exception_info(),
            "stackTrace" => session?.stack_trace(parse(arguments)?, self.naming.first_column),
            "disassemble" => session?.disassemble(parse(arguments)?),
            "source" => session?.sources.text(parse(arguments)?),
            "scopes" => session?.scopes(parse(arguments)?),
            "variables" => session?.variables(parse(arguments)?),
            "evaluate" => session?.evaluate(parse(arguments)?),
            "dataBreakpointInfo" => session?.data_breakpoint_info(parse(arguments)?),
            _ => Err(format!("there is no request `{}`", pl0_format::escape(command))),
        }
    }

    fn initialize(&mut self, arguments: &Value) -> Value {
        self.naming = Naming::of(arguments);
        if self.phase == Phase::New {
            self.phase = Phase::Initialised;
        }
        json!({
            "supportsConfigurationDoneRequest": true, "supportsTerminateRequest": true,
            "supportsConditionalBreakpoints": true, "supportsFunctionBreakpoints": true,
            "supportsInstructionBreakpoints": true, "supportsDataBreakpoints": true,
            "supportsStepBack": true, "supportsSteppingGranularity": true,
            "supportsDisassembleRequest": true, "supportsEvaluateForHovers": true,
            "supportsExceptionInfoRequest": true, "supportsDelayedStackTraceLoading": true,
        })
    }

    fn invite_breakpoints(&mut self) {
        if self.phase == Phase::Initialised {
            self.phase = Phase::Configuring;
            self.client.event("initialized", json!({}));
        }
    }

    fn launch(&mut self, arguments: &Value) -> Reply {
        if self.session.is_some() {
            return Err("a program is launched already".into());
        }
        let wanted = parse(arguments)?;
        let mut session = launch::launch(wanted, self.settings, self.naming, &mut self.client)?;
        self.breakpoints.install_pending(&mut session, &mut self.client);
        self.session = Some(session);
        self.invite_breakpoints();
        self.start()
    }

    /// The launch and the end of the configuration may come in either order.
    fn start(&mut self) -> Reply {
        if let Some(session) = &mut self.session
            && self.phase == Phase::Configured
        {
            session.start(&mut self.client);
        }
        Ok(Value::Null)
    }
}
