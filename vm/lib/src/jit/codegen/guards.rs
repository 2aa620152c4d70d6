//! Rare paths, and the ones that stop the run.

use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, Value};

use super::function::Translation;
use crate::ir::Site;
use crate::jit::failure::{Check, FailureSite};
use crate::jit::native::Helper;

impl Translation<'_> {
    /// Goes to `near` if the value is not 0. Cranelift lays out a branch's second target first.
    pub(super) fn branch(&mut self, value: Value, near: clif::Block, far: clif::Block) {
        let is_zero = self.is_zero(value);
        self.builder.ins().brif(is_zero, far, &[], near, &[]);
    }

    pub(super) fn switch_to_cold(&mut self, block: clif::Block) {
        self.builder.set_cold_block(block);
        self.builder.switch_to_block(block);
    }

    /// Continues if `is_fine` is not 0. Otherwise the code of `rare` runs. It may jump to `next`.
    pub(super) fn guard(&mut self, is_fine: Value, rare: impl FnOnce(&mut Self, clif::Block)) {
        let (next, cold) = (self.builder.create_block(), self.builder.create_block());
        if self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
        {
            self.builder.set_cold_block(next);
        }
        self.branch(is_fine, next, cold);
        self.builder.seal_block(cold);
        self.switch_to_cold(cold);
        rare(self, next);
        self.builder.seal_block(next);
        self.builder.switch_to_block(next);
    }

    /// Continues at `done`, where the rare path of a guard has jumped with a value of its own.
    /// Gives the value of whichever path has run.
    pub(super) fn rejoin(&mut self, done: clif::Block, value: Value) -> Value {
        let kind = self.type_of(value);
        self.builder.ins().jump(done, &[value.into()]);
        let either = self.builder.append_block_param(done, kind);
        self.builder.seal_block(done);
        self.builder.switch_to_block(done);
        either
    }

    pub(super) fn fail_unless(
        &mut self,
        is_fine: Value,
        check: Check,
        site: Site,
        operands: &[Value],
    ) {
        self.guard(is_fine, |translation, _| translation.fail(check, site, operands));
    }

    /// Ends the block by stopping the run.
    pub(super) fn fail(&mut self, check: Check, site: Site, operands: &[Value]) {
        let number = self.add_failure_site(check, site);
        let details = std::iter::once(&number).chain(operands);
        let details: Vec<BlockArg> = details.map(|&detail| self.widen(detail).into()).collect();
        let block =
            *self.failures[operands.len()].get_or_insert_with(|| self.builder.create_block());
        self.builder.ins().jump(block, &details);
    }

    /// Returns the number of the new failure site.
    pub(super) fn add_failure_site(&mut self, check: Check, site: Site) -> Value {
        let sites =
            std::iter::successors(Some(site), |site| self.unit.calls[site.call as usize].site);
        self.failure_sites.push(FailureSite { check, pcs: sites.map(|site| site.pc).collect() });
        self.wide_constant(self.first_failure_site + self.failure_sites.len() - 1)
    }

    pub(super) fn finish_failures(&mut self) {
        for (operands, block) in self.failures.into_iter().enumerate() {
            let Some(block) = block else { continue };
            self.switch_to_cold(block);
            let mut details: Vec<Value> =
                (0..=operands).map(|_| self.builder.append_block_param(block, I64)).collect();
            details.resize(self.failures.len(), details[0]);
            let stopped = self.help(Helper::Fail, &details);
            self.builder.ins().return_(&[stopped]);
        }
    }
}
