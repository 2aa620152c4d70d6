//! Runs both translations on a case, and compares what a user could see.
//!
//! That is the output. If the source prints nothing, it is the final state: the main program's
//! variables, the heap, and what is left on the stack.

use pl0_compiler::Warning;
use pl0_compiler::tree::{Statement, StatementKind};
use pl0_vm::Streams;

use super::alignment::frame_length;
use super::cases::Case;
use crate::program::Program;
use crate::run::{Ending, Run};
use crate::shared::control::final_expression;
use crate::shared::machines::Machine;
use crate::shared::picture::Names;
use crate::shared::processor::DEFAULT_CELLS;
use crate::shared::wording::{count, excerpt};
use crate::translation::Translation;

/// For this many steps of each run, it is noted which instructions have run.
const WATCHED_STEPS: u64 = 100_000;

pub(super) struct Trial<'t> {
    pub(super) scheme: &'t Translation,
    pub(super) mine: &'t Program,
    prints: bool,
    /// The source ends with an expression, whose value stays on the stack.
    has_result: bool,
    /// By instruction of the code made by hand. None after a run that was too long to watch.
    pub(super) has_run: Option<Vec<bool>>,
    /// How many bytes of the latest case's input either run has read.
    pub(super) bytes_read: usize,
}

pub(super) enum Finding {
    /// With a remark, if the final states differ though the outputs do not.
    Alike(Option<String>),
    /// What the code made by hand does wrong.
    Wrong(String),
    /// The scheme's code does not end, or does something that the language leaves undefined.
    Undecided,
}

impl<'t> Trial<'t> {
    pub(super) fn new(scheme: &'t Translation, mine: &'t Program) -> Self {
        let is_write = |statement: &Statement| matches!(statement.kind, StatementKind::Write(_));
        let mut statements = scheme.tree.procedures.iter().flat_map(|procedure| &procedure.body);
        let prints = statements.any(|statement| statement.contains(&is_write));
        let has_result = final_expression(&scheme.tree).is_some();
        Self {
            scheme,
            mine,
            prints,
            has_result,
            has_run: Some(vec![false; mine.lines.len()]),
            bytes_read: 0,
        }
    }

    /// Whether the source is a piece of a program, whose variables could hold anything at its start.
    pub(super) fn is_fragment(&self) -> bool {
        let mut warnings = self.scheme.warnings.iter();
        (!self.prints && !self.scheme.program.reads_input())
            || warnings.any(|each| each.warning == Some(Warning::NeverAssigned))
    }

    /// A run that has made room for the main program's variables, and has their first values.
    /// Code without the frame of a whole program gets that room here.
    pub(super) fn start(&self, program: &'t Program, case: &Case) -> Result<Run<'t>, Ending> {
        let mut run = Run::new(program, DEFAULT_CELLS, Streams::held(&case.input, true))?;
        let has_frame = match program.machine {
            Machine::Z => program.first_free.is_some(),
            _ => frame_length(program).is_some(),
        };
        if !has_frame {
            run.processor.supply_frame(self.scheme.first_free);
        }
        run.advance(frame_length(program).unwrap_or(0));
        for &(address, value) in &case.start {
            run.processor.set_cell(address, value);
        }
        Ok(run)
    }

    pub(super) fn compare(&mut self, case: &Case) -> Finding {
        let Ok(mut right) = self.start(&self.scheme.program, case) else {
            return Finding::Undecided;
        };
        let right_frame_height = right.processor.height();
        let right_ending = right.advance(case.max_steps);
        let mut mine = match self.start(self.mine, case) {
            Ok(run) => run,
            Err(ending) => return Finding::Wrong(format!("it {}", stops(&ending))),
        };
        let frame_heights = [mine.processor.height(), right_frame_height];
        let limit = if right_ending.is_some() { patience(right.steps) } else { case.max_steps };
        let my_ending = self.watch(&mut mine, limit);
        self.bytes_read = right.streams.bytes_read().max(mine.streams.bytes_read());
        let outputs = [&mut mine, &mut right]
            .map(|run| String::from_utf8_lossy(&run.streams.take_output()).into_owned());
        let [my_words, right_words] =
            outputs.each_ref().map(|output| Vec::from_iter(output.split_whitespace()));
        let wrong_output = || Finding::Wrong(output_difference(&my_words, &right_words));
        match (&my_ending, &right_ending) {
            (_, Some(Ending::Fault(_) | Ending::NeedsInput | Ending::Failure(_))) => {
                Finding::Undecided
            }
            _ if my_words.iter().zip(&right_words).any(|(mine, right)| mine != right) => {
                wrong_output()
            }
            (Some(Ending::Exception(_)), Some(Ending::Exception(_))) => {
                if my_words == right_words {
                    Finding::Alike(None)
                } else {
                    wrong_output()
                }
            }
            (Some(Ending::Halted), Some(Ending::Halted)) if my_words != right_words => {
                wrong_output()
            }
            (Some(Ending::Halted), Some(Ending::Halted)) => {
                match self.state_difference(&mine, &right, frame_heights) {
                    Some(difference) if !self.prints => Finding::Wrong(difference),
                    remark => Finding::Alike(remark),
                }
            }
            (Some(Ending::Halted), Some(right)) => {
                Finding::Wrong(format!("it ends, but the scheme's code {}", stops(right)))
            }
            (Some(Ending::Halted), None) if my_words.len() < right_words.len() => wrong_output(),
            (Some(Ending::Fault(_)), _) | (Some(_), Some(_)) => {
                Finding::Wrong(format!("it {}", my_ending.as_ref().map(stops).unwrap_or_default()))
            }
            (None, Some(_)) => Finding::Wrong(format!(
                "it has not ended after {limit} steps, and the scheme's code needs only {}",
                right.steps
            )),
            (_, None) => Finding::Undecided,
        }
    }

    /// Runs the code made by hand, and notes which of its instructions run.
    fn watch(&mut self, run: &mut Run<'_>, limit: u64) -> Option<Ending> {
        for _ in 0..limit.min(WATCHED_STEPS) {
            if let Some(has_run) = self.has_run.as_mut().and_then(|all| all.get_mut(run.pc)) {
                *has_run = true;
            }
            if let Some(ending) = run.advance(1) {
                return Some(ending);
            }
        }
        self.has_run = None;
        run.advance(limit.saturating_sub(WATCHED_STEPS))
    }

    fn state_difference(
        &self,
        mine: &Run<'_>,
        right: &Run<'_>,
        frame_heights: [usize; 2],
    ) -> Option<String> {
        let mut cells = self.variable_cells().chain(right.processor.heap());
        let values = |address| [mine, right].map(|run| run.processor.cell(address));
        if let Some(address) = cells.find(|&address| values(address)[0] != values(address)[1]) {
            let [mine, right] = values(address)
                .map(|value| value.map_or("no number".into(), |value| value.to_string()));
            return Some(format!(
                "at the end {} holds {mine}, and should hold {right}",
                self.name_of(address)
            ));
        }
        let left_over = mine.processor.height().saturating_sub(frame_heights[0]);
        let wanted = right.processor.height().saturating_sub(frame_heights[1]);
        let top = |run: &Run<'_>| Some(run.picture(None).areas.swap_remove(0).cells.pop()?.value);
        if left_over > wanted || (left_over < wanted && self.has_result) {
            let (left_over, wanted) = (count(left_over, "value"), count(wanted, "value"));
            Some(format!("it leaves {left_over} on the stack, and should leave {wanted}"))
        } else if self.has_result && top(mine) != top(right) {
            Some(format!("it computes {}, and should compute {}", top(mine)?, top(right)?))
        } else {
            None
        }
    }

    /// The addresses of the main program's declared variables.
    fn variable_cells(&self) -> impl Iterator<Item = i32> {
        let Translation { tree, addresses, .. } = self.scheme;
        let declared =
            tree.procedures[0].variables.iter().filter(|&&id| !tree.variables[id].name.is_empty());
        declared.flat_map(|&id| {
            addresses[id]..addresses[id] + tree.types[tree.variables[id].type_index].cells
        })
    }

    pub(super) fn name_of(&self, address: i32) -> String {
        match self.scheme.cell(None, address) {
            Some((name, _)) => format!("`{name}`"),
            None => format!("cell {address}"),
        }
    }
}

/// How many steps other code may take for what the scheme's code does in `steps`.
pub(super) fn patience(steps: u64) -> u64 {
    steps.saturating_mul(20).saturating_add(WATCHED_STEPS)
}

pub(super) fn stops(ending: &Ending) -> String {
    ending.error().map_or("ends".into(), |message| format!("stops with an error ({message})"))
}

/// Shows both outputs from shortly before their first difference.
fn output_difference(mine: &[&str], right: &[&str]) -> String {
    const AROUND: usize = 4;
    let common = mine.iter().zip(right).take_while(|(mine, right)| mine == right).count();
    let shown = |words: &[&str]| {
        let (start, end) = (common.saturating_sub(AROUND), words.len().min(common + AROUND));
        let (before, after) =
            (if start > 0 { "… " } else { "" }, if end < words.len() { " …" } else { "" });
        if words.is_empty() {
            "nothing".into()
        } else {
            format!("{before}{}{after}", excerpt(&words[start..end].join(" ")))
        }
    };
    format!("it prints {}, and should print {}", shown(mine), shown(right))
}
