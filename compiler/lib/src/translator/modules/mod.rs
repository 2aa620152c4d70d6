//! Imports and exports. A first reading can skip this folder.

mod exporting;
mod importing;

use pl0_format::WordSize;
use pl0_format::module::{Import, Module};
use rustc_hash::FxHashMap;

use super::Translator;
use crate::imports::{Heading, Imports};
use crate::names::Name;
use crate::type_id::TypeId;

/// How the source stands to other modules.
#[derive(Default)]
pub(super) struct State<'s> {
    offered: &'s Imports<'s>,
    /// Its own name, if it is a module, and those that it exports.
    name: Option<Name<'s>>,
    exports: Vec<Name<'s>>,
    /// The modules that it names after `import`, and those of them that it has got.
    requested: Vec<String>,
    imports: Vec<Import>,
    /// How many procedure numbers, from 1 on, stand for something imported.
    stand_ins: u32,
    /// The symbol of each imported entry. Those are at the bottom of the name stack.
    symbols: Vec<usize>,
    /// By its module and its number there, so that a record is one type by whichever import it comes.
    records: FxHashMap<(&'s str, usize), TypeId>,
    /// An import has failed, whether or not that is reported here.
    lacks_import: bool,
    /// What is known of its module file, once it has ended.
    module: Module,
}

impl<'s> State<'s> {
    pub(super) fn new(offered: &'s Imports<'s>) -> Self {
        Self { offered, ..Self::default() }
    }

    pub(super) fn stand_ins(&self) -> u32 {
        self.stand_ins
    }

    /// How many entries at the bottom of the name stack are imported.
    pub(super) fn imported_names(&self) -> usize {
        self.symbols.len()
    }

    pub(super) fn lacks_import(&self) -> bool {
        self.lacks_import
    }

    pub(super) fn into_module(mut self, word: WordSize) -> Module {
        self.module.word = word;
        self.module.imports = self.imports;
        self.module
    }
}

impl Translator<'_> {
    pub(crate) fn into_heading(self) -> Heading {
        let name = self.modules.name.filter(|name| !name.text.is_empty());
        Heading { module: name.map(|name| name.text.to_owned()), imports: self.modules.requested }
    }
}
