//! What the operators mean. Every engine must give these results.

use pl0_format::{Opcode, WordSize};

use crate::error::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// Bitwise and, for `Odd` and `LowByte`.
    And,
}

impl Operator {
    /// Wraps around, unless it `traps`.
    #[inline(always)]
    pub(crate) fn apply(self, a: i64, b: i64, word: WordSize, traps: bool) -> Result<i64, Fault> {
        let ((wide, overflows), sign) = match self {
            Self::Divide | Self::Remainder if b == 0 => return Err(Fault::DivisionByZero),
            Self::Add => (a.overflowing_add(b), '+'),
            Self::Subtract => (a.overflowing_sub(b), '-'),
            Self::Multiply => (a.overflowing_mul(b), '*'),
            Self::Divide => (a.overflowing_div(b), '/'),
            Self::Remainder => return Ok(a.wrapping_rem(b)),
            Self::And => return Ok(a & b),
        };
        let result = word.wrap(wide);
        if traps && (overflows || result != wide) {
            return Err(Fault::Overflow { a, sign, b, bytes: word.bytes() });
        }
        Ok(result)
    }

    #[cfg(feature = "jit")]
    pub(crate) fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// The error that the operator gives for these operands.
    pub(crate) fn fault(self, a: i64, b: i64, word: WordSize) -> Fault {
        self.apply(a, b, word, true).err().unwrap_or(Fault::DivisionByZero)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Relation {
    #[inline(always)]
    pub(crate) fn of(opcode: Opcode) -> Option<Self> {
        Some(match opcode {
            Opcode::CmpEqual => Self::Equal,
            Opcode::CmpNotEqual => Self::NotEqual,
            Opcode::CmpLessThan => Self::Less,
            Opcode::CmpLessEqual => Self::LessEqual,
            Opcode::CmpGreaterThan => Self::Greater,
            Opcode::CmpGreaterEqual => Self::GreaterEqual,
            _ => return None,
        })
    }

    #[inline(always)]
    pub(crate) fn holds(self, a: i64, b: i64) -> bool {
        match self {
            Self::Equal => a == b,
            Self::NotEqual => a != b,
            Self::Less => a < b,
            Self::LessEqual => a <= b,
            Self::Greater => a > b,
            Self::GreaterEqual => a >= b,
        }
    }

    /// The relation with its sides swapped: `a < b` is `b > a`.
    #[cfg(feature = "jit")]
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            symmetric => symmetric,
        }
    }

    /// Holds exactly when this does not.
    pub(crate) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }
}
