//! Instructions in words, as the listing, the trace and the debugger show them.

use crate::opcode::OperandKind;
use crate::{CodeFile, Opcode, escape};

impl CodeFile {
    /// The operands of the instruction with this index, as they stand in the file.
    pub fn operands(&self, index: usize) -> Vec<i32> {
        let instruction = &self.instructions[index];
        let mut operands = instruction.operands.to_vec();
        if instruction.opcode.is_entry() {
            operands.push(self.procedure_at(index).variable_bytes as i32);
        }
        operands.truncate(instruction.opcode.operand_count());
        operands
    }

    /// The instruction's name and operands, in the columns of a listing.
    pub fn instruction_text(&self, index: usize) -> String {
        let instruction = &self.instructions[index];
        let operands = match self.text(instruction) {
            Some(text) => quote(text),
            None => self.operands(index).into_iter().map(hex).collect::<Vec<_>>().join(","),
        };
        format!("{:<20} {operands}", instruction.opcode.name()).trim_end().to_owned()
    }

    /// What the operands stand for: a constant's value, a jump's target, a name.
    pub fn instruction_comment(&self, index: usize) -> Option<String> {
        let instruction = &self.instructions[index];
        let constant = |index: i32| self.constants.get(index as usize);
        let name = |number: i32| Some(escape(&self.debug()?.procedures.get(number as usize)?.name));
        match instruction.opcode {
            Opcode::Call => name(instruction.first()),
            opcode if opcode.is_entry() => name(instruction.second()),
            Opcode::PushConst => constant(instruction.first()).map(i64::to_string),
            Opcode::JmpIndexed => Some(format!("from {}", constant(instruction.first())?)),
            Opcode::CheckIndex => Some(format!(
                "{}..{}",
                constant(instruction.first())?,
                constant(instruction.second())?
            )),
            opcode if opcode.operands() == [OperandKind::Distance] => {
                Some(format!("-> {:04X}", self.instructions[instruction.target()?].offset))
            }
            _ => {
                let (owner, displacement) =
                    instruction.variable(self.procedure_at(index).number)?;
                Some(escape(&self.debug()?.variable_at(owner, displacement)?.name))
            }
        }
    }

    /// The source line of the instruction with this index, if the file has debug information.
    pub fn instruction_line(&self, index: usize) -> Option<u32> {
        self.debug()?.line_at(self.instructions[index].offset())
    }

    /// A procedure's name if the file has debug information, and else its number.
    pub fn procedure_name(&self, number: usize) -> String {
        match self.debug().and_then(|debug| debug.procedures.get(number)) {
            Some(procedure) => escape(&procedure.name),
            None if number == 0 => "main".to_owned(),
            None => format!("procedure {number}"),
        }
    }
}

/// An operand as listings show it: two's complement, in four digits where they suffice.
pub fn hex(operand: i32) -> String {
    match i16::try_from(operand) {
        Ok(narrow) => format!("{narrow:04X}"),
        Err(_) => format!("{operand:08X}"),
    }
}

fn quote(text: &[u8]) -> String {
    let pieces: Vec<String> = text.split(|&byte| byte == b'\\').map(escape).collect();
    format!("\"{}\"", pieces.join("\\\\").replace('"', "\\\""))
}
