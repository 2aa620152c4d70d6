//! A constant block in the wrong byte order, or with constants that are too wide. Any bytes are
//! valid there, so this module can only guess.

use byteorder::{BE, ByteOrder, LE};

use super::damage;
use crate::{CodeFile, Opcode, Problem};

pub(super) fn diagnose(bytes: &[u8], file: &CodeFile) -> Option<Problem> {
    let (block, word) = (&bytes[file.constant_block.clone()], file.word().bytes());
    let start = file.constant_block.start;
    if let Some(width) =
        [8, 4].into_iter().find(|&width| width > word && are_wide(file, block, width))
    {
        let message = format!(
            "the constants seem to have {width} bytes each, but the word size is {word}: \
             write each as a number of {word} bytes"
        );
        Some(damage("wide-constants", start, message))
    } else if are_big_endian(block, word) {
        let first = block.chunks_exact(word).find(|constant| LE::read_int(constant, word) != 0)?;
        let message = format!(
            "the constants seem to be big-endian: {} would be {} with its bytes reversed",
            LE::read_int(first, word),
            BE::read_int(first, word)
        );
        Some(damage("big-endian", start, message))
    } else {
        None
    }
}

/// Whether the block can be read as numbers of `width` bytes. Each number must fit a word, and the
/// code must not use more constants than there are then.
fn are_wide(file: &CodeFile, block: &[u8], width: usize) -> bool {
    let (count, word) = (block.len() / width, file.word());
    let all_fit = |read: fn(&[u8], usize) -> i64| {
        block
            .chunks_exact(width)
            .map(|constant| read(constant, width))
            .all(|value| word.wrap(value) == value)
    };
    let is_within_count = || {
        let pushes = file.instructions.iter().filter(|each| each.opcode == Opcode::PushConst);
        pushes.map(|push| push.first() as usize).max().is_some_and(|last| last < count)
    };
    // A single wide constant could also be a small constant and a 0.
    block.len().is_multiple_of(width)
        && block.iter().any(|&byte| byte != 0)
        && count > 1
        && (all_fit(LE::read_int) || all_fit(BE::read_int))
        && is_within_count()
}

/// Whether each constant except 0 is far smaller with its bytes reversed.
pub(super) fn are_big_endian(block: &[u8], word: usize) -> bool {
    let both_ways = |constant| {
        [LE::read_int(constant, word), BE::read_int(constant, word)].map(i64::unsigned_abs)
    };
    let constants = || block.chunks_exact(word).map(both_ways).filter(|&[stated, _]| stated != 0);
    let are_smaller = constants().all(|[stated, reversed]| reversed <= stated / 64);
    // Large powers of two are common. Several constants that use only their highest byte are not.
    let are_powers_of_two = || constants().all(|[stated, _]| stated.is_power_of_two());
    let are_bytes =
        || word > 2 && constants().count() > 1 && constants().all(|[_, reversed]| reversed < 256);
    are_smaller && (!are_powers_of_two() || are_bytes())
}
