//! An editor's URIs, and the paths of their files.
//!
//! Editors send URIs that are not well-formed, such as one with a space, and must get back the very
//! same. `lsp_types` takes only well-formed ones, so each is wrapped in one while it is in the server.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::Value;

const WRAPPER: &str = "wrapped:";
const ENCODED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

pub fn wrapped(uri: &str) -> String {
    format!("{WRAPPER}{}", utf8_percent_encode(uri, NON_ALPHANUMERIC))
}

/// As the editor has it.
pub fn unwrapped(uri: &str) -> String {
    uri.strip_prefix(WRAPPER)
        .map_or(uri.into(), |inner| percent_decode_str(inner).decode_utf8_lossy().into())
}

/// Changes each URI in a message: each field `uri`, and each key in an edit's `changes`.
pub fn change_all(value: &mut Value, change: fn(&str) -> String) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| change_all(item, change)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match (name.as_str(), field) {
                    ("uri", Value::String(uri)) => *uri = change(uri),
                    ("changes", Value::Object(edits)) => {
                        let old = std::mem::take(edits).into_iter();
                        *edits = old.map(|(uri, list)| (change(&uri), list)).collect();
                    }
                    (_, field) => change_all(field, change),
                }
            }
        }
        _ => {}
    }
}

pub fn path_of(uri: &Uri) -> PathBuf {
    let uri = unwrapped(uri.as_str());
    let rest =
        percent_decode_str(uri.split_once(':').map_or(&uri, |(_, rest)| rest)).decode_utf8_lossy();
    // On Windows it is `///C:/folder`, or `//server/share`.
    match rest.strip_prefix("//localhost/").or(rest.strip_prefix("///")) {
        // A file must have one name, and editors differ on the drive's letter case.
        Some(local) if cfg!(windows) => {
            let (drive, path) = local.split_at(local.find(':').unwrap_or(0));
            (drive.to_uppercase() + &path.replace('/', "\\")).into()
        }
        Some(local) => Path::new("/").join(local),
        None => rest.replace('/', std::path::MAIN_SEPARATOR_STR).into(),
    }
}

/// The path of a URI in a message, whether that is wrapped or not.
pub fn path_in(uri: &Value) -> Option<PathBuf> {
    Some(path_of(&wrapped(&unwrapped(uri.as_str()?)).parse().ok()?))
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    let path = std::path::absolute(path).ok()?.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let start = match path.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    wrapped(&format!("{start}{}", utf8_percent_encode(&path, ENCODED))).parse().ok()
}
