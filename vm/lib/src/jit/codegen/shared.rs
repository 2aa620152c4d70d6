//! What machine code needs of an operand besides its value: its 64 bits, its address on the host,
//! or a copy in each lane. Each is computed once, and before a loop in which it stays the same.

use cranelift_codegen::ir::{self as clif, Value};
use rustc_hash::FxHashMap;

use super::function::Translation;
use crate::ir::{BlockId, Body, Operand};
use crate::jit::flow::Flow;
use crate::jit::ssa::Definitions;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Wide(Operand),
    OnHost(Operand),
    InLanes(Operand),
}

pub(super) struct Shared {
    flow: Flow,
    definitions: Definitions,
    /// For each block, the head of its innermost loop.
    heads: Vec<Option<BlockId>>,
    /// For each block that is finished, the last of Cranelift's that it has become.
    ends: Vec<Option<clif::Block>>,
    /// Each with the block from which on it is at hand.
    parts: FxHashMap<Part, (BlockId, Value)>,
    is_hoisting: bool,
}

impl Shared {
    pub(super) fn new(body: &Body, flow: Flow) -> Self {
        let mut heads = vec![None; body.blocks.len()];
        for each in flow.loops() {
            each.blocks.iter().for_each(|&id| heads[id] = Some(each.head()));
        }
        Self {
            flow,
            definitions: Definitions::of(body),
            heads,
            ends: Vec::new(),
            parts: FxHashMap::default(),
            is_hoisting: false,
        }
    }

    pub(super) fn finish_block(&mut self, end: Option<clif::Block>) {
        self.ends.push(end);
    }

    fn current(&self) -> BlockId {
        self.ends.len()
    }

    /// The block before the current loop, if the operand is at hand there.
    fn before_loop(&self, operand: Operand) -> Option<BlockId> {
        let before = self.flow.nearest_dominator((*self.heads.get(self.current())?)?);
        self.definitions
            .block(operand)
            .is_none_or(|id| self.flow.dominates(id, before))
            .then_some(before)
    }
}

impl Translation<'_> {
    /// `build` may only add pure instructions, which depend on nothing but the part's operand and the
    /// prologue.
    pub(super) fn share(&mut self, part: Part, build: impl FnOnce(&mut Self) -> Value) -> Value {
        let (Part::Wide(operand) | Part::OnHost(operand) | Part::InLanes(operand)) = part;
        let (here, block) = (self.shared.current(), self.builder.current_block());
        // A rare path does not come before the rest of its block.
        let is_aside = block.is_some_and(|block| self.builder.func.layout.is_cold(block));
        let Some(block) = block
            .filter(|_| here < self.shared.heads.len() && !is_aside && !self.shared.is_hoisting)
        else {
            return build(self);
        };
        let before = self.shared.before_loop(operand);
        if let Some(&(from, value)) = self.shared.parts.get(&part)
            && self.shared.flow.dominates(from, before.unwrap_or(here))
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
        self.shared.parts.insert(part, (before.unwrap_or(here), value));
        value
    }
}
