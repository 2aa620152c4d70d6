//! Checks displacements, and measures each procedure's frame by them.

use crate::problem::count;
use crate::{CodeFile, Problem};

/// Sets `frame_bytes` and `argument_words`.
pub(super) fn measure(file: &mut CodeFile, positions: &[usize], problems: &mut Vec<Problem>) {
    let word = file.word().bytes();
    let record = file.call_record.bytes(file.word());
    let last_argument = file.call_record.argument_displacement(0, file.word());
    for procedure in &mut file.procedures {
        procedure.frame_bytes = procedure.variable_bytes;
    }
    for position in 0..file.procedures.len() {
        let within = file.procedures[position].number;
        for instruction in &file.instructions[file.procedures[position].instructions.clone()] {
            let Some((number, displacement)) = instruction.variable(within) else { continue };
            let byte = file.code.start + instruction.offset();
            let owner = &mut file.procedures[positions[number]];
            let distance = displacement.unsigned_abs() as usize;
            if displacement >= 0 {
                if distance + word > owner.frame_bytes {
                    owner.frame_bytes = distance + word;
                    let message = format!(
                        "the displacement {displacement} lies past the {} of variables of procedure \
                         {number}: does entryProc count bytes? The frame is enlarged",
                        count(owner.variable_bytes, "byte")
                    );
                    problems.push(Problem::warning(byte, message));
                }
            } else if displacement > last_argument {
                let message = format!(
                    "the displacement {displacement} lies inside the call record of {record} bytes: \
                     the last argument is at {last_argument}"
                );
                problems.push(Problem::fault(byte, message));
            } else if number == 0 {
                let message =
                    format!("the displacement {displacement} is an argument's, but main has none");
                problems.push(Problem::fault(byte, message));
            } else {
                owner.argument_words = owner.argument_words.max((distance - record).div_ceil(word));
            }
        }
    }
}
