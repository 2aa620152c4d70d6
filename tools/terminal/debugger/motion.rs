//! The commands that run the program, forwards and backwards.

use std::io::Read;

use pl0_format::escape;
use pl0_tools::debugger::{Journey, Motion, Stop};
use pl0_vm::Error;

use super::console::Typed;
use super::prompt::{Failure, Prompt, Reply, refuse};
use crate::status::Outcome;
use crate::streams::cannot_run;

/// After so many steps, output is passed on and Ctrl-C is heeded.
const STEPS_AT_A_TIME: u64 = 100_000;
/// How much of an input file is fed in at a time.
const INPUT_BYTES: u64 = 1 << 14;

impl Prompt {
    pub(super) fn go(&mut self, motion: Motion, times: &str) -> Reply {
        let (times, machine) = (count(times)?, self.debugger.machine());
        if machine.has_ended() {
            return Err(refuse(
                "The program has stopped. `back` goes back, and `run` starts it again.",
            ));
        } else if motion == Motion::Out && machine.depth() == 0 {
            return Err(refuse(
                "Nothing has called the main program. `continue` runs it to its end.",
            ));
        }
        self.console.take_interrupt();
        let mut stop = None;
        for _ in 0..times {
            match motion {
                Motion::Continue | Motion::Out => self.stepped_from.clear(),
                _ => self.stepped_from.push(self.debugger.time()),
            }
            stop = self.execute(Journey::Forward(motion))?;
            if stop != Some(Stop::Arrived) {
                break;
            }
        }
        let position = if motion == Motion::Instruction {
            self.instruction_position()
        } else {
            self.position()
        };
        let result = if motion == Motion::Out { self.show_result() } else { String::new() };
        Ok(self.describe_stop(stop, false) + &result + &position + &self.show_displays())
    }

    /// Undoes the latest steps, or else the error, and beyond that goes back by lines.
    pub(super) fn go_back(&mut self, times: &str) -> Reply {
        let (times, now) = (count(times)?, self.debugger.time());
        let undone = times.min(self.stepped_from.len());
        let first = self.stepped_from.drain(self.stepped_from.len() - undone..).next();
        let first = first.or(self.debugger.failure().map(|_| now - 1));
        let lines = times - first.map_or(0, |_| undone.max(1));
        let by_line = std::iter::repeat_n(Journey::Backward(Motion::Line), lines);
        let stop = self.execute_backward(first.map(Journey::To).into_iter().chain(by_line))?;
        let reason = if stop.is_none() { self.describe_stop(stop, true) } else { String::new() };
        Ok(reason + &self.position() + &self.show_displays())
    }

    pub(super) fn reverse_continue(&mut self) -> Reply {
        self.stepped_from.clear();
        let stop = self.execute_backward(std::iter::once(Journey::Backward(Motion::Continue)))?;
        Ok(self.describe_stop(stop, true) + &self.position() + &self.show_displays())
    }

    pub(super) fn restart(&mut self) -> Reply {
        self.debugger.go(Journey::To(0));
        self.forget_typing(0);
        self.go(Motion::Continue, "")
    }

    /// After an error, what was typed later is forgotten, so that something else can be tried.
    fn execute_backward(
        &mut self,
        commands: impl Iterator<Item = Journey>,
    ) -> Result<Option<Stop>, Failure> {
        if self.debugger.time() == 0 {
            return Err(refuse("This is the start of the program."));
        }
        let failed = self.debugger.failure().map(|_| self.debugger.machine().current().instruction);
        self.console.take_interrupt();
        let mut stop = None;
        for command in commands {
            stop = self.execute(command)?;
            if stop != Some(Stop::Arrived) {
                break;
            }
        }
        if let Some(failed) = failed {
            // The rest of a line stays, unless it is the input that has failed.
            let (read, unread) = self.debugger.input();
            let is_mid_line = read.last().is_some_and(|&last| last != b'\n');
            let keeps_line =
                is_mid_line && !self.file().instructions()[failed].opcode().reads_input();
            let rest = unread.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
            self.forget_typing(if keeps_line { rest.len() } else { 0 });
        }
        Ok(stop)
    }

    fn forget_typing(&mut self, kept: usize) {
        if self.input.is_none() {
            self.debugger.retract_input(kept);
        }
    }

    /// Runs a command, with the program's input and output. None if Ctrl-C has cut it short.
    fn execute(&mut self, command: Journey) -> Outcome<Option<Stop>> {
        self.selected = 0;
        self.debugger.begin(command);
        loop {
            let stop = self.debugger.advance(STEPS_AT_A_TIME);
            self.console.print_output(&self.debugger.take_output())?;
            let is_interrupted = match stop {
                None => self.console.take_interrupt(),
                Some(Stop::NeedsInput) => !self.supply_input()?,
                // One of many short commands must be interruptible too.
                Some(Stop::Arrived) if self.console.take_interrupt() => true,
                stop => return Ok(stop),
            };
            if is_interrupted {
                return Ok(None);
            }
        }
    }

    /// Feeds the program more of its file, or a typed line. False if Ctrl-C comes first.
    fn supply_input(&mut self) -> Outcome<bool> {
        let bytes = match &mut self.input {
            Some(file) => {
                let mut bytes = Vec::new();
                let read = file.take(INPUT_BYTES).read_to_end(&mut bytes);
                read.map(|_| bytes).map_err(|error| cannot_run(Error::Input(error)))?
            }
            None => match self.console.read_input()? {
                Typed::Line(line) => line,
                Typed::End => Vec::new(),
                Typed::Interrupt => return Ok(false),
            },
        };
        if bytes.is_empty() {
            self.debugger.end_input()
        } else {
            self.debugger.feed(&bytes)
        }
        Ok(!self.console.take_interrupt())
    }
}

fn count(text: &str) -> Result<usize, Failure> {
    let times =
        if text.is_empty() { Some(1) } else { text.parse().ok().filter(|&times| times > 0) };
    times.ok_or_else(|| refuse(format!("`{}` is not a number of times.", escape(text))))
}
