//! Runs the stepper, decides what is worth compiling, and passes control to and fro.
//!
//! Each procedure has an account. Its steps on the stepper are paid in, and compiling it or one of
//! its loops is paid for out of it. So compiling never takes much longer than interpreting has.

mod helpers;

use std::convert::Infallible;
use std::time::Instant;

use pl0_format::limits;
use rustc_hash::FxHashMap;

use super::codegen::{Backend, LARGEST_NATIVE_FRAME};
use super::effects::Analysis;
use super::failure::FailureSite;
use super::loops::Loops;
use super::native::Code;
use super::passes;
use super::unit::{Context, REGISTER_ARGUMENTS, Unit};
use crate::Engine;
use crate::error::{Cause, Stop};
use crate::ir::Body;
use crate::memory::with_word;
use crate::state::State;
use crate::stepper::Flow;

// What things cost, in steps of the stepper.
const COST_OF_UNIT: i64 = 20_000;
const COST_OF_OPERATION: i64 = 600;
const COST_OF_ANALYSING_INSTRUCTION: u64 = 8;
const COST_OF_CROSSING: i64 = 20;
/// A few percent of the time in a compiled loop is paid in too. That buys the loop around it, which
/// knows more about its bounds.
const NANOSECONDS_PER_CREDIT: u128 = 100;

/// Cranelift's time grows faster than a function does. A larger procedure has only its loops
/// compiled.
const LARGEST_UNIT: usize = 20_000;
/// What `--engine jit` spends before the run. The rest of a huge program is compiled when it gets
/// hot.
const ADVANCE_BUDGET: i64 = 200_000_000;
/// The most host stack that stays free for the stepper, the services and Cranelift.
const HOST_RESERVE: usize = 32 << 20;

/// A place where compiled code can take over: the start of a procedure, or the head of a loop.
#[derive(Clone, Copy)]
enum Entrance {
    /// Until the account holds this much.
    Waiting(i64),
    Compiled(Code),
    Never,
}

pub(super) struct Driver<'m, 'a> {
    state: &'m mut State<'a>,
    /// For each procedure, the address of its code, or 0. Compiled code calls through this.
    table: Box<[usize]>,
    failure_sites: Vec<FailureSite>,
    /// Why compiled code is returning early.
    stop: Option<Stop>,
    /// The number of calls in progress at which compiled code's budget of calls is used up.
    depth_limit: usize,
    /// The host address of the program's memory.
    memory_address: usize,
    /// By instruction.
    entrances: FxHashMap<usize, Entrance>,
    accounts: Vec<i64>,
    host_stack_start: usize,
    /// How much of the host stack compiled code may fill.
    native_stack_bytes: usize,
    analysis: Option<Analysis>,
    loops: FxHashMap<usize, (Body, Loops)>,
    backend: Option<Backend>,
}

impl<'m, 'a> Driver<'m, 'a> {
    pub(super) fn new(state: &'m mut State<'a>, host_stack_bytes: usize) -> Self {
        let count = state.program.procedures.len();
        Self {
            state,
            table: vec![0; count].into(),
            failure_sites: Vec::new(),
            stop: None,
            depth_limit: 0,
            memory_address: 0,
            entrances: FxHashMap::default(),
            accounts: vec![0; count],
            host_stack_start: host_stack_pointer(),
            native_stack_bytes: host_stack_bytes - HOST_RESERVE.min(host_stack_bytes / 2),
            analysis: None,
            loops: FxHashMap::default(),
            backend: None,
        }
    }

    /// Compiled code knows the driver's address, so it must not move from here on.
    pub(super) fn run(&mut self) -> Stop {
        let Err(stop) = self.run_to_stop();
        stop
    }

    fn run_to_stop(&mut self) -> Result<Infallible, Stop> {
        if self.state.options.engine == Engine::Jit {
            self.compile_in_advance();
            if self.state.steps == 0 {
                self.resume_natively()?;
            }
        }
        self.interpret(0)?;
        Err(Box::new(Cause::End))
    }

    fn compile_in_advance(&mut self) {
        let program = self.state.program;
        let mut budget = ADVANCE_BUDGET;
        // In the order of the file, callees mostly come before their callers.
        for procedure in program.file.procedures() {
            self.accounts[procedure.number] = budget;
            self.compile(procedure.number, procedure.instructions.start);
            budget = std::mem::take(&mut self.accounts[procedure.number]);
            if budget <= 0 {
                break;
            }
        }
    }

    /// Steps until fewer than `depth` calls wait on the stepper.
    fn interpret(&mut self, depth: usize) -> Result<(), Stop> {
        while self.state.callers.len() >= depth {
            let (procedure, steps) = (self.state.procedure, self.state.steps);
            let flow = with_word!(self.state.word, self.state.run_to_event())?;
            self.accounts[procedure] += (self.state.steps - steps) as i64;
            match flow {
                Flow::Called => self.call_natively()?,
                Flow::Backward => self.resume_natively()?,
                _ => {}
            }
        }
        Ok(())
    }

    /// The code for where the machine stands, if there is any or it is time to make it, and how
    /// many calls deep it may go.
    fn code_here(&mut self) -> Option<(Code, usize)> {
        let (procedure, pc) = (self.state.procedure, self.state.pc);
        let code = match self.entrances.get(&pc).copied().unwrap_or(Entrance::Waiting(COST_OF_UNIT))
        {
            Entrance::Compiled(code) => code,
            Entrance::Waiting(cost)
                if self.accounts[procedure] >= cost && self.can_afford_analysis() =>
            {
                self.compile(procedure, pc)?
            }
            _ => return None,
        };
        let host_stack_used = self.host_stack_start.saturating_sub(host_stack_pointer());
        let native_frames =
            self.native_stack_bytes.saturating_sub(host_stack_used) / LARGEST_NATIVE_FRAME;
        let allowed = limits::CALL_DEPTH - (self.state.calls_in_progress() - 1);
        (native_frames > 0).then_some((code, native_frames.min(allowed)))
    }

    fn can_afford_analysis(&self) -> bool {
        let instructions = self.state.program.file.instructions().len() as u64;
        self.analysis.is_some() || self.state.steps >= instructions * COST_OF_ANALYSING_INSTRUCTION
    }

    fn compile(&mut self, procedure: usize, pc: usize) -> Option<Code> {
        let entrance = self.try_to_compile(procedure, pc).unwrap_or(Entrance::Never);
        self.entrances.insert(pc, entrance);
        if let Entrance::Compiled(code) = entrance { Some(code) } else { None }
    }

    fn try_to_compile(&mut self, procedure: usize, pc: usize) -> Option<Entrance> {
        let (program, links) = (self.state.program, self.links());
        if !program.can_be_lowered()[procedure] {
            return None;
        }
        let analysis = self.analysis.get_or_insert_with(|| Analysis::of(program));
        let context = Context { program, options: &self.state.options, analysis };
        let is_whole = pc == program.procedures[procedure].instructions.start;
        let (body, entry) = if is_whole {
            (passes::body_of(context, procedure), 0)
        } else {
            let (body, loops) = self.loops.entry(procedure).or_insert_with(|| {
                let body = passes::body_of(context, procedure);
                let loops = Loops::of(&body);
                (body, loops)
            });
            loops.cut(body, pc)?
        };
        let cost = |body: &Body| COST_OF_UNIT + body.size() as i64 * COST_OF_OPERATION;
        if body.size() > LARGEST_UNIT {
            return None;
        } else if self.accounts[procedure] < cost(&body) {
            return Some(Entrance::Waiting(cost(&body)));
        }
        // Nothing calls main, so it is taken over like a loop.
        let resumes_at = (!is_whole || procedure == 0).then_some(pc);
        let mut unit = Unit::new(context, procedure, body, entry, resumes_at);
        passes::optimise(context, &mut unit);
        self.accounts[procedure] -= cost(&unit.body);
        if self.backend.is_none() {
            self.backend = Some(Backend::new()?);
        }
        let code = self.backend.as_mut()?.compile(
            context,
            &unit,
            &links,
            &self.table,
            &mut self.failure_sites,
        )?;
        if resumes_at.is_none() {
            self.table[procedure] = code.address();
        }
        Some(Entrance::Compiled(code))
    }

    /// The stepper has just made a call. If the callee is compiled, that takes the call back and
    /// makes it again.
    fn call_natively(&mut self) -> Result<(), Stop> {
        let Some((code, budget)) = self.code_here() else { return Ok(()) };
        let (frame, state) = (self.state.frame, &mut *self.state);
        let in_registers =
            state.program.procedures[state.procedure].argument_words.min(REGISTER_ARGUMENTS);
        state.return_with(0)?;
        let mut arguments = [0; REGISTER_ARGUMENTS];
        for (later, argument) in arguments[..in_registers].iter_mut().enumerate() {
            *argument = state
                .word_at((state.stack_top - (later + 1) * state.word.bytes()) as u64)
                .unwrap_or(0);
        }
        let depth_limit = state.calls_in_progress() + budget;
        let result = self
            .cross(code, frame, budget, depth_limit, arguments)
            .inspect_err(|_| self.state.pc -= 1)?;
        self.state.result = self.state.word.wrap(result);
        Ok(())
    }

    /// The stepper may be at the head of a loop. If that is compiled, it runs the loop.
    fn resume_natively(&mut self) -> Result<(), Stop> {
        let Some((code, budget)) = self.code_here() else { return Ok(()) };
        let (depth_limit, start) = (self.state.calls_in_progress() - 1 + budget, Instant::now());
        let next = self
            .cross(code, self.state.frame, budget, depth_limit, [0; REGISTER_ARGUMENTS])
            .inspect_err(|_| self.state.take_back())?;
        self.state.pc = next as usize;
        self.accounts[self.state.procedure] +=
            (start.elapsed().as_nanos() / NANOSECONDS_PER_CREDIT) as i64;
        Ok(())
    }

    fn cross(
        &mut self,
        code: Code,
        frame: usize,
        budget: usize,
        depth_limit: usize,
        arguments: [i64; REGISTER_ARGUMENTS],
    ) -> Result<i64, Stop> {
        self.accounts[self.state.procedure] += COST_OF_CROSSING;
        let outer_limit = std::mem::replace(&mut self.depth_limit, depth_limit);
        let result = self.enter(code, frame, budget, arguments);
        self.depth_limit = outer_limit;
        self.stop.take().map_or(Ok(result), Err)
    }

    /// Makes a call for compiled code, whose arguments are in memory, and gives its result. A
    /// callee that `has_declined` to run as compiled code is not asked again.
    fn call_for_native(
        &mut self,
        callee: usize,
        frame: usize,
        budget: usize,
        has_declined: bool,
    ) -> Result<i64, Stop> {
        let state = &mut *self.state;
        let (call, stack_top, hidden_calls) =
            (state.current(), state.stack_top, state.hidden_calls);
        let depth = state.callers.len();
        state.hidden_calls = self.depth_limit - budget - depth - 1;
        state.stack_top = frame - state.program.record_bytes;
        self.accounts[callee] += COST_OF_CROSSING;
        let outcome = state.call(callee).and_then(|()| {
            if !has_declined {
                self.call_natively()?;
            }
            self.interpret(depth + 1)
        });
        let state = &mut *self.state;
        // After a stop, the calls that the stepper has made join those that compiled code has left.
        if let Some(waiting) = state.callers.get(depth + 1..) {
            note_places(&mut state.unwound, [state.pc as u32].into_iter());
            note_places(&mut state.unwound, waiting.iter().rev().map(|caller| caller.pc));
        }
        state.callers.truncate(depth);
        state.enter(call.procedure, call.frame as usize, call.instruction);
        (state.stack_top, state.hidden_calls) = (stack_top, hidden_calls);
        outcome.map(|()| state.result)
    }
}

/// Adds to the call trace of an error. That error may be that the host's memory has run out, and a
/// shorter trace is better than none.
fn note_places(unwound: &mut Vec<u32>, places: impl ExactSizeIterator<Item = u32>) {
    if unwound.try_reserve(places.len()).is_ok() {
        unwound.extend(places);
    }
}

#[inline(always)]
fn host_stack_pointer() -> usize {
    let marker = 0_u8;
    std::ptr::from_ref(std::hint::black_box(&marker)).addr()
}
