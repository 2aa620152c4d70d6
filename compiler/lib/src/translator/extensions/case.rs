//! `case` and `switch`. The labels are known only after the arms, so the code that chooses among
//! them comes last:
//!
//! ```text
//!           selector := e
//!           jmp CHOOSE
//!           the arms
//!           jmp END
//!   CHOOSE: a jump table, or a binary search
//!   END:
//! ```

use std::collections::BTreeMap;

use pl0_format::{Label, Opcode};

use crate::emitter::Jumps;
use crate::hooks::extensions::{CaseHooks, ControlHooks, ScopeHooks};
use crate::names::Slot;
use crate::operand::Operand;
use crate::translator::Translator;
use crate::translator::statements::Breakable;
use crate::{Diagnostic, Span};

/// With fewer values, comparing is as fast as a table.
const FEWEST_TABLE_VALUES: u128 = 3;
/// At least one entry in this many must lead to an arm.
const SPARSEST_TABLE: u128 = 4;
/// Keeps a few wide ranges from making a huge table.
const MOST_ENTRIES_PER_LABEL: u128 = 64;
/// Up to this many labels are tried one after another.
const LONGEST_SEQUENCE: usize = 3;

pub(crate) struct Case {
    selector: Slot,
    to_choice: Jumps,
    /// By lowest value.
    arms: BTreeMap<i64, Arm>,
    default: Option<(Label, Span)>,
    /// How many scopes are open around the statement.
    depth: u32,
    /// The variables of a `switch`'s own block, and how many of them stand before a label.
    variables: Vec<Operand>,
    skippable: usize,
}

#[derive(Clone, Copy)]
struct Arm {
    low: i64,
    high: i64,
    code: Label,
    span: Span,
}

impl CaseHooks for Translator<'_> {
    fn begin_case(&mut self, span: Span) {
        self.breakables.push(Breakable { span, ..Breakable::default() });
        let selector = self.emitter.temporary(1);
        self.emitter.push_address(selector);
        self.extensions.cases.push(Case {
            selector,
            to_choice: Jumps::default(),
            arms: BTreeMap::new(),
            default: None,
            depth: self.names.depth(),
            variables: Vec::new(),
            skippable: 0,
        });
    }

    fn case_selector(&mut self, selector: Operand) {
        self.push_integer(selector);
        self.emitter.emit(Opcode::StoreVal);
        let Some(case) = self.extensions.cases.last_mut() else { return };
        case.to_choice = self.emitter.jump_forward(Opcode::Jmp);
        // It is read before any arm runs, so the arms may use its room.
        self.emitter.release(case.selector, 1);
        self.note_choice();
    }

    fn case_label(&mut self, range: Option<(i64, i64)>, span: Span) {
        let Some((low, high)) = range else { return };
        self.begin_arm();
        let Some(case) = self.extensions.cases.last_mut() else { return };
        let overlapping = case.arms.range(..=high).next_back().filter(|(_, arm)| arm.high >= low);
        if low > high {
            self.error(span, format!("the range {low}..{high} is empty"));
        } else if let Some((_, first)) = overlapping {
            let label = match (u8::try_from(low.max(first.low)), &self.source.text()[span.range()])
            {
                (Ok(byte), text) if text.starts_with('\'') => format!("'{}'", byte.escape_ascii()),
                _ => low.max(first.low).to_string(),
            };
            let error = Diagnostic::error(span, format!("the label {label} is repeated"));
            self.report.add(error.note(first.span, "it first appears here"));
        } else {
            case.arms.insert(low, Arm { low, high, code: self.emitter.here(), span });
        }
    }

    fn case_default(&mut self, span: Span) {
        let here = self.emitter.here();
        self.begin_arm();
        let Some(case) = self.extensions.cases.last_mut() else { return };
        if let Some((_, first)) = case.default.replace((here, span)) {
            let error = Diagnostic::error(span, "the default is repeated")
                .note(first, "it first appears here");
            self.report.add(error);
        }
    }

    fn end_case(&mut self) {
        self.break_out(Span::default());
        let span = self.innermost().span;
        self.mark(span);
        self.close_case();
        let open = self.breakables.pop().unwrap_or_default();
        self.emitter.backpatch_here(open.breaks);
    }
}

impl Translator<'_> {
    /// A jump to a later label enters this variable's scope without passing its declaration.
    pub(crate) fn note_variable_of_switch(&mut self, variable: Operand) {
        if let Some(case) = self.extensions.cases.last_mut()
            && case.depth + 1 == self.names.depth()
        {
            // Its name is gone by the time that it is cleared.
            case.variables.push(Operand { variable: None, ..variable });
        }
    }

    /// The variables of the innermost `switch` whose declarations stand before a label.
    pub(crate) fn skippable_variables(&self) -> &[Operand] {
        self.extensions.cases.last().map_or(&[], |case| &case.variables[..case.skippable])
    }

    /// A label leads here, past all that the statement has held so far.
    fn begin_arm(&mut self) {
        let Some(case) = self.extensions.cases.last_mut() else { return };
        case.skippable = case.variables.len();
        let to_choice = case.to_choice;
        self.leave_branch(to_choice);
    }

    fn close_case(&mut self) {
        let Some(case) = self.extensions.cases.pop() else { return };
        self.emitter.backpatch_here(case.to_choice);
        self.leave_branch(case.to_choice);
        for &variable in &case.variables[..case.skippable] {
            self.reset_variable(variable);
        }
        let arms: Vec<Arm> = case.arms.values().copied().collect();
        self.choose(&case, &arms);
    }

    fn choose(&mut self, case: &Case, arms: &[Arm]) {
        if is_dense(arms) && !self.options.classic {
            self.jump_table(case, arms);
        } else if arms.len() <= LONGEST_SEQUENCE {
            for arm in arms {
                self.try_arm(case, arm);
            }
            self.jump_to_default(case);
        } else {
            let (lower, upper) = arms.split_at(arms.len() / 2);
            self.compare_selector(case, Opcode::CmpLessThan, upper[0].low);
            let to_upper = self.emitter.jump_forward(Opcode::JmpNot);
            self.choose(case, lower);
            self.emitter.backpatch_here(to_upper);
            self.choose(case, upper);
        }
    }

    fn jump_table(&mut self, case: &Case, arms: &[Arm]) {
        let (low, high) = (arms[0].low, arms[arms.len() - 1].high);
        self.emitter.push_value(case.selector);
        let operands = [self.emitter.constant(low), (high - low + 1) as i32];
        self.emitter.emit_with(Opcode::JmpIndexed, operands);
        let mut next = low;
        for arm in arms {
            for _ in next..arm.low {
                self.jump_to_default(case);
            }
            for _ in arm.low..=arm.high {
                self.emitter.jump_to(Opcode::Jmp, arm.code);
            }
            next = arm.high.saturating_add(1);
        }
        self.jump_to_default(case);
    }

    fn try_arm(&mut self, case: &Case, arm: &Arm) {
        let mut too_low = Jumps::default();
        if arm.low == arm.high {
            self.compare_selector(case, Opcode::CmpNotEqual, arm.low);
        } else {
            self.compare_selector(case, Opcode::CmpGreaterEqual, arm.low);
            too_low = self.emitter.jump_forward(Opcode::JmpNot);
            self.compare_selector(case, Opcode::CmpGreaterThan, arm.high);
        }
        self.emitter.jump_to(Opcode::JmpNot, arm.code);
        self.emitter.backpatch_here(too_low);
    }

    fn compare_selector(&mut self, case: &Case, comparison: Opcode, value: i64) {
        self.emitter.push_value(case.selector);
        self.emitter.push_constant(value);
        self.emitter.emit(comparison);
    }

    fn jump_to_default(&mut self, case: &Case) {
        match case.default {
            Some((code, _)) => self.emitter.jump_to(Opcode::Jmp, code),
            None => self.break_out(Span::default()),
        }
    }
}

fn is_dense(arms: &[Arm]) -> bool {
    let (Some(first), Some(last)) = (arms.first(), arms.last()) else { return false };
    let width = |low: i64, high: i64| u128::from(high.abs_diff(low)) + 1;
    let values: u128 = arms.iter().map(|arm| width(arm.low, arm.high)).sum();
    let entries = width(first.low, last.high);
    values >= FEWEST_TABLE_VALUES
        && entries <= values * SPARSEST_TABLE
        && entries <= arms.len() as u128 * MOST_ENTRIES_PER_LABEL
}
