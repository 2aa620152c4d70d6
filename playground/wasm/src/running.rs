//! A run under the debugger, with its console.

use pl0_format::CodeFile;
use pl0_tools::debugger::{Debugger, Journey, Location, Motion, Stop};
use pl0_vm::Options;

use crate::code::Code;
use crate::console::Console;
use crate::line_summary::LineSummary;
use crate::memory::{self, BlockNumbers};
use crate::protocol::reply::{Machine, Status};
use crate::protocol::request::Unfolded;
use crate::tabs::Tabs;

/// The run is explored this far ahead, so that the timeline of a short one has its whole length.
pub const EXPLORED_STEPS: u64 = 100_000;

pub struct Run {
    debugger: Debugger,
    console: Console,
    block_numbers: BlockNumbers,
    /// None while a command is under way.
    stop: Option<Stop>,
    /// Of the last command, if that was a step by line.
    line_summary: Option<LineSummary>,
    /// The latest moment that has been reached, and what ends the known part of the run there.
    furthest: u64,
    known_end: Option<Stop>,
    /// While exploring, the moment to come back to.
    home: Option<u64>,
}

impl Run {
    pub fn start(file: &CodeFile, options: &Options, input: Vec<String>) -> Result<Self, String> {
        let mut debugger =
            Debugger::up_to_faults(file, options).map_err(|refusal| refusal.to_string())?;
        debugger.allow_sprints();
        Ok(Self {
            debugger,
            console: Console::with_input(input),
            block_numbers: BlockNumbers::new(),
            stop: Some(Stop::Arrived),
            line_summary: None,
            furthest: 0,
            known_end: None,
            home: None,
        })
    }

    /// There is a list of `breakpoints` for each tab.
    pub fn begin(&mut self, command: Journey, breakpoints: &[Vec<u32>], tabs: &Tabs) {
        self.debugger.remove_all_triggers();
        for (index, lines) in breakpoints.iter().enumerate() {
            let file = self.debugger.machine().program().file();
            let Some((debug, before)) = file.debug().zip(tabs.lines_before(index, file)) else {
                continue;
            };
            let name = debug.place(before + 1).0.to_owned();
            // A line after the last code has nothing to stop at.
            for &line in lines {
                _ = self.debugger.add_breakpoint(Location::LineOf(&name, line), None);
            }
        }
        self.debugger.begin(command);
        self.stop = None;
        let is_by_line = matches!(command, Journey::Forward(Motion::Line | Motion::Over));
        self.line_summary = is_by_line.then(LineSummary::default);
    }

    /// Tells whether the command goes on.
    pub fn advance(&mut self, steps: u64) -> bool {
        self.stop = self.run_slice(steps);
        self.stop.is_none()
    }

    /// Looks ahead, and tells whether there is more to see. The next look at the machine returns.
    pub fn explore(&mut self, steps: u64) -> bool {
        if self.known_end.is_some() || self.furthest >= EXPLORED_STEPS || self.stop.is_none() {
            return false;
        } else if self.home.is_none() {
            self.home = Some(self.debugger.time());
            self.debugger.begin(Journey::To(EXPLORED_STEPS));
        }
        self.run_slice(steps).is_none()
    }

    fn run_slice(&mut self, steps: u64) -> Option<Stop> {
        let stop = match &mut self.line_summary {
            Some(line_summary) if self.home.is_none() => {
                line_summary.advance(&mut self.debugger, steps)
            }
            _ => self.debugger.advance(steps),
        };
        self.console.print(&self.debugger.take_output(), self.debugger.output_length());
        self.furthest = self.furthest.max(self.debugger.time());
        if stop == Some(Stop::NeedsInput) && self.feed() {
            return None;
        }
        if let Some(Stop::NeedsInput | Stop::Ended | Stop::Failed(_) | Stop::AtFault) = stop {
            self.known_end.clone_from(&stop);
        }
        stop
    }

    /// Tells whether there was anything to feed.
    fn feed(&mut self) -> bool {
        let (read, unread) = self.debugger.input();
        match self.console.next_line(read.len() + unread.len(), self.debugger.output_length()) {
            Some(line) => self.debugger.feed(line.as_bytes()),
            None if self.console.has_ended => self.debugger.end_input(),
            None => return false,
        }
        true
    }

    /// None ends the input.
    pub fn type_line(&mut self, line: Option<String>) {
        match line {
            Some(line) => self.console.type_line(line),
            None => self.console.has_ended = true,
        }
        self.known_end.take_if(|known_end| *known_end == Stop::NeedsInput);
    }

    /// Forgets the lines that have not been read by now, and with them the future.
    pub fn clear_input(&mut self) {
        let kept = self.console.cut(self.debugger.input().0.len(), self.debugger.output_length());
        self.debugger.retract_input(kept);
        self.furthest = self.debugger.time();
        if !self.debugger.machine().has_ended() {
            self.known_end = None;
        }
    }

    pub fn show(&mut self, code: &Code, tabs: &Tabs, unfolded: &Unfolded) -> Machine {
        if let Some(home) = self.home.take() {
            self.debugger.go(Journey::To(home));
        }
        let (debugger, machine) = (&self.debugger, self.debugger.machine());
        let error = debugger.failure().map(ToString::to_string);
        let error = error.or_else(|| debugger.fault_ahead().map(ToString::to_string));
        let status = match &self.stop {
            _ if error.is_some() => Status::Failed,
            _ if machine.has_ended() => Status::Ended,
            None => Status::Moving,
            Some(Stop::NeedsInput) => Status::Waiting,
            Some(Stop::Hit(_)) => Status::Breakpoint,
            Some(_) => Status::Paused,
        };
        let next = (!matches!(status, Status::Ended)).then(|| debugger.inspector().running());
        let line_summary = self.line_summary.as_ref().and_then(LineSummary::text);
        let instructions = machine.program().file().instructions();
        let position = next.and_then(|frame| tabs.position(frame.line?, &code.file));
        Machine {
            status,
            sentence: line_summary.unwrap_or_else(|| debugger.sentence()),
            time: debugger.time(),
            furthest: self.furthest,
            is_end_known: matches!(
                self.known_end,
                Some(Stop::Ended | Stop::Failed(_) | Stop::AtFault)
            ),
            file: position.and_then(|(tab, _)| tab),
            line: position.map(|(_, line)| line),
            row: next.and_then(|frame| code.row_at(instructions[frame.instruction].offset())),
            error,
            memory: memory::picture(machine, unfolded, &mut self.block_numbers),
            picture: None,
            console: self.console.show(debugger.input().0.len(), debugger.output_length()),
        }
    }
}
