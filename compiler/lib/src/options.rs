//! What the user can choose about a compilation.

use std::path::Path;

use pl0_format::WordSize;

use crate::Warning;

/// The syntax of a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// PL/0, with its extensions.
    #[default]
    Pl0,
    /// The brace syntax.
    MiniJava,
}

impl Language {
    /// MiniJava for the ending `.mj` in any letter case, and else PL/0.
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        let ending = path.as_ref().extension();
        if ending.is_some_and(|ending| ending.eq_ignore_ascii_case("mj")) {
            Self::MiniJava
        } else {
            Self::Pl0
        }
    }
}

/// How to compile. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The syntax.
    pub language: Language,
    /// The size of an integer.
    pub word: WordSize,
    /// Append debug information.
    pub debug: bool,
    /// Write version 0 or fail. Array indexes go unchecked.
    pub classic: bool,
    /// Accept only Wirth's grammar, with `?` and `!`.
    pub strict: bool,
    /// Names that differ only in letter case are the same name.
    pub ignore_case: bool,
    /// Also give an [`Outline`](crate::outline::Outline).
    pub outline: bool,
    /// The warnings to leave out.
    pub allowed: Vec<Warning>,
    /// Make errors of the other warnings.
    pub deny_warnings: bool,
    /// Give the outline its name lists. This is no public API.
    #[doc(hidden)]
    pub name_lists: bool,
}
