//! Decides what to compile, and when.
//!
//! Each procedure has an account, into which the time that it is interpreted is paid. Once that
//! covers the price of compiling the procedure, or a loop that it is in, that is requested. Besides,
//! all compiling together may take only a share of the run. Times are in nanoseconds.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::outline::{Outline, callees};
use crate::Program;
use crate::fused::Interpreter;
use crate::jit::cutting::{Entrance, MOST_INSTRUCTIONS};
use crate::jit::failure::Refusal;

// The prices are a third of what compiling takes, as it mostly happens on another thread.
const PRICE_OF_UNIT: u64 = 60_000;
const PRICE_OF_INSTRUCTION: u64 = 500;
/// Before the first unit, the whole program is analysed.
const PRICE_OF_ANALYSING_INSTRUCTION: u64 = 20;
/// Compiling may take this long, and on top of it one part in so many of the run.
const ALLOWANCE: Duration = Duration::from_millis(25);
const PARTS: u32 = 6;

/// A procedure or an outer loop is preferred to the innermost loop up to this many instructions.
const MOST_PREFERRED: usize = 2_000;
/// A call from machine code to the interpreter is slower than one within either.
const MOST_INTERPRETED_CALLEES: usize = 24;

#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    balance: u64,
    /// The balance at which it is worth another look.
    due: u64,
    /// All that was ever paid in.
    pub(super) total: u64,
    /// The calls that the fused interpreter has not counted.
    pub(super) calls: u64,
    /// Why the last look came to nothing.
    pub(super) obstacle: Option<Refusal>,
}

pub(super) struct Planner<'p> {
    program: &'p Program,
    pub(super) accounts: Vec<Account>,
    outlines: FxHashMap<usize, Outline>,
    /// The entrances that have been asked for, by instruction.
    pub(super) requested: FxHashSet<usize>,
    /// One thing is compiled at a time, so that what is hottest then comes next.
    pub(super) is_waiting: bool,
    pub(super) start: Instant,
    pub(super) spent: Duration,
}

impl<'p> Planner<'p> {
    pub(super) fn new(program: &'p Program, start: Instant) -> Self {
        let account = Account { due: PRICE_OF_UNIT, ..Account::default() };
        Self {
            program,
            accounts: vec![account; program.procedures.len()],
            outlines: FxHashMap::default(),
            requested: FxHashSet::default(),
            is_waiting: false,
            start,
            spent: Duration::ZERO,
        }
    }

    /// Tells whether the procedure is now worth a look.
    #[inline]
    pub(super) fn pay(&mut self, procedure: usize, time: u64) -> bool {
        let account = &mut self.accounts[procedure];
        account.balance += time;
        account.total += time;
        account.balance >= account.due && !self.is_waiting
    }

    pub(super) fn calls_of(&self, fused: &Interpreter, procedure: usize) -> u64 {
        self.accounts[procedure].calls + fused.calls_of(procedure)
    }

    /// How long a call has taken on average, without the calls that it has made.
    pub(super) fn time_of_call(&self, fused: &Interpreter, procedure: usize) -> u64 {
        self.accounts[procedure].total / self.calls_of(fused, procedure).max(1)
    }

    /// What to request for a procedure that has been seen at both of these instructions, shortly
    /// after each other. A loop that holds only one of them may be too short to be worth entering.
    pub(super) fn choose(
        &mut self,
        fused: &Interpreter,
        procedure: usize,
        seen: [usize; 2],
    ) -> Option<Entrance> {
        let choice = self.candidate(fused, procedure, seen);
        let price = match &choice {
            Ok(instructions) => self.price_of(instructions),
            Err(_) => u64::MAX,
        };
        let account = &mut self.accounts[procedure];
        account.obstacle = choice.clone().err().flatten().or(account.obstacle);
        if account.balance < price {
            // Looking takes time too.
            account.due = price.min(account.balance + account.balance / 4 + PRICE_OF_UNIT);
            return None;
        }
        (account.balance, account.due, account.obstacle) = (0, PRICE_OF_UNIT, None);
        Some(Entrance { procedure, pc: choice.ok()?.start })
    }

    fn price_of(&self, instructions: &Range<usize>) -> u64 {
        let unanalysed =
            if self.requested.is_empty() { self.program.file.instructions().len() } else { 0 };
        PRICE_OF_UNIT
            + instructions.len() as u64 * PRICE_OF_INSTRUCTION
            + unanalysed as u64 * PRICE_OF_ANALYSING_INSTRUCTION
    }

    /// The most that is not long comes first. If the run is still here after that has been
    /// compiled, it has not come by that entrance since, and the innermost loop is next.
    fn candidate(
        &mut self,
        fused: &Interpreter,
        procedure: usize,
        seen: [usize; 2],
    ) -> Result<Range<usize>, Option<Refusal>> {
        let program = self.program;
        if self.spent > ALLOWANCE + self.start.elapsed() / PARTS {
            return Err(Some(Refusal::NoTime));
        }
        let is_called_again = self.calls_of(fused, procedure) > 1;
        let whole = is_called_again.then(|| program.procedures[procedure].instructions.clone());
        let outline =
            self.outlines.entry(procedure).or_insert_with(|| Outline::of(program, procedure));
        let around = outline.loops_around(seen[0]).filter(|held| held.contains(&seen[1]));
        let mut candidates: Vec<Range<usize>> = around.chain(whole).collect();
        let preferred = candidates.iter().rposition(|held| held.len() <= MOST_PREFERRED);
        candidates[..preferred.map_or(0, |index| index + 1)]
            .rotate_right(usize::from(preferred.is_some()));

        let mut obstacle = None;
        for candidate in candidates.into_iter().filter(|held| !self.requested.contains(&held.start))
        {
            if candidate.len() > MOST_INSTRUCTIONS {
                return Err(Some(Refusal::TooLong(candidate.len())));
            }
            let is_interpreted = |&callee: &usize| {
                self.calls_of(fused, callee) > 0
                    && !self.requested.contains(&Entrance::of(program, callee).pc)
            };
            match callees(program, candidate.clone()).into_iter().filter(is_interpreted).count() {
                ..=MOST_INTERPRETED_CALLEES => return Ok(candidate),
                count => obstacle = Some(Refusal::ManyCallees(count)),
            }
        }
        Err(obstacle)
    }
}
