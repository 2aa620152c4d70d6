//! Running the program, forwards and backwards.

use std::sync::atomic::Ordering;

use pl0_format::{Opcode, escape};
use pl0_vm::{Error, Machine};

use super::{Debugger, Reply};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Motion {
    Continue,
    Step,
    Next,
    Instruction,
    Finish,
}

impl Debugger<'_> {
    pub(super) fn go(&mut self, motion: Motion, times: &str) -> Reply {
        let times = count(times)?;
        if self.machine.has_ended() {
            return Err(
                "The program has stopped. `back` goes back, and `run` starts it again.".into()
            );
        } else if motion == Motion::Finish && self.machine.depth() == 0 {
            return Err(
                "Nothing has called the main program. `continue` runs it to its end.".into()
            );
        }
        self.is_interrupted.store(false, Ordering::Relaxed);
        self.selected = 0;
        let mut reason = None;
        for _ in 0..times {
            match motion {
                Motion::Continue | Motion::Finish => self.stepped_from.clear(),
                _ => self.stepped_from.push(self.time),
            }
            reason = self.run(motion);
            if reason.is_some() {
                break;
            }
        }
        let flushed = self.machine.flush().err().map(|error| format!("error: {error}\n"));
        let place = if motion == Motion::Instruction {
            self.instruction_position()
        } else {
            self.position()
        };
        Ok([
            self.replay.fresh_line(),
            &flushed.unwrap_or_default(),
            &reason.unwrap_or_default(),
            &place,
        ]
        .concat())
    }

    /// Gives the reason if it stops before the motion is complete.
    fn run(&mut self, motion: Motion) -> Option<String> {
        let start_depth = self.machine.depth();
        loop {
            let before = self.machine.current().instruction;
            if let Err(error) = self.machine.step() {
                // A failed instruction takes a tick too, so that going back undoes the failure.
                self.time += 1;
                self.has_failed = true;
                return Some(format!("error: {error}\n"));
            }
            self.time += 1;
            if self.machine.has_ended() {
                return Some(String::new());
            } else if let Some(reason) =
                self.stops.check(&self.machine, self.file.instructions()[before].opcode())
            {
                return Some(reason);
            } else if self.is_interrupted.load(Ordering::Relaxed) {
                return Some("\nInterrupted.\n".into());
            }
            let is_complete = match motion {
                Motion::Continue => false,
                Motion::Instruction => true,
                Motion::Finish => self.machine.depth() < start_depth,
                Motion::Step => starts_line(&self.machine, before),
                Motion::Next => {
                    self.machine.depth() <= start_depth && starts_line(&self.machine, before)
                }
            };
            if is_complete {
                return None;
            }
        }
    }

    pub(super) fn go_back(&mut self, times: &str) -> Reply {
        let times = count(times)?;
        if self.time == 0 {
            return Err("This is the start of the program.".into());
        }
        // If it was the input that failed, it can now be typed again.
        self.travel(self.has_failed, |debugger| debugger.rewind(times))?;
        Ok(self.position())
    }

    pub(super) fn run_afresh(&mut self) -> Reply {
        self.travel(true, |debugger| debugger.run_again(0, |_, _, _| {}))?;
        self.go(Motion::Continue, "")
    }

    fn travel(
        &mut self,
        forgets_typing: bool,
        replay: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), String> {
        self.replay.silence(true);
        let outcome = replay(self);
        self.replay.silence(false);
        if forgets_typing {
            self.replay.forget_what_was_typed_later();
        }
        (self.has_failed, self.selected) = (false, 0);
        self.stops.look_again(&self.machine);
        outcome.map_err(|error| format!("error: {error}"))
    }

    fn rewind(&mut self, mut times: usize) -> Result<(), Error> {
        let mut target = self.time;
        while times > 0
            && let Some(earlier) = self.stepped_from.pop()
        {
            (target, times) = (earlier, times - 1);
        }
        if times > 0 && self.has_failed && target == self.time {
            (target, times) = (target - 1, times - 1);
        }
        if times > 0 {
            let mut starts = std::collections::VecDeque::from([0]);
            self.run_again(target.saturating_sub(1), |machine, before, time| {
                if starts_line(machine, before) {
                    starts.push_back(time);
                    starts.drain(..starts.len().saturating_sub(times));
                }
            })?;
            target = starts[0];
        }
        self.run_again(target, |_, _, _| {})
    }

    /// Starts afresh and runs up to `time`. `observe` gets each step's instruction and the time
    /// after it.
    fn run_again(
        &mut self,
        time: u64,
        mut observe: impl FnMut(&Machine<'_>, usize, u64),
    ) -> Result<(), Error> {
        self.machine = self.replay.start(self.machine.program())?;
        for now in 1..=time {
            let before = self.machine.current().instruction;
            self.machine.step()?;
            observe(&self.machine, before, now);
        }
        self.time = time;
        self.machine.flush()
    }
}

/// Whether the step from instruction `before` has reached a new source line. Without debug
/// information each instruction counts as one.
fn starts_line(machine: &Machine<'_>, before: usize) -> bool {
    let (file, call) = (machine.program().file(), machine.current());
    let Some(debug) = file.debug() else { return true };
    let line = |index: usize| debug.line_at(file.instructions()[index].offset());
    match file.instructions()[before].opcode() {
        Opcode::Call => false,
        Opcode::EntryProc | Opcode::EntryProcWide => call.procedure != 0,
        // The rest of the caller's line is no new line.
        Opcode::ReturnProc | Opcode::ReturnValue => {
            line(call.instruction.saturating_sub(1)) != line(call.instruction)
        }
        _ => line(before) != line(call.instruction),
    }
}

fn count(text: &str) -> Result<usize, String> {
    let times =
        if text.is_empty() { Some(1) } else { text.parse().ok().filter(|&times| times > 0) };
    times.ok_or_else(|| format!("`{}` is not a number of times.", escape(text)))
}
