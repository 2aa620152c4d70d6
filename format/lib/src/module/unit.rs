//! A module that has been compiled.

use super::interface::{Fingerprint, Interface};
use crate::WordSize;

/// What a module file holds. A program with imports takes this form too, on its way to the linker.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Module {
    /// As declared. Empty for a program.
    pub name: String,
    /// The size of its integers.
    pub word: WordSize,
    /// The hash of the source that it was compiled from.
    pub source: Fingerprint,
    /// The hash of the compiler and the flags that it was compiled with.
    pub flags: Fingerprint,
    /// In the order of the source.
    pub imports: Vec<Import>,
    /// What it exports.
    pub interface: Interface,
    /// For each exported variable its displacement, and for each procedure its number, in order.
    pub places: Vec<u32>,
    /// A code file. Its main program holds the module's statements and variables. From number 1 on,
    /// one procedure stands for each imported variable or procedure. The module's own follow.
    pub code: Vec<u8>,
}

/// A module that another was compiled against.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Import {
    /// As that module declares it.
    pub name: String,
    /// The hash of its interface at that time.
    pub fingerprint: Fingerprint,
    /// The line of the source that imports it.
    pub line: u32,
}
