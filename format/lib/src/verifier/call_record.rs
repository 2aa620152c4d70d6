//! Tells apart the two layouts of arguments that files without a word size can have.

use crate::{CallRecord, CodeFile, Opcode};

pub(super) fn guess(file: &CodeFile, positions: &[usize]) -> CallRecord {
    if !file.header.word_is_implied {
        return CallRecord::ThreeWords;
    }
    let displacement_of =
        |record: CallRecord, later| record.argument_displacement(later, file.word());
    let mut lowest = vec![0; positions.len()];
    let mut passed = vec![0; positions.len()];
    let mut uses_add_addr = false;
    for procedure in &file.procedures {
        let mut depth: usize = 0;
        let mut left_by_calls = 0;
        for index in procedure.instructions.clone() {
            let instruction = &file.instructions[index];
            depth = depth.saturating_sub(instruction.opcode.pops()) + instruction.opcode.pushes();
            left_by_calls = depth.min(left_by_calls);
            uses_add_addr |= instruction.opcode == Opcode::AddAddr;
            if instruction.opcode == Opcode::Call {
                // Counting pushes, not pops, also serves compilers that never pop.
                let callee = instruction.first() as usize;
                passed[callee] = passed[callee].max(depth - left_by_calls);
                left_by_calls = depth;
            }
            if let Some((owner, displacement @ ..0)) = instruction.variable(procedure.number) {
                if displacement > displacement_of(CallRecord::FiveWords, 0) {
                    return CallRecord::ThreeWords;
                }
                lowest[owner] = displacement.min(lowest[owner]);
            }
        }
    }
    let reaches_below_arguments = std::iter::zip(lowest, passed).any(|(lowest, passed)| {
        passed > 0 && lowest < displacement_of(CallRecord::ThreeWords, passed - 1)
    });
    if reaches_below_arguments || uses_add_addr {
        CallRecord::FiveWords
    } else {
        CallRecord::ThreeWords
    }
}
