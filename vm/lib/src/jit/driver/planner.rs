//! Decides what to compile, and when.
//!
//! Each procedure has an account, into which the time that it is interpreted is paid. Once that
//! covers the price of compiling the procedure, or a loop that it is in, that is requested. Besides,
//! all compiling together may take only a share of the run. Times are in nanoseconds.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::loop_nest::{Outline, callees};
use crate::Program;
use crate::interpreter::Interpreter;
use crate::jit::entry_points::{Entrance, MOST_INSTRUCTIONS};
use crate::jit::failure::Refusal;

// The prices are about a third of what compiling takes: what has been hot mostly stays so.
const PRICE_OF_UNIT: u64 = 100_000;
const PRICE_OF_INSTRUCTION: u64 = 1_500;
/// At this balance, it starts to watch which loops repeat.
const FIRST_LOOK: u64 = PRICE_OF_UNIT / 2;
/// Before the first unit, the whole program is analysed.
const PRICE_OF_ANALYSING_INSTRUCTION: u64 = 20;

/// Compiling may take this long, and on top of it one part in so many of the run.
struct Budget(Duration, u32);
/// A hot spot has had one part in so many of all interpreting, and is likely to repay more.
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
    /// The balance at which it is worth another look.
    due: u64,
    /// What all accounts together had been paid when its balance was last 0.
    since: u64,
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
    paid: u64,
    outlines: FxHashMap<usize, Outline>,
    /// The loops that have been seen to start a round, by instruction.
    pub(super) repeating: FxHashSet<usize>,
    /// The entrances that have been asked for, by instruction.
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
            outlines: FxHashMap::default(),
            repeating: FxHashSet::default(),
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
        self.paid += time;
        account.balance >= account.due && !self.is_waiting
    }

    pub(super) fn calls_of(&self, fused: &Interpreter, procedure: usize) -> u64 {
        self.accounts[procedure].calls + fused.calls_of(procedure)
    }

    /// How long a call has taken on average, without the calls that it has made.
    pub(super) fn time_of_call(&self, fused: &Interpreter, procedure: usize) -> u64 {
        self.accounts[procedure].total / self.calls_of(fused, procedure).max(1)
    }

    /// What to compile for a procedure that has just been seen at both of these instructions. A loop
    /// that holds only one of them may be too short to be worth entering.
    pub(super) fn choose(
        &mut self,
        fused: &Interpreter,
        procedure: usize,
        seen: [usize; 2],
    ) -> Option<Range<usize>> {
        let choice = self.candidate(fused, procedure, seen);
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

    /// Empties the account, whose time has been put to use.
    pub(super) fn settle(&mut self, procedure: usize) {
        let account = &mut self.accounts[procedure];
        (account.balance, account.due, account.since) = (0, FIRST_LOOK, self.paid);
    }

    /// The heads of the loops round this instruction, of which it is not known whether they repeat.
    pub(super) fn doubtful_loops(&mut self, procedure: usize, pc: usize) -> Vec<usize> {
        let outline =
            self.outlines.entry(procedure).or_insert_with(|| Outline::of(self.program, procedure));
        let heads = outline
            .loops_around(pc)
            .take_while(|held| held.len() <= MOST_PREFERRED)
            .map(|held| held.start);
        heads
            .filter(|head| !self.repeating.contains(head) && !self.requested.contains(head))
            .collect()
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

    /// The most that is known to repeat and is not long comes first. If the run is still here after
    /// that has been compiled, it has not come by that entrance since, and the innermost loop is next.
    fn candidate(
        &mut self,
        fused: &Interpreter,
        procedure: usize,
        seen: [usize; 2],
    ) -> Result<Range<usize>, Option<Refusal>> {
        let program = self.program;
        if !self.has_time_for(procedure) {
            return Err(Some(Refusal::NoTime));
        }
        let is_called_again = self.calls_of(fused, procedure) > 1;
        let whole = is_called_again.then(|| program.procedures[procedure].instructions.clone());
        let outline =
            self.outlines.entry(procedure).or_insert_with(|| Outline::of(program, procedure));
        let around = outline.loops_around(seen[0]).filter(|held| held.contains(&seen[1]));
        let mut candidates: Vec<Range<usize>> = around.chain(whole).collect();
        let repeats =
            |start| self.repeating.contains(&start) || start == Entrance::of(program, procedure).pc;
        let preferred =
            candidates.iter().rposition(|held| held.len() <= MOST_PREFERRED && repeats(held.start));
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
