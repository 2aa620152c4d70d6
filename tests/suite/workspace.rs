//! The language server on a project of several folders, with `-I`.

use std::fs;

use serde_json::{Value, json};

use crate::connection::{Connection, each};
use crate::language_server::Editor;

const STACK: &str = "module Stack; export depth, top; var depth: integer; top: record item end; .";
const MAIN: &str = "import Stack; !Stack.depth + Stack.top.item.";
const DEPTH: (u32, u32) = (0, 21);
const ITEM: (u32, u32) = (0, 65);

/// The workspace has `main.pl0` and `lib/Stack.pl0`.
fn project(include: &str, capabilities: Value) -> Editor {
    let line = Connection::start(&["pl0c", "--lsp", "-I", include]);
    let mut editor = Editor { line, uri: String::new() };
    save(&editor, "main.pl0", MAIN);
    save(&editor, "lib/Stack.pl0", STACK);
    let root = uri(&editor, "");
    editor.request("initialize", json!({"capabilities": capabilities, "rootUri": root}));
    editor.notify("initialized", json!({}));
    editor
}

fn save(editor: &Editor, name: &str, text: &str) {
    fs::create_dir_all(editor.line.folder.path(name).parent().unwrap()).unwrap();
    editor.line.folder.write(name, text);
}

fn path(editor: &Editor, name: &str) -> String {
    let path = editor.line.folder.path(name).to_str().unwrap().replace('\\', "/");
    path.trim_start_matches('/').to_owned()
}

fn uri(editor: &Editor, name: &str) -> String {
    format!("file:///{}", path(editor, name))
}

/// Gives the messages of its diagnostics, without the workspace's path.
fn open(editor: &mut Editor, name: &str, text: &str) -> Vec<String> {
    let diagnostics = editor.open(&path(editor, name), text);
    each(&diagnostics, "message").iter().map(|message| shortened(editor, message)).collect()
}

fn shortened(editor: &Editor, message: &Value) -> String {
    let root = editor.line.folder.path("");
    message.as_str().unwrap().replace(root.to_str().unwrap(), "").replace('\\', "/")
}

/// The files that a rename changes.
fn renamed(editor: &mut Editor, position: (u32, u32)) -> Vec<String> {
    let edit = editor.ask("rename", position, json!({"newName": "other"}));
    let changes = edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}"));
    changes.keys().map(|changed| changed.replace(&uri(editor, ""), "")).collect()
}

#[test]
fn a_rename_in_a_module_reaches_each_importer_in_the_workspace() {
    for include in ["lib", "./lib/", "lib/../lib"] {
        let mut editor = project(include, json!({}));
        save(&editor, "apps/one/a.pl0", MAIN);
        // This project has a module of its own with that name.
        save(&editor, "copy/Stack.pl0", STACK);
        save(&editor, "copy/main.pl0", MAIN);
        open(&mut editor, "lib/Stack.pl0", STACK);
        for position in [DEPTH, ITEM] {
            let expected = ["apps/one/a.pl0", "lib/Stack.pl0", "main.pl0"];
            assert_eq!(renamed(&mut editor, position), expected, "{include}");
        }
    }
}

#[test]
fn a_field_of_another_module_with_the_same_name_is_not_renamed() {
    let mut editor = project("lib", json!({}));
    let stack = "module Stack; export cell; type cell = record item end; .";
    for folder in ["lib", "copy"] {
        save(&editor, &format!("{folder}/Stack.pl0"), stack);
        let via = "module Via; import Stack; export p; var p: Stack.cell; .";
        save(&editor, &format!("{folder}/Via.pl0"), via);
    }
    save(&editor, "main.pl0", "import Via; !Via.p.item.");
    save(&editor, "copy/main.pl0", "import Via; !Via.p.item.");
    open(&mut editor, "lib/Stack.pl0", stack);
    assert_eq!(renamed(&mut editor, (0, 47)), ["lib/Stack.pl0", "main.pl0"]);
}

#[test]
fn a_folder_that_leaves_or_joins_the_workspace_counts() {
    let mut editor = project("lib", json!({}));
    save(&editor, "apps/a.pl0", MAIN);
    open(&mut editor, "lib/Stack.pl0", STACK);
    let folder = |name| json!([{"uri": uri(&editor, name), "name": name}]);
    let [root, apps] = ["", "apps"].map(folder);
    let method = "workspace/didChangeWorkspaceFolders";
    editor.notify(method, json!({"event": {"added": [], "removed": root}}));
    assert_eq!(renamed(&mut editor, DEPTH), ["lib/Stack.pl0", "main.pl0"]);
    editor.notify(method, json!({"event": {"added": apps, "removed": []}}));
    assert_eq!(renamed(&mut editor, DEPTH), ["apps/a.pl0", "lib/Stack.pl0", "main.pl0"]);
}

#[test]
fn unsaved_text_counts_in_a_relative_folder() {
    for include in ["lib", "./lib/", "lib/../lib"] {
        let mut editor = project(include, json!({}));
        open(&mut editor, "lib/Stack.pl0", &format!("\n{}", STACK.replace("depth", "height")));
        open(&mut editor, "lib/New.pl0", "module New; export n; const n = 1; .");
        let messages = open(&mut editor, "main.pl0", "import Stack, New; !Stack.height + New.n.");
        assert_eq!(messages, [""; 0], "{include}");
        let definition = editor.ask("definition", (0, 27), json!({}));
        assert_eq!(definition["uri"], uri(&editor, "lib/Stack.pl0"));
        assert_eq!(definition["range"]["start"]["line"], 1);
    }
}

#[test]
fn a_text_without_a_file_imports_unsaved_text() {
    let mut editor = project("lib", json!({}));
    save(&editor, "New.pl0", "module New; .");
    open(&mut editor, "New.pl0", "module New; export n; const n = 1; .");
    let item = json!({"uri": "untitled:1", "languageId": "pl0", "version": 1, "text": "import New; !New.n."});
    editor.notify("textDocument/didOpen", json!({"textDocument": item}));
    assert_eq!(editor.line.receive()["params"]["diagnostics"], json!([]));
    assert_eq!(renamed(&mut editor, (0, 19)), ["New.pl0", "untitled:1"]);
}

#[test]
fn an_import_that_fails_in_another_file_shows_the_cause() {
    let mut editor = project("lib", json!({}));
    save(&editor, "A.pl0", "module A; import B; .");
    save(&editor, "B.pl0", "module B; import C; .");
    save(&editor, "C.pl0", "module C;\nimport A; .");
    let expected = "`B` cannot be imported: C.pl0 has errors
help: C.pl0:2: the imports form a cycle: A.pl0 -> B.pl0 -> C.pl0 -> A.pl0";
    assert_eq!(open(&mut editor, "A.pl0", "module A; import B; ."), [expected]);

    save(&editor, "lib/Stack.pl0", "module Stack; !lost.");
    let expected = "`Stack` cannot be imported: lib/Stack.pl0 has errors
help: lib/Stack.pl0:1: `lost` is not declared";
    assert_eq!(open(&mut editor, "main.pl0", "import Stack; ."), [expected]);
}

#[test]
fn only_an_error_in_a_user_of_the_module_blocks_a_rename() {
    let mut editor = project("lib", json!({}));
    save(&editor, "lib/unrelated.pl0", "var stack; begin depth := stack; !item end.");
    open(&mut editor, "lib/Stack.pl0", STACK);
    for position in [DEPTH, ITEM] {
        assert_eq!(renamed(&mut editor, position), ["lib/Stack.pl0", "main.pl0"]);
    }
    for broken in ["import Stack; !1 2 Stack.depth.", "var n; import Stack; !Stack.depth."] {
        save(&editor, "broken.pl0", broken);
        let refusal = editor.ask("rename", DEPTH, json!({"newName": "other"}));
        assert_eq!(
            shortened(&editor, &refusal["message"]),
            "an error in broken.pl0 hides some uses of this name: fix that first"
        );
    }
}

#[test]
fn the_editor_is_asked_to_watch_the_modules() {
    let watches = json!({"dynamicRegistration": true, "relativePatternSupport": true});
    let mut editor = project("lib", json!({"workspace": {"didChangeWatchedFiles": watches}}));
    // The reply to this request comes second. Without it, a server that is silent would block the test.
    let request = editor.request("no/such/thing", json!({}));
    assert_eq!(request["method"], "client/registerCapability");
    editor.line.receive();
    let registration = &request["params"]["registrations"][0];
    assert_eq!(registration["method"], "workspace/didChangeWatchedFiles");
    let in_lib = json!({"baseUri": uri(&editor, "lib"), "pattern": "*.{pl0,PL0,cm0,CM0}"});
    assert_eq!(
        each(&registration["registerOptions"]["watchers"], "globPattern"),
        [json!("**/*.{pl0,PL0,cm0,CM0}"), in_lib]
    );

    assert_eq!(open(&mut editor, "main.pl0", MAIN), [""; 0]);
    save(&editor, "lib/Stack.pl0", &STACK.replace("depth", "height"));
    let changes = json!([{"uri": uri(&editor, "lib/Stack.pl0"), "type": 2}]);
    editor.notify("workspace/didChangeWatchedFiles", json!({"changes": changes}));
    let diagnostics = &editor.line.receive()["params"]["diagnostics"];
    assert_eq!(each(diagnostics, "range")[0]["start"]["character"], 21);
}
