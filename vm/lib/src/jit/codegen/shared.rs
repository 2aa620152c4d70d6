//! What machine code needs of an operand besides its value: its 64 bits, its address on the host,
//! and so on. Each is computed once, and before a loop in which it stays the same.
//!
//! None is kept across a call, where it would take a saved register or a trip to the stack.

use cranelift_codegen::ir::{self as clif, Value};
use rustc_hash::FxHashMap;

use crate::ir::{Action, BlockId, Op, Operand};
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
    /// The block of Cranelift's at whose end it goes, if not the current one.
    pub(super) before_loop: Option<clif::Block>,
}

pub(super) struct Shared {
    flow: Flow,
    definitions: Definitions,
    has_calls: bool,
    /// For each block in a loop that seldom or never makes a call, the block before that loop.
    entrances: Vec<Option<BlockId>>,
    /// For each block that is finished, the last of Cranelift's that it has become.
    ends: Vec<Option<clif::Block>>,
    /// Each with the block from which on it is at hand.
    parts: FxHashMap<(Part, Operand), (BlockId, Value)>,
    pub(super) is_hoisting: bool,
}

impl Shared {
    pub(super) fn new(unit: &Unit, flow: Flow) -> Self {
        let body = &unit.body;
        let is_call = |op: &Op| matches!(op.action, Action::Call { .. } | Action::Service(_));
        let is_usual_call =
            |op: &Op| is_call(op) && !unit.not_inlined.contains(&(op.site.pc as usize));
        let mut entrances = vec![None; body.blocks.len()];
        for each in flow.loops() {
            let is_quiet =
                !each.blocks.iter().flat_map(|&id| &body.blocks[id].ops).any(is_usual_call);
            let entrance = is_quiet.then(|| flow.nearest_dominator(each.head()));
            each.blocks.iter().for_each(|&id| entrances[id] = entrance);
        }
        let (definitions, has_calls) = (Definitions::of(body), body.ops().any(is_call));
        Self {
            flow,
            definitions,
            has_calls,
            entrances,
            ends: Vec::new(),
            parts: FxHashMap::default(),
            is_hoisting: false,
        }
    }

    pub(super) fn finish_block(&mut self, end: Option<clif::Block>) {
        self.ends.push(end);
    }

    pub(super) fn note_call(&mut self) {
        let before = self.entrances.get(self.current()).copied().flatten();
        self.parts.retain(|_, &mut (from, _)| Some(from) == before);
    }

    fn current(&self) -> BlockId {
        self.ends.len()
    }

    /// The block before the current loop, if the operand is at hand there.
    fn before_loop(&self, operand: Operand) -> Option<BlockId> {
        let before = (*self.entrances.get(self.current())?)?;
        self.definitions
            .block(operand)
            .is_none_or(|id| self.flow.dominates(id, before))
            .then_some(before)
    }

    /// The part, if it is at hand. Otherwise the block in which it should be computed.
    pub(super) fn find(&self, part: Part, operand: Operand) -> Result<Value, Home> {
        let before = self.before_loop(operand);
        let block = before.unwrap_or(self.current());
        let is_at_hand = |from: BlockId| {
            from == block
                || (self.flow.dominates(from, block) && !(before.is_some() && self.has_calls))
        };
        match self.parts.get(&(part, operand)) {
            Some(&(from, value)) if is_at_hand(from) => Ok(value),
            _ => Err(Home { block, before_loop: before.and_then(|before| self.ends[before]) }),
        }
    }

    pub(super) fn keep(&mut self, part: Part, operand: Operand, home: &Home, value: Value) {
        self.parts.insert((part, operand), (home.block, value));
    }
}
