//! How the editor names a file, by its path or by a `file:` URI, and how it counts lines.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use crate::lsp::uris;

/// A file that a request names, in either form.
#[derive(Clone, Deserialize, PartialEq)]
#[serde(from = "String")]
pub struct EditorPath(pub PathBuf);

impl From<String> for EditorPath {
    fn from(text: String) -> Self {
        Self(path_of_uri(&text).unwrap_or(text.into()))
    }
}

fn path_of_uri(text: &str) -> Option<PathBuf> {
    if !text.get(.."file:/".len())?.eq_ignore_ascii_case("file:/") {
        return None;
    }
    uris::path_in(&text.into())
}

/// The form that the editor wants in replies.
#[derive(Clone, Copy)]
pub struct Naming {
    /// The numbers of a file's first line and first column: 0 or 1.
    pub first_line: u32,
    pub first_column: u32,
    uses_uris: bool,
}

impl Naming {
    /// From the arguments of `initialize`.
    pub fn of(arguments: &Value) -> Self {
        Self {
            first_line: u32::from(arguments["linesStartAt1"] != false),
            first_column: u32::from(arguments["columnsStartAt1"] != false),
            uses_uris: arguments["pathFormat"] == "uri",
        }
    }

    pub fn spell(self, path: &Path) -> Option<String> {
        if self.uses_uris {
            return uris::uri_of(path).map(|uri| uris::unwrapped(uri.as_str()));
        }
        path.to_str().map(str::to_owned)
    }
}
