//! The machine that is looked at, and the types of its program.

use pl0_format::CodeFile;
use pl0_format::debug::{self, DebugInfo, Type};
use pl0_vm::Machine;

/// A view of a machine between two steps.
#[derive(Clone, Copy)]
pub struct Inspector<'m> {
    pub(crate) machine: &'m Machine<'m>,
    pub(crate) file: &'m CodeFile,
    pub(crate) debug: Option<&'m DebugInfo>,
    /// The bytes in a word.
    pub(crate) word: u64,
}

impl<'m> Inspector<'m> {
    /// A view of `machine`.
    pub fn new(machine: &'m Machine<'m>) -> Self {
        let file = machine.program().file();
        Self { machine, file, debug: file.debug(), word: file.word().bytes() as u64 }
    }

    pub(crate) fn declarations(&self, procedure: usize) -> Option<&'m debug::Procedure> {
        self.debug?.procedures.get(procedure)
    }

    /// Without an index, as without debug information, a type is one word.
    pub(crate) fn type_at(&self, index: Option<usize>) -> &'m Type {
        self.debug.zip(index).map_or(&Type::Integer, |(debug, index)| &debug.types[index])
    }

    pub(crate) fn bytes_of(&self, type_index: Option<usize>) -> u64 {
        let words = self.debug.zip(type_index).map_or(1, |(debug, index)| debug.words_of(index));
        (words as u64).saturating_mul(self.word)
    }

    pub(crate) fn pointer_at(&self, address: u64) -> u64 {
        self.machine.address_in(self.machine.word_at(address).unwrap_or(0))
    }

    /// Whether the source writes pointers as C does.
    pub(crate) fn uses_star(&self) -> bool {
        self.debug.is_some_and(|debug| debug.dereferences_with_star)
    }

    /// What the source calls the pointer that points at nothing.
    pub fn nil(&self) -> &'static str {
        if self.uses_star() { "null" } else { "nil" }
    }
}
