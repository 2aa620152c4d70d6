//! Many steps at once, mostly on the fused interpreter.

use super::{InteractiveMachine, Progress, step};
use crate::Machine;
use crate::error::Error;
use crate::interpreter::Counted;
use crate::stepper::Flow;

/// The most instructions between two looks at the history.
const LAP: u64 = 500_000;

/// How a lap has ended.
enum Lap {
    Done(Progress),
    /// The fused interpreter has failed, and cannot say exactly where.
    Spoilt,
}

impl InteractiveMachine {
    /// Makes this many steps, unless something stops it earlier, about ten times as fast as
    /// [`step`](Self::step) would. Only a program that uses stray pointers can tell the difference.
    ///
    /// # Errors
    /// As for `step`.
    pub fn sprint(&mut self, steps: u64) -> Result<Progress, Error> {
        let end = self.time.saturating_add(steps);
        while self.time < end {
            let (start, printed) = (self.time, self.output_length());
            let lap_end = end.min(start + LAP);
            let lap = self.owned.with_dependent_mut(|_, machine| {
                let sprinter = self.sprinter.get_or_insert_with(|| Counted::new(&machine.state));
                let lap = run_lap(machine, sprinter.as_mut(), &mut self.time, lap_end);
                // No snapshot may be taken where the run cannot go on.
                let goes_on = matches!(lap, Ok(Lap::Done(Progress::Stepped)));
                self.history.note_sprint(&mut machine.state, if goes_on { self.time } else { 0 });
                lap
            });
            let progress = match lap? {
                Lap::Done(progress) => progress,
                Lap::Spoilt => self.repeat_on_stepper(start, printed, lap_end)?,
            };
            if progress != Progress::Stepped {
                return Ok(progress);
            }
        }
        Ok(Progress::Stepped)
    }

    /// Takes back a spoilt lap, which began at `start` with `printed` bytes of output, and steps
    /// through it to find the error.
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

/// Alternates between the two interpreters. The last step is always the stepper's.
fn run_lap(
    machine: &mut Machine<'_>,
    mut sprinter: Option<&mut Counted>,
    time: &mut u64,
    end: u64,
) -> Result<Lap, Error> {
    while *time < end {
        match (step(machine, time)?, &mut sprinter) {
            ((Progress::Stepped, Flow::Called | Flow::Backward), Some(sprinter)) if *time < end => {
                match sprinter.run(&mut machine.state, (end - 1 - *time) as u32) {
                    Ok(instructions) => *time += u64::from(instructions),
                    Err(_) => return Ok(Lap::Spoilt),
                }
            }
            ((Progress::Stepped, _), _) => {}
            ((progress, _), _) => return Ok(Lap::Done(progress)),
        }
    }
    Ok(Lap::Done(Progress::Stepped))
}
