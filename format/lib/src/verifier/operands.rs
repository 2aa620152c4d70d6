//! Checks that each operand names something that exists.

use crate::opcode::OperandKind;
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
                Err(message) if let Some(problems) = &mut problems => {
                    problems.push(Problem::fault(file.code.start + code[index].offset(), message))
                }
                Err(_) => {}
            }
        }
    }
}

fn find_target(code: &[Instruction], jump: usize, procedure: &Procedure) -> Result<usize, String> {
    let length = 1 + code[0].opcode.operand_bytes();
    let distance = code[jump].first();
    let target = (code[jump].offset() + length).checked_add_signed(distance as isize);
    let position = match target.filter(|target| procedure.offsets.contains(target)) {
        None => "outside its procedure".to_owned(),
        Some(target) => match code.binary_search_by_key(&target, Instruction::offset) {
            Ok(0) => "at entryProc".to_owned(),
            Ok(index) => return Ok(index),
            Err(after) => {
                let (name, offset) = (code[after - 1].opcode.course_name(), code[after - 1].offset);
                format!("at {target:04X}, inside the {name} at {offset:04X}")
            }
        },
    };
    Err(format!(
        "this {} by {distance} lands {position}: is the distance counted from the end of the jump?",
        code[jump].opcode.course_name()
    ))
}

pub(super) fn check(file: &CodeFile, problems: &mut Vec<Problem>) {
    let mut targets = vec![false; file.instructions.len()];
    for procedure in &file.procedures {
        file.mark_jump_targets(procedure, &mut targets);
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
        let is_wild = instruction.opcode == Opcode::PushConst && constant as usize > file_bytes;
        if is_wild && !is_truncated {
            let message =
                format!("the constant index {constant} is out of range: is it the value itself?");
            problems.push(Problem::fault(file.byte_of(index), message));
        }
    }
}

#[inline]
fn check_instruction(file: &CodeFile, index: usize, targets: &[bool]) -> Result<(), String> {
    use Opcode::*;
    let instruction = &file.instructions[index];
    let name = || instruction.opcode.course_name();
    for (kind, value) in instruction.opcode.operands().iter().zip(instruction.operands) {
        match kind {
            OperandKind::Constant if value as usize >= file.constants.len() => {
                return Err(missing_constant(file, value));
            }
            OperandKind::Procedure if value as usize >= file.procedures.len() => {
                let total = count(file.procedures.len(), "procedure");
                return Err(format!(
                    "{} names procedure {value}, but the file has {total}, numbered from 0",
                    name()
                ));
            }
            OperandKind::Bytes | OperandKind::Count if value < 0 => {
                return Err(format!("{} has the negative size {value}", name()));
            }
            OperandKind::Constant
            | OperandKind::Procedure
            | OperandKind::Bytes
            | OperandKind::Count => {}
            // `resolve_jumps` and `frames::measure` check these.
            OperandKind::Distance | OperandKind::Displacement => {}
        }
    }
    let [first, second] = instruction.operands.map(|operand| operand as usize);
    let message = match instruction.opcode {
        Call if first == 0 => "call 0 calls the main program: are procedures numbered from 1?",
        CheckIndex if file.constants[first] > file.constants[second] => {
            "checkIndex has a low bound above its high bound"
        }
        New if first == 0 || first % file.word().bytes() != 0 => {
            "the element size of new must be one or more whole words"
        }
        PrintVal if first > 1 => "printVal puts 0 or 1 spaces before its number",
        JmpIndexed if file.successors(index).count() != second + 1 => {
            "jmpIndexed must be followed by one jmp more than its count"
        }
        PushResult if !follows_call(file, index, targets) => {
            "puResult must follow a call and the pops of its arguments, with no jump in between"
        }
        // Each opcode is named, so that a new one does not compile until its rule is decided.
        Call | CheckIndex | New | PrintVal | JmpIndexed | PushResult | PushValVarLocal
        | PushValVarMain | PushValVarGlobal | PushAdrVarLocal | PushAdrVarMain
        | PushAdrVarGlobal | PushConst | StoreVal | PutVal | GetVal | VzMinus | Odd | Add | Sub
        | Mul | Div | CmpEqual | CmpNotEqual | CmpLessThan | CmpGreaterThan | CmpLessEqual
        | CmpGreaterEqual | ReturnProc | Jmp | JmpNot | EntryProc | PutString | Pop | Swap
        | EndOfCode | Put | Get | AddAddr | EntryProcWide | Mod | Dup | CheckPointer
        | ReturnValue | Copy | Clear | Dispose | PrintString | Exchange | LowByte | PrintByte
        | PrintWide | Pad | GetByte | GetChar | SkipLine | Halt => return Ok(()),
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
