//! What machine code needs of an operand besides its value: its 64 bits, its address on the host,
//! and so on. Each is computed once, and before a loop in which it stays the same.
//!
//! None is kept across a call, where it would take a saved register or a trip to the stack.

use cranelift_codegen::ir::{self as clif, Value};
use rustc_hash::FxHashMap;

use super::function::Translation;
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
}

impl Translation<'_> {
    /// `build` may only add instructions that can run anywhere, and that depend on nothing but the
    /// operand and the prologue.
    pub(super) fn share(
        &mut self,
        part: Part,
        operand: Operand,
        build: impl FnOnce(&mut Self) -> Value,
    ) -> Value {
        // A rare path does not come before the rest of its block.
        let block =
            self.builder.current_block().filter(|&block| !self.builder.func.layout.is_cold(block));
        let Some(block) = block.filter(|_| !self.shared.is_hoisting) else { return build(self) };
        let before = self.shared.before_loop(operand);
        let home = before.unwrap_or(self.shared.current());
        if let Some(&(from, value)) = self.shared.parts.get(&(part, operand))
            && (from == home
                || (self.shared.flow.dominates(from, home)
                    && !(before.is_some() && self.shared.has_calls)))
        {
            return value;
        }
        let last = self.builder.func.layout.last_inst(block);
        self.shared.is_hoisting = before.is_some();
        let value = build(self);
        self.shared.is_hoisting = false;
        let layout = &mut self.builder.func.layout;
        if let Some(exit) = before.and_then(|before| layout.last_inst(self.shared.ends[before]?)) {
            while let Some(new) =
                last.map_or(layout.first_inst(block), |last| layout.next_inst(last))
            {
                layout.remove_inst(new);
                layout.insert_inst(new, exit);
            }
        }
        self.shared.parts.insert((part, operand), (home, value));
        value
    }
}
