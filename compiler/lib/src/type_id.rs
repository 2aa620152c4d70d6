//! How names and operands refer to a type: by its index in the table of types.

use crate::lexer::Kind;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeId(pub(crate) u32);

impl TypeId {
    /// Of something with an error. It fits everywhere, so that one mistake gets one message.
    pub(crate) const UNKNOWN: Self = Self(0);
    pub(crate) const INTEGER: Self = Self(1);
    /// Also that of a condition, in PL/0.
    pub(crate) const BOOLEAN: Self = Self(2);
    /// Of a call that gives no value.
    pub(crate) const NOTHING: Self = Self(3);
    /// Of `nil` and `malloc`, which fit any pointer.
    pub(crate) const ANY_POINTER: Self = Self(4);
    pub(crate) const CHAR: Self = Self(5);
    /// How many types the table starts with.
    pub(crate) const BUILT_IN: usize = 6;

    /// The type that a keyword names.
    pub(crate) fn of_keyword(keyword: Kind) -> Option<Self> {
        match keyword {
            Kind::Integer | Kind::Int => Some(Self::INTEGER),
            Kind::Char => Some(Self::CHAR),
            Kind::Boolean => Some(Self::BOOLEAN),
            _ => None,
        }
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}
