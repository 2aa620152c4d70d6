//! What the flags say of any file that an editor opens.

use std::path::Path;

use pl0_compiler::Options;

use crate::folders::Folders;

pub trait Settings {
    /// How it is compiled.
    fn options(&self, path: &Path) -> Options;
    /// Where its modules are.
    fn folders(&self) -> Folders;
}
