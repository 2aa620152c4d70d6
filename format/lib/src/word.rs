//! The size of an integer.

/// How many bytes an integer, an address and a constant take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum WordSize {
    /// 16 bits.
    Two = 2,
    /// 32 bits.
    #[default]
    Four = 4,
    /// 64 bits.
    Eight = 8,
}

impl WordSize {
    /// The word size of this many bytes, if there is one.
    pub fn from_bytes(bytes: usize) -> Option<Self> {
        [Self::Two, Self::Four, Self::Eight].into_iter().find(|word| word.bytes() == bytes)
    }

    /// 2, 4 or 8.
    pub const fn bytes(self) -> usize {
        self as usize
    }

    /// The largest integer.
    pub const fn max(self) -> i64 {
        i64::MAX >> self.unused_bits()
    }

    /// The smallest integer.
    pub const fn min(self) -> i64 {
        i64::MIN >> self.unused_bits()
    }

    /// What is left of `value` in a word.
    pub const fn wrap(self, value: i64) -> i64 {
        value << self.unused_bits() >> self.unused_bits()
    }

    const fn unused_bits(self) -> usize {
        64 - 8 * self.bytes()
    }
}
