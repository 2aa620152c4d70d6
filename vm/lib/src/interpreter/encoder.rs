//! The steps that have been made so far, and the tables that lead into them.

use rustc_hash::FxHashMap;

use super::step::{Cell, Step, Target};
use crate::Program;

/// Limits how much address space the scratch area takes. A larger program stays on the stepper.
const LARGEST_SCRATCH: usize = 256 << 20;

/// The number of cells for constants, and also for temps. No instruction needs more than two.
pub(super) fn scratch_cells(program: &Program) -> usize {
    2 * program.file.instructions().len() + 16
}

/// The room for constants and temps above the program's memory, so that every operand is a cell.
pub(crate) fn scratch_bytes(program: &Program) -> usize {
    let bytes = 2 * scratch_cells(program) * program.file.word().bytes();
    if bytes <= LARGEST_SCRATCH { bytes } else { 0 }
}

pub(super) fn can_interpret(program: &Program, procedure: usize) -> bool {
    scratch_bytes(program) > 0 && program.can_be_interpreted()[procedure]
}

#[derive(Clone, Copy, Default)]
pub(super) struct Callee {
    /// None until it is encoded, and once it is diverted.
    pub(super) entry: Option<Target>,
    pub(super) frame_bytes: u32,
    pub(super) calls: u64,
    pub(super) is_encoded: bool,
    pub(super) is_diverted: bool,
}

#[derive(Default)]
pub(super) struct Encoder {
    pub(super) steps: Vec<Step>,
    /// For each step, the index of the instruction that its errors are reported at.
    pub(super) sites: Vec<u32>,
    pub(super) callees: Vec<Callee>,
    /// The step for each instruction that starts a block.
    pub(super) entries: FxHashMap<usize, Target>,
    /// For each loop head, a step that every iteration reaches in the same state as the head.
    pub(super) iteration_starts: FxHashMap<usize, Target>,
    #[cfg(feature = "jit")]
    pub(super) replaced_steps: FxHashMap<Target, Step>,
    /// The step for each call in the file.
    pub(super) calls: FxHashMap<usize, Target>,
    pub(super) constants: FxHashMap<i64, Cell>,
    pub(super) is_counted: bool,
    /// In a counted run, for each `Call`, the instructions of its block that come after it.
    pub(super) after_calls: FxHashMap<u32, u32>,
}

impl Encoder {
    pub(super) fn prepare(&mut self, program: &Program) {
        if self.callees.is_empty() {
            let sizes = program.procedures.iter().map(|procedure| procedure.frame_bytes as u32);
            self.callees
                .extend(sizes.map(|frame_bytes| Callee { frame_bytes, ..Callee::default() }));
        }
    }
}
