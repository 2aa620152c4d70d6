//! Sums of multiples of operands, such as `130 * row + column - 1`. Like the machine's words, they
//! wrap around.

use std::collections::BTreeMap;

use crate::ir::IrOperand;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Linear {
    /// No factor is 0.
    pub(super) terms: BTreeMap<IrOperand, i64>,
    pub(super) constant: i64,
}

impl From<IrOperand> for Linear {
    fn from(operand: IrOperand) -> Self {
        match operand {
            IrOperand::Constant(constant) => constant.into(),
            _ => Self { terms: BTreeMap::from([(operand, 1)]), constant: 0 },
        }
    }
}

impl From<i64> for Linear {
    fn from(constant: i64) -> Self {
        Self { terms: BTreeMap::new(), constant }
    }
}

impl Linear {
    /// Adds `factor × other`.
    pub(super) fn plus(mut self, factor: i64, other: impl Into<Self>) -> Self {
        let other = other.into();
        for (operand, times) in other.terms {
            let sum = self.terms.entry(operand).or_default();
            *sum = sum.wrapping_add(times.wrapping_mul(factor));
        }
        self.terms.retain(|_, times| *times != 0);
        self.constant = self.constant.wrapping_add(other.constant.wrapping_mul(factor));
        self
    }

    pub(super) fn times(self, factor: i64) -> Self {
        Self::default().plus(factor, self)
    }

    pub(super) fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(super) fn factor_of(&self, operand: IrOperand) -> i64 {
        self.terms.get(&operand).copied().unwrap_or(0)
    }

    pub(super) fn replacing(self, operand: IrOperand, value: impl Into<Self>) -> Self {
        let factor = self.factor_of(operand);
        self.plus(factor.wrapping_neg(), operand).plus(factor, value)
    }
}
