//! Writes instructions into the open procedure's code buffer, patches jumps, and hands out room in
//! its frame. It knows nothing of names or types.

use std::ops::Range;

use pl0_format::{Code, Label, Opcode, WordSize, Writer};

use crate::journal::{Change, Journal};
use crate::names::Slot;

/// A backpatch list: jumps that wait for the same target. Until that is known, each holds the label
/// of the next jump as its operand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jumps {
    first: Label,
    last: Label,
}

/// Ends a list of jumps.
pub(crate) const NO_LABEL: Label = Label::MAX;

impl Default for Jumps {
    fn default() -> Self {
        Self { first: NO_LABEL, last: NO_LABEL }
    }
}

impl Jumps {
    /// The label of one of them: of the earliest, if the lists were joined in the order of the code.
    pub(crate) fn first(self) -> Label {
        self.first
    }

    pub(crate) fn is_empty(self) -> bool {
        self.first == NO_LABEL
    }
}

/// A procedure whose end has not been reached.
#[derive(Default)]
struct Open {
    number: u32,
    code: Code,
    /// Its `entryProc` is emitted and no journal is kept, so an instruction is simply appended.
    is_plain: bool,
    variable_bytes: usize,
    /// The displacements and sizes of temporaries that can be used again.
    spare: Vec<(i32, usize)>,
}

pub(crate) struct Emitter {
    pub(crate) writer: Writer,
    word: WordSize,
    current: Open,
    enclosing: Vec<Open>,
    /// The buffer of the last procedure that was flushed, for the next.
    spare_code: Code,
    pub(crate) journal: Journal,
}

impl Emitter {
    /// An emitter with the main program open.
    pub(crate) fn new(word: WordSize, journal: Journal) -> Self {
        Self {
            writer: Writer::new(word),
            word,
            current: Open::default(),
            enclosing: Vec::new(),
            spare_code: Code::new(),
            journal,
        }
    }

    /// The number of the open procedure.
    pub(crate) fn procedure(&self) -> u32 {
        self.current.number
    }

    pub(crate) fn open_procedure(&mut self, number: u32) {
        let opened = Open { number, code: std::mem::take(&mut self.spare_code), ..Open::default() };
        self.enclosing.push(std::mem::replace(&mut self.current, opened));
    }

    /// Goes back to the enclosing procedure. Code that `is_sound` is flushed, and gets its offsets.
    pub(crate) fn close_procedure(&mut self, is_sound: bool) -> Range<usize> {
        let enclosing = self.enclosing.pop().unwrap_or_default();
        let Open { code, variable_bytes, .. } = std::mem::replace(&mut self.current, enclosing);
        let offsets = if is_sound { self.writer.flush(variable_bytes as u32, &code) } else { 0..0 };
        self.journal.record(|| match &self.writer.code()[offsets.clone()] {
            [] => Change::Dropped,
            bytes => Change::Flushed { offset: offsets.start, bytes: bytes.to_vec() },
        });
        self.spare_code = code;
        self.spare_code.clear();
        offsets
    }

    /// What only some instructions need: the first of a procedure, and all in a trace.
    #[cold]
    #[inline(never)]
    fn prepare(&mut self, opcode: Opcode, operands: [i32; 2], text: Option<&str>) {
        if self.here() == 0 {
            let procedure = self.current.number;
            self.current.code.emit_entry(procedure);
            self.journal.record(|| Change::EntryEmitted { procedure });
        }
        self.journal.record(|| Change::Emitted { opcode, operands, text: text.map(String::from) });
        self.current.is_plain = !self.journal.is_kept();
    }

    pub(crate) fn variable_bytes(&self) -> usize {
        self.current.variable_bytes
    }

    /// Room in the open procedure's frame that nothing has used.
    pub(crate) fn allocate(&mut self, words: usize) -> Slot {
        let displacement = self.current.variable_bytes as i32;
        self.current.variable_bytes += words * self.word.bytes();
        Slot { procedure: self.current.number, displacement, is_reference: false }
    }

    /// Room for a value that the source has no name for, until it is released.
    pub(crate) fn temporary(&mut self, words: usize) -> Slot {
        let Some(index) = self.current.spare.iter().rposition(|&(_, size)| size == words) else {
            return self.allocate(words);
        };
        let (displacement, _) = self.current.spare.swap_remove(index);
        Slot { procedure: self.current.number, displacement, is_reference: false }
    }

    pub(crate) fn release(&mut self, temporary: Slot, words: usize) {
        self.current.spare.push((temporary.displacement, words));
    }

    pub(crate) fn here(&self) -> Label {
        self.current.code.here()
    }

    pub(crate) fn get(&self, label: Label) -> (Opcode, [i32; 2]) {
        self.current.code.get(label)
    }

    pub(crate) fn mark_line(&mut self, line: u32) {
        self.current.code.mark_line(line);
    }

    pub(crate) fn emit(&mut self, opcode: Opcode) -> Label {
        self.emit_with(opcode, [0, 0])
    }

    pub(crate) fn emit_with(&mut self, opcode: Opcode, operands: [i32; 2]) -> Label {
        if !self.current.is_plain {
            self.prepare(opcode, operands, None);
        }
        self.current.code.emit(opcode, operands)
    }

    pub(crate) fn emit_text(&mut self, opcode: Opcode, text: &str) -> Label {
        self.prepare(opcode, [0, 0], Some(text));
        self.current.code.emit_text(opcode, text.as_bytes())
    }

    pub(crate) fn patch(&mut self, label: Label, opcode: Opcode, operands: [i32; 2]) {
        self.journal.record(|| Change::Patched { label, opcode, operands });
        self.current.code.patch(label, opcode, operands);
    }

    /// The index of `value` in the constant block, which gets it if it is new.
    #[inline(always)]
    pub(crate) fn constant(&mut self, value: i64) -> i32 {
        let known = self.writer.constants().len();
        let index = self.writer.constant(value);
        if index as usize == known {
            let value = self.word.wrap(value);
            self.journal.record(|| Change::ConstantPooled { index: known, value });
        }
        index
    }

    pub(crate) fn push_constant(&mut self, value: i64) {
        let index = self.constant(value);
        self.emit_with(Opcode::PushConst, [index, 0]);
    }

    /// Pushes the value of the variable in `slot`.
    pub(crate) fn push_value(&mut self, slot: Slot) {
        use Opcode::{PushValVarGlobal, PushValVarLocal, PushValVarMain};
        self.access(slot, [PushValVarMain, PushValVarLocal, PushValVarGlobal]);
        if slot.is_reference {
            self.emit(Opcode::Swap);
        }
    }

    /// Pushes the address of the variable in `slot`.
    pub(crate) fn push_address(&mut self, slot: Slot) {
        if slot.is_reference {
            self.push_value(Slot { is_reference: false, ..slot });
        } else {
            use Opcode::{PushAdrVarGlobal, PushAdrVarLocal, PushAdrVarMain};
            self.access(slot, [PushAdrVarMain, PushAdrVarLocal, PushAdrVarGlobal]);
        }
    }

    /// Chooses the instruction by the procedure that declares the variable.
    fn access(&mut self, slot: Slot, [main, local, global]: [Opcode; 3]) {
        match slot.procedure {
            0 => self.emit_with(main, [slot.displacement, 0]),
            own if own == self.current.number => self.emit_with(local, [slot.displacement, 0]),
            enclosing => self.emit_with(global, [slot.displacement, enclosing as i32]),
        };
    }

    /// Emits `Jmp` or `JmpNot` to a target that is not known yet.
    pub(crate) fn jump_forward(&mut self, opcode: Opcode) -> Jumps {
        let label = self.emit_with(opcode, [NO_LABEL as i32, 0]);
        Jumps { first: label, last: label }
    }

    pub(crate) fn jump_to(&mut self, opcode: Opcode, target: Label) {
        self.emit_with(opcode, [target as i32, 0]);
    }

    /// One list of the jumps of both.
    pub(crate) fn join(&mut self, one: Jumps, other: Jumps) -> Jumps {
        if one.is_empty() || other.is_empty() {
            return if one.is_empty() { other } else { one };
        }
        self.current.code.patch(one.last, self.get(one.last).0, [other.first as i32, 0]);
        Jumps { first: one.first, last: other.last }
    }

    /// Makes the jumps lead to the next instruction.
    pub(crate) fn backpatch_here(&mut self, jumps: Jumps) {
        self.backpatch(jumps, self.here());
    }

    /// Makes the jumps lead to `target`.
    pub(crate) fn backpatch(&mut self, jumps: Jumps, target: Label) {
        let mut label = jumps.first;
        while label != NO_LABEL {
            let (opcode, [next, _]) = self.get(label);
            self.patch(label, opcode, [target as i32, 0]);
            label = next as Label;
        }
    }
}
