//! What the editor has said that it understands. It gets nothing else.

use serde_json::Value;

/// The kinds of symbol and of completion up to this one are known to every editor.
const LAST_BASIC_KIND: i64 = 18;

#[derive(Default)]
pub struct Capabilities {
    pub markdown: bool,
    pub nested_symbols: bool,
    pub newer_symbol_kinds: bool,
    pub newer_completion_kinds: bool,
    /// A code action may carry its edit.
    pub action_literals: bool,
    pub preferred_actions: bool,
    /// The server may ask for an edit.
    pub applies_edits: bool,
    /// The server may ask to hear of changed files: in the workspace, and in a folder that it names.
    pub watches_files: bool,
    pub watches_folders: bool,
}

impl Capabilities {
    pub fn of(capabilities: &Value) -> Self {
        let (document, actions) =
            (&capabilities["textDocument"], &capabilities["textDocument"]["codeAction"]);
        let has_newer = |kinds: &Value| {
            let mut kinds = kinds["valueSet"].as_array().into_iter().flatten();
            kinds.any(|kind| kind.as_i64() > Some(LAST_BASIC_KIND))
        };
        let mut formats = document["hover"]["contentFormat"].as_array().into_iter().flatten();
        let watching = &capabilities["workspace"]["didChangeWatchedFiles"];
        Self {
            markdown: formats.any(|format| format == "markdown"),
            nested_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            newer_symbol_kinds: has_newer(&document["documentSymbol"]["symbolKind"]),
            newer_completion_kinds: has_newer(&document["completion"]["completionItemKind"]),
            action_literals: actions["codeActionLiteralSupport"].is_object(),
            preferred_actions: actions["isPreferredSupport"] == true,
            applies_edits: capabilities["workspace"]["applyEdit"] == true,
            watches_files: watching["dynamicRegistration"] == true,
            watches_folders: watching["relativePatternSupport"] == true,
        }
    }
}
