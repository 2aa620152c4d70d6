//! How the editor names a file: by its path, or by a `file:` URI.

use std::path::{Path, PathBuf};

use serde::Deserialize;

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
pub enum PathFormat {
    Path,
    Uri,
}

impl PathFormat {
    pub fn spell(self, path: &Path) -> Option<String> {
        match self {
            Self::Path => path.to_str().map(str::to_owned),
            Self::Uri => uris::uri_of(path).map(|uri| uris::unwrapped(uri.as_str())),
        }
    }
}
