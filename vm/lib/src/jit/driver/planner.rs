//! Decides what to compile, and when.
//!
//! Each procedure has an account, into which its time outside machine code is paid. When the
//! balance covers the price of compiling the procedure or one of its loops, that is requested.
//! Also, all compiling together may take only a share of the run. Times are in nanoseconds.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::loop_nest::{LoopNest, callees};
use crate::Program;
use crate::interpreter::Interpreter;
use crate::jit::entry_points::MOST_INSTRUCTIONS;
use crate::jit::failure::Refusal;

// The prices are about a third of the real cost, because hot code usually stays hot.
const PRICE_OF_UNIT: u64 = 100_000;
const PRICE_OF_INSTRUCTION: u64 = 1_500;
/// At this balance, the planner starts to watch which loops repeat.
const FIRST_LOOK: u64 = PRICE_OF_UNIT / 2;
/// Before the first unit, the whole program is analysed.
const PRICE_OF_ANALYSING_INSTRUCTION: u64 = 20;

/// Compiling may take this long, plus 1/N of the run.
struct Budget(Duration, u32);
/// A hot spot has taken at least 1/N of all interpreted time, so compiling it is likely to pay.
const HOT_SPOT_PARTS: u64 = 32;
const FOR_HOT_SPOTS: Budget = Budget(Duration::from_millis(100), 4);
const FOR_THE_REST: Budget = Budget(Duration::from_millis(5), 8);

/// A procedure or an outer loop is preferred to the innermost loop up to this many instructions.
const MOST_PREFERRED: usize = 2_000;
/// A call from machine code to the interpreter is slower than one within either.
const MOST_INTERPRETED_CALLEES: usize = 24;

#[derive(Clone, Default)]
pub(super) struct Account {
    balance: u64,
    /// The balance at which the planner looks at the procedure again.
    due: u64,
    /// What all accounts together had been paid when its balance was last 0.
    since: u64,
    /// All that was ever paid in.
    pub(super) total: u64,
    /// The calls that the interpreter has not counted.
    pub(super) calls: u64,
    /// Why the planner's last look did not lead to compiling.
    pub(super) obstacle: Option<Refusal>,
}

pub(super) struct Planner<'p> {
    program: &'p Program,
    pub(super) accounts: Vec<Account>,
    paid: u64,
    loop_nests: FxHashMap<usize, LoopNest>,
    /// The loops that have been seen to start an iteration, by instruction.
    pub(super) repeating: FxHashSet<usize>,
    /// The entry points that have been asked for, by instruction.
    pub(super) requested: FxHashSet<usize>,
    /// One thing is compiled at a time, so that what is hottest then comes next.
    pub(super) is_waiting: bool,
    pub(super) start: Instant,
    pub(super) spent: Duration,
}

impl<'p> Planner<'p> {
    pub(super) fn new(program: &'p Program, start: Instant) -> Self {
        let account = Account { due: FIRST_LOOK, ..Account::default() };
        Self {
            program,
            accounts: vec![account; program.procedures.len()],
            paid: 0,
            loop_nests: FxHashMap::default(),
            repeating: FxHashSet::default(),
            requested: FxHashSet::default(),
            is_waiting: false,
            start,
            spent: Duration::ZERO,
        }
    }

    /// Returns whether the procedure is now worth a look.
    #[inline]
    pub(super) fn pay(&mut self, procedure: usize, time: u64) -> bool {
        let account = &mut self.accounts[procedure];
        account.balance += time;
        account.total += time;
        self.paid += time;
        account.balance >= account.due && !self.is_waiting
    }

    pub(super) fn calls_of(&self, interpreter: &Interpreter, procedure: usize) -> u64 {
        self.accounts[procedure].calls + interpreter.calls_of(procedure)
    }

    /// How long a call has taken on average, without the calls that it has made.
    pub(super) fn time_of_call(&self, interpreter: &Interpreter, procedure: usize) -> u64 {
        self.accounts[procedure].total / self.calls_of(interpreter, procedure).max(1)
    }

    /// Chooses what to compile for a procedure that has just been seen at both of these
    /// instructions. A loop must hold both: otherwise it may end too soon to be worth entering.
    pub(super) fn choose(
        &mut self,
        interpreter: &Interpreter,
        procedure: usize,
        seen: [usize; 2],
    ) -> Option<Range<usize>> {
        let choice = self.candidate(interpreter, procedure, seen);
        let price = match &choice {
            Ok(instructions) => self.price_of(instructions),
            Err(_) => u64::MAX,
        };
        let account = &mut self.accounts[procedure];
        account.obstacle = choice.clone().err().flatten().or(account.obstacle.take());
        if account.balance < price {
            // Looking takes time too.
            account.due = price.min(account.balance + account.balance / 4 + PRICE_OF_UNIT);
            return None;
        }
        account.obstacle = None;
        choice.ok()
    }

    /// Empties the account after something has been compiled for it.
    pub(super) fn reset(&mut self, procedure: usize) {
        let account = &mut self.accounts[procedure];
        account.balance = 0;
        account.due = FIRST_LOOK;
        account.since = self.paid;
    }

    /// The heads of the loops around this instruction that have not yet been seen to repeat.
    pub(super) fn doubtful_loops(&mut self, procedure: usize, pc: usize) -> Vec<usize> {
        let loop_nest = self
            .loop_nests
            .entry(procedure)
            .or_insert_with(|| LoopNest::of(self.program, procedure));
        let short = loop_nest.loops_around(pc).take_while(|code| code.len() <= MOST_PREFERRED);
        let is_doubtful =
            |head: &usize| !self.repeating.contains(head) && !self.requested.contains(head);
        short.map(|code| code.start).filter(is_doubtful).collect()
    }

    fn has_time_for(&self, procedure: usize) -> bool {
        let account = &self.accounts[procedure];
        let is_hot_spot = account.balance * HOT_SPOT_PARTS >= self.paid - account.since;
        let Budget(allowance, parts) = if is_hot_spot { FOR_HOT_SPOTS } else { FOR_THE_REST };
        self.spent <= allowance + self.start.elapsed() / parts
    }

    fn price_of(&self, instructions: &Range<usize>) -> u64 {
        let unanalysed =
            if self.requested.is_empty() { self.program.file.instructions().len() } else { 0 };
        PRICE_OF_UNIT
            + instructions.len() as u64 * PRICE_OF_INSTRUCTION
            + unanalysed as u64 * PRICE_OF_ANALYSING_INSTRUCTION
    }

    /// Prefers the outermost loop or procedure that has repeated and is short enough. If that is
    /// compiled already, the run has not entered it since, and the innermost loop is next.
    fn candidate(
        &mut self,
        interpreter: &Interpreter,
        procedure: usize,
        seen: [usize; 2],
    ) -> Result<Range<usize>, Option<Refusal>> {
        let program = self.program;
        if !self.has_time_for(procedure) {
            return Err(Some(Refusal::NoTime));
        }
        let is_called_again = self.calls_of(interpreter, procedure) > 1;
        let whole = is_called_again.then(|| program.procedures[procedure].instructions.clone());
        let loop_nest =
            self.loop_nests.entry(procedure).or_insert_with(|| LoopNest::of(program, procedure));
        let around = loop_nest.loops_around(seen[0]).filter(|held| held.contains(&seen[1]));
        let mut candidates: Vec<Range<usize>> = around.chain(whole).collect();
        let repeats =
            |start| self.repeating.contains(&start) || start == program.start_of(procedure);
        let preferred =
            candidates.iter().rposition(|held| held.len() <= MOST_PREFERRED && repeats(held.start));
        if let Some(preferred) = preferred {
            candidates[..=preferred].rotate_right(1);
        }

        let mut obstacle = None;
        for candidate in candidates.into_iter().filter(|held| !self.requested.contains(&held.start))
        {
            if candidate.len() > MOST_INSTRUCTIONS {
                return Err(Some(Refusal::TooLong(candidate.len())));
            }
            let is_interpreted = |&callee: &usize| {
                self.calls_of(interpreter, callee) > 0
                    && !self.requested.contains(&program.start_of(callee))
            };
            match callees(program, candidate.clone()).into_iter().filter(is_interpreted).count() {
                ..=MOST_INTERPRETED_CALLEES => return Ok(candidate),
                count => obstacle = Some(Refusal::ManyCallees(count)),
            }
        }
        Err(obstacle)
    }
}
