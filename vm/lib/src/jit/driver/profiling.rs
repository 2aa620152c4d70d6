//! A sampling profiler. It tells the planner where the time goes, and installs the compiled code.

use std::time::Duration;

use super::cold_calls::needless_inlinings;
use super::loop_nest::callees;
use super::worker::Worker;
use super::{Driver, Installed};
use crate::Engine;
use crate::interpreter::Position;
use crate::jit::compiler::{Compiler, Report, Request};
use crate::jit::entry_points::EntryPoint;
use crate::jit::failure::Refusal;
use crate::jit::log::Entry;

/// The interpreter's steps between two samples, and until a second sample of a hot spot. A step
/// takes about a nanosecond.
pub(super) const INTERVAL: i64 = 8_191;
const SHORT_INTERVAL: i64 = 48;
/// The time of a call shorter than this counts for its caller too, which could inline it.
const SHORT_CALL: u64 = 400;
const MOST_CREDITED_CALLS: usize = 4;
/// The interpreter finishes a call shorter than this before it could have handed it over.
const TINY_CALL: u64 = 20;
/// What `--engine jit` spends before the run. The rest of a huge program waits until it is hot.
const ADVANCE: Duration = Duration::from_millis(500);

/// A call that has become hot, and the instruction at which it was seen.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    depth: usize,
    procedure: usize,
    pc: usize,
}

impl Driver<'_, '_> {
    pub(super) fn compile_in_advance(&mut self) {
        let program = self.state.program;
        // In the order of the file, callees mostly come before their callers.
        for procedure in program.file.procedures() {
            if self.planner.spent < ADVANCE {
                self.compile_now(EntryPoint::of(program, procedure.number));
            }
        }
        self.planner.spent = Duration::ZERO;
    }

    /// Compiles without asking the planner whether that is worth the time.
    pub(super) fn compile_now(&mut self, entry_point: EntryPoint) {
        if !self.planner.is_waiting {
            self.request(Request { entry_point, not_inlined: Default::default() });
        }
    }

    /// A sampling interval has ended. Its time is credited to where the interpreter is now.
    pub(super) fn sample(&mut self, at: &mut Position) {
        self.collect();
        if let Some(first) = self.first_sample.take() {
            let same_call =
                at.depth().checked_sub(first.depth).filter(|&up| up <= SHORT_INTERVAL as usize);
            let now = same_call.and_then(|up| self.interpreter.positions(self.state, at).nth(up));
            let now = now.filter(|&(procedure, _)| procedure == first.procedure);
            self.consider(first.procedure, [first.pc, now.map_or(usize::MAX, |(_, pc)| pc)]);
        } else {
            let mut callee = None;
            let calls = self.interpreter.positions(self.state, at).take(MOST_CREDITED_CALLS);
            for (up, (procedure, pc)) in calls.enumerate() {
                if callee == Some(procedure) {
                    break;
                }
                callee = Some(procedure);
                if self.planner.pay(procedure, INTERVAL as u64) {
                    self.first_sample = Some(Sample { depth: at.depth() - up, procedure, pc });
                }
                if self.planner.time_of_call(&self.interpreter, procedure) > SHORT_CALL {
                    break;
                }
            }
        }
        at.interval = if self.first_sample.is_some() { SHORT_INTERVAL } else { INTERVAL };
    }

    /// Credits time to a procedure that is at this instruction.
    #[inline]
    pub(super) fn pay(&mut self, procedure: usize, pc: usize, time: u64) {
        self.collect();
        if self.planner.pay(procedure, time) {
            self.consider(procedure, [pc; 2]);
        }
    }

    #[cold]
    fn consider(&mut self, procedure: usize, seen: [usize; 2]) {
        // An OSR entry without machine code only tells us that the loop has repeated.
        for head in self.planner.doubtful_loops(procedure, seen[0]) {
            self.interpreter.add_osr_entry(self.state, procedure, head);
        }
        if !self.planner.is_waiting
            && self.schedule.is_none()
            && let Some(instructions) = self.planner.choose(&self.interpreter, procedure, seen)
        {
            let entry_point = EntryPoint { procedure, pc: instructions.start };
            let not_inlined = needless_inlinings(
                self.state.program,
                &self.planner,
                &self.interpreter,
                instructions,
            );
            self.request(Request { entry_point, not_inlined });
        }
    }

    fn request(&mut self, request: Request) {
        let (links, state) = (self.links(), &*self.state);
        let compiler = || Compiler::new(state.program, &state.options, links);
        let must_wait = state.options.engine == Engine::Jit || self.schedule.is_some();
        let worker = self.worker.get_or_insert_with(|| {
            if must_wait { Worker::Here(compiler().into()) } else { Worker::beside(compiler) }
        });
        self.planner.requested.insert(request.entry_point.pc);
        self.planner.is_waiting = true;
        if let Some(report) = worker.request(request) {
            self.install(report);
        }
    }

    #[inline]
    fn collect(&mut self) {
        if self.planner.is_waiting
            && let Some(report) = self.worker.as_ref().and_then(Worker::report)
        {
            self.install(report);
        }
    }

    #[cold]
    fn install(&mut self, Report { entry_point, cost, outcome }: Report) {
        let (program, procedure) = (self.state.program, entry_point.procedure);
        // After a final refusal, nothing more is ever requested.
        self.planner.is_waiting = outcome.as_ref().is_err_and(Refusal::is_final);
        self.planner.spent += cost;
        self.planner.reset(procedure);
        let outcome = outcome.map(|mut compiled| {
            self.failure_sites.append(&mut compiled.failure_sites);
            self.installed
                .insert(entry_point.pc, Installed { code: compiled.code, entry: self.log.len() });
            if entry_point.is_loop(program) {
                self.interpreter.add_osr_entry(self.state, procedure, entry_point.pc);
            } else if procedure != 0 {
                self.table[procedure] = compiled.code.address();
                let is_tiny = self.planner.time_of_call(&self.interpreter, procedure) < TINY_CALL
                    && self.state.options.engine != Engine::Jit
                    && callees(program, program.procedures[procedure].instructions.clone())
                        .is_empty();
                if !is_tiny {
                    self.interpreter.divert(self.state, procedure);
                }
            }
            (compiled.bytes, compiled.changes)
        });
        let time = self.planner.start.elapsed();
        self.log.push(Entry { entry_point, time, cost, outcome, visits: 0 });
    }

    /// Adds to the log what was hot and is still not compiled.
    pub(super) fn note_obstacles(&mut self) {
        let time = self.planner.start.elapsed();
        for (procedure, account) in self.planner.accounts.iter().enumerate() {
            let entry_point = EntryPoint::of(self.state.program, procedure);
            self.log
                .extend(account.obstacle.clone().map(|why| Entry::refused(entry_point, time, why)));
        }
    }
}
