//! Where machine code can be entered. Makes a unit of a procedure, or of one of its loops.

use super::failure::Refusal;
use super::flow::Flow;
use super::unit::{Context, Unit};
use crate::Program;
use crate::ir::{self, Block, Body, Terminator};

/// Cranelift's time grows more than linearly with a function's length, and with its loops' depth.
pub(super) const MOST_INSTRUCTIONS: usize = 12_000;
const DEEPEST_LOOP: usize = 40;

/// A procedure's first instruction, or that of one of its loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct EntryPoint {
    pub(super) procedure: usize,
    pub(super) pc: usize,
}

impl EntryPoint {
    pub(super) fn of(program: &Program, procedure: usize) -> Self {
        Self { procedure, pc: program.start_of(procedure) }
    }

    pub(super) fn is_loop(self, program: &Program) -> bool {
        self != Self::of(program, self.procedure)
    }
}

pub(super) fn unit_at(context: Context<'_>, entry_point: EntryPoint) -> Result<Unit, Refusal> {
    let (program, EntryPoint { procedure, pc }) = (context.program, entry_point);
    let length = program.procedures[procedure].instructions.len();
    if !program.can_be_lowered()[procedure] {
        return Err(Refusal::Unbalanced);
    } else if !entry_point.is_loop(program) && length > MOST_INSTRUCTIONS {
        return Err(Refusal::TooLong(length));
    }
    let mut whole = ir::lower(program, procedure, context.options.trap_overflow);
    whole.reorder(0);
    let unit = if entry_point.is_loop(program) {
        cut_loop(context, whole, entry_point).ok_or(Refusal::NoLoop)?
    } else {
        // Nothing calls main, so it is taken over like a loop.
        Unit::new(context, procedure, whole, 0, (procedure == 0).then_some(pc))
    };
    if Flow::of(&unit.body).depths().into_iter().any(|depth| depth > DEEPEST_LOOP) {
        return Err(Refusal::TooDeep(DEEPEST_LOOP));
    }
    Ok(unit)
}

/// Makes a unit of one loop. Each exit from the loop leads back to a slower engine. Returns None if
/// no loop starts here, or if the operand stack is not empty where the loop is entered or left.
fn cut_loop(context: Context<'_>, mut body: Body, entry_point: EntryPoint) -> Option<Unit> {
    let head =
        body.blocks.iter().position(|block| block.pc == entry_point.pc && block.depth == 0)?;
    let inside = Flow::of(&body).loop_at(head)?;
    let mut ways_out = inside.blocks.iter().flat_map(|&id| body.blocks[id].terminator.targets());
    if ways_out.any(|&target| !inside.contains(target) && body.blocks[target].depth > 0) {
        return None;
    }
    let mut exposed = Vec::new();
    for (id, block) in body.blocks.iter_mut().enumerate() {
        block.visit_exposed(|variable| exposed.push(variable));
        if !inside.contains(id) {
            *block = Block::new(Vec::new(), Terminator::Leave(block.pc));
        }
    }
    let mut unit = Unit::new(context, entry_point.procedure, body, head, Some(entry_point.pc));
    unit.exposed_earlier.extend(exposed);
    Some(unit)
}
