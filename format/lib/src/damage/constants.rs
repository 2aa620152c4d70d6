//! A constant block in the wrong byte order, or with constants too wide. Any bytes are valid
//! there, so this goes by what is likely.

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
            "the constants seem to be big-endian: {} would be {} with its bytes turned round",
            LE::read_int(first, word),
            BE::read_int(first, word)
        );
        Some(damage("big-endian", start, message))
    } else {
        None
    }
}

/// Whether the block is numbers of `width` bytes that would each fit a word, and the code uses no
/// more constants than that makes.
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
    // One small constant and a 0 may be just that.
    block.len().is_multiple_of(width)
        && block.iter().any(|&byte| byte != 0)
        && count > 1
        && (all_fit(LE::read_int) || all_fit(BE::read_int))
        && is_within_count()
}

/// Whether each constant but 0 is far smaller with its bytes turned round.
pub(super) fn are_big_endian(block: &[u8], word: usize) -> bool {
    let both_ways = |constant| {
        [LE::read_int(constant, word), BE::read_int(constant, word)].map(i64::unsigned_abs)
    };
    let constants = || block.chunks_exact(word).map(both_ways).filter(|&[stated, _]| stated != 0);
    let are_smaller = constants().all(|[stated, turned]| turned <= stated / 64);
    // Programs do have large powers of two, but hardly several in the highest byte alone.
    let are_round = || constants().all(|[stated, _]| stated.is_power_of_two());
    let are_bytes =
        || word > 2 && constants().count() > 1 && constants().all(|[_, turned]| turned < 256);
    are_smaller && (!are_round() || are_bytes())
}
