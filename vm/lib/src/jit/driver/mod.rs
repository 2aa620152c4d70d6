//! Passes control between the three engines: the stepper, the interpreter and the JIT.
//!
//! Each call starts on the fastest engine that its procedure is ready for. A call in progress moves
//! to a faster engine at the head of a loop. That is on-stack replacement (OSR).

mod cold_calls;
mod helpers;
mod loop_nest;
mod planner;
mod profiling;
mod stress;
mod worker;

use std::convert::Infallible;
use std::time::Instant;

use pl0_format::limits;
use rustc_hash::FxHashMap;

use super::codegen::LARGEST_NATIVE_FRAME;
use super::entry_points::EntryPoint;
use super::failure::FailureSite;
use super::log::Entry;
use super::native::Code;
use super::unit::REGISTER_ARGUMENTS;
use crate::Engine;
use crate::error::{Cause, Stop};
use crate::interpreter::{Interpreter, Pause, Position};
use crate::memory::with_word;
use crate::state::State;
use crate::stepper::Flow;
use planner::Planner;
use profiling::{INTERVAL, Sample};
use stress::Schedule;
use worker::Worker;

// What things take, in nanoseconds.
const TIME_OF_INSTRUCTION: u64 = 3;
const TIME_OF_ENCODING_INSTRUCTION: u64 = 10;
const TIME_OF_CROSSING: u64 = 60;
/// 1/N of the time in a compiled loop counts as interpreted. So the code around the loop is
/// compiled in the end too, and that code knows more about the loop's bounds.
const CREDITED_PARTS: u64 = 256;
/// Reading the clock is slow, so only every Nth visit to a loop is timed.
const TIMED_VISITS: u64 = 16;

/// The most host stack that stays free for the slower engines, the services and Cranelift.
const HOST_RESERVE: usize = 32 << 20;

#[derive(Clone, Copy)]
struct Installed {
    code: Code,
    /// Its index in the log.
    entry: usize,
}

pub(super) struct Driver<'m, 'a> {
    state: &'m mut State<'a>,
    interpreter: Interpreter,
    /// The rest of the interpreter's sampling interval, while it does not run.
    interval: i64,
    planner: Planner<'a>,
    /// In the stress mode, the schedule decides instead of the planner.
    schedule: Option<Schedule>,
    first_sample: Option<Sample>,
    worker: Option<Worker>,
    log: Vec<Entry>,
    /// By the instruction where it takes over.
    installed: FxHashMap<usize, Installed>,

    /// For each procedure, the address of its code, or 0. Compiled code calls through this.
    table: Box<[usize]>,
    failure_sites: Vec<FailureSite>,
    /// Why compiled code is returning early.
    stop: Option<Stop>,
    /// The number of calls in progress at which compiled code's budget of calls is used up.
    depth_limit: usize,
    /// The host address of the program's memory.
    memory_address: usize,
    host_stack_start: usize,
    /// How much of the host stack compiled code may fill.
    native_stack_bytes: usize,
}

impl<'m, 'a> Driver<'m, 'a> {
    pub(super) fn new(state: &'m mut State<'a>, host_stack_bytes: usize, start: Instant) -> Self {
        Self {
            interpreter: Interpreter::default(),
            interval: INTERVAL,
            planner: Planner::new(state.program, start),
            schedule: state.options.stress.map(Schedule::new),
            first_sample: None,
            worker: None,
            log: Vec::new(),
            installed: FxHashMap::default(),
            table: vec![0; state.program.procedures.len()].into(),
            failure_sites: Vec::new(),
            stop: None,
            depth_limit: 0,
            memory_address: 0,
            host_stack_start: host_stack_pointer(),
            native_stack_bytes: host_stack_bytes - HOST_RESERVE.min(host_stack_bytes / 2),
            state,
        }
    }

    /// Compiled code knows the driver's address, so it must not move from here on.
    pub(super) fn run(&mut self) -> (Stop, Vec<Entry>) {
        let Err(stop) = self.run_to_stop();
        self.note_obstacles();
        (stop, std::mem::take(&mut self.log))
    }

    fn run_to_stop(&mut self) -> Result<Infallible, Stop> {
        if self.state.options.engine == Engine::Jit {
            self.compile_in_advance();
            if self.state.steps == 0 {
                self.move_up(Flow::Backward)?;
            }
        }
        self.step(0)?;
        Err(Box::new(Cause::End))
    }

    /// Runs the stepper until fewer than `depth` calls wait on it.
    fn step(&mut self, depth: usize) -> Result<(), Stop> {
        while self.state.callers.len() >= depth {
            let (procedure, steps) = (self.state.procedure, self.state.steps);
            let flow = with_word!(self.state.word, self.state.run_to_event())?;
            let time = (self.state.steps - steps) * TIME_OF_INSTRUCTION;
            let start = self.state.program.start_of(procedure);
            self.pay(procedure, if flow == Flow::Backward { self.state.pc } else { start }, time);
            if flow != Flow::Returned {
                self.move_up(flow)?;
            }
        }
        Ok(())
    }

    /// The stepper has made a call, or jumped back. A faster engine takes over, if one is ready.
    fn move_up(&mut self, flow: Flow) -> Result<(), Stop> {
        let (procedure, pc, frame) = (self.state.procedure, self.state.pc, self.state.frame);
        let calls = self.state.calls_in_progress();
        self.planner.accounts[procedure].calls += u64::from(flow == Flow::Called);
        if self.schedule.as_mut().is_some_and(|schedule| schedule.is_due(pc)) {
            self.compile_now(EntryPoint { procedure, pc });
        }
        match self.code_at(pc, calls) {
            Some((code, budget)) if flow == Flow::Called => {
                // Undo the stepper's call, and make it again in machine code.
                self.state.return_with(0)?;
                let result = self.call_natively(code, procedure, frame, calls, budget);
                self.state.result = result.inspect_err(|_| self.state.pc -= 1)?;
            }
            Some((code, budget)) => {
                let next = self.cross(code, frame, calls, budget, [0; REGISTER_ARGUMENTS]);
                self.state.pc = next.inspect_err(|_| self.state.take_back())? as usize;
                self.planner.pay(procedure, TIME_OF_CROSSING);
                return self.interpret_if_warm();
            }
            None => return self.interpret_if_warm(),
        }
        Ok(())
    }

    /// Lets the interpreter finish the stepper's call.
    fn interpret_if_warm(&mut self) -> Result<(), Stop> {
        let procedure = self.state.procedure;
        let length = self.state.program.procedures[procedure].instructions.len() as u64;
        if self.planner.accounts[procedure].total >= length * TIME_OF_ENCODING_INSTRUCTION
            && self.schedule.as_ref().is_none_or(Schedule::allows_interpreter)
            && let Some(mut at) = self.interpreter.take_over(self.state)
        {
            at.interval = self.interval;
            let result = self.interpret(&mut at)?;
            self.interval = at.interval;
            self.state.return_with(result)?;
        }
        Ok(())
    }

    /// Runs the interpreter until the call that it has taken over returns.
    fn interpret(&mut self, at: &mut Position) -> Result<i64, Stop> {
        loop {
            let outcome = match self.interpreter.resume(self.state, at) {
                Ok(Pause::Returned(result)) => return Ok(result),
                Ok(Pause::IntervalEnded) => {
                    self.sample(at);
                    continue;
                }
                Ok(Pause::OsrEntry { head }) => {
                    self.enter_by_osr(at, head)
                        .map_err(|stop| self.interpreter.unwind_callers(self.state, at, stop))?;
                    continue;
                }
                Ok(Pause::Call { callee, frame }) => self.make_diverted_call(at, callee, frame),
                Err(stop) => Err(stop),
            };
            outcome.map_err(|stop| self.interpreter.unwind(self.state, at, stop))?;
        }
    }

    fn enter_by_osr(&mut self, at: &mut Position, head: usize) -> Result<(), Stop> {
        let calls = self.state.calls_in_progress() + at.depth();
        let mut next = head;
        if let Some((code, budget)) = self.code_at(head, calls) {
            let start = (self.log[self.installed[&head].entry].visits % TIMED_VISITS == 1)
                .then(Instant::now);
            next = self.cross(code, at.frame as usize, calls, budget, [0; REGISTER_ARGUMENTS])?
                as usize;
            let time = start.map_or(0, |start| start.elapsed().as_nanos() as u64 * TIMED_VISITS);
            let (procedure, _) = self.interpreter.running_position(self.state, at);
            self.pay(procedure, head, TIME_OF_CROSSING + time / CREDITED_PARTS);
        }
        // There is no machine code yet, or it cannot run and has left at once.
        if next == head {
            self.planner.repeating.insert(head);
            self.interpreter.remove_osr_entry(at);
        } else {
            self.interpreter.go_to(at, next);
        }
        Ok(())
    }

    fn make_diverted_call(
        &mut self,
        at: &mut Position,
        callee: usize,
        frame: usize,
    ) -> Result<(), Stop> {
        let calls = self.state.calls_in_progress() + at.depth() + 1;
        let (procedure, pc) = self.interpreter.running_position(self.state, at);
        self.pay(procedure, pc, TIME_OF_CROSSING);
        match self.code_at(self.state.program.start_of(callee), calls) {
            Some((code, budget)) => {
                let result = self.call_natively(code, callee, frame, calls, budget)?;
                self.interpreter.finish_call(self.state, at, result);
                Ok(())
            }
            None => self.interpreter.make_call(self.state, at),
        }
    }

    /// The code that takes over at this instruction, and how many calls deep it may go. `calls` are
    /// in progress, counting its own.
    fn code_at(&mut self, pc: usize, calls: usize) -> Option<(Code, usize)> {
        let Installed { code, entry } = *self.installed.get(&pc)?;
        let host_stack_used = self.host_stack_start.saturating_sub(host_stack_pointer());
        let native_frames =
            self.native_stack_bytes.saturating_sub(host_stack_used) / LARGEST_NATIVE_FRAME;
        let budget = native_frames.min((limits::CALL_DEPTH + 1).saturating_sub(calls));
        self.log[entry].visits += u64::from(budget > 0);
        (budget > 0).then_some((code, budget))
    }

    /// Makes a call whose arguments are in memory, and returns its result.
    fn call_natively(
        &mut self,
        code: Code,
        callee: usize,
        frame: usize,
        calls: usize,
        budget: usize,
    ) -> Result<i64, Stop> {
        let (state, mut arguments) = (&*self.state, [0; REGISTER_ARGUMENTS]);
        let count = state.program.procedures[callee].argument_words;
        for (later, argument) in arguments.iter_mut().take(count).enumerate() {
            let address = frame - state.program.record_bytes - (later + 1) * state.word.bytes();
            *argument = state.word_at(address as u64).unwrap_or(0);
        }
        self.cross(code, frame, calls, budget, arguments).map(|result| self.state.word.wrap(result))
    }

    fn cross(
        &mut self,
        code: Code,
        frame: usize,
        calls: usize,
        budget: usize,
        arguments: [i64; REGISTER_ARGUMENTS],
    ) -> Result<i64, Stop> {
        let outer_limit = std::mem::replace(&mut self.depth_limit, calls - 1 + budget);
        let result = self.enter(code, frame, budget, arguments);
        self.depth_limit = outer_limit;
        self.stop.take().map_or(Ok(result), Err)
    }

    /// Makes a call for compiled code, whose arguments are in memory, and returns its result. A
    /// callee that `has_declined` to run as compiled code is not asked again.
    fn call_for_native(
        &mut self,
        callee: usize,
        frame: usize,
        budget: usize,
        has_declined: bool,
    ) -> Result<i64, Stop> {
        self.pay(callee, self.state.program.start_of(callee), TIME_OF_CROSSING);
        let state = &mut *self.state;
        let call = state.current();
        let stack_top = state.stack_top;
        let hidden_calls = state.hidden_calls;
        let depth = state.callers.len();
        state.hidden_calls = self.depth_limit - budget - depth - 1;
        state.stack_top = frame - state.program.record_bytes;
        let outcome = state.call(callee).and_then(|()| {
            if has_declined {
                self.interpret_if_warm()?
            } else {
                self.move_up(Flow::Called)?
            };
            self.step(depth + 1)
        });
        let state = &mut *self.state;
        // After a stop, the calls that the stepper has made join those that compiled code has left.
        if state.callers.len() > depth {
            let mut callers = std::mem::take(&mut state.callers);
            let waiting = callers.drain(depth..).skip(1).rev().map(|caller| caller.pc);
            state.add_to_trace(std::iter::once(state.pc as u32).chain(waiting));
            state.callers = callers;
        }
        state.enter(call.procedure, call.frame as usize, call.instruction);
        state.stack_top = stack_top;
        state.hidden_calls = hidden_calls;
        outcome.map(|()| state.result)
    }
}

#[inline(always)]
fn host_stack_pointer() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
