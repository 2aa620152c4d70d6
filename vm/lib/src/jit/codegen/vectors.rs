//! Operations that work on all lanes of a vector at once.

use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::arithmetic::condition_of;
use super::function::Translation;
use super::shared::Part;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Operand, Optimised, Test};

impl Translation<'_> {
    pub(super) fn vector(&self) -> Type {
        self.word.by(16 / self.word.bytes()).unwrap_or(self.word)
    }

    /// A word is put in each lane.
    pub(super) fn read_lanes(&mut self, operand: Operand) -> Value {
        if self.is_vector(operand) {
            return self.value_of(operand);
        }
        self.share(Part::InLanes, operand, |this| {
            let (value, vector) = (this.read(operand), this.vector());
            this.builder.ins().splat(vector, value)
        })
    }

    pub(super) fn lanes(&mut self, first: Operand, step: i64) -> Value {
        let (first, vector, bytes) =
            (self.read_lanes(first), self.vector(), self.word.bytes() as usize);
        let lanes = (0..vector.lane_count()).map(|lane| step.wrapping_mul(lane.into()));
        let steps: Vec<u8> =
            lanes.flat_map(|value| value.to_le_bytes().into_iter().take(bytes)).collect();
        let steps = self.builder.func.dfg.constants.insert(steps.into());
        let steps = self.builder.ins().vconst(vector, steps);
        self.builder.ins().iadd(first, steps)
    }

    /// None unless it computes a vector from a vector.
    pub(super) fn vector_op(&mut self, action: &Action) -> Option<Value> {
        if action.reads_only(|operand| !self.is_vector(operand)) {
            return None;
        }
        Some(match *action {
            Action::Arithmetic { operator, a, b, .. } => self.lane_arithmetic(operator, a, b, true),
            Action::Optimised(Optimised::Unsigned { operator, a, b }) => {
                self.lane_arithmetic(operator, a, b, false)
            }
            Action::AddressOf(place) => {
                let [base, index, scale, offset] = [
                    place.base,
                    place.index.unwrap_or(Operand::Constant(0)),
                    Operand::Constant(place.scale.into()),
                    Operand::Constant(place.offset.into()),
                ]
                .map(|operand| self.read_lanes(operand));
                let bytes = self.builder.ins().imul(index, scale);
                [bytes, offset]
                    .into_iter()
                    .fold(base, |sum, part| self.builder.ins().iadd(sum, part))
            }
            Action::Compare(test) => {
                let mask = self.mask(test);
                self.builder.ins().ineg(mask)
            }
            Action::Optimised(Optimised::Select(test, choices)) => self.select_lanes(test, choices),
            _ => return None,
        })
    }

    fn lane_arithmetic(
        &mut self,
        operator: Operator,
        a: Operand,
        b: Operand,
        has_sign: bool,
    ) -> Value {
        if let (Operator::Divide | Operator::Remainder, Operand::Constant(divisor)) = (operator, b)
        {
            return self.divide_by_constant(operator, a, divisor, has_sign);
        }
        let (first, second) = (self.read_lanes(a), self.read_lanes(b));
        match (operator, b) {
            (Operator::Add, _) => self.builder.ins().iadd(first, second),
            (Operator::Subtract, _) => self.builder.ins().isub(first, second),
            (Operator::Multiply, Operand::Constant(factor))
                if factor.count_ones() == 1 && factor > 0 =>
            {
                self.builder.ins().ishl_imm_u(first, i64::from(factor.ilog2()))
            }
            (Operator::Multiply, _) => self.builder.ins().imul(first, second),
            (Operator::And, _) => self.builder.ins().band(first, second),
            _ => unreachable!("lanes are divided only by constants"),
        }
    }

    /// All ones in each lane where the test holds, and else 0.
    fn mask(&mut self, test: Test) -> Value {
        let (a, b) = (self.read_lanes(test.a), self.read_lanes(test.b));
        self.builder.ins().icmp(condition_of(test.relation), a, b)
    }

    fn select_lanes(&mut self, test: Test, choices: [Operand; 2]) -> Value {
        let [first, second] = choices.map(|choice| self.read_lanes(choice));
        let between_its_own =
            [test, test.mirrored()].into_iter().find(|test| [test.a, test.b] == choices);
        match between_its_own.map(|test| test.relation) {
            Some(Relation::Less | Relation::LessEqual) => self.builder.ins().smin(first, second),
            Some(Relation::Greater | Relation::GreaterEqual) => {
                self.builder.ins().smax(first, second)
            }
            _ => {
                let mask = self.mask(test);
                self.builder.ins().bitselect(mask, first, second)
            }
        }
    }
}
