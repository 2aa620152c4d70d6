//! Arithmetic, comparisons and index checks.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::function::Translation;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Operand, Site, Test};
use crate::jit::failure::Check;

impl Translation<'_> {
    pub(super) fn test(&mut self, test: Test) -> Value {
        let condition = match test.relation {
            Relation::Equal => IntCC::Equal,
            Relation::NotEqual => IntCC::NotEqual,
            Relation::Less => IntCC::SignedLessThan,
            Relation::LessEqual => IntCC::SignedLessThanOrEqual,
            Relation::Greater => IntCC::SignedGreaterThan,
            Relation::GreaterEqual => IntCC::SignedGreaterThanOrEqual,
        };
        let (a, b) = (self.read(test.a), self.read(test.b));
        self.builder.ins().icmp(condition, a, b)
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
        let is_harmless_divisor = matches!(b, Operand::Constant(..-1 | 1..));
        let (a, b) = (self.read(a), self.read(b));
        let instruction = self.builder.ins();
        let (result, overflows) = match operator {
            Operator::Divide if is_harmless_divisor => return instruction.sdiv(a, b),
            Operator::Remainder if is_harmless_divisor => return instruction.srem(a, b),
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

    /// Adds or subtracts the hidden 1, if that is what the operator does.
    pub(super) fn step(&mut self, operator: Operator, a: Operand) -> Option<Value> {
        let one = self.one.filter(|_| matches!(operator, Operator::Add | Operator::Subtract))?;
        let (a, instruction) = (self.read(a), self.builder.ins());
        Some(if operator == Operator::Add {
            instruction.iadd(a, one)
        } else {
            instruction.isub(a, one)
        })
    }

    pub(super) fn unsigned(&mut self, operator: Operator, a: Operand, b: Operand) -> Value {
        let (a, b) = (self.read(a), self.read(b));
        if operator == Operator::Divide {
            self.builder.ins().udiv(a, b)
        } else {
            self.builder.ins().urem(a, b)
        }
    }

    /// The processor traps on a divisor of 0, and on the smallest integer by −1. One comparison
    /// sends both divisors aside.
    fn divide(&mut self, operator: Operator, a: Value, b: Value, traps: bool, site: Site) -> Value {
        let done = self.builder.create_block();
        let one = self.constant(1);
        let shifted = self.builder.ins().iadd(b, one);
        let is_ordinary = self.compare_with(IntCC::UnsignedGreaterThan, shifted, 1);
        self.guard(is_ordinary, |rare, _| {
            rare.fail_unless(b, Check::Arithmetic(operator), site, &[a, b]);
            if traps {
                let fits =
                    rare.compare_with(IntCC::NotEqual, a, rare.context.program.file.word().min());
                rare.fail_unless(fits, Check::Arithmetic(operator), site, &[a, b]);
            }
            let by_minus_one = if operator == Operator::Divide {
                rare.builder.ins().ineg(a)
            } else {
                rare.constant(0)
            };
            rare.builder.ins().jump(done, &[by_minus_one.into()]);
        });
        let ordinary = if operator == Operator::Divide {
            self.builder.ins().sdiv(a, b)
        } else {
            self.builder.ins().srem(a, b)
        };
        self.rejoin(done, ordinary)
    }
}
