//! A decoded code file.

use std::ops::Range;

use crate::debug::DebugInfo;
use crate::header::Header;
use crate::{Opcode, Problem, WordSize};

/// How much room lies between a procedure's arguments and its variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallRecord {
    /// Three words: 12 bytes with the usual word size.
    #[default]
    ThreeWords = 3,
    /// Five words: the 20 bytes of the course's 64-bit compilers of 2019 to 2023.
    FiveWords = 5,
}

impl CallRecord {
    /// Its size in bytes.
    pub fn bytes(self, word: WordSize) -> usize {
        self as usize * word.bytes()
    }

    /// The displacement of the argument that has `later` arguments after it.
    pub fn argument_displacement(self, later: usize, word: WordSize) -> i32 {
        -((self.bytes(word) + (later + 1) * word.bytes()) as i32)
    }
}

/// One decoded instruction.
#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub(crate) opcode: Opcode,
    pub(crate) offset: u32,
    /// A jump has its target's index second. A string has its start and length in `strings`.
    pub(crate) operands: [i32; 2],
}

impl Instruction {
    /// What it does.
    #[inline]
    pub fn opcode(&self) -> Opcode {
        self.opcode
    }

    /// Bytes from the start of the first procedure, as in listings.
    #[inline]
    pub fn offset(&self) -> usize {
        self.offset as usize
    }

    /// The first operand, if the opcode has one.
    #[inline]
    pub fn first(&self) -> i32 {
        self.operands[0]
    }

    /// The second operand, if the opcode has one.
    #[inline]
    pub fn second(&self) -> i32 {
        self.operands[1]
    }

    /// The index of the instruction that a jump leads to, unless the jump is broken.
    #[inline]
    pub fn target(&self) -> Option<usize> {
        if self.opcode.is_jump() { usize::try_from(self.operands[1]).ok() } else { None }
    }

    /// The procedure number and displacement of its variable. It stands in procedure `within`.
    #[inline]
    pub fn variable(&self, within: usize) -> Option<(usize, i32)> {
        let owner = match self.opcode {
            Opcode::PushValVarLocal | Opcode::PushAdrVarLocal => within,
            Opcode::PushValVarMain | Opcode::PushAdrVarMain => 0,
            Opcode::PushValVarGlobal | Opcode::PushAdrVarGlobal => self.second() as usize,
            _ => return None,
        };
        Some((owner, self.first()))
    }
}

/// One procedure: what its `entryProc` says, and what the verifier found out.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Procedure {
    /// 0 for main.
    pub number: usize,
    /// Its bytes, as offsets in a listing.
    pub offsets: Range<usize>,
    /// Its part of [`CodeFile::instructions`], starting with `entryProc`.
    pub instructions: Range<usize>,
    /// The bytes of variables that `entryProc` states.
    pub variable_bytes: usize,
    /// The bytes of variables that it needs: more than stated if a displacement lies past them.
    pub frame_bytes: usize,
    /// How many words below the call record the code reaches.
    pub argument_words: usize,
    /// The most words on its operand stack, if it is balanced.
    pub stack_words: usize,
    /// Its operand stack is balanced. Each instruction always meets the same depth, a return leaves
    /// nothing behind, each call's arguments are popped, and its callers pass enough arguments.
    pub is_balanced: bool,
}

/// All that could be decoded of a code file, and what is wrong with it.
#[derive(Clone, Debug)]
pub struct CodeFile {
    pub(crate) header: Header,
    pub(crate) code: Range<usize>,
    pub(crate) constant_block: Range<usize>,
    pub(crate) call_record: CallRecord,
    pub(crate) procedures: Vec<Procedure>,
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) strings: Vec<u8>,
    pub(crate) constants: Vec<i64>,
    pub(crate) debug: Option<DebugInfo>,
    pub(crate) problems: Vec<Problem>,
}

impl CodeFile {
    /// Not `Default`: a file that has no faults must have been verified.
    pub(crate) fn empty() -> Self {
        Self {
            header: Header::default(),
            code: 0..0,
            constant_block: 0..0,
            call_record: CallRecord::default(),
            procedures: Vec::new(),
            instructions: Vec::new(),
            strings: Vec::new(),
            constants: Vec::new(),
            debug: None,
            problems: Vec::new(),
        }
    }

    /// Every fault and warning, in the order of the file.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The first fault. A file without one is safe to run.
    pub fn fault(&self) -> Option<&Problem> {
        self.problems.iter().find(|problem| problem.is_fault)
    }

    /// 0 for the course's format, 1 for its extension.
    pub fn version(&self) -> u8 {
        self.header.version
    }

    /// The size of its integers.
    #[inline]
    pub fn word(&self) -> WordSize {
        self.header.word
    }

    /// The size of the call record that its displacements count on.
    pub fn call_record(&self) -> CallRecord {
        self.call_record
    }

    /// Where in the file the procedures lie. The header is before them.
    pub fn code_bytes(&self) -> Range<usize> {
        self.code.clone()
    }

    /// Where in the file the constant block lies. The debug trailer is after it.
    pub fn constant_bytes(&self) -> Range<usize> {
        self.constant_block.clone()
    }

    /// The procedures, in the order of the file.
    pub fn procedures(&self) -> &[Procedure] {
        &self.procedures
    }

    /// The procedure that holds the instruction with this index.
    pub fn procedure_at(&self, index: usize) -> &Procedure {
        let after =
            self.procedures.partition_point(|procedure| procedure.instructions.start <= index);
        &self.procedures[after - 1]
    }

    /// The instructions of all procedures, in the order of the file.
    #[inline]
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// The indexes of the instructions that can run next after this one, within its procedure.
    #[inline]
    pub fn successors(&self, index: usize) -> impl Iterator<Item = usize> + use<> {
        let instruction = &self.instructions[index];
        let following = match instruction.opcode {
            Opcode::JmpIndexed => {
                let table = self.instructions[index + 1..].iter();
                let entries = usize::try_from(instruction.second()).map_or(0, |count| count + 1);
                table.take(entries).take_while(|entry| entry.opcode == Opcode::Jmp).count()
            }
            opcode => opcode.falls_through().into(),
        };
        (index + 1..index + 1 + following).chain(instruction.target())
    }

    /// The sorted indexes at which the basic blocks of a procedure start: its first instruction,
    /// and each that follows or is jumped to by one that `ends_block`. It is no public API.
    #[doc(hidden)]
    pub fn block_starts(
        &self,
        procedure: &Procedure,
        ends_block: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let code = &procedure.instructions;
        let mut starts = vec![code.start];
        for index in code.clone().filter(|&index| ends_block(index)) {
            starts
                .extend(self.successors(index).chain([index + 1]).filter(|&next| next < code.end));
        }
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// Marks each instruction that a jump in `procedure` leads to.
    pub(crate) fn mark_jump_targets(&self, procedure: &Procedure, is_target: &mut [bool]) {
        let code = &self.instructions[procedure.instructions.clone()];
        for target in code.iter().filter_map(Instruction::target) {
            is_target[target] = true;
        }
    }

    /// The offset at which the instruction with this index ends.
    pub fn end_of_instruction(&self, index: usize) -> usize {
        let instruction = &self.instructions[index];
        let entry = &self.instructions[self.procedure_at(index).instructions.start];
        let operand_bytes = instruction.opcode.operand_count() * entry.opcode.operand_bytes();
        let string_bytes = self.text(instruction).map_or(0, |string| string.len() + 1);
        instruction.offset() + 1 + operand_bytes + string_bytes
    }

    /// The string of a `PutString` or `PrintString` of this file.
    pub fn text(&self, instruction: &Instruction) -> Option<&[u8]> {
        let [start, length] = instruction.operands.map(|operand| operand as usize);
        instruction.opcode.has_string().then(|| &self.strings[start..start + length])
    }

    /// The constant block.
    #[inline]
    pub fn constants(&self) -> &[i64] {
        &self.constants
    }

    /// The debug information, if the file has any.
    pub fn debug(&self) -> Option<&DebugInfo> {
        self.debug.as_ref()
    }

    /// How many `pop`s stand in a row from the instruction with this index on.
    pub(crate) fn pops_from(&self, index: usize) -> usize {
        self.instructions[index..].iter().take_while(|each| each.opcode == Opcode::Pop).count()
    }

    /// The position in the file of the instruction with this index.
    pub(crate) fn byte_of(&self, index: usize) -> usize {
        self.code.start + self.instructions[index].offset()
    }
}
