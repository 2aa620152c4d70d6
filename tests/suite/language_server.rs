//! Drives `pl0c --lsp` over standard input and output.

use serde_json::{Value, json};

use crate::connection::{Connection, each};

const SOURCE: &str = "const max = 3;\r
var total; // sum\r
procedure add(n); var own;\r
begin own := n; (* 😀 *) total := total + own end;\r
add(max).";

pub struct Editor {
    pub line: Connection,
    pub uri: String,
}

impl Editor {
    fn start(capabilities: Value) -> Self {
        let mut editor = Self {
            line: Connection::start(&["pl0c", "--lsp", "--stdio", "--clientProcessId=1"]),
            uri: String::new(),
        };
        assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32002);
        assert_eq!(
            editor.request(
                "initialize",
                json!({"capabilities": capabilities, "rootUri": "file:///my [work]"})
            )["result"]["capabilities"]["hoverProvider"],
            true
        );
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.line.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.line.send(
            &json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string(),
        );
        self.line.receive()
    }

    /// Gives the diagnostics.
    pub fn open(&mut self, name: &str, text: &str) -> Value {
        self.uri = format!("file:///{name}");
        self.notify("textDocument/didOpen", json!({"textDocument": {"uri": self.uri, "languageId": "", "version": 1, "text": text}}));
        self.line.receive()["params"]["diagnostics"].take()
    }

    /// Gives the result or the error.
    pub fn ask(&mut self, method: &str, (line, character): (u32, u32), mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri});
        params["position"] = json!({"line": line, "character": character});
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply.get("error").unwrap_or(&reply["result"]).clone()
    }
}

/// The capabilities of an editor that understands all.
fn modern() -> Value {
    json!({"textDocument": {
        "hover": {"contentFormat": ["markdown", "plaintext"]},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
    }})
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({"start": {"line": line, "character": start}, "end": {"line": line, "character": end}})
}

#[test]
fn names_can_be_explored() {
    let mut editor = Editor::start(modern());
    assert_eq!(editor.open("a.pl0", SOURCE), json!([]));
    let mut hover = |position| editor.ask("hover", position, json!({}))["contents"]["value"].take();
    assert_eq!(
        hover((3, 26)),
        "```\nvar total: integer\n```\nvariable of procedure 0, displacement 0"
    );
    assert_eq!(hover((4, 5)), "```\nconst max = 3\n```\nconstant of procedure 0, constant index 0");
    assert_eq!(
        hover((4, 0)),
        "```\nprocedure add(n: integer)\n```\nprocedure 1, inside procedure 0"
    );
    assert_eq!(hover((99, 99)), Value::Null);
    assert_eq!(editor.ask("definition", (3, 13), json!({}))["range"], range(2, 14, 15));
    let references =
        editor.ask("references", (1, 4), json!({"context": {"includeDeclaration": false}}));
    assert_eq!(each(&references, "range"), [range(3, 25, 30), range(3, 34, 39)]);

    let symbols = editor.ask("documentSymbol", (0, 0), json!({}));
    assert_eq!(each(&symbols, "name"), ["max", "total", "add"]);
    assert_eq!(each(&symbols[2]["children"], "name"), ["n", "own"]);
    assert_eq!(
        each(&editor.ask("completion", (3, 6), json!({})), "label")[..6],
        ["own", "n", "add", "total", "max", "const"]
    );
    assert_eq!(
        each(&editor.ask("completion", (4, 4), json!({})), "label")[..4],
        ["add", "total", "max", "const"]
    );
}

#[test]
fn rename_keeps_the_meaning() {
    let mut editor = Editor::start(json!({}));
    editor.open("a.pl0", SOURCE);
    let edit = editor.ask("rename", (1, 5), json!({"newName": "sum"}));
    assert_eq!(
        each(&edit["changes"]["file:///a.pl0"], "range"),
        [range(1, 4, 9), range(3, 25, 30), range(3, 34, 39)]
    );
    for taken in ["own", "max", "begin", "two words", "1x"] {
        assert_eq!(
            editor.ask("rename", (1, 5), json!({"newName": taken}))["code"],
            -32803,
            "{taken}"
        );
    }
}

#[test]
fn unfinished_text_is_completed_but_not_renamed_blindly() {
    let mut editor = Editor::start(json!({}));
    editor.open("a.pl0", "procedure p(a);\nvar b;\nbegin\n  b := 2 a + a;\n  \n");
    assert_eq!(each(&editor.ask("completion", (4, 2), json!({})), "label")[..3], ["b", "a", "p"]);
    assert_eq!(editor.ask("rename", (0, 12), json!({"newName": "c"}))["code"], -32803);
}

#[test]
fn tokens_are_classified_in_the_negotiated_units() {
    let mut editor = Editor::start(json!({"general": {"positionEncodings": ["utf-8"]}}));
    editor.open("a.pl0", "const to = 1; { ü\n} !to.");
    let tokens = [
        [0, 0, 5, 0, 0],
        [0, 6, 2, 5, 3],
        [0, 3, 1, 3, 0],
        [0, 2, 1, 1, 0],
        [0, 1, 1, 3, 0],
        [0, 2, 4, 4, 0],
        [1, 0, 1, 4, 0],
        [0, 2, 1, 3, 0],
        [0, 1, 2, 5, 2],
        [0, 2, 1, 3, 0],
    ];
    assert_eq!(
        editor.ask("semanticTokens/full", (0, 0), json!({}))["data"],
        json!(tokens.concat())
    );
}

#[test]
fn broken_source_gets_diagnostics_and_fixes_and_still_works() {
    let mut editor = Editor::start(modern());
    let diagnostics =
        editor.open("a.mj", "class Box { int size; }\nBox box = new Box()\nbox.sise = 1;\nbox.");
    assert_eq!(each(&diagnostics, "range")[..2], [range(1, 19, 19), range(2, 4, 8)]);
    let actions = editor.ask(
        "codeAction",
        (0, 0),
        json!({"range": range(2, 5, 5), "context": {"diagnostics": []}}),
    );
    assert_eq!(
        actions[0]["edit"]["changes"]["file:///a.mj"],
        json!([{"range": range(2, 4, 8), "newText": "size"}])
    );
    assert_eq!(editor.ask("definition", (2, 1), json!({}))["range"], range(1, 4, 7));
    assert_eq!(each(&editor.ask("completion", (3, 4), json!({})), "label"), ["size"]);

    editor.notify("textDocument/didChange", json!({"textDocument": {"uri": editor.uri, "version": 2}, "contentChanges": [{"text": "write(1);"}]}));
    assert_eq!(editor.line.receive()["params"]["diagnostics"], json!([]));
    editor.notify("textDocument/didClose", json!({"textDocument": {"uri": editor.uri}}));
    assert_eq!(editor.line.receive()["params"], json!({"uri": editor.uri, "diagnostics": []}));
    assert_eq!(editor.ask("hover", (0, 0), json!({}))["code"], -32602);
}

#[test]
fn malformed_requests_get_errors_and_the_server_goes_on() {
    let mut editor = Editor::start(json!({}));
    for (body, code) in [("{not json", -32700), (r#"{"id": 5}"#, -32600), ("[]", -32600)] {
        editor.line.send(body);
        assert_eq!(editor.line.receive()["error"]["code"], code);
    }
    editor.notify("textDocument/didOpen", json!(7));
    assert_eq!(
        editor.request("textDocument/hover", json!({"position": "here"}))["error"]["code"],
        -32602
    );
    assert_eq!(editor.request("no/such/thing", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    editor.notify("exit", Value::Null);
    assert_eq!(editor.line.server.wait().unwrap().code(), Some(0));
}

#[test]
fn imports_are_followed_into_saved_and_unsaved_text() {
    let mut editor = Editor::start(json!({}));
    let stack = "module Stack; export push, depth;\nvar depth, hidden;\nprocedure push(x); depth := x + hidden; .";
    editor.line.folder.write("Stack.pl0", stack);
    editor.line.folder.write("Other.pl0", "module Other; import Stack; !Stack.depth.");
    let path = |name: &str| {
        let path = editor.line.folder.path(name).to_str().unwrap().replace('\\', "/");
        path.trim_start_matches('/').to_owned()
    };
    let [main, module, other] = ["main.pl0", "Stack.pl0", "Other.pl0"].map(path);
    let uri = |path: &str| format!("file:///{path}");
    assert_eq!(editor.open(&main, "import Stack;\nStack.push(Stack.depth)."), json!([]));

    assert_eq!(each(&editor.ask("completion", (1, 6), json!({})), "label"), ["push", "depth"]);
    let definition = editor.ask("definition", (1, 18), json!({}));
    assert_eq!(definition, json!({"uri": uri(&module), "range": range(1, 4, 9)}));
    let references =
        editor.ask("references", (1, 18), json!({"context": {"includeDeclaration": true}}));
    let users = [&other, &module, &module, &module, &main].map(|path| uri(path));
    assert_eq!(each(&references, "uri"), users);
    let changes = editor.ask("rename", (1, 18), json!({"newName": "height"}))["changes"].take();
    assert_eq!(each(&changes[uri(&other)], "range"), [range(0, 35, 40)]);
    assert_eq!(each(&changes[uri(&module)], "range").len(), 3);
    assert_eq!(editor.ask("rename", (1, 18), json!({"newName": "hidden"}))["code"], -32803);

    editor.open(&module, &stack.replace("push, depth", "push"));
    let importer = editor.line.receive()["params"].take();
    assert_eq!(importer["uri"], uri(&main));
    assert_eq!(each(&importer["diagnostics"], "range"), [range(1, 17, 22)]);

    // An error in the module does not hide its names.
    editor.open(&module, &stack.replace("x + hidden", "x + nothing"));
    assert_eq!(each(&editor.line.receive()["params"]["diagnostics"], "range"), [range(0, 7, 12)]);
    editor.open(&main, "import Stack;\nStack.push(Stack.depth).");
    assert_eq!(each(&editor.ask("completion", (1, 6), json!({})), "label"), ["push", "depth"]);
    let changes = editor.ask("rename", (1, 18), json!({"newName": "height"}))["changes"].take();
    assert_eq!(each(&changes[uri(&other)], "range"), [range(0, 35, 40)]);
}

#[test]
fn an_editor_gets_only_what_it_has_asked_for() {
    let mut editor = Editor::start(json!({"workspace": {"applyEdit": true}}));
    editor.open("a.pl0", "procedure p; var n; n = 1; p.");
    let hover = editor.ask("hover", (0, 17), json!({}))["contents"].take();
    assert_eq!(
        hover,
        json!({"kind": "plaintext", "value": "var n: integer\nvariable of procedure 1, displacement 0"})
    );
    assert_eq!(
        each(&editor.ask("documentSymbol", (0, 0), json!({})), "containerName"),
        [json!(null), json!("p")]
    );

    let mut actions = |only: Value| {
        editor.ask(
            "codeAction",
            (0, 0),
            json!({"range": range(0, 0, 0), "context": {"diagnostics": [], "only": only}}),
        )
    };
    assert_eq!(actions(json!(["source", "refactor"])), json!([]));
    let command = actions(json!(["quickfix"]))[0].take();
    let request = editor.request("workspace/executeCommand", command);
    assert_eq!(request["method"], "workspace/applyEdit");
    assert_eq!(request["params"]["edit"]["changes"]["file:///a.pl0"][0]["newText"], ":=");
}

#[test]
fn a_uri_comes_back_as_it_was_sent() {
    let mut editor = Editor::start(json!({}));
    for name in ["my work/[1] ü.pl0", "c%3A/100%.pl0", "a#b?.pl0"] {
        assert_eq!(each(&editor.open(name, "var n; !n + m."), "range"), [range(0, 12, 13)]);
        assert_eq!(editor.ask("definition", (0, 8), json!({}))["uri"], editor.uri);
        let edit = editor.ask("rename", (0, 4), json!({"newName": "संख्या"}));
        assert_eq!(each(&edit["changes"][&editor.uri], "range"), [range(0, 4, 5), range(0, 8, 9)]);
    }
}

#[test]
fn an_announcement_is_renamed_with_its_body() {
    let mut editor = Editor::start(json!({}));
    editor.open("a.pl0", "procedure p(n, other); forward;\nprocedure p(n, m); !n + m;\np(1, 2).");
    assert_eq!(editor.ask("definition", (2, 0), json!({}))["range"], range(1, 10, 11));
    let edit = editor.ask("rename", (0, 12), json!({"newName": "k"}));
    assert_eq!(
        each(&edit["changes"]["file:///a.pl0"], "range"),
        [range(0, 12, 13), range(1, 12, 13), range(1, 20, 21)]
    );
}

#[test]
fn deep_symbols_are_all_listed_in_a_shallow_tree() {
    let mut editor = Editor::start(modern());
    editor.open("a.pl0", &("procedure p;\n".repeat(1990) + &"!1;".repeat(1990) + "."));
    let symbols = editor.ask("documentSymbol", (0, 0), json!({})).to_string();
    assert_eq!(symbols.matches("selectionRange").count(), 1990);
}

#[test]
fn formatting_changes_only_blanks() {
    let mut editor = Editor::start(json!({}));
    editor.open("a.pl0", "\u{FEFF}begin\r\n!1+2\r\nend.");
    let edits =
        editor.ask("formatting", (0, 0), json!({"options": {"tabSize": 4, "insertSpaces": false}}));
    assert_eq!(each(&edits, "range"), [range(1, 0, 0), range(1, 2, 2), range(1, 3, 3)]);
    assert_eq!(each(&edits, "newText"), ["\t", " ", " "]);
}

#[test]
fn formatting_does_not_join_a_cr_and_an_lf() {
    let mut editor = Editor::start(json!({}));
    editor.open("a.pl0", "!1;\r\n \n!2;\r  \n!3;\r \r\n!4.");
    let edits =
        editor.ask("formatting", (0, 0), json!({"options": {"tabSize": 2, "insertSpaces": true}}));
    assert_eq!(each(&edits, "range"), [range(1, 0, 1), range(5, 0, 1)]);
}
