//! Asks the editor to tell the server when a module changes on disk, as after `git pull`.

use std::path::PathBuf;

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use serde_json::{Value, json};

use super::capabilities::Capabilities;
use super::uris::{unwrapped, uri_of};

const MODULES: &str = "*.{pl0,PL0,cm0,CM0}";

/// The parameters of that request. The `searched` folders may lie outside the workspace.
pub fn registration(searched: &[PathBuf], editor: &Capabilities) -> Value {
    let mut watchers = vec![json!({"globPattern": format!("**/{MODULES}")})];
    if editor.watches_folders {
        for folder in searched.iter().filter_map(|folder| uri_of(folder)) {
            let pattern = json!({"baseUri": unwrapped(folder.as_str()), "pattern": MODULES});
            watchers.push(json!({"globPattern": pattern}));
        }
    }
    json!({"registrations": [{
        "id": "modules",
        "method": DidChangeWatchedFiles::METHOD,
        "registerOptions": {"watchers": watchers},
    }]})
}
