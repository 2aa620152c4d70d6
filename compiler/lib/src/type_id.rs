//! How names and operands refer to a type: by its index in the table of types.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TypeId(pub(crate) u32);

impl TypeId {
    /// Of something with an error. It fits everywhere, so that one mistake gets one message.
    pub(crate) const UNKNOWN: Self = Self(0);
    pub(crate) const INTEGER: Self = Self(1);
    /// Of a condition.
    pub(crate) const BOOLEAN: Self = Self(2);
    /// Of a call that gives no value.
    pub(crate) const NOTHING: Self = Self(3);
    /// Of `nil` and `malloc`, which fit any pointer.
    pub(crate) const ANY_POINTER: Self = Self(4);
    /// How many types the table starts with.
    pub(crate) const BUILT_IN: usize = 5;

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}
