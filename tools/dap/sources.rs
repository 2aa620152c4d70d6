//! Between the editor's files and lines, and those that the debug information counts.

use std::fs;
use std::path::{Path, PathBuf};

use pl0_compiler::Source;
use pl0_format::CodeFile;
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Reply;
use super::paths::{EditorPath, Naming};
use crate::folders::Folders;

/// A source, as a request names it.
#[derive(Clone, Default, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct SourceName {
    path: Option<EditorPath>,
    source_reference: Option<usize>,
}

pub struct Sources {
    /// In the order of their lines. The editor knows each by its index plus 1.
    files: Vec<File>,
    pub naming: Naming,
}

struct File {
    /// As the debug information has it.
    name: String,
    text: String,
    lines_before: u32,
    /// None unless a file there still has this text. The editor then asks for the text.
    path: Option<PathBuf>,
}

impl Sources {
    /// `program` is the file that has been launched.
    pub fn of(code: &CodeFile, program: &Path, folders: &Folders, naming: Naming) -> Self {
        let file = |name: &str, text: &str, lines_before| {
            let is_text = |bytes| Source::decode(name, bytes, folders.encoding).text() == text;
            let has_text = |path: &PathBuf| path.is_file() && fs::read(path).is_ok_and(is_text);
            // A code file may have been compiled in another folder.
            let candidates = [
                folders.path(name),
                program.with_file_name(name),
                program.with_file_name(file_name(name)),
            ];
            let path = candidates
                .into_iter()
                .find(has_text)
                .and_then(|path| std::path::absolute(path).ok());
            File { name: name.to_owned(), text: text.to_owned(), lines_before, path }
        };
        let mut files = Vec::new();
        if let Some(debug) = code.debug() {
            files.push(file(&debug.source_name, &debug.source, 0));
            for module in &debug.modules {
                files.push(file(&module.name, &module.text, module.lines_before));
            }
        }
        Self { files, naming }
    }

    /// The source that a line of the debug information is in, and its number there.
    pub fn position(&self, line: Option<u32>) -> Option<(Value, u32)> {
        let index = self.files.iter().rposition(|file| Some(file.lines_before) < line)?;
        let File { name, lines_before, path, .. } = &self.files[index];
        let source = match path.as_deref().and_then(|path| self.naming.spell(path)) {
            Some(path) => json!({"name": file_name(name), "path": path}),
            None => json!({"name": file_name(name), "sourceReference": index + 1}),
        };
        Some((source, line? - lines_before - 1 + self.naming.first_line))
    }

    /// The name that the debug information has for it.
    pub fn name_of(&self, source: &SourceName) -> Reply<&str> {
        self.find(source).map(|file| file.name.as_str())
    }

    pub fn text(&self, source: SourceName) -> Reply {
        self.find(&source).map(|file| json!({"content": file.text}))
    }

    fn find(&self, source: &SourceName) -> Reply<&File> {
        if self.files.is_empty() {
            return Err("the code file has no lines: compile it with `-g`".into());
        }
        let real = |path: Option<&PathBuf>| fs::canonicalize(path?).ok();
        let wanted = real(source.path.as_ref().map(|path| &path.0));
        let is_wanted = |file: &&File| wanted.is_some() && real(file.path.as_ref()) == wanted;
        let found = match source.source_reference {
            Some(reference @ 1..) => self.files.get(reference - 1),
            _ => self.files.iter().find(is_wanted),
        };
        Ok(found.ok_or("the program was not compiled from this text")?)
    }
}

/// The code file may come from another system.
fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}
