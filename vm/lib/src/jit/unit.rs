//! The unit of compilation: a procedure or a loop, with the calls that are inlined into it.

use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use pl0_format::WordSize;
use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::{Analysis, VariableId};
use crate::ir::{
    Block, BlockId, Body, Frame, FrameSlot, IrOperand, LValue, Op, Optimised, Site, Terminator,
};
use crate::{Options, Program};

/// How many arguments are passed in registers: the last ones. The others stay in memory.
pub(super) const REGISTER_ARGUMENTS: usize = 4;

/// Whether Cranelift can use vectors on this processor. Without SSSE3 it would call a library
/// function that we do not have, and RISC-V has vectors only as an extension.
pub(super) fn has_vectors() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("ssse3");
    #[cfg(not(target_arch = "x86_64"))]
    return !cfg!(target_arch = "riscv64");
}

/// What every pass may look at.
#[derive(Clone, Copy)]
pub(super) struct Context<'c> {
    pub(super) program: &'c Program,
    pub(super) options: &'c Options,
    pub(super) analysis: &'c Analysis,
    /// The addresses of the program's memory.
    pub(super) memory: &'c Range<usize>,
}

impl Context<'_> {
    pub(super) fn word(&self) -> WordSize {
        self.program.file.word()
    }

    /// The variable that holds the argument with `later` arguments after it.
    pub(super) fn parameter(&self, call: u32, later: usize) -> FrameSlot {
        let displacement =
            self.program.file.call_record().argument_displacement(later, self.word());
        FrameSlot { frame: Frame::Own(call), displacement }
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

/// A variable's word: the variable itself, or a field or an element at a constant offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Word {
    pub(super) variable: FrameSlot,
    pub(super) offset: i32,
}

impl Word {
    pub(super) fn at(lvalue: LValue) -> Option<Self> {
        let IrOperand::Address(variable) = lvalue.base else { return None };
        lvalue.index.is_none().then_some(Self { variable, offset: lvalue.offset })
    }

    pub(super) fn lvalue(self) -> LValue {
        LValue { offset: self.offset, ..LValue::at(IrOperand::Address(self.variable)) }
    }
}

/// Counts the temps that are in use. A clone shares the count.
#[derive(Clone, Default)]
pub(super) struct Temps(Rc<Cell<u32>>);

impl Temps {
    /// No block that has just been lowered has so many.
    const BEYOND_LOWERING: u32 = 1 << 30;

    pub(super) fn fresh(&self) -> IrOperand {
        IrOperand::Temp(self.0.replace(self.0.get() + 1))
    }

    pub(super) fn count(&self) -> usize {
        self.0.get() as usize
    }
}

#[derive(Default)]
pub(super) struct Unit {
    /// Block 0 is the prologue, which nothing jumps to.
    pub(super) body: Body,
    /// By their number in [`Frame::Own`].
    pub(super) calls: Vec<Call>,
    /// The instruction where it takes over a call in progress. None if it is called itself.
    pub(super) resumes_at: Option<usize>,
    /// If it is a loop, the variables whose address may have been stored before it takes over. Any
    /// part of the procedure may have run by then, and so may earlier iterations of the loop itself.
    pub(super) exposed_earlier: FxHashSet<FrameSlot>,
    /// The calls that the interpreter has found not worth inlining, by instruction.
    pub(super) not_inlined: FxHashSet<usize>,
    pub(super) is_in_ssa_form: bool,
    pub(super) temps: Temps,
    /// The words that have been given a register.
    pub(super) held: FxHashSet<Word>,
    /// The word whose value a temp or a register is, for whoever reads the code.
    pub(super) names: FxHashMap<IrOperand, Word>,
}

impl Unit {
    /// Gives a prologue to `body`, which starts at `entry`.
    pub(super) fn new(
        context: Context<'_>,
        procedure: usize,
        mut body: Body,
        entry: BlockId,
        resumes_at: Option<usize>,
    ) -> Self {
        let site = Site { pc: context.program.start_of(procedure) as u32, call: 0 };
        let mut prologue = Vec::new();
        if resumes_at.is_none() {
            let arguments = context.program.procedures[procedure].argument_words;
            for later in 0..arguments.min(REGISTER_ARGUMENTS) {
                let parameter = IrOperand::Variable(context.parameter(0, later));
                prologue.push(Op::new(parameter, Optimised::Argument(later)).at(site));
            }
            prologue.push(Op::new(None, Optimised::Enter).at(site));
        }
        body.blocks.push(Block::new(prologue, Terminator::Jump(entry)));
        body.reorder(body.blocks.len() - 1);

        Self {
            body,
            calls: vec![Call { procedure, ..Call::default() }],
            resumes_at,

            temps: Temps(Cell::new(Temps::BEYOND_LOWERING).into()),
            ..Self::default()
        }
    }

    pub(super) fn procedure_of(&self, call: u32) -> usize {
        self.calls[call as usize].procedure
    }

    pub(super) fn declared(&self, variable: FrameSlot) -> VariableId {
        (variable.frame.owner(|call| self.procedure_of(call)), variable.displacement)
    }

    /// Whether this many bytes at the l-value lie among a frame's variables, whatever its index.
    pub(super) fn is_in_frame(&self, program: &Program, lvalue: LValue, bytes: usize) -> bool {
        let (IrOperand::Address(variable), Some((least, most))) = (lvalue.base, lvalue.reach())
        else {
            return false;
        };
        // The verifier has checked each word that an instruction names, including arguments.
        let is_named = (least, most) == (0, 0) && bytes <= program.file.word().bytes();
        let frame_bytes = program.procedures[self.declared(variable).0].frame_bytes as i64;
        let start = i64::from(variable.displacement);
        is_named || (start + least >= 0 && start + most + bytes as i64 <= frame_bytes)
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
