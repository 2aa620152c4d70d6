//! What is compiled in one go: a procedure or a loop, with the calls that are inlined into it.

use super::effects::{Analysis, Declared};
use crate::ir::{
    self, Action, Block, BlockId, Body, Exit, Frame, Op, Operand, Optimised, Site, Variable,
};
use crate::{Options, Program};

/// How many arguments are passed in registers: the last ones. The others stay in memory.
pub(super) const REGISTER_ARGUMENTS: usize = 4;

/// What every pass may look at.
#[derive(Clone, Copy)]
pub(super) struct Context<'c> {
    pub(super) program: &'c Program,
    pub(super) options: &'c Options,
    pub(super) analysis: &'c Analysis,
}

impl Context<'_> {
    /// The variable that holds the argument with `later` arguments after it.
    pub(super) fn parameter(&self, call: u32, later: usize) -> Variable {
        let file = &self.program.file;
        Variable {
            frame: Frame::Own(call),
            displacement: file.call_record().argument_displacement(later, file.word()),
        }
    }
}

/// The unit's own call, or one that is inlined.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Call {
    pub(super) procedure: usize,
    /// The `call` instruction. None for the unit's own.
    pub(super) site: Option<Site>,
    /// How far above the unit's own frame its frame lies, and how many calls are in between.
    pub(super) frame_offset: usize,
    pub(super) depth: usize,
    /// What is added to the depths of its operand stack, to keep them apart from its callers'.
    pub(super) stack_offset: u32,
}

pub(super) struct Unit {
    /// Block 0 is the prologue, which nothing jumps to.
    pub(super) body: Body,
    /// By their number in [`Frame::Own`].
    pub(super) calls: Vec<Call>,
    /// The instruction where it takes over a call in progress. None if it is called itself.
    pub(super) resumes_at: Option<usize>,
}

impl Unit {
    /// Gives a prologue to `body`, which is in the order of the file and starts at `entry`.
    pub(super) fn new(
        context: Context<'_>,
        procedure: usize,
        mut body: Body,
        entry: BlockId,
        resumes_at: Option<usize>,
    ) -> Self {
        ir::rotate_loops(&mut body);
        let site =
            Site { pc: context.program.procedures[procedure].instructions.start as u32, call: 0 };
        let mut prologue = Vec::new();
        if resumes_at.is_none() {
            for later in
                0..context.program.procedures[procedure].argument_words.min(REGISTER_ARGUMENTS)
            {
                let to = Some(Operand::Variable(context.parameter(0, later)));
                prologue.push(Op {
                    action: Action::Optimised(Optimised::Argument(later)),
                    to,
                    site,
                });
            }
            prologue.push(Op { action: Action::Optimised(Optimised::Enter), to: None, site });
        }
        body.blocks.push(Block::new(prologue, Exit::Jump(entry)));
        body.reorder(body.blocks.len() - 1);

        Self { body, calls: vec![Call { procedure, ..Call::default() }], resumes_at }
    }

    pub(super) fn declared(&self, variable: Variable) -> Declared {
        let owner = match variable.frame {
            Frame::Main => 0,
            Frame::Own(call) => self.calls[call as usize].procedure,
            Frame::Outer(procedure) => procedure as usize,
        };
        (owner, variable.displacement)
    }

    /// How far above the unit's own frame lies that of a callee of `call`, whose operand stack is
    /// `depth` words deep.
    pub(super) fn callee_frame_offset(&self, program: &Program, call: u32, depth: usize) -> usize {
        let caller = &self.calls[call as usize];
        caller.frame_offset
            + program.procedures[caller.procedure].frame_bytes
            + depth * program.file.word().bytes()
            + program.record_bytes
    }

    /// The calls in progress within `call`: itself, and on out to the unit's own.
    pub(super) fn chain(&self, call: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(call), |&call| Some(self.calls[call as usize].site?.call))
    }
}
