//! Values that machine code derives from an operand: its 64 bits, its address on the host, and so
//! on. Each such part is computed only once, and before the loop if it is loop-invariant.
//!
//! No part is kept across a call, where it would need a saved register or a spill.

use cranelift_codegen::ir::{self as clif, Value};
use rustc_hash::FxHashMap;

use crate::ir::{Action, BlockId, IrOperand, Op};
use crate::jit::flow::Flow;
use crate::jit::ssa::Definitions;
use crate::jit::unit::Unit;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Wide,
    /// In 64 bits, and times this.
    Scaled(i32),
    OnHost,
    InLanes,
    /// By this divisor, and whether the operand may be negative.
    Quotient(i64, bool),
}

/// Where a part is computed.
pub(super) struct Home {
    block: BlockId,
    /// The Cranelift block to which it is appended, if that is not the current block.
    pub(super) before_loop: Option<clif::Block>,
}

pub(super) struct Shared {
    flow: Flow,
    definitions: Definitions,
    has_calls: bool,
    /// For each block in a loop that seldom or never makes a call, that loop's preheader.
    preheaders: Vec<Option<BlockId>>,
    /// For each finished block, the last Cranelift block that it has become.
    ends: Vec<Option<clif::Block>>,
    /// Each part that has been computed, with the block from which on it is available.
    parts: FxHashMap<(Part, IrOperand), (BlockId, Value)>,
    pub(super) is_hoisting: bool,
}

impl Shared {
    pub(super) fn new(unit: &Unit, flow: Flow) -> Self {
        let body = &unit.body;
        let is_call = |op: &Op| matches!(op.action, Action::Call { .. } | Action::Service(_));
        let is_usual_call =
            |op: &Op| is_call(op) && !unit.not_inlined.contains(&(op.site.pc as usize));
        let mut preheaders = vec![None; body.blocks.len()];
        for each in flow.loops() {
            let is_quiet = !body.ops_in(&each.blocks).any(is_usual_call);
            let preheader = is_quiet.then(|| flow.immediate_dominator(each.head()));
            each.blocks.iter().for_each(|&id| preheaders[id] = preheader);
        }
        let (definitions, has_calls) = (Definitions::of(body), body.ops().any(is_call));
        Self {
            flow,
            definitions,
            has_calls,
            preheaders,
            ends: Vec::new(),
            parts: FxHashMap::default(),
            is_hoisting: false,
        }
    }

    pub(super) fn finish_block(&mut self, end: Option<clif::Block>) {
        self.ends.push(end);
    }

    pub(super) fn note_call(&mut self) {
        let before = self.preheaders.get(self.current()).copied().flatten();
        self.parts.retain(|_, &mut (from, _)| Some(from) == before);
    }

    fn current(&self) -> BlockId {
        self.ends.len()
    }

    /// The block before the current loop, if the operand is available there.
    fn before_loop(&self, operand: IrOperand) -> Option<BlockId> {
        let before = (*self.preheaders.get(self.current())?)?;
        let home = self.definitions.block(operand);
        home.is_none_or(|id| self.flow.dominates(id, before)).then_some(before)
    }

    /// The part, if it is available. Otherwise the block in which it should be computed.
    pub(super) fn find(&self, part: Part, operand: IrOperand) -> Result<Value, Home> {
        let before = self.before_loop(operand);
        let block = before.unwrap_or(self.current());
        let is_available = |from: BlockId| {
            from == block
                || (self.flow.dominates(from, block) && !(before.is_some() && self.has_calls))
        };
        match self.parts.get(&(part, operand)) {
            Some(&(from, value)) if is_available(from) => Ok(value),
            _ => Err(Home { block, before_loop: before.and_then(|before| self.ends[before]) }),
        }
    }

    pub(super) fn keep(&mut self, part: Part, operand: IrOperand, home: &Home, value: Value) {
        self.parts.insert((part, operand), (home.block, value));
    }
}
