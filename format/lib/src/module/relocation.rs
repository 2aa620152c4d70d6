//! Reads a module's code back into code buffers, with the operands that it has in the whole program.
//!
//! A build links all code again, so this must be far quicker than the verifier. It checks only what
//! it relies on itself.

use byteorder::{ByteOrder, LE};

use crate::debug::{DebugInfo, NO_LINE, trailer};
use crate::header::Header;
use crate::opcode::OperandKind;
use crate::{Code, Label, Opcode, WordSize};

/// What a procedure's number in a module stands for in the program.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Procedure(u32),
    /// An imported variable, at this displacement in main's frame.
    Variable(i32),
}

/// A module's code file, cut into its parts.
pub(super) struct Parts<'m> {
    /// In the order of the file.
    pub(super) procedures: Vec<Piece<'m>>,
    pub(super) constants: Vec<i64>,
    pub(super) debug: Option<DebugInfo>,
}

/// One procedure.
pub(super) struct Piece<'m> {
    pub(super) number: usize,
    pub(super) variable_bytes: usize,
    /// The offset of its first instruction after `entryProc`, as in a listing.
    offset: usize,
    operand_bytes: usize,
    instructions: &'m [u8],
}

impl<'m> Parts<'m> {
    pub(super) fn of(file: &'m [u8], word: WordSize, wants_debug_info: bool) -> Option<Self> {
        let header = Header::read(file).ok().filter(|header| header.word == word)?;
        let end = trailer::find(file).unwrap_or(file.len());
        let (code, mut offset) = (file.get(header.length()..end)?, 0);
        let mut procedures = Vec::new();
        for _ in 0..header.procedures {
            let entry = Opcode::from_byte(*code.get(offset)?).filter(|opcode| opcode.is_entry())?;
            let operand_bytes = entry.operand_bytes();
            let body = offset + 1 + 3 * entry.operand_bytes();
            let operands = code.get(offset + 1..body)?;
            let operand = |index| {
                usize::try_from(LE::read_int(&operands[index * operand_bytes..], operand_bytes))
                    .ok()
            };
            offset += operand(0)?;
            procedures.push(Piece {
                number: operand(1).filter(|&number| number < header.procedures)?,
                variable_bytes: operand(2)?,
                offset: body,
                operand_bytes,
                instructions: code.get(body..offset)?,
            });
        }
        let constants = code[offset..].chunks_exact(word.bytes());
        let constants = constants.map(|constant| LE::read_int(constant, word.bytes())).collect();
        let has_debug_info = wants_debug_info && end < file.len();
        let debug = has_debug_info.then(|| trailer::read(&file[end..])).transpose().ok()?;
        Some(Self { procedures, constants, debug })
    }
}

/// Where the linker has put the procedures, constants, variables and lines of one module.
#[derive(Default)]
pub(super) struct Relocation {
    /// By the module's own numbers.
    pub(super) targets: Vec<Target>,
    pub(super) constants: Vec<i32>,
    /// Where its variables start in main's frame.
    pub(super) displacement: i32,
    pub(super) lines_before: u32,
    /// Of the current procedure: the instruction at each byte, and each jump's target byte.
    pub(super) labels: Vec<Label>,
    pub(super) jumps: Vec<(Label, usize)>,
}

impl Relocation {
    /// Appends the instructions of a procedure to `code`. None if they are damaged.
    pub(super) fn copy(
        &mut self,
        piece: &Piece<'_>,
        debug: Option<&DebugInfo>,
        code: &mut Code,
    ) -> Option<()> {
        self.labels.clear();
        self.labels.resize(piece.instructions.len(), Label::MAX);
        self.jumps.clear();
        let first = code.here();
        match piece.operand_bytes {
            2 => self.copy_instructions::<2>(piece.instructions, code)?,
            _ => self.copy_instructions::<4>(piece.instructions, code)?,
        }
        let label_at =
            |byte: usize| self.labels.get(byte).copied().filter(|&label| label != Label::MAX);
        for &(jump, target) in &self.jumps {
            code.patch(jump, code.get(jump).0, [label_at(target)? as i32, 0]);
        }
        let in_program = |line: u32| line.saturating_add(self.lines_before);
        let first_line = debug.and_then(|debug| debug.line_at(piece.offset));
        code.lines.push((first, first_line.map_or(NO_LINE, in_program)));
        let lines = debug.map_or(&[][..], |debug| &debug.lines);
        for &(offset, line) in
            &lines[lines.partition_point(|&(offset, _)| offset as usize <= piece.offset)..]
        {
            let Some(label) = (offset as usize).checked_sub(piece.offset).and_then(label_at) else {
                break;
            };
            code.lines.push((label, in_program(line)));
        }
        Some(())
    }

    fn copy_instructions<const WIDTH: usize>(
        &mut self,
        bytes: &[u8],
        code: &mut Code,
    ) -> Option<()> {
        use Opcode::*;
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            self.labels[at] = code.here();
            let (mut opcode, start) = (Opcode::from_byte(byte)?, at + 1);
            let operand = |index: usize| {
                Some(LE::read_int(bytes.get(start + index * WIDTH..)?.get(..WIDTH)?, WIDTH) as i32)
            };
            let target = |index| self.targets.get(operand(index)? as usize).copied();
            at = start + opcode.operand_count() * WIDTH;
            let operands = match opcode {
                PushValVarMain | PushAdrVarMain => [operand(0)?.checked_add(self.displacement)?, 0],
                PushValVarGlobal | PushAdrVarGlobal => match target(1)? {
                    Target::Procedure(number) => [operand(0)?, number as i32],
                    Target::Variable(displacement) => {
                        let is_value = opcode == PushValVarGlobal;
                        opcode = if is_value { PushValVarMain } else { PushAdrVarMain };
                        [displacement, 0]
                    }
                },
                Call => match target(0)? {
                    Target::Procedure(number) => [number as i32, 0],
                    Target::Variable(_) => return None,
                },
                Jmp | JmpNot => {
                    self.jumps.push((code.here(), at.checked_add_signed(operand(0)? as isize)?));
                    [0, 0]
                }
                _ if opcode.has_string() => {
                    let text = bytes[start..].split(|&byte| byte == 0).next()?;
                    code.emit_text(opcode, text);
                    at += text.len() + 1;
                    continue;
                }
                EntryProc | EntryProcWide => return None,
                _ => self.relocate_operands(opcode, operand)?,
            };
            code.emit(opcode, operands);
        }
        (at == bytes.len()).then_some(())
    }

    /// The operands of an ordinary instruction. The opcode table says which of them are constants.
    #[inline]
    fn relocate_operands(
        &self,
        opcode: Opcode,
        operand: impl Fn(usize) -> Option<i32>,
    ) -> Option<[i32; 2]> {
        let mut operands = [0; 2];
        for (index, kind) in opcode.operands().iter().enumerate() {
            operands[index] = match kind {
                OperandKind::Constant => *self.constants.get(operand(index)? as usize)?,
                OperandKind::Displacement | OperandKind::Bytes | OperandKind::Count => {
                    operand(index)?
                }
                OperandKind::Procedure | OperandKind::Distance => {
                    unreachable!("{opcode:?} needs an arm")
                }
            };
        }
        Some(operands)
    }
}
