//! Fast runs: many steps at once, mostly on the interpreter.

use super::{InteractiveMachine, Progress, step};
use crate::Machine;
use crate::error::Error;
use crate::interpreter::Counted;
use crate::stepper::Flow;

/// The most instructions between two chances for a snapshot.
const INTERVAL: u64 = 500_000;

/// How an interval has ended.
enum Outcome {
    Done(Progress),
    /// The interpreter has failed, and cannot say exactly where.
    Failed,
}

impl InteractiveMachine {
    /// A fast run: makes this many steps, unless something stops it earlier. It is about ten times
    /// as fast as [`step`](Self::step). Only a program with stray pointers can tell the difference.
    ///
    /// # Errors
    /// As for `step`.
    pub fn sprint(&mut self, steps: u64) -> Result<Progress, Error> {
        let end = self.time.saturating_add(steps);
        while self.time < end {
            let (start, printed) = (self.time, self.output_length());
            let interval_end = end.min(start + INTERVAL);
            let outcome = self.owned.with_dependent_mut(|_, machine| {
                let interpreter =
                    self.interpreter.get_or_insert_with(|| Counted::new(&machine.state));
                let outcome =
                    run_interval(machine, interpreter.as_mut(), &mut self.time, interval_end);
                // No snapshot may be taken where the run cannot continue.
                let goes_on = matches!(outcome, Ok(Outcome::Done(Progress::Stepped)));
                self.history.note_fast_run(&mut machine.state, if goes_on { self.time } else { 0 });
                outcome
            });
            let progress = match outcome? {
                Outcome::Done(progress) => progress,
                Outcome::Failed => self.repeat_on_stepper(start, printed, interval_end)?,
            };
            if progress != Progress::Stepped {
                return Ok(progress);
            }
        }
        Ok(Progress::Stepped)
    }

    /// Undoes a failed interval, and repeats it on the stepper to find the error. The interval began
    /// at time `start`, with `printed` bytes of output.
    #[cold]
    fn repeat_on_stepper(&mut self, start: u64, printed: u64, end: u64) -> Result<Progress, Error> {
        let held = self.machine().state.output.held_up_to(printed);
        self.restore(self.history.last_up_to(start));
        self.step_up_to(start)?;
        self.owned.with_dependent_mut(|_, machine| machine.state.output.restart_at(printed, held));
        self.step_up_to(end)
    }

    fn step_up_to(&mut self, time: u64) -> Result<Progress, Error> {
        let mut progress = Progress::Stepped;
        while progress == Progress::Stepped && self.time < time {
            progress = self.step()?;
        }
        Ok(progress)
    }
}

/// Alternates between the stepper and the interpreter. The stepper always makes the last step.
fn run_interval(
    machine: &mut Machine<'_>,
    mut interpreter: Option<&mut Counted>,
    time: &mut u64,
    end: u64,
) -> Result<Outcome, Error> {
    while *time < end {
        match (step(machine, time)?, &mut interpreter) {
            ((Progress::Stepped, Flow::Called | Flow::Backward), Some(interpreter))
                if *time < end =>
            {
                match interpreter.run(&mut machine.state, (end - 1 - *time) as u32) {
                    Ok(instructions) => *time += u64::from(instructions),
                    Err(_) => return Ok(Outcome::Failed),
                }
            }
            ((Progress::Stepped, _), _) => {}
            ((progress, _), _) => return Ok(Outcome::Done(progress)),
        }
    }
    Ok(Outcome::Done(Progress::Stepped))
}
