//! Runs both translations side by side, up to the first store or output in which they differ.

use super::cases::Case;
use super::trial::{Trial, patience, stops};
use crate::run::Run;
use crate::shared::picture::Names;
use crate::shared::wording::excerpt;

/// Something that a run does, and that does not depend on how its code is written.
#[derive(Clone, PartialEq)]
enum Deed {
    /// To a variable of the main program, or to the heap.
    Store {
        address: i32,
        value: Option<i32>,
    },
    Print(String),
    /// How it ends, or that it does not.
    End(String),
}

/// What a run does at the first difference.
pub(super) struct Moment {
    pub(super) deed: String,
    /// The index of the instruction that does it.
    pub(super) instruction: usize,
    pub(super) step: u64,
    /// The state after it.
    pub(super) state: String,
}

pub(super) struct FirstDifference {
    pub(super) mine: Moment,
    pub(super) scheme: Moment,
    /// For each of the scheme's instructions: the latest step that has executed it, or 0.
    pub(super) last_executed: Vec<u64>,
    /// The scheme's step at which the runs last agreed.
    pub(super) agreed_until: u64,
    /// The code made by hand stores a 0 where the scheme's code keeps the first value.
    pub(super) is_clearing: bool,
}

struct Side<'t> {
    run: Run<'t>,
    limit: u64,
    last_executed: Vec<u64>,
    instruction: usize,
    has_ended: Option<String>,
}

pub(super) fn find(trial: &Trial<'_>, case: &Case) -> Option<FirstDifference> {
    let side = |program, limit| {
        let run = trial.start(program, case).ok()?;
        Some(Side {
            run,
            limit,
            last_executed: vec![0; program.lines.len() + 1],
            instruction: 0,
            has_ended: None,
        })
    };
    let mut right = side(&trial.scheme.program, case.max_steps)?;
    let mut mine = side(trial.mine, 0)?;
    let mut agreed_until = 0;
    let mut deed = right.next(trial);
    loop {
        mine.limit = patience(right.run.steps);
        let my_deed = mine.next(trial);
        // A store that changes nothing is no difference, if the other side leaves it out.
        while deed != my_deed && is_idle(&deed, &my_deed, &mine.run) {
            deed = right.next(trial);
        }
        if deed == my_deed && !matches!(deed, Deed::End(_)) {
            agreed_until = right.run.steps;
            deed = right.next(trial);
        } else if !is_idle(&my_deed, &deed, &right.run) {
            return Some(FirstDifference {
                is_clearing: matches!(my_deed, Deed::Store { value: Some(0), .. }),
                mine: mine.moment(&my_deed, trial),
                scheme: right.moment(&deed, trial),
                last_executed: right.last_executed,
                agreed_until,
            });
        }
    }
}

/// Whether `deed` stores what the `other` run has in that cell anyway.
fn is_idle(deed: &Deed, other_deed: &Deed, other: &Run<'_>) -> bool {
    let Deed::Store { address, value } = *deed else { return false };
    let is_same_cell = matches!(*other_deed, Deed::Store { address: own, .. } if own == address);
    !is_same_cell && other.processor.cell(address) == value
}

impl Side<'_> {
    fn next(&mut self, trial: &Trial<'_>) -> Deed {
        while self.has_ended.is_none() {
            if self.run.steps >= self.limit {
                return Deed::End("runs on without end".into());
            }
            self.instruction = self.run.pc;
            self.last_executed[self.instruction] = self.run.steps + 1;
            self.has_ended = self.run.advance(1).map(|ending| stops(&ending));
            let printed =
                String::from_utf8_lossy(&self.run.streams.take_output()).trim().to_owned();
            let processor = &mut self.run.processor;
            if !printed.is_empty() {
                return Deed::Print(printed);
            } else if let Some(address) = processor.take_store()
                && (trial.scheme.cell(None, address).is_some()
                    || processor.heap().contains(&address))
            {
                return Deed::Store { address, value: processor.cell(address) };
            }
        }
        Deed::End(self.has_ended.clone().unwrap_or_default())
    }

    fn moment(&self, deed: &Deed, trial: &Trial<'_>) -> Moment {
        let deed = match deed {
            Deed::Store { address, value: Some(value) } => {
                format!("stores {value} in {}", trial.name_of(*address))
            }
            Deed::Store { address, value: None } => {
                format!("stores a truth value in {}", trial.name_of(*address))
            }
            Deed::Print(text) => format!("prints {}", excerpt(text)),
            Deed::End(how) => how.clone(),
        };
        Moment {
            deed,
            instruction: self.instruction,
            step: self.last_executed[self.instruction],
            state: self.run.notation(),
        }
    }
}
