//! What a build has done.

use std::fmt;

use pl0_format::escape;

use crate::{Compilation, Source};

/// What came of a source and all that it imports.
#[derive(Debug)]
#[non_exhaustive]
pub struct Build {
    /// That of the source itself. Its code is the linked program or, for a module, the module file.
    /// There is none if any file has an error.
    pub compilation: Compilation,
    /// Whether the source is a module.
    pub is_module: bool,
    /// Each imported module, after those that it imports.
    pub steps: Vec<Step>,
}

/// What has been done about one imported module.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step {
    /// Its name.
    pub module: String,
    /// The file that it was found in.
    pub file: String,
    /// Whether it was compiled, and why.
    pub verdict: Verdict,
    /// Its source and its errors or warnings, if it has any.
    pub messages: Option<(Source, Compilation)>,
}

/// Why a module is compiled, or is not. It displays as a clause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The module file that was kept is still right.
    UpToDate,
    /// It has come as a module file, without its source.
    HandedOut,
    /// No module file was kept.
    New,
    /// The module file that was kept cannot be used, for this reason.
    Damaged(String),
    /// Its source has changed.
    SourceChanged,
    /// The flags have changed, or the compiler has.
    FlagsChanged,
    /// The interface of this module, which it imports, has changed.
    InterfaceChanged(String),
    /// One of its imports has failed, so it is only checked.
    ImportFailed,
}

impl Verdict {
    /// Whether the module was compiled.
    pub fn is_compiled(&self) -> bool {
        !matches!(self, Self::UpToDate | Self::HandedOut)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UpToDate => write!(out, "it is up to date"),
            Self::HandedOut => write!(out, "it has come as a module file"),
            Self::New => write!(out, "no module file was kept"),
            Self::Damaged(reason) => write!(out, "its module file {reason}"),
            Self::SourceChanged => write!(out, "its source has changed"),
            Self::FlagsChanged => write!(out, "the flags have changed"),
            Self::InterfaceChanged(module) => {
                write!(out, "the interface of {} has changed", escape(module))
            }
            Self::ImportFailed => write!(out, "an import has failed"),
        }
    }
}
