//! Checks displacements, and measures each procedure's frame by them.

use crate::problem::count;
use crate::{CodeFile, Opcode, Problem};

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
                    let names_procedure = instruction.opcode.operand_count() == 2;
                    let question =
                        if names_procedure { "is the procedure number right, and " } else { "" };
                    let message = format!(
                        "the displacement {displacement} lies past the {} of variables of procedure \
                         {number}: {question}does entryProc count bytes? The frame is enlarged",
                        count(owner.variable_bytes, "byte")
                    );
                    problems.push(Problem::suspicion("small-frame", byte, message));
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

/// From the address of one argument, code can reach another that it never names. So if a procedure
/// of version 0 takes such an address, it has as many arguments as its callers pop.
pub(super) fn count_unnamed_arguments(file: &mut CodeFile) {
    let mut popped = vec![None; file.procedures.len()];
    let mut takes_address = vec![false; file.procedures.len()];
    for procedure in &file.procedures {
        let code = &file.instructions[procedure.instructions.clone()];
        for (index, instruction) in code.iter().enumerate() {
            match (instruction.opcode, instruction.variable(procedure.number)) {
                (Opcode::PushAdrVarLocal | Opcode::PushAdrVarGlobal, Some((owner, ..0))) => {
                    takes_address[owner] = true
                }
                (Opcode::Call, _) => {
                    let pops = file.pops_from(procedure.instructions.start + index + 1);
                    let fewest = popped[instruction.first() as usize].get_or_insert(pops);
                    *fewest = pops.min(*fewest);
                }
                _ => {}
            }
        }
    }
    for procedure in &mut file.procedures {
        if takes_address[procedure.number] && procedure.number > 0 {
            let popped = popped[procedure.number].unwrap_or(0);
            procedure.argument_words = procedure.argument_words.max(popped);
        }
    }
}
