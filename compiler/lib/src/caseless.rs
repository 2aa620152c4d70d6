//! Comparing names without regard to letter case. Each use of a name does, so it is fast for ASCII.

use unicase::UniCase;

/// A number that is the same for names that differ only in case, and rarely for others.
pub(crate) type Digest = u32;

#[inline]
pub(crate) fn digest(name: &str) -> Digest {
    let (digest, all_bits) = digest_of_bytes(name);
    if all_bits.is_ascii() { digest } else { digest_of_folded(name) }
}

#[inline]
fn digest_of_bytes(name: &str) -> (Digest, u8) {
    name.bytes().fold((0, 0), |(digest, bits), byte| {
        (digest.wrapping_mul(129) ^ Digest::from(byte | 0x20), bits | byte)
    })
}

#[cold]
fn digest_of_folded(name: &str) -> Digest {
    digest_of_bytes(&UniCase::new(name).to_folded_case()).0
}

/// Whether they are spelt exactly alike. Names are short, so a loop beats the call that `==` makes.
#[inline]
pub(crate) fn are_same(one: &str, other: &str) -> bool {
    one.len() == other.len() && one.bytes().zip(other.bytes()).all(|(a, b)| a == b)
}

/// Whether they differ at most in case.
#[inline]
pub(crate) fn are_alike(one: &str, other: &str) -> bool {
    are_same(one, other) || UniCase::new(one) == UniCase::new(other)
}
