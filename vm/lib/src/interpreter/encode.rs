//! Turns procedures into steps, each when it is first needed.

use rustc_hash::FxHashMap;

use super::encoder::Encoder;
use super::step::{Step, Target};
use super::writer::Writer;
use crate::ir::{self, BlockId, Body};
use crate::state::State;

impl Encoder {
    pub(super) fn encode(&mut self, state: &mut State<'_>, number: usize) {
        self.prepare(state.program);
        if self.callees[number].is_encoded {
            return;
        }
        self.callees[number].is_encoded = true;
        let lower = if self.is_counted { ir::lower_spilled } else { ir::lower };
        let mut body = lower(state.program, number, state.options.trap_overflow);
        let heads = loop_heads(&body);
        // An empty block still has instructions to count.
        if !self.is_counted {
            body.skip_empty_blocks();
        }
        let heads: Vec<_> =
            heads.into_iter().map(|head| (head, body.past_empty_blocks(head))).collect();
        let rotated: FxHashMap<BlockId, BlockId> =
            ir::rotate_loops(&mut body).into_iter().collect();

        let first = self.steps.len();
        let starts = self.write(state, number, &body);
        for target in self.steps[first..].iter_mut().filter_map(Step::target_mut) {
            *target = starts[*target as usize];
        }
        for (head, test) in heads {
            let iteration_start = starts[*rotated.get(&test).unwrap_or(&test)];
            self.iteration_starts.insert(body.blocks[head].pc, iteration_start);
        }
        let entry = starts[0];
        self.entries.extend(body.blocks.iter().map(|block| block.pc).zip(starts));
        let callee = &mut self.callees[number];
        callee.entry = (!callee.is_diverted).then_some(entry);
    }

    /// Returns each block's first step. A block that only jumps needs no step of its own.
    fn write(&mut self, state: &mut State<'_>, number: usize, body: &Body) -> Vec<Target> {
        let stand_in = |id: BlockId| {
            let end = body.past_empty_blocks(id);
            if !self.is_counted && body.past_empty_blocks(end) == end { end } else { id }
        };
        let stand_ins: Vec<BlockId> = (0..body.blocks.len()).map(stand_in).collect();
        let mut written = (0..body.blocks.len()).filter(|&id| stand_ins[id] == id).peekable();
        let mut starts = vec![0; body.blocks.len()];
        let mut writer = Writer { encoder: self, state, number, site: 0, spares_used: 0 };
        while let Some(id) = written.next() {
            starts[id] = writer.encoder.steps.len() as Target;
            writer.block(body, id, written.peek().copied().unwrap_or(BlockId::MAX));
        }
        stand_ins.into_iter().map(|id| starts[id]).collect()
    }
}

fn loop_heads(body: &Body) -> Vec<BlockId> {
    let blocks = body.blocks.iter().enumerate();
    blocks
        .flat_map(|(id, block)| {
            block.terminator.targets().iter().copied().filter(move |&target| target <= id)
        })
        .collect()
}
