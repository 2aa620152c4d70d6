//! Tells the planner where the time goes, and puts to use what it has had compiled.

use std::time::Duration;

use super::cold_calls::needless_inlinings;
use super::loop_nest::callees;
use super::worker::Worker;
use super::{Driver, Installed};
use crate::Engine;
use crate::interpreter::Position;
use crate::jit::compiler::{Compiler, Report, Request};
use crate::jit::entry_points::Entrance;
use crate::jit::failure::Refusal;
use crate::jit::log::Entry;

/// The steps of the fused interpreter between two samples, and up to a second look at a hot place.
/// A step takes about a nanosecond.
pub(super) const LAP: i64 = 8_191;
const SHORT_LAP: i64 = 48;
/// The time of a call shorter than this counts for its caller too, which could inline it.
const SHORT_CALL: u64 = 400;
const MOST_CREDITED_CALLS: usize = 4;
/// The interpreter finishes a call shorter than this before it could have handed it over.
const TINY_CALL: u64 = 20;
/// What `--engine jit` spends before the run. The rest of a huge program is compiled when it gets
/// hot.
const ADVANCE: Duration = Duration::from_millis(500);

/// A call that is worth a look, and the instruction that it was at.
#[derive(Clone, Copy)]
pub(super) struct Sighting {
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
                self.compile_now(Entrance::of(program, procedure.number));
            }
        }
        self.planner.spent = Duration::ZERO;
    }

    /// Does not ask the planner whether that pays.
    pub(super) fn compile_now(&mut self, entrance: Entrance) {
        if !self.planner.is_waiting {
            self.request(Request { entrance, not_inlined: Default::default() });
        }
    }

    /// The fused interpreter has run a lap, which is put down to where it now is.
    pub(super) fn sample(&mut self, at: &mut Position) {
        self.collect();
        if let Some(first) = self.sighting.take() {
            let same_call =
                at.depth().checked_sub(first.depth).filter(|&up| up <= SHORT_LAP as usize);
            let now = same_call.and_then(|up| self.fused.places(self.state, at).nth(up));
            let now = now.filter(|&(procedure, _)| procedure == first.procedure);
            self.consider(first.procedure, [first.pc, now.map_or(usize::MAX, |(_, pc)| pc)]);
        } else {
            let mut callee = None;
            for (up, (procedure, pc)) in
                self.fused.places(self.state, at).take(MOST_CREDITED_CALLS).enumerate()
            {
                if callee.replace(procedure) == Some(procedure) {
                    break;
                }
                if self.planner.pay(procedure, LAP as u64) {
                    self.sighting = Some(Sighting { depth: at.depth() - up, procedure, pc });
                }
                if self.planner.time_of_call(&self.fused, procedure) > SHORT_CALL {
                    break;
                }
            }
        }
        at.lap = if self.sighting.is_some() { SHORT_LAP } else { LAP };
    }

    /// Puts down time to a procedure that is at this instruction.
    #[inline]
    pub(super) fn pay(&mut self, procedure: usize, pc: usize, time: u64) {
        self.collect();
        if self.planner.pay(procedure, time) {
            self.consider(procedure, [pc; 2]);
        }
    }

    #[cold]
    fn consider(&mut self, procedure: usize, seen: [usize; 2]) {
        // A door with no code behind it only tells that the loop has come round.
        for head in self.planner.doubtful_loops(procedure, seen[0]) {
            self.fused.open_door(self.state, procedure, head);
        }
        if !self.planner.is_waiting
            && self.schedule.is_none()
            && let Some(instructions) = self.planner.choose(&self.fused, procedure, seen)
        {
            let entrance = Entrance { procedure, pc: instructions.start };
            let not_inlined =
                needless_inlinings(self.state.program, &self.planner, &self.fused, instructions);
            self.request(Request { entrance, not_inlined });
        }
    }

    fn request(&mut self, request: Request) {
        let (links, state) = (self.links(), &*self.state);
        let compiler = || Compiler::new(state.program, &state.options, links);
        let must_wait = state.options.engine == Engine::Jit || self.schedule.is_some();
        let worker = self.worker.get_or_insert_with(|| {
            if must_wait { Worker::Here(compiler().into()) } else { Worker::beside(compiler) }
        });
        self.planner.requested.insert(request.entrance.pc);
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
    fn install(&mut self, Report { entrance, cost, outcome }: Report) {
        let (program, procedure) = (self.state.program, entrance.procedure);
        // After a final refusal, nothing more is ever requested.
        self.planner.is_waiting = outcome.as_ref().is_err_and(Refusal::is_final);
        self.planner.spent += cost;
        self.planner.settle(procedure);
        let outcome = outcome.map(|mut compiled| {
            self.failure_sites.append(&mut compiled.failure_sites);
            self.installed
                .insert(entrance.pc, Installed { code: compiled.code, entry: self.log.len() });
            if entrance.is_loop(program) {
                self.fused.open_door(self.state, procedure, entrance.pc);
            } else if procedure != 0 {
                self.table[procedure] = compiled.code.address();
                let is_tiny = self.planner.time_of_call(&self.fused, procedure) < TINY_CALL
                    && self.state.options.engine != Engine::Jit
                    && callees(program, program.procedures[procedure].instructions.clone())
                        .is_empty();
                if !is_tiny {
                    self.fused.divert(self.state, procedure);
                }
            }
            (compiled.bytes, compiled.changes)
        });
        self.log.push(Entry {
            entrance,
            time: self.planner.start.elapsed(),
            cost,
            outcome,
            visits: 0,
        });
    }

    /// Adds to the log what was hot and is still not compiled.
    pub(super) fn note_obstacles(&mut self) {
        let time = self.planner.start.elapsed();
        for (procedure, account) in self.planner.accounts.iter().enumerate() {
            let entrance = Entrance::of(self.state.program, procedure);
            let refused =
                |why| Entry { entrance, time, cost: Duration::ZERO, outcome: Err(why), visits: 0 };
            self.log.extend(account.obstacle.clone().map(refused));
        }
    }
}
