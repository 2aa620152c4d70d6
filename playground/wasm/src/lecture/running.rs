//! A run on a lecture's machine, with its console. It goes back in time by starting again.

use pl0_compiler::Source;
use pl0_lectures::{Ending, Program};
use pl0_vm::Streams;

use super::motion::{Arrival, Executed, Watch};
use super::scheme::Scheme;
use super::state::State;
use crate::console::Console;
use crate::protocol::reply::{Machine, Memory, Status};
use crate::protocol::request::{Command, Motion};
use crate::running::EXPLORED_STEPS;

/// A step back by line looks at this many instructions. Up to them, the machine runs fast.
const LONGEST_LINE: u64 = 100_000;

/// The code that runs.
#[derive(Clone, Copy)]
pub enum Subject<'s> {
    Scheme(&'s Scheme),
    Own(&'s Source, &'s Program),
}

impl<'s> Subject<'s> {
    fn program(self) -> &'s Program {
        match self {
            Self::Scheme(scheme) => &scheme.translation.program,
            Self::Own(_, program) => program,
        }
    }

    fn scheme(self) -> Option<&'s Scheme> {
        if let Self::Scheme(scheme) = self { Some(scheme) } else { None }
    }

    fn row_of(self, instruction: usize) -> Option<usize> {
        match self {
            Self::Scheme(scheme) => scheme.rows.get(instruction).copied(),
            Self::Own(text, program) => {
                Some(text.line_of(program.lines.get(instruction)?.span.range().start) - 1)
            }
        }
    }
}

enum Goal {
    Time(u64, Arrival),
    Next(Watch),
    /// The last arrival from the time `from` on, and before the time `until`.
    Previous {
        watch: Watch,
        from: u64,
        until: u64,
        last: (u64, Arrival),
    },
}

pub struct Run {
    state: State,
    cells: usize,
    console: Console,
    /// None unless a command is under way, or waits for input.
    goal: Option<Goal>,
    status: Status,
    /// A second machine looks ahead, so that the timeline of a short run has its whole length.
    scout: Option<State>,
    has_new_input: bool,
    furthest: u64,
    is_end_known: bool,
}

impl Run {
    pub fn start(subject: Subject<'_>, cells: usize, input: Vec<String>) -> Result<Self, String> {
        Ok(Self {
            state: State::new(subject.program(), cells, Streams::held(b"", false))?,
            cells,
            console: Console::with_input(input),
            goal: None,
            status: Status::Paused,
            scout: None,
            has_new_input: true,
            furthest: 0,
            is_end_known: false,
        })
    }

    pub fn begin(&mut self, subject: Subject<'_>, command: Command, breakpoints: Vec<u32>) {
        let now = self.state.time();
        let is_unwatched = breakpoints.is_empty() || subject.scheme().is_none();
        let goal = match command {
            Command::To(time) => Goal::Time(time, Arrival::Plain),
            Command::Forward(Motion::Continue) if is_unwatched => {
                Goal::Time(u64::MAX, Arrival::Plain)
            }
            Command::Backward(Motion::Continue) if is_unwatched => Goal::Time(0, Arrival::Plain),
            Command::Forward(motion) => Goal::Next(Watch::new(motion, breakpoints)),
            Command::Backward(motion) => {
                let reach = if matches!(motion, Motion::Continue) { now } else { LONGEST_LINE };
                let (watch, from) = (Watch::new(motion, breakpoints), now.saturating_sub(reach));
                Goal::Previous { watch, from, until: now, last: (from, Arrival::Plain) }
            }
        };
        self.aim_at(goal, subject);
    }

    fn aim_at(&mut self, goal: Goal, subject: Subject<'_>) {
        if let Goal::Time(time, _) | Goal::Previous { from: time, .. } = goal
            && time < self.state.time()
            && let Ok(start) = State::new(subject.program(), self.cells, Streams::held(b"", false))
        {
            self.state = start;
            self.state.renew_input(&self.console);
        }
        self.goal = Some(goal);
        self.status = Status::Moving;
    }

    /// Tells whether the command goes on.
    pub fn advance(&mut self, subject: Subject<'_>, mut steps: u64) -> bool {
        while steps > 0
            && let Some(goal) = &self.goal
        {
            self.status = Status::Moving;
            let now = self.state.time();
            let stride = match *goal {
                Goal::Previous { until, last, .. } if now + 1 >= until => {
                    self.aim_at(Goal::Time(last.0, last.1), subject);
                    continue;
                }
                Goal::Time(time, arrival) if now >= time => return self.arrive(arrival),
                _ if self.state.ending.is_some() => return self.arrive(Arrival::Plain),
                Goal::Time(time, _) | Goal::Previous { from: time, .. } if now < time => {
                    steps.min(time - now)
                }
                _ => 1,
            };
            steps -= stride;
            if self.execute(stride) {
                self.watch(subject);
            } else if !self.feed() {
                self.status = Status::Waiting;
                return false;
            }
        }
        self.goal.is_some()
    }

    fn arrive(&mut self, arrival: Arrival) -> bool {
        self.goal = None;
        self.status = if arrival == Arrival::Plain { Status::Paused } else { Status::Breakpoint };
        false
    }

    /// Returns false if the machine needs more input.
    fn execute(&mut self, steps: u64) -> bool {
        let has_input = self.state.advance(steps);
        let output = self.state.run.streams.take_output();
        self.state.printed += output.len() as u64;
        self.console.print(&output, self.state.printed);
        self.furthest = self.furthest.max(self.state.time());
        self.is_end_known |= self.state.ending.is_some();
        has_input
    }

    fn watch(&mut self, subject: Subject<'_>) {
        let (index, next, now) = (self.state.latest, self.state.run.pc, self.state.time());
        let Some(line) = subject.program().lines.get(index) else { return };
        let executed = Executed { index, next, change_of_depth: line.change_of_depth() };
        match &mut self.goal {
            Some(Goal::Next(watch)) => {
                if let Some(arrival) = watch.arrival(&executed, subject.scheme()) {
                    self.goal = Some(Goal::Time(now, arrival));
                }
            }
            Some(Goal::Previous { watch, from, last, .. }) if now > *from => {
                if let Some(arrival) = watch.arrival(&executed, subject.scheme()) {
                    *last = (now, arrival);
                }
            }
            _ => {}
        }
    }

    /// Tells whether there was anything to feed.
    fn feed(&mut self) -> bool {
        let line = self.console.next_line(self.console.bytes_fed(), self.state.printed);
        self.state.renew_input(&self.console);
        line.is_some() || self.console.has_ended
    }

    /// Looks ahead, and tells whether there is more to see.
    pub fn explore(&mut self, subject: Subject<'_>, steps: u64) -> bool {
        if std::mem::take(&mut self.has_new_input) {
            let streams = Streams::held(self.console.input().as_bytes(), self.console.has_ended);
            self.scout = State::new(subject.program(), self.cells, streams).ok();
        }
        let Some(scout) = &mut self.scout else { return false };
        let has_input = scout.advance(steps.min(EXPLORED_STEPS - scout.time()));
        self.furthest = self.furthest.max(scout.time());
        self.is_end_known |= scout.ending.is_some();
        if !has_input || scout.ending.is_some() || scout.time() >= EXPLORED_STEPS {
            self.scout = None;
        }
        self.scout.is_some()
    }

    /// None ends the input.
    pub fn type_line(&mut self, line: Option<String>) {
        match line {
            Some(line) => self.console.type_line(line),
            None => self.console.has_ended = true,
        }
        self.has_new_input = true;
    }

    /// Forgets the lines that have not been read by now, and with them the future.
    pub fn clear_input(&mut self) {
        self.console.cut(self.state.read(), self.state.printed);
        self.state.renew_input(&self.console);
        self.has_new_input = true;
        self.furthest = self.state.time();
        self.is_end_known = self.state.ending.is_some();
    }

    pub fn show(&self, subject: Subject<'_>) -> Machine {
        let State { run, ending, latest, .. } = &self.state;
        let (lines, error) = (&subject.program().lines, ending.as_ref().and_then(Ending::error));
        let told = |index: usize| lines.get(index).map_or(("", ""), |own| (&own.text, own.purpose));
        let (status, sentence) = match (ending, &error) {
            (_, Some(error)) => (Status::Failed, format!("`{}` fails: {error}.", told(run.pc).0)),
            (Some(_), None) => (Status::Ended, "The program has ended.".into()),
            (None, _) => {
                (self.status.clone(), format!("`{}`: {}", told(*latest).0, told(*latest).1))
            }
        };
        let next = (!matches!(status, Status::Ended)).then_some(run.pc);
        Machine {
            status,
            sentence,
            time: self.state.time(),
            furthest: self.furthest,
            is_end_known: self.is_end_known,
            file: subject.scheme().map(|_| 0),
            line: next.and_then(|pc| subject.scheme()?.line_of(pc)),
            row: next.and_then(|pc| subject.row_of(pc)),
            error,
            memory: Memory::default(),
            picture: Some(self.state.picture(subject.scheme().map(|scheme| &scheme.translation))),
            console: self.console.show(self.state.read(), self.state.printed),
        }
    }
}
