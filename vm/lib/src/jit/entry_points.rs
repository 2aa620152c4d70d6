//! Makes a unit of a procedure, or cuts one of its loops out to be compiled by itself.

use super::failure::Refusal;
use super::flow::Flow;
use super::unit::{Context, Unit};
use crate::Program;
use crate::ir::{self, Block, Body, Exit};

/// Cranelift's time grows faster than a function does, and than its loops nest.
pub(super) const MOST_INSTRUCTIONS: usize = 12_000;
const DEEPEST_LOOP: usize = 40;

/// A procedure's first instruction, or that of one of its loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entrance {
    pub(super) procedure: usize,
    pub(super) pc: usize,
}

impl Entrance {
    pub(super) fn of(program: &Program, procedure: usize) -> Self {
        Self { procedure, pc: program.procedures[procedure].instructions.start }
    }

    pub(super) fn is_loop(self, program: &Program) -> bool {
        self != Self::of(program, self.procedure)
    }
}

pub(super) fn unit_at(context: Context<'_>, entrance: Entrance) -> Result<Unit, Refusal> {
    let (program, Entrance { procedure, pc }) = (context.program, entrance);
    let length = program.procedures[procedure].instructions.len();
    if !program.can_be_lowered()[procedure] {
        return Err(Refusal::Unbalanced);
    } else if !entrance.is_loop(program) && length > MOST_INSTRUCTIONS {
        return Err(Refusal::TooLong(length));
    }
    let mut whole = ir::lower(program, procedure, context.options.trap_overflow);
    whole.reorder(0);
    let unit = if entrance.is_loop(program) {
        cut_loop(context, whole, entrance).ok_or(Refusal::NoLoop)?
    } else {
        // Nothing calls main, so it is taken over like a loop.
        Unit::new(context, procedure, whole, 0, (procedure == 0).then_some(pc))
    };
    if Flow::of(&unit.body).depths().into_iter().any(|depth| depth > DEEPEST_LOOP) {
        return Err(Refusal::TooDeep(DEEPEST_LOOP));
    }
    Ok(unit)
}

/// Each way out of the loop leads back to an interpreter. None if no loop starts at the entrance,
/// or if words wait on the operand stack where it is entered or left.
fn cut_loop(context: Context<'_>, mut body: Body, entrance: Entrance) -> Option<Unit> {
    let head = body.blocks.iter().position(|block| block.pc == entrance.pc && block.depth == 0)?;
    let inside = Flow::of(&body).loop_at(head)?;
    let mut ways_out = inside.blocks.iter().flat_map(|&id| body.blocks[id].exit.targets());
    if ways_out.any(|&target| !inside.contains(target) && body.blocks[target].depth > 0) {
        return None;
    }
    let mut exposed = Vec::new();
    for (id, block) in body.blocks.iter_mut().enumerate() {
        block.visit_exposed(|variable| exposed.push(variable));
        if !inside.contains(id) {
            *block = Block::new(Vec::new(), Exit::Leave(block.pc));
        }
    }
    let mut unit = Unit::new(context, entrance.procedure, body, head, Some(entrance.pc));
    unit.exposed_earlier.extend(exposed);
    Some(unit)
}
