//! Checks that each operand names something that exists.

use crate::opcode::Operand;
use crate::problem::count;
use crate::{CodeFile, Instruction, Opcode, Problem, Procedure};

/// Gives each jump the index of its target.
pub(super) fn resolve_jumps(file: &mut CodeFile, mut problems: Option<&mut Vec<Problem>>) {
    for procedure in &file.procedures {
        let code = &mut file.instructions[procedure.instructions.clone()];
        for index in 0..code.len() {
            if !code[index].opcode.is_jump() {
                continue;
            }
            match find_target(code, index, procedure) {
                Ok(target) => {
                    code[index].operands[1] = (procedure.instructions.start + target) as i32
                }
                Err(message) => {
                    let fault = Problem::fault(file.code.start + code[index].offset(), message);
                    problems.iter_mut().for_each(|problems| problems.push(fault.clone()));
                }
            }
        }
    }
}

fn find_target(code: &[Instruction], jump: usize, procedure: &Procedure) -> Result<usize, String> {
    let length = 1 + code[0].opcode.operand_bytes();
    let distance = code[jump].first();
    let target = (code[jump].offset() + length).checked_add_signed(distance as isize);
    let place = match target.filter(|target| procedure.offsets.contains(target)) {
        None => "outside its procedure".to_owned(),
        Some(target) => match code.binary_search_by_key(&target, Instruction::offset) {
            Ok(0) => "at entryProc".to_owned(),
            Ok(index) => return Ok(index),
            Err(after) => {
                let hit = code[after - 1];
                format!(
                    "at {target:04X}, inside the {} at {:04X}",
                    hit.opcode.course_name(),
                    hit.offset
                )
            }
        },
    };
    Err(format!(
        "this {} by {distance} lands {place}: is the distance counted from the end of the jump?",
        code[jump].opcode.course_name()
    ))
}

pub(super) fn check(file: &CodeFile, problems: &mut Vec<Problem>) {
    let mut targets = vec![false; file.instructions.len()];
    for procedure in &file.procedures {
        let code = &file.instructions[procedure.instructions.clone()];
        code.iter().filter_map(Instruction::target).for_each(|target| targets[target] = true);
        for index in procedure.instructions.clone().skip(1) {
            if let Err(message) = check_instruction(file, index, &targets) {
                problems.push(Problem::fault(file.byte_of(index), message));
            }
        }
    }
}

/// Where the constant block of a broken file starts is a guess, so only an index beyond the whole
/// file is certain to be wrong.
pub(super) fn check_in_broken_file(
    file: &CodeFile,
    file_bytes: usize,
    problems: &mut Vec<Problem>,
) {
    let is_truncated = file.header.sizes.is_some();
    for (index, instruction) in file.instructions.iter().enumerate() {
        let constant = instruction.first();
        if instruction.opcode == Opcode::PushConst
            && constant as usize > file_bytes
            && !is_truncated
        {
            let message =
                format!("the constant index {constant} is out of range: is it the value itself?");
            problems.push(Problem::fault(file.byte_of(index), message));
        }
    }
}

#[inline]
fn check_instruction(file: &CodeFile, index: usize, targets: &[bool]) -> Result<(), String> {
    let instruction = &file.instructions[index];
    let name = || instruction.opcode.course_name();
    for (kind, value) in instruction.opcode.operands().iter().zip(instruction.operands) {
        match kind {
            Operand::Constant if value as usize >= file.constants.len() => {
                return Err(missing_constant(file, value));
            }
            Operand::Procedure if value as usize >= file.procedures.len() => {
                let total = count(file.procedures.len(), "procedure");
                return Err(format!(
                    "{} names procedure {value}, but the file has {total}, numbered from 0",
                    name()
                ));
            }
            Operand::Bytes | Operand::Count if value < 0 => {
                return Err(format!("{} has the negative size {value}", name()));
            }
            _ => {}
        }
    }
    let [first, second] = instruction.operands.map(|operand| operand as usize);
    let message = match instruction.opcode {
        Opcode::Call if first == 0 => {
            "call 0 calls the main program: are procedures numbered from 1?"
        }
        Opcode::CheckIndex if file.constants[first] > file.constants[second] => {
            "checkIndex has a low bound above its high bound"
        }
        Opcode::New if first == 0 || first % file.word().bytes() != 0 => {
            "the element size of new must be one or more whole words"
        }
        Opcode::PrintVal if first > 1 => "printVal puts 0 or 1 spaces before its number",
        Opcode::JmpIndexed if file.successors(index).count() != second + 1 => {
            "jmpIndexed must be followed by one jmp more than its count"
        }
        Opcode::PushResult if !follows_call(file, index, targets) => {
            "puResult must follow a call and the pops of its arguments, with no jump in between"
        }
        _ => return Ok(()),
    };
    Err(message.to_owned())
}

fn follows_call(file: &CodeFile, index: usize, targets: &[bool]) -> bool {
    let before = file.instructions[..index].iter().rposition(|other| other.opcode != Opcode::Pop);
    before.is_some_and(|call| {
        file.instructions[call].opcode == Opcode::Call && !targets[call + 1..=index].contains(&true)
    })
}

fn missing_constant(file: &CodeFile, index: i32) -> String {
    let (word, block) = (file.word().bytes(), file.constant_block.len());
    let hint = if block == 0 {
        "was the constant block appended?".to_owned()
    } else if block % word != 0 {
        format!("the word size is {word}, but the block has {}", count(block, "byte"))
    } else {
        format!("is it an index from 0, and has each constant {word} bytes?")
    };
    let total = count(file.constants.len(), "whole constant");
    format!("the constant index {index} is out of range, as the file has {total}: {hint}")
}
