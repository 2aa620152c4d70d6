//! The indexed jump.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, JumpTableData, Value, types::I64};

use super::function::Translation;
use crate::ir::{BlockId, IrOperand};

/// An indirect jump to a few short arms that lie close together is predicted badly, and was
/// measured at up to three times the cost of a search.
const LONGEST_SEARCH: usize = 17;

impl Translation<'_> {
    pub(super) fn switch(
        &mut self,
        from: BlockId,
        value: IrOperand,
        low: i64,
        targets: &[BlockId],
    ) {
        let value = self.read(value);
        let mut entry = self.plus(value, self.context.word().wrap(low.wrapping_neg()));
        if targets.len() <= LONGEST_SEARCH {
            return self.search(from, entry, 0, targets);
        }
        if self.word == I64 {
            let last = self.wide_constant(targets.len());
            entry = self.builder.ins().umin(entry, last);
            entry = self.builder.ins().ireduce(clif::types::I32, entry);
        } else if self.word != clif::types::I32 {
            entry = self.builder.ins().uextend(clif::types::I32, entry);
        }
        let mut table = Vec::new();
        for &target in targets {
            let (target, arguments) = self.edge(from, target);
            table.push(self.builder.func.dfg.block_call(target, &arguments));
        }
        let otherwise = table.pop().expect("a switch has a last target");
        let table = self.builder.create_jump_table(JumpTableData::new(otherwise, &table));
        self.builder.ins().br_table(entry, table);
    }

    /// Goes to target number `entry − first`, or else to the last, by a binary search.
    fn search(&mut self, from: BlockId, entry: Value, first: usize, targets: &[usize]) {
        if targets.iter().all(|&target| target == targets[0]) {
            let (target, arguments) = self.edge(from, targets[0]);
            self.builder.ins().jump(target, &arguments);
            return;
        }
        let (lower, upper) = targets.split_at(targets.len() / 2);
        let halves = [(first, lower), (first + lower.len(), upper)]
            .map(|half| (self.builder.create_block(), half));
        let is_lower =
            self.compare_with(IntCC::UnsignedLessThan, entry, (first + lower.len()) as i64);
        self.branch(is_lower, halves[0].0, halves[1].0);
        for (block, (first, targets)) in halves {
            self.builder.switch_to_block(block);
            self.search(from, entry, first, targets);
        }
    }
}
