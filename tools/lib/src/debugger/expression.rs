//! What `print`, `watch` and a condition are given, as a tree.

use crate::inspect::Word;

/// An expression whose names have been looked up.
#[derive(Clone, Debug)]
pub(super) enum Expression {
    Literal(Word),
    /// The variable with this index among those of a procedure.
    Variable {
        procedure: usize,
        index: usize,
    },
    /// Something in memory that is shown under this name, such as a field of `this` under its own.
    Named(Box<Self>, String),
    /// The word at a displacement in the selected frame, or in main's.
    Word {
        displacement: Box<Self>,
        is_in_main: bool,
    },
    Element(Box<Self>, Box<Self>),
    Field(Box<Self>, String),
    Target(Box<Self>),
    AddressOf(Box<Self>),
    Unary(Function, Box<Self>),
    Binary(Operator, Box<Self>, Box<Self>),
    /// `condition ? first : second`
    Conditional(Box<Self>, Box<Self>, Box<Self>),
}

#[derive(Clone, Copy, Debug)]
#[rustfmt::skip]
pub(super) enum Function {
    Plus, Minus, Not, Odd, Ord, Chr, Abs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub(super) enum Operator {
    Or, And,
    Equal, NotEqual, Less, LessEqual, Greater, GreaterEqual,
    Add, Subtract, Multiply, Divide, Remainder,
}

impl Expression {
    pub(super) fn integer(number: i64) -> Self {
        Self::Literal(Word::Integer(number))
    }

    pub(super) fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, left.into(), right.into())
    }
}
