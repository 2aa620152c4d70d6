//! Arithmetic, comparisons and index checks.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{InstBuilder, InstructionData, Opcode, Value};

use super::function::Translation;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{IrOperand, Site, Test};
use crate::jit::failure::Check;

impl Translation<'_> {
    pub(super) fn test(&mut self, test: Test) -> Value {
        let (a, b) = (self.read(test.a), self.read(test.b));
        // A branch on a comparison's flags is faster than a branch on the 0 or 1 made from them.
        if let (Relation::Equal | Relation::NotEqual, IrOperand::Constant(0)) =
            (test.relation, test.b)
            && let Some(InstructionData::Unary { opcode: Opcode::Uextend, arg }) = self.origin_of(a)
            && let Some(InstructionData::IntCompare { .. }) = self.origin_of(arg)
        {
            return if test.relation == Relation::Equal { self.is_zero(arg) } else { arg };
        }
        self.builder.ins().icmp(condition_of(test.relation), a, b)
    }

    pub(super) fn is_zero(&mut self, value: Value) -> Value {
        match self.origin_of(value) {
            Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => {
                self.builder.ins().icmp(cond.complement(), a, b)
            }
            _ => self.builder.ins().icmp_imm_u(IntCC::Equal, value, 0),
        }
    }

    /// The instruction that has computed the value.
    fn origin_of(&self, value: Value) -> Option<InstructionData> {
        let dfg = &self.builder.func.dfg;
        dfg.value_def(value).inst().map(|instruction| dfg.insts[instruction])
    }

    pub(super) fn check_index(&mut self, index: IrOperand, low: i64, high: i64, site: Site) {
        let index = self.read(index);
        let from_zero = self.plus(index, self.context.word().wrap(low.wrapping_neg()));
        let is_within =
            self.compare_with(IntCC::UnsignedLessThanOrEqual, from_zero, high.wrapping_sub(low));
        self.fail_unless(is_within, Check::Index { low, high }, site, &[index]);
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        a: IrOperand,
        b: IrOperand,
        traps: bool,
        site: Site,
    ) -> Value {
        if let (Operator::Multiply, IrOperand::Constant(factor), false) = (operator, b, traps) {
            let a = self.read(a);
            return self.times(a, factor);
        }
        if operator.divides()
            && let Some(divisor) = b.harmless_divisor()
        {
            return self.divide_by_constant(operator, a, divisor, true);
        }
        let (a, b) = (self.read(a), self.read(b));
        let instruction = self.builder.ins();
        let (result, overflows) = match operator {
            Operator::Divide | Operator::Remainder => {
                return self.divide(operator, a, b, traps, site);
            }
            Operator::And => return instruction.band(a, b),
            Operator::Add if traps => instruction.sadd_overflow(a, b),
            Operator::Subtract if traps => instruction.ssub_overflow(a, b),
            Operator::Multiply if traps => instruction.smul_overflow(a, b),
            Operator::Add => return instruction.iadd(a, b),
            Operator::Subtract => return instruction.isub(a, b),
            Operator::Multiply => return instruction.imul(a, b),
        };
        let fits = self.builder.ins().icmp_imm_u(IntCC::Equal, overflows, 0);
        self.fail_unless(fits, Check::Arithmetic(operator), site, &[a, b]);
        result
    }

    /// Shifts and additions take a third of a multiplication's time.
    pub(super) fn times(&mut self, value: Value, factor: i64) -> Value {
        let shifted = |this: &mut Self, factor: i64| {
            this.builder.ins().ishl_imm_u(value, i64::from(factor.ilog2()))
        };
        match factor {
            1 => value,
            2.. if factor.count_ones() == 1 => shifted(self, factor),
            3 | 5 | 9 => {
                let most = shifted(self, factor);
                self.builder.ins().iadd(value, most)
            }
            _ if self.type_of(value) == self.word => {
                let factor = self.constant(factor);
                self.builder.ins().imul(value, factor)
            }
            _ => self.builder.ins().imul_imm_s(value, factor),
        }
    }
}

pub(super) fn condition_of(relation: Relation) -> IntCC {
    match relation {
        Relation::Equal => IntCC::Equal,
        Relation::NotEqual => IntCC::NotEqual,
        Relation::Less => IntCC::SignedLessThan,
        Relation::LessEqual => IntCC::SignedLessThanOrEqual,
        Relation::Greater => IntCC::SignedGreaterThan,
        Relation::GreaterEqual => IntCC::SignedGreaterThanOrEqual,
    }
}
