//! Makes commands. The machine can only step forwards and leap back to a snapshot. So to go back,
//! the debugger searches the stretch just before the present for the last place to stop, then a
//! longer one before that, and so on; and then runs up to the place that it has found.

use pl0_vm::{Error, Progress};

use super::Debugger;
use crate::debugger::command::{Goal, Journey, Motion};
use crate::debugger::stop::{Hit, Stop};
use crate::inspect::Inspector;

/// The first steps of a run are never sprinted, so that a short program is the same each time
/// whatever it does.
const STEPPED_START: u64 = 200_000;
/// How many steps before its origin a search looks at first.
const FIRST_INTERVAL: u64 = 20_000;
/// A loop on one line can run for hours, and a search for the line's start would take longer still.
/// After this many steps, a step back settles for the start of an iteration.
const LONGEST_LINE: u64 = 16 * FIRST_INTERVAL;

/// The part of a command that is under way.
pub(super) enum Phase {
    Forward(Goal),
    Search(Search),
    /// Runs up to this time, and then stops for this reason.
    RunTo(u64, Stop),
}

/// Looks through the times after `start`, up to and including `end`.
pub(super) struct Search {
    goal: Goal,
    /// When the command began.
    origin: u64,
    start: u64,
    end: u64,
    latest: Option<(u64, Stop)>,
    /// When the last iteration before the origin began, in this stretch or a later one.
    iteration: Option<u64>,
}

impl Search {
    /// Going forwards, there would be a stop at `time`. Going backwards, a watch stops one step
    /// earlier: on the instruction that makes the change.
    fn note(&mut self, time: u64, mut reason: Stop) {
        if let Stop::Hit(hits) = &mut reason {
            let is_change = |hit: &mut Hit| matches!(hit, Hit::Change { .. });
            let changes: Vec<Hit> = hits.extract_if(.., is_change).collect();
            if !changes.is_empty() {
                self.latest = Some((time - 1, Stop::Hit(changes)));
            }
            if hits.is_empty() {
                return;
            }
        }
        if time < self.origin {
            self.latest = Some((time, reason));
        }
    }
}

impl Debugger {
    /// Runs a whole command, however long it takes.
    pub fn go(&mut self, command: Journey) -> Stop {
        self.begin(command);
        loop {
            if let Some(stop) = self.advance(u64::MAX) {
                return stop;
            }
        }
    }

    /// Begins a command, for [`advance`](Self::advance) to run. One that is under way is given up.
    pub fn begin(&mut self, command: Journey) {
        let (now, depth) = (self.time(), self.machine().depth());
        self.phase = Some(match command {
            Journey::Forward(motion) => {
                self.triggers.refresh_watches(&Inspector::new(self.machine.machine()));
                Phase::Forward(Goal { motion, depth })
            }
            Journey::To(time) => self.run_to(time, Stop::Arrived),
            Journey::Backward(Motion::Instruction) if now > 1 => {
                self.run_to(now - 1, Stop::Arrived)
            }
            Journey::Backward(Motion::Continue) if self.triggers.all.is_empty() => {
                self.run_to(0, Stop::AtStart)
            }
            Journey::Backward(motion) => self.search(Goal { motion, depth }, now, now, None),
        });
    }

    /// Goes on with the command for at most this many steps. None if there is more to do. Until it
    /// has stopped, the machine may stand at any moment of the run.
    pub fn advance(&mut self, steps: u64) -> Option<Stop> {
        let Some(mut phase) = self.phase.take() else { return Some(Stop::Arrived) };
        let stop = match &mut phase {
            Phase::Forward(goal) => self.go_forward(goal, steps),
            Phase::RunTo(time, reason) => {
                self.step_until(*time, steps).map(|stop| stop.unwrap_or_else(|| reason.clone()))
            }
            Phase::Search(search) => {
                if self.search_interval(search, steps) {
                    let is_far = search.origin - search.start >= LONGEST_LINE;
                    phase = match (search.latest.take(), search.iteration) {
                        (Some((time, reason)), _) => self.run_to(time, reason),
                        (None, Some(time)) if is_far => self.run_to(time, Stop::Arrived),
                        _ => {
                            self.search(search.goal, search.origin, search.start, search.iteration)
                        }
                    };
                }
                None
            }
        };
        self.collect_output(matches!(phase, Phase::Forward(_)));
        match &stop {
            None | Some(Stop::NeedsInput) => self.phase = Some(phase),
            Some(Stop::Hit(hits)) => self.end_watches(hits),
            Some(_) => {}
        }
        stop
    }

    fn run_to(&mut self, time: u64, reason: Stop) -> Phase {
        self.restore_snapshot(time);
        Phase::RunTo(time, reason)
    }

    /// The search of the stretch that ends at `end`.
    fn search(&mut self, goal: Goal, origin: u64, end: u64, iteration: Option<u64>) -> Phase {
        if end == 0 {
            return self.run_to(0, Stop::AtStart);
        }
        let start = end.saturating_sub(FIRST_INTERVAL.max(origin - end));
        self.restore_snapshot(start);
        Phase::Search(Search { goal, origin, start, end, latest: None, iteration })
    }

    fn restore_snapshot(&mut self, time: u64) {
        self.machine.skip_towards(time);
        if !self.machine().has_ended() {
            self.failure = None;
        }
    }

    fn go_forward(&mut self, goal: &mut Goal, steps: u64) -> Option<Stop> {
        if goal.motion == Motion::Continue && self.triggers.all.is_empty() {
            return self.run(steps);
        }
        for _ in 0..steps {
            let before = self.machine().current().instruction;
            let stop = self.step().or_else(|| self.reason_to_stop(*goal, before, true));
            // After a return, the caller's further calls are stepped over too.
            goal.depth = goal.depth.min(self.machine().depth());
            if stop.is_some() {
                return stop;
            }
        }
        None
    }

    /// None if more steps are needed, and else what has stopped it early, if anything.
    fn step_until(&mut self, time: u64, steps: u64) -> Option<Option<Stop>> {
        let stop = self.run(steps.min(time - self.time()));
        (stop.is_some() || self.time() == time).then_some(stop)
    }

    /// Tells whether the stretch is done.
    fn search_interval(&mut self, search: &mut Search, steps: u64) -> bool {
        if self.time() < search.start {
            return matches!(self.step_until(search.start, steps), Some(Some(_)));
        } else if self.time() == search.start {
            self.triggers.refresh_watches(&Inspector::new(self.machine.machine()));
        }
        // A step back by a line is not cut short by what has happened within the line.
        let heeds_triggers = search.goal.motion != Motion::Line;
        for _ in 0..steps.min(search.end - self.time()) {
            let before = self.machine().current().instruction;
            if self.step().is_some() {
                return true;
            } else if let Some(reason) = self.reason_to_stop(search.goal, before, heeds_triggers) {
                search.note(self.time(), reason);
            } else if search.goal.starts_iteration(self.machine(), before)
                && self.time() < search.origin
            {
                search.iteration = search.iteration.max(Some(self.time()));
            }
        }
        self.time() == search.end
    }

    /// Makes so many steps without a look at any, and gives the reason if that cannot be done.
    fn run(&mut self, steps: u64) -> Option<Stop> {
        let until_fast = STEPPED_START.saturating_sub(self.time());
        let slow = if self.may_run_fast { until_fast.min(steps) } else { steps };
        for _ in 0..slow {
            if let Some(stop) = self.step() {
                return Some(stop);
            }
        }
        match self.machine.sprint(steps - slow) {
            Ok(Progress::Stepped) => None,
            outcome => Some(self.halt(outcome)),
        }
    }

    /// Makes a step, and gives the reason if no further one can be made.
    #[inline]
    fn step(&mut self) -> Option<Stop> {
        if self.fault_ahead().is_some() {
            return Some(Stop::AtFault);
        }
        match self.machine.step() {
            Ok(Progress::Stepped) => None,
            outcome => Some(self.halt(outcome)),
        }
    }

    #[cold]
    fn halt(&mut self, outcome: Result<Progress, Error>) -> Stop {
        match outcome {
            Ok(Progress::NeedsInput) => return Stop::NeedsInput,
            Err(Error::Runtime(error)) => self.failure = Some(error),
            // It has no streams that could fail.
            _ => {}
        }
        self.failure.clone().map_or(Stop::Ended, Stop::Failed)
    }

    /// Why to stop after the step that has run the instruction `before`.
    #[inline]
    fn reason_to_stop(&mut self, goal: Goal, before: usize, heeds_triggers: bool) -> Option<Stop> {
        let machine = self.machine.machine();
        if heeds_triggers && self.triggers.may_hit(machine.current().instruction) {
            let hits = self.triggers.hits(&Inspector::new(machine), before);
            if !hits.is_empty() {
                return Some(Stop::Hit(hits));
            }
        }
        goal.is_reached(machine, before, &self.lines).then_some(Stop::Arrived)
    }

    fn end_watches(&mut self, hits: &[Hit]) {
        for hit in hits {
            if let Hit::FrameGone(number, _) = hit {
                self.triggers.remove(*number);
            }
        }
    }

    fn collect_output(&mut self, prints_again: bool) {
        let (printed, length) = (self.machine.take_output(), self.output_length());
        let new = length.saturating_sub(self.longest_output).min(printed.len() as u64) as usize;
        self.output
            .extend_from_slice(&printed[if prints_again { 0 } else { printed.len() - new }..]);
        self.longest_output = self.longest_output.max(length);
    }
}
