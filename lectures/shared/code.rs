//! Collects the code that the schemes emit, and the derivation that leads to it.

use std::ops::Range;

use pl0_compiler::Span;
use pl0_compiler::tree::{Construct, ProcedureId};

use super::table::Row;

/// A position in the code, which may be used before it is placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Label(pub(crate) usize);

#[derive(Debug, Default)]
pub(crate) struct Position {
    pub(crate) index: usize,
    /// Only a function's label has a name of its own.
    pub(crate) name: Option<String>,
    /// The stack's height when a jump arrives.
    height: Option<i32>,
}

#[derive(Debug)]
pub(crate) struct Emitted {
    pub(crate) row: &'static Row,
    pub(crate) numbers: Vec<i32>,
    /// It stands after the numbers.
    pub(crate) label: Option<Label>,
    /// The index of the step that has emitted it.
    pub(crate) step: usize,
    pub(crate) procedure: ProcedureId,
}

/// One application of a scheme to a phrase of the source.
#[derive(Clone, Debug)]
pub struct Step {
    /// The scheme as the lecture writes it, with `…` for the phrase.
    pub(crate) scheme: &'static str,
    pub span: Span,
    /// How many steps it lies in.
    pub depth: usize,
    /// The indexes of the instructions that come of it.
    pub code: Range<usize>,
}

/// Where `break` and `continue` lead. A switch has no `again`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Exits {
    pub(crate) end: Label,
    pub(crate) again: Option<Label>,
}

#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) instructions: Vec<Emitted>,
    pub(crate) labels: Vec<Position>,
    /// In the order in which they begin.
    pub(crate) derivation: Vec<Step>,
    /// The steps that have begun. One for a phrase that the source only implies is None.
    open_steps: Vec<Option<usize>>,
    /// Those of the open loops and switches, with the innermost last.
    pub(crate) exits: Vec<Exits>,
    /// The procedure that is being translated.
    pub(crate) procedure: ProcedureId,
    /// How many cells the stack has at this point, above the frame's start.
    pub(crate) height: i32,
    pub(crate) greatest_height: i32,
    /// The first construct that the machine cannot express. The code is then worthless.
    pub(crate) refusal: Option<Construct>,
}

impl Code {
    /// Applies a scheme to a phrase. The main program's step is the only one without a span.
    pub(crate) fn begin(&mut self, scheme: &'static str, span: Span) {
        let (here, depth) = (
            self.instructions.len(),
            self.open_step().map_or(0, |step| self.derivation[step].depth + 1),
        );
        let is_shown = span != Span::default() || self.open_steps.is_empty();
        self.open_steps.push(is_shown.then_some(self.derivation.len()));
        if is_shown {
            self.derivation.push(Step { scheme, span, depth, code: here..here });
        }
    }

    pub(crate) fn end(&mut self) {
        if let Some(Some(step)) = self.open_steps.pop() {
            self.derivation[step].code.end = self.instructions.len();
        }
    }

    fn open_step(&self) -> Option<usize> {
        self.open_steps.iter().rev().find_map(|&step| step)
    }

    /// The index of the next instruction.
    pub(crate) fn here(&self) -> usize {
        self.instructions.len()
    }

    pub(crate) fn emit(&mut self, op: impl Into<&'static Row>, numbers: &[i32]) {
        let (row, step, procedure) = (op.into(), self.open_step().unwrap_or(0), self.procedure);
        self.instructions.push(Emitted {
            row,
            numbers: numbers.to_vec(),
            label: None,
            step,
            procedure,
        });
        self.raise(row.effect);
    }

    pub(crate) fn emit_to(&mut self, op: impl Into<&'static Row>, numbers: &[i32], label: Label) {
        let index = self.here();
        self.emit(op, numbers);
        self.instructions[index].label = Some(label);
        self.labels[label.0].height = Some(self.height);
    }

    /// For an instruction whose effect on the stack depends on its operands.
    pub(crate) fn raise(&mut self, cells: i32) {
        self.height = self.height.saturating_add(cells);
        self.greatest_height = self.greatest_height.max(self.height);
    }

    pub(crate) fn new_label(&mut self) -> Label {
        self.labels.push(Position::default());
        Label(self.labels.len() - 1)
    }

    /// Puts the label before the next instruction.
    pub(crate) fn place(&mut self, label: Label) {
        let position = &mut self.labels[label.0];
        position.index = self.instructions.len();
        self.height = position.height.unwrap_or(self.height);
    }

    /// A phrase that the source only implies has no span, so the phrase around it takes the blame.
    pub(crate) fn refuse(&mut self, construct: &str, span: Span) {
        let outer = self.open_step().map(|step| self.derivation[step].span);
        let span = if span == Span::default() { outer.unwrap_or(span) } else { span };
        self.refusal.get_or_insert_with(|| Construct::new(construct, span));
    }
}

/// What a machine's schemes make of a tree.
pub(crate) struct Translated {
    pub(crate) code: Code,
    /// For each variable: its address, or its offset in its procedure's frame.
    pub(crate) addresses: Vec<i32>,
    /// The first address after the main program's variables.
    pub(crate) first_free: i32,
    /// The symbol table or the address environment, in the lecture's notation.
    pub(crate) environment: Vec<String>,
}
