//! Arithmetic, comparisons and index checks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::function::Translation;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Operand, Site, Test};
use crate::jit::failure::Check;

impl Translation<'_> {
    pub(super) fn test(&mut self, test: Test) -> Value {
        let (a, b) = (self.read(test.a), self.read(test.b));
        self.builder.ins().icmp(condition_of(test.relation), a, b)
    }

    pub(super) fn check_index(&mut self, index: Operand, low: i64, high: i64, site: Site) {
        let (index, first) = (self.read(index), self.constant(low));
        let from_zero = self.builder.ins().isub(index, first);
        let is_within =
            self.compare_with(IntCC::UnsignedLessThanOrEqual, from_zero, high.wrapping_sub(low));
        self.fail_unless(is_within, Check::Index { low, high }, site, &[index]);
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        a: Operand,
        b: Operand,
        traps: bool,
        site: Site,
    ) -> Value {
        if let (
            Operator::Multiply,
            false,
            [factor, Operand::Constant(small @ (3 | 5 | 9))]
            | [Operand::Constant(small @ (3 | 5 | 9)), factor],
        ) = (operator, traps, [a, b])
        {
            // One addition of addresses, in a third of a multiplication's time.
            let factor = self.read(factor);
            let shifted = self.builder.ins().ishl_imm_u(factor, i64::from(small.ilog2()));
            return self.builder.ins().iadd(factor, shifted);
        }
        if let (Operator::Divide | Operator::Remainder, Operand::Constant(divisor @ (..-1 | 1..))) =
            (operator, b)
        {
            let a = self.read(a);
            return self.divide_by_constant(operator, a, divisor, true);
        }
        if let (Operator::Add, Operand::Constant(step @ (1 | -1)), false, Some(one)) =
            (operator, b, traps, self.one)
        {
            let (a, instruction) = (self.read(a), self.builder.ins());
            return if step > 0 { instruction.iadd(a, one) } else { instruction.isub(a, one) };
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

    /// A 1 that Cranelift cannot recognise. It would repeat a sum with a constant in each block
    /// that uses it, and so keep a counter's old value alive beside the new one.
    pub(super) fn hidden_one(&mut self) -> Value {
        static ONE: u64 = 1;
        let one = self.read_host(std::ptr::from_ref(&ONE).expose_provenance());
        self.narrow(one)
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
