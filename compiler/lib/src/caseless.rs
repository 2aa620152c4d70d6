//! Hashes and compares names without regard to letter case. Each use of a name does that, so this
//! file has speed tricks for ASCII. A first reading can skip it.

use unicase::UniCase;

/// A number that is the same for names that differ only in case, and rarely for others.
pub(crate) type Digest = u32;

/// The bit by which a small ASCII letter differs from its capital, in each byte of a number.
const CASE_BITS: u64 = u64::from_ne_bytes([0x20; 8]);
const NON_ASCII_BITS: u64 = u64::from_ne_bytes([0x80; 8]);
/// A name of up to this many bytes is told from others of its length by its [`ends`].
const SHORT: usize = 16;

/// A name's first and last bytes as two numbers. That takes no loop.
#[inline(always)]
fn ends(name: &[u8]) -> [u64; 2] {
    if let (Some(&first), Some(&last)) = (name.first_chunk(), name.last_chunk()) {
        [first, last].map(u64::from_le_bytes)
    } else if let (Some(&first), Some(&last)) = (name.first_chunk(), name.last_chunk()) {
        [first, last].map(|four| u32::from_le_bytes(four).into())
    } else if let (Some(&first), Some(&last)) = (name.first(), name.last()) {
        [u16::from_le_bytes([first, name[name.len() / 2]]).into(), last.into()]
    } else {
        [0; 2]
    }
}

#[inline(always)]
pub(crate) fn digest(name: &str) -> Digest {
    let [first, last] = ends(name.as_bytes());
    if name.len() <= SHORT && (first | last) & NON_ASCII_BITS == 0 {
        mix(name.len() as Digest, [first, last])
    } else {
        digest_of_any(name)
    }
}

#[inline(never)]
fn digest_of_any(name: &str) -> Digest {
    let of_bytes =
        |name: &str| name.as_bytes().chunks(SHORT).map(ends).fold(name.len() as Digest, mix);
    if name.is_ascii() { of_bytes(name) } else { of_bytes(&UniCase::new(name).to_folded_case()) }
}

/// Each bit of a product's upper half depends on many of the factors' bits.
#[inline(always)]
fn mix(digest: Digest, ends: [u64; 2]) -> Digest {
    const ODD: u64 = 0x9E37_79B9_7F4A_7C15;
    let [first, last] = ends.map(|end| end | CASE_BITS);
    let half = (first ^ u64::from(digest)).wrapping_mul(ODD).rotate_left(32);
    ((half ^ last).wrapping_mul(ODD) >> 32) as Digest
}

/// Whether they are spelled exactly alike. For short names, this beats the call that `==` makes.
#[inline(always)]
pub(crate) fn are_same(one: &str, other: &str) -> bool {
    one.len() == other.len()
        && if one.len() <= SHORT {
            ends(one.as_bytes()) == ends(other.as_bytes())
        } else {
            one == other
        }
}

/// Whether they differ at most in case.
pub(crate) fn are_alike(one: &str, other: &str) -> bool {
    are_same(one, other) || UniCase::new(one) == UniCase::new(other)
}

#[cfg(test)]
mod tests {
    use super::{are_same, digest};

    #[test]
    fn each_byte_of_a_name_counts_but_not_its_case() {
        for length in 1..40 {
            let name = "k".repeat(length);
            for at in 0..length {
                let with = |letter| [&name[..at], letter, &name[at + 1..]].concat();
                assert!(!are_same(&name, &with("K")));
                assert_ne!(digest(&name), digest(&with("l")));
                assert_eq!([digest(&with("K")), digest(&with("\u{212A}"))], [digest(&name); 2]);
            }
        }
    }
}
