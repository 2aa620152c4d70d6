//! One procedure's instructions, while they are being generated.

use crate::Opcode;

/// The index of an instruction in its [`Code`]: 0 for the first after `entryProc`.
pub type Label = u32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Draft {
    pub(crate) opcode: Opcode,
    /// A jump holds its target's label. A string holds its start and length in [`Code::strings`].
    pub(crate) operands: [i32; 2],
}

/// The code buffer of one procedure.
///
/// Instructions become bytes in [`Writer::flush`](crate::Writer::flush): only then is it known
/// whether their operands fit 16 bits. Until then a jump's operand is its target's [`Label`].
#[derive(Clone, Debug, Default)]
pub struct Code {
    /// The operands of `entryProc`. The length and the variables are holes until the flush.
    pub(crate) entry: [i32; 3],
    pub(crate) drafts: Vec<Draft>,
    pub(crate) strings: Vec<u8>,
    pub(crate) lines: Vec<(Label, u32)>,
}

impl Code {
    /// An empty buffer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Empties the buffer, so that another procedure can use it.
    pub fn clear(&mut self) {
        self.entry = [0; 3];
        self.drafts.clear();
        self.strings.clear();
        self.lines.clear();
    }

    /// The label that the next instruction will have.
    #[inline]
    pub fn here(&self) -> Label {
        self.drafts.len() as Label
    }

    /// Starts the code with the `entryProc` of the procedure with this number.
    pub fn emit_entry(&mut self, number: u32) {
        self.entry = entry_with_holes(number);
    }

    /// Appends an instruction. Operands that the opcode does not take must be 0.
    #[inline]
    pub fn emit(&mut self, opcode: Opcode, operands: [i32; 2]) -> Label {
        let label = self.here();
        self.drafts.push(Draft { opcode, operands });
        label
    }

    /// Appends `PutString` or `PrintString`. The string `text` must hold no NUL.
    pub fn emit_text(&mut self, opcode: Opcode, text: &[u8]) -> Label {
        let start = self.strings.len();
        self.strings.extend_from_slice(text);
        self.emit(opcode, [start as i32, text.len() as i32])
    }

    /// The instruction at `label`.
    #[inline]
    pub fn get(&self, label: Label) -> (Opcode, [i32; 2]) {
        let draft = self.drafts[label as usize];
        (draft.opcode, draft.operands)
    }

    /// Replaces the instruction at `label`.
    #[inline]
    pub fn patch(&mut self, label: Label, opcode: Opcode, operands: [i32; 2]) {
        self.drafts[label as usize] = Draft { opcode, operands };
    }

    #[inline]
    pub(crate) fn string_of(&self, draft: &Draft) -> Option<&[u8]> {
        let [start, length] = draft.operands.map(|operand| operand as usize);
        draft.opcode.has_string().then(|| &self.strings[start..start + length])
    }

    /// Notes for the debug information that the next instructions come from this source line.
    pub fn mark_line(&mut self, line: u32) {
        let here = self.here();
        self.lines.pop_if(|(label, _)| *label == here);
        if self.lines.last().is_none_or(|&(_, last)| last != line) {
            self.lines.push((here, line));
        }
    }
}

pub(crate) fn entry_with_holes(number: u32) -> [i32; 3] {
    [0, number as i32, 0]
}
