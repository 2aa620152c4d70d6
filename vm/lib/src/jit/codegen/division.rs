//! Division. Division by a constant becomes a shift, or a multiplication by a "magic number", as in
//! Granlund and Montgomery's method.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8X16, I64};
use cranelift_codegen::ir::{Endianness, InstBuilder, MemFlagsData, Value};

use super::function::Translation;
use super::shared::Part;
use crate::arithmetic::Operator;
use crate::ir::{IrOperand, Site};
use crate::jit::failure::Check;

/// The least `factor` and `shift` for which `n × factor >> shift` is `n / divisor` for each `n` from 0
/// to 2^(`bits` − 1). The factor has at most `bits` bits, and the shift is no less.
fn reciprocal(divisor: i64, bits: u32) -> (i64, i64) {
    let (divisor, largest) = (divisor as u128, 1_u128 << (bits - 1));
    let candidates = (bits..).map(|shift| ((1_u128 << shift) / divisor + 1, shift));
    let mut exact = candidates
        .filter(|&(factor, shift)| (factor * divisor - (1 << shift)) * largest < 1 << shift);
    exact.next().map_or((0, 0), |(factor, shift)| (factor as i64, shift.into()))
}

impl Translation<'_> {
    pub(super) fn unsigned(&mut self, operator: Operator, a: IrOperand, b: IrOperand) -> Value {
        if let Some(divisor) = b.harmless_divisor() {
            return self.divide_by_constant(operator, a, divisor, false);
        }
        let (a, b, instruction) = (self.read(a), self.read(b), self.builder.ins());
        if operator == Operator::Divide { instruction.udiv(a, b) } else { instruction.urem(a, b) }
    }

    /// The dividend is a word or a vector. The divisor must be harmless, since the quotient may be
    /// computed before a loop, and so above any branch in it.
    pub(super) fn divide_by_constant(
        &mut self,
        operator: Operator,
        dividend: IrOperand,
        divisor: i64,
        has_sign: bool,
    ) -> Value {
        assert!(IrOperand::Constant(divisor).harmless_divisor().is_some(), "it may trap");
        let is_vector = self.is_vector(dividend);
        let is_power = divisor > 1 && divisor.count_ones() == 1;
        let read = |this: &mut Self, operand| {
            if is_vector { this.read_lanes(operand) } else { this.read(operand) }
        };
        if is_power && !has_sign && operator == Operator::Remainder {
            let a = read(self, dividend);
            let low_bits = read(self, IrOperand::Constant(divisor - 1));
            return self.builder.ins().band(a, low_bits);
        }
        let quotient = self.share(Part::Quotient(divisor, has_sign), dividend, |this| {
            let a = read(this, dividend);
            match divisor {
                _ if is_power => this.shift_down(a, divisor.ilog2().into(), has_sign),
                _ if is_vector => this.lanes_times_reciprocal(a, divisor),
                2.. if this.word == I64 => this.times_long_reciprocal(a, divisor),
                2.. => this.times_reciprocal(dividend, divisor, has_sign),
                _ => {
                    let b = this.constant(divisor);
                    this.builder.ins().sdiv(a, b)
                }
            }
        });
        if operator == Operator::Divide {
            return quotient;
        }
        let product = if is_vector && !is_power {
            let b = self.read_lanes(IrOperand::Constant(divisor));
            self.builder.ins().imul(quotient, b)
        } else {
            self.times(quotient, divisor)
        };
        let a = read(self, dividend);
        self.builder.ins().isub(a, product)
    }

    /// A shift rounds down, so a negative number is first raised by just less than the divisor.
    fn shift_down(&mut self, a: Value, shift: i64, has_sign: bool) -> Value {
        if !has_sign {
            return self.builder.ins().ushr_imm_u(a, shift);
        }
        let bits = i64::from(self.word.bits());
        let sign = if shift == 1 { a } else { self.builder.ins().sshr_imm_u(a, bits - 1) };
        let raise = self.builder.ins().ushr_imm_u(sign, bits - shift);
        let raised = self.builder.ins().iadd(a, raise);
        self.builder.ins().sshr_imm_u(raised, shift)
    }

    fn times_reciprocal(&mut self, dividend: IrOperand, divisor: i64, has_sign: bool) -> Value {
        let (a, (factor, shift)) = (self.read(dividend), reciprocal(divisor, self.word.bits()));
        let wide =
            if has_sign { self.builder.ins().sextend(I64, a) } else { self.read_wide(dividend) };
        let product = self.builder.ins().imul_imm_s(wide, factor);
        let rounded_down = self.builder.ins().sshr_imm_u(product, shift);
        let rounded_down = self.narrow(rounded_down);
        if !has_sign {
            return rounded_down;
        }
        let sign = self.builder.ins().sshr_imm_u(a, i64::from(self.word.bits()) - 1);
        self.builder.ins().isub(rounded_down, sign)
    }

    /// As `times_reciprocal`, for words of 8 bytes. It uses the upper half of the product.
    fn times_long_reciprocal(&mut self, a: Value, divisor: i64) -> Value {
        let (factor, shift) = reciprocal(divisor, 64);
        let factor_value = self.constant(factor);
        let mut upper = self.builder.ins().smulhi(a, factor_value);
        if factor < 0 {
            // The factor is meant as an unsigned number.
            upper = self.builder.ins().iadd(upper, a);
        }
        let rounded_down = self.builder.ins().sshr_imm_u(upper, shift - 64);
        let sign = self.builder.ins().sshr_imm_u(a, 63);
        self.builder.ins().isub(rounded_down, sign)
    }

    /// Divides the magnitudes, in lanes of twice the width, and then restores the signs.
    fn lanes_times_reciprocal(&mut self, a: Value, divisor: i64) -> Value {
        let (factor, shift) = reciprocal(divisor, self.word.bits());
        let bytes = self.word.bytes() as u8;
        let magnitudes = self.builder.ins().iabs(a);
        let factors = self.read_lanes(IrOperand::Constant(factor));
        let as_bytes = MemFlagsData::new().with_endianness(Endianness::Little);
        let [low, high] = [false, true].map(|is_high| {
            let [magnitudes, factors] = [magnitudes, factors].map(|lanes| {
                if is_high {
                    self.builder.ins().uwiden_high(lanes)
                } else {
                    self.builder.ins().uwiden_low(lanes)
                }
            });
            let products = self.builder.ins().imul(magnitudes, factors);
            let quotients = self.builder.ins().ushr_imm_u(products, shift);
            self.builder.ins().bitcast(I8X16, as_bytes, quotients)
        });
        let lower_halves: Vec<u8> = (0..32).filter(|byte| byte % (2 * bytes) < bytes).collect();
        let lower_halves = self.builder.func.dfg.immediates.push(lower_halves.into());
        let quotients = self.builder.ins().shuffle(low, high, lower_halves);
        let vector = self.vector();
        let quotients = self.builder.ins().bitcast(vector, as_bytes, quotients);
        let signs = self.builder.ins().sshr_imm_u(a, i64::from(self.word.bits()) - 1);
        let flipped = self.builder.ins().bxor(quotients, signs);
        self.builder.ins().isub(flipped, signs)
    }

    /// The processor traps on a divisor of 0, and when it divides the smallest integer by −1. One
    /// comparison sends both divisors to a rare path.
    pub(super) fn divide(
        &mut self,
        operator: Operator,
        a: Value,
        b: Value,
        traps: bool,
        site: Site,
    ) -> Value {
        let done = self.builder.create_block();
        let one = self.constant(1);
        let shifted = self.builder.ins().iadd(b, one);
        let is_ordinary = self.compare_with(IntCC::UnsignedGreaterThan, shifted, 1);
        self.guard(is_ordinary, |rare, _| {
            rare.fail_unless(b, Check::Arithmetic(operator), site, &[a, b]);
            if traps {
                let fits = rare.compare_with(IntCC::NotEqual, a, rare.context.word().min());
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

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn a_reciprocal_is_exact_for_every_word_of_two_bytes() {
        for divisor in [3, 5, 6, 7, 10, 641, 10007, 32767] {
            let (factor, shift) = reciprocal(divisor, 16);
            assert!(factor < 1 << 16);
            for n in -32768..32768_i64 {
                assert_eq!(((n * factor) >> shift) + i64::from(n < 0), n / divisor);
            }
        }
    }
}
