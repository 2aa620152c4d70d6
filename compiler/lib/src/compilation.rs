//! The result of a compile.

use crate::Diagnostic;
use crate::outline::Outline;

/// What came of compiling a source.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The code file, unless the source has errors.
    pub code: Option<Vec<u8>>,
    /// The errors or else the warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// How many more there were than [`pl0_format::limits::DIAGNOSTICS`].
    pub omitted: usize,
    /// What an editor needs to know, if [`outline`](crate::Options::outline) asked for it.
    pub outline: Option<Outline>,
}
