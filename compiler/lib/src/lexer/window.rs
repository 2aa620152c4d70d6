//! A speed trick, which a first reading can skip: SIMD instructions look at 16 bytes at once.

use wide::u8x16;

pub(super) const WIDTH: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Window(u8x16);

impl Window {
    /// The first bytes of `rest`, if it has enough.
    #[inline(always)]
    pub(super) fn of(rest: &[u8]) -> Option<Self> {
        rest.first_chunk().map(|&bytes| Self(u8x16::from_array(bytes)))
    }

    /// The first bytes of `word`, and zeros after them.
    pub(super) fn padded(word: &[u8]) -> Self {
        Self(u8x16::from_array(std::array::from_fn(|at| word.get(at).copied().unwrap_or(0))))
    }

    /// How many spaces it starts with.
    #[inline(always)]
    pub(super) fn spaces(self) -> usize {
        leading(self.0.simd_eq(u8x16::splat(b' ')))
    }

    /// How many ASCII letters, digits and underscores it starts with.
    #[inline(always)]
    pub(super) fn word_length(self) -> usize {
        let letters = self.with_bit(0x20).between(b'a', b'z');
        leading(letters | self.between(b'0', b'9') | self.0.simd_eq(u8x16::splat(b'_')))
    }

    /// How many bytes the two start with in common.
    #[inline(always)]
    pub(super) fn common_length(self, other: Self) -> usize {
        leading(self.0.simd_eq(other.0))
    }

    #[inline(always)]
    pub(super) fn with_bit(self, bit: u8) -> Self {
        Self(self.0 | u8x16::splat(bit))
    }

    #[inline(always)]
    fn between(self, first: u8, last: u8) -> u8x16 {
        self.0.max(u8x16::splat(first)).min(u8x16::splat(last)).simd_eq(self.0)
    }
}

/// For how many bytes in a row a test has held.
#[inline(always)]
fn leading(test: u8x16) -> usize {
    test.to_bitmask().trailing_ones() as usize
}
