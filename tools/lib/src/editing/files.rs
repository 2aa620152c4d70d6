//! Files that are at hand as text, such as a playground's tabs.

use std::path::Path;

use pl0_compiler::Source;
use pl0_compiler::modules::{Found, Resolver};
use pl0_format::escape;
use pl0_format::module::Module;

/// Sources and module files in memory. An import finds the one that is named after its module.
#[derive(Clone, Debug, Default)]
pub struct Files(Vec<(String, Content)>);

#[derive(Clone, Debug)]
enum Content {
    Text(String),
    Compiled(Vec<u8>),
}

impl Files {
    /// Adds a source, or gives another text to the one with this name.
    pub fn set(&mut self, name: &str, text: String) {
        self.0.retain(|(own, _)| own != name);
        self.0.push((name.to_owned(), Content::Text(text)));
    }

    /// The same, but only if it has a file of this name.
    pub(super) fn replace(&mut self, name: &str, text: &str) {
        if let Some((_, content)) = self.0.iter_mut().find(|(own, _)| own == name) {
            *content = Content::Text(text.to_owned());
        }
    }
}

impl Resolver for Files {
    fn locate(&mut self, module: &str, _: &str) -> Result<String, String> {
        let names_module = |name: &&String| {
            let stem = Path::new(name).file_stem().unwrap_or_default();
            stem.to_string_lossy().to_lowercase() == module.to_lowercase()
        };
        let found = self.0.iter().map(|(name, _)| name).find(names_module);
        found.cloned().ok_or_else(|| format!("there is no file {}.pl0", escape(module)))
    }

    fn read(&mut self, file: &str) -> Result<Found, String> {
        match self.0.iter().find(|(name, _)| name == file).ok_or("there is no such file")? {
            (_, Content::Text(text)) => Ok(Found::Source(Source::new(file, text))),
            (_, Content::Compiled(bytes)) => Ok(Found::Compiled(bytes.clone())),
        }
    }
}

/// Passes a build's requests on, and remembers the files that it reads.
pub(super) struct Recorder<'r> {
    pub(super) resolver: &'r mut dyn Resolver,
    pub(super) files: Files,
}

impl Resolver for Recorder<'_> {
    fn locate(&mut self, module: &str, importer: &str) -> Result<String, String> {
        self.resolver.locate(module, importer)
    }

    fn read(&mut self, file: &str) -> Result<Found, String> {
        let found = self.resolver.read(file)?;
        let content = match &found {
            Found::Source(source) => Content::Text(source.text().to_owned()),
            Found::Compiled(bytes) => Content::Compiled(bytes.clone()),
        };
        self.files.0.push((file.to_owned(), content));
        Ok(found)
    }

    fn recall(&mut self, module: &str) -> Option<Vec<u8>> {
        self.resolver.recall(module)
    }

    fn keep(&mut self, module: &Module) {
        self.resolver.keep(module);
    }
}
