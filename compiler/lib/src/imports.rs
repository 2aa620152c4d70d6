//! What a source is given of the modules that it imports, and what it asks for.

use pl0_format::module::{Fingerprint, Interface, Module};

/// What has become of each name in a source's imports.
pub(crate) type Imports<'m> = [(String, Imported<'m>)];

pub(crate) enum Imported<'m> {
    Module {
        name: &'m str,
        file: &'m str,
        interface: &'m Interface,
        fingerprint: Fingerprint,
    },
    /// It cannot be imported: why, and what to do about it.
    Refused(String, Option<String>),
    Broken {
        /// The file with the errors, which are reported there.
        culprit: &'m str,
        /// For an editor: what could be made of the module in spite of them, and its file.
        draft: Option<(&'m Module, &'m str)>,
    },
}

/// What a source says before its declarations. That tells what must be compiled before it.
pub(crate) struct Heading {
    /// Its name, if it is a module.
    pub(crate) module: Option<String>,
    pub(crate) imports: Vec<String>,
}
