//! Operations that work on all lanes of a vector at once.

use cranelift_codegen::ir::{InstBuilder, Type, Value};

use super::arithmetic::condition_of;
use super::function::Translation;
use super::shared::Part;
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, IrOperand, Optimised, Test};

impl Translation<'_> {
    pub(super) fn vector(&self) -> Type {
        self.word.by(16 / self.word.bytes()).unwrap_or(self.word)
    }

    /// A word is put in each lane.
    pub(super) fn read_lanes(&mut self, operand: IrOperand) -> Value {
        if self.is_vector(operand) {
            return self.value_of(operand);
        }
        self.share(Part::InLanes, operand, |this| {
            let (value, vector) = (this.read(operand), this.vector());
            this.builder.ins().splat(vector, value)
        })
    }

    pub(super) fn lanes(&mut self, first: IrOperand, step: i64) -> Value {
        let first = self.read_lanes(first);
        let vector = self.vector();
        let bytes = self.word.bytes() as usize;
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
            Action::AddressOf(lvalue) => {
                let base = self.read_lanes(lvalue.base);
                let index = self.read_lanes(lvalue.index.unwrap_or(IrOperand::Constant(0)));
                let scale = self.read_lanes(IrOperand::Constant(lvalue.scale.into()));
                let offset = self.read_lanes(IrOperand::Constant(lvalue.offset.into()));
                let bytes = self.builder.ins().imul(index, scale);
                let element = self.builder.ins().iadd(base, bytes);
                self.builder.ins().iadd(element, offset)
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
        a: IrOperand,
        b: IrOperand,
        has_sign: bool,
    ) -> Value {
        if operator.divides()
            && let IrOperand::Constant(divisor) = b
        {
            return self.divide_by_constant(operator, a, divisor, has_sign);
        }
        let (first, second) = (self.read_lanes(a), self.read_lanes(b));
        match (operator, b) {
            (Operator::Add, _) => self.builder.ins().iadd(first, second),
            (Operator::Subtract, _) => self.builder.ins().isub(first, second),
            (Operator::Multiply, IrOperand::Constant(factor))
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

    fn select_lanes(&mut self, test: Test, choices: [IrOperand; 2]) -> Value {
        let [first, second] = choices.map(|choice| self.read_lanes(choice));
        match test.relation_between(choices) {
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
