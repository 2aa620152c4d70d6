//! A header or operands with their high byte first, as Java's `DataOutputStream` writes them.

use super::{Read, constants, damage};
use crate::{Opcode, Problem};

/// The byte orders that are tried for the header: the right one, one big-endian number, two
/// big-endian numbers, and two numbers of which only one is big-endian.
const HEADERS: [[usize; 4]; 5] =
    [[0, 1, 2, 3], [3, 2, 1, 0], [1, 0, 3, 2], [1, 0, 2, 3], [0, 1, 3, 2]];

pub(super) fn diagnose(bytes: &[u8], read: Read<'_>) -> Option<Problem> {
    let header = bytes.first_chunk::<4>()?;
    let trials =
        [false, true].into_iter().flat_map(|operands| HEADERS.map(|order| (order, operands)));
    trials.skip(1).find_map(|(order, swaps_operands)| {
        let mut undone = bytes.to_vec();
        undone[..4].copy_from_slice(&order.map(|at| header[at]));
        if swaps_operands {
            swap_operands(&mut undone)?;
        }
        let file =
            Some(read(&undone)).filter(|file| file.fault().is_none() && file.version() == 0)?;
        let block = &undone[file.constant_block.clone()];
        let parts = [
            (undone[..4] != *header, "header"),
            (swaps_operands, "operands"),
            (constants::are_big_endian(block, file.word().bytes()), "constants"),
        ];
        let wrong: Vec<&str> =
            parts.iter().filter(|(is_wrong, _)| *is_wrong).map(|(_, part)| *part).collect();
        let message = format!(
            "the file is big-endian in its {}: every number must have its low byte first",
            wrong.join(" and ")
        );
        Some(damage("big-endian", 0, message))
    })
}

/// Swaps the bytes of each operand in a file of version 0. None if the code is still nonsense.
fn swap_operands(bytes: &mut [u8]) -> Option<()> {
    let mut at = 4;
    for _ in 0..u16::from_le_bytes([bytes[0], bytes[1]]) {
        let end = at + usize::from(u16::from_be_bytes(*bytes.get(at + 1..)?.first_chunk()?));
        while at < end {
            let opcode = Opcode::from_byte(*bytes.get(at)?)?;
            let operands = bytes.get_mut(at + 1..at + 1 + 2 * opcode.operand_count())?;
            operands.chunks_mut(2).for_each(<[u8]>::reverse);
            at += 1 + operands.len();
            if opcode.has_string() {
                at += bytes[at..].iter().position(|&byte| byte == 0)? + 1;
            }
        }
    }
    Some(())
}
