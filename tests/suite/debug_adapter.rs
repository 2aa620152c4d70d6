//! Drives `pl0c --dap` over standard input and output.

use serde_json::{Value, json};

use crate::connection::{Connection, each};

const PROGRAM: &str = "type Link = ^Node; Node = record key: integer; next: Link end;
var list: Link; total: integer; squares: array[1..300] of integer;
procedure push(key);
  var fresh: Link;
begin
  new(fresh); fresh^.key := key; fresh^.next := list;
  list := fresh
end;
begin
  for total := 1 to 3 do
    push(total * 10);
  squares[200] := 7;
  !list^.key;
  !1 / (total - 3)
end.";

struct Editor {
    line: Connection,
    /// Those that have come, and have not been waited for.
    events: Vec<Value>,
}

impl Editor {
    fn new() -> Self {
        let mut editor = Self { line: Connection::start(&["pl0c", "--dap"]), events: Vec::new() };
        assert_eq!(editor.ask("initialize", json!({"adapterID": "pl0"}))["supportsStepBack"], true);
        editor
    }

    /// Stopped at the start of `a.pl0`.
    fn at_start_of(source: &str) -> Self {
        let mut editor = Self::new();
        editor.line.folder.write("a.pl0", source);
        editor.launch(json!({"program": "a.pl0", "stopOnEntry": true}));
        assert_eq!(editor.wait_for("stopped")["reason"], "entry");
        editor
    }

    fn launch(&mut self, arguments: Value) {
        self.ask("launch", arguments);
        self.wait_for("initialized");
        self.ask("configurationDone", Value::Null);
    }

    fn next_response(&mut self) -> Value {
        loop {
            match self.line.receive() {
                event if event["type"] == "event" => self.events.push(event),
                response => return response,
            }
        }
    }

    fn request(&mut self, command: &str, arguments: Value) -> Value {
        self.line.send(
            &json!({"seq": 7, "type": "request", "command": command, "arguments": arguments})
                .to_string(),
        );
        let response = self.next_response();
        assert_eq!((&response["request_seq"], &response["command"]), (&json!(7), &json!(command)));
        response
    }

    #[track_caller]
    fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.request(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    #[track_caller]
    fn assert_refuses(&mut self, command: &str, arguments: Value, message: &str) {
        let response = self.request(command, arguments);
        assert!(
            response["success"] == false && response["message"].as_str().unwrap().contains(message),
            "{response}"
        );
    }

    fn wait_for(&mut self, name: &str) -> Value {
        loop {
            match self.events.iter().position(|event| event["event"] == name) {
                Some(index) => return self.events.remove(index)["body"].take(),
                None => self.events.push(self.line.receive()),
            }
        }
    }

    fn printed(&self, category: &str) -> String {
        let bodies = self.events.iter().map(|event| &event["body"]);
        bodies
            .filter(|body| body["category"] == category)
            .map(|body| body["output"].as_str().unwrap())
            .collect()
    }

    fn frames(&mut self) -> Value {
        self.ask("stackTrace", json!({"threadId": 1}))["stackFrames"].take()
    }

    /// Gives the reason for the stop, and its line.
    fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({"threadId": 1}));
        let reason = self.wait_for("stopped")["reason"].take();
        format!("{} at {}", reason.as_str().unwrap(), self.frames()[0]["line"])
    }

    fn break_at(&mut self, file: &str, breakpoints: Value) -> Value {
        let source = json!({"path": self.line.folder.path(file)});
        self.ask("setBreakpoints", json!({"source": source, "breakpoints": breakpoints}))["breakpoints"].take()
    }

    fn value_of(&mut self, expression: &str) -> Value {
        self.ask("evaluate", json!({"expression": expression, "context": "watch"}))["result"].take()
    }

    fn open(&mut self, parent: &Value) -> Value {
        self.ask("variables", json!({"variablesReference": parent["variablesReference"]}))["variables"].take()
    }

    fn scopes(&mut self) -> Value {
        let id = self.frames()[0]["id"].take();
        self.ask("scopes", json!({"frameId": id}))["scopes"].take()
    }
}

#[test]
fn breakpoints_stop_in_both_directions() {
    let mut editor = Editor::at_start_of(PROGRAM);
    let wishes = json!([{"line": 4}, {"line": 7, "condition": "key = 20"}, {"line": 99}, {"line": 13, "condition": "x"}]);
    let set = editor.break_at("a.pl0", wishes);
    assert_eq!(each(&set, "verified"), [true, true, false, false]);
    assert_eq!(set[0]["line"], 6);
    assert_eq!(editor.go("continue"), "breakpoint at 6");

    editor.break_at("a.pl0", json!([{"line": 7, "condition": "key = 20"}, {"line": 13}]));
    assert_eq!(editor.go("continue"), "breakpoint at 7");
    assert_eq!(each(&editor.frames(), "name"), ["push", "main"]);
    assert_eq!(editor.go("continue"), "breakpoint at 13");
    assert_eq!(editor.go("reverseContinue"), "breakpoint at 7");
    assert_eq!(editor.value_of("key + 1"), "21");
    assert_eq!(editor.go("reverseContinue"), "entry at 10");

    editor.ask("setFunctionBreakpoints", json!({"breakpoints": [{"name": "push"}]}));
    assert_eq!(editor.go("continue"), "function breakpoint at 6");
}

#[test]
fn steps_go_by_line_and_by_instruction() {
    let mut editor = Editor::at_start_of(PROGRAM);
    for (command, line) in
        [("next", 11), ("stepIn", 6), ("next", 7), ("stepBack", 6), ("stepOut", 11)]
    {
        assert_eq!(editor.go(command), format!("step at {line}"), "{command}");
    }
    let address = editor.frames()[0]["instructionPointerReference"].take();
    let wanted =
        json!({"memoryReference": address, "instructionOffset": -1, "instructionCount": 3});
    let code = editor.ask("disassemble", wanted)["instructions"].take();
    assert!(code[0]["instruction"].as_str().unwrap().ends_with("; push"), "{code}");
    assert_eq!((&code[1]["address"], &code[1]["line"]), (&address, &json!(11)));
    let operands = editor.scopes()[1].take();
    assert_eq!(each(&editor.open(&operands), "value"), ["10"]);

    for (command, row) in [("next", 2), ("stepBack", 1)] {
        editor.ask(command, json!({"threadId": 1, "granularity": "instruction"}));
        editor.wait_for("stopped");
        assert_eq!(editor.frames()[0]["instructionPointerReference"], code[row]["address"]);
    }
    editor.ask(
        "setInstructionBreakpoints",
        json!({"breakpoints": [{"instructionReference": address}]}),
    );
    assert_eq!(editor.go("continue"), "instruction breakpoint at 11");
    let outside = json!({"memoryReference": "0x0", "instructionOffset": -2, "instructionCount": 3});
    assert_eq!(
        each(&editor.ask("disassemble", outside)["instructions"], "address"),
        ["-1", "-1", "0x0000"]
    );
}

#[test]
fn variables_are_trees_and_can_be_watched() {
    let mut editor = Editor::at_start_of(PROGRAM);
    editor.break_at("a.pl0", json!([{"line": 7, "condition": "key = 20"}]));
    editor.go("continue");
    let scopes = editor.scopes();
    assert_eq!(each(&scopes, "name"), ["Locals", "Globals", "Operand stack"]);
    let locals = editor.open(&scopes[0]);
    assert_eq!(each(&locals, "value"), ["20", "→ {key: 20, next: → …}"]);
    let next = editor.open(&locals[1])[1].take();
    assert_eq!(
        each(&editor.open(&next), "evaluateName"),
        ["fresh^.next^.key", "fresh^.next^.next"]
    );

    let squares = editor.open(&scopes[1])[2].take();
    assert_eq!(
        (&squares["value"], &squares["indexedVariables"]),
        (&json!("[0, 0, 0, 0, …]"), &json!(300))
    );
    let reference = &squares["variablesReference"];
    let page =
        json!({"variablesReference": reference, "filter": "indexed", "start": 298, "count": 100});
    assert_eq!(each(&editor.ask("variables", page)["variables"], "name"), ["[299]", "[300]"]);

    let data =
        editor.ask("dataBreakpointInfo", json!({"variablesReference": reference, "name": "[200]"}));
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": data["dataId"]}]}));
    assert_eq!(editor.go("continue"), "data breakpoint at 13");
    assert_eq!(editor.printed("console"), "squares[200] changes from 0 to 7.\n");
    editor.assert_refuses("variables", json!({"variablesReference": reference}), "moved on");
}

#[test]
fn a_run_time_error_is_a_stop_that_can_be_left_backwards() {
    let mut editor = Editor::at_start_of(PROGRAM);
    assert_eq!(editor.go("continue"), "exception at 14");
    assert_eq!(
        editor.ask("exceptionInfo", json!({"threadId": 1}))["description"],
        "division by zero"
    );
    assert_eq!((editor.printed("stdout").as_str(), editor.value_of("total")), ("30\n", json!("3")));
    assert_eq!(editor.go("stepBack"), "step at 14");
    assert_eq!(editor.go("continue"), "exception at 14");
    editor.ask("continue", json!({"threadId": 1}));
    assert_eq!(editor.wait_for("exited")["exitCode"], 3);
    editor.wait_for("terminated");
    editor.assert_refuses("next", json!({"threadId": 1}), "has ended");
    editor.ask("disconnect", json!({}));
    assert_eq!(editor.line.server.wait().unwrap().code(), Some(0));
}

#[test]
fn input_is_typed_in_the_console_or_given_at_the_launch() {
    let source = "var n, c; begin ?n; !n * 2; repeat readChar c until c < 0; halt(n) end.";
    let mut editor = Editor::at_start_of(source);
    editor.ask("continue", json!({"threadId": 1}));
    assert!(editor.wait_for("output")["output"].as_str().unwrap().contains("waits for input"));
    for line in ["21", ".end"] {
        editor.ask("evaluate", json!({"expression": line, "context": "repl"}));
    }
    assert_eq!(
        (editor.wait_for("exited")["exitCode"].take(), editor.printed("stdout")),
        (json!(21), "42\n".into())
    );

    for input in ["4", "numbers.txt"] {
        let mut editor = Editor::new();
        editor.line.folder.write("a.pl0", source);
        editor.line.folder.write("numbers.txt", "4");
        editor.launch(json!({"program": "a.pl0", "input": input, "noDebug": true}));
        assert_eq!(editor.wait_for("exited")["exitCode"], 4);
    }
}

#[test]
fn an_endless_run_can_be_paused() {
    let mut editor = Editor::at_start_of("var n;\nwhile true do n := 1.");
    editor.ask("continue", json!({"threadId": 1}));
    assert_eq!(editor.go("pause"), "pause at 2");
    assert_eq!(editor.value_of("n"), "1");
    editor.ask("terminate", json!({}));
    editor.wait_for("terminated");
}

#[test]
fn a_code_file_brings_its_sources_along() {
    let mut editor = Editor::new();
    let module = "module Twice; export f;\nfunction f(n);\n  f := 2 * n;\nbegin end.";
    editor.line.folder.write("Twice.pl0", module);
    editor.line.folder.write("a.pl0", "import Twice;\n!Twice.f(4).");
    editor.line.folder.run("pl0c -g a.pl0").output();
    editor.line.folder.write("a.pl0", "changed");

    // This editor sets its breakpoints before the launch.
    editor.wait_for("initialized");
    assert_eq!(editor.break_at("Twice.pl0", json!([{"line": 3}]))[0]["verified"], false);
    editor.ask("configurationDone", json!({}));
    editor.ask("launch", json!({"program": "a.cl0"}));
    assert_eq!(editor.wait_for("breakpoint")["breakpoint"]["verified"], true);
    editor.wait_for("stopped");
    let frames = editor.frames();
    assert_eq!(each(&frames, "line"), [3, 2]);
    assert!(frames[0]["source"]["path"].as_str().unwrap().ends_with("Twice.pl0"));
    let reference = &frames[1]["source"]["sourceReference"];
    assert_eq!(
        editor.ask("source", json!({"sourceReference": reference}))["content"],
        "import Twice;\n!Twice.f(4)."
    );
    assert_eq!(editor.break_at("a.pl0", json!([{"line": 2}]))[0]["verified"], false);
}

#[test]
fn bad_requests_get_errors_and_the_adapter_goes_on() {
    let mut editor = Editor::new();
    for body in ["{not json", "[]", r#"{"seq": 1, "type": "request"}"#] {
        editor.line.send(body);
        assert_eq!(editor.next_response()["success"], false);
    }
    editor.line.folder.write("wrong.pl0", "!x.");
    editor.line.folder.write("wrong.cl0", "junk");
    for (command, arguments, message) in [
        ("dance", json!({}), "there is no request `dance`"),
        ("next", json!({}), "no program is launched"),
        ("launch", json!({}), "missing field `program`"),
        ("launch", json!({"program": "none.pl0"}), "cannot read"),
        ("launch", json!({"program": "wrong.pl0"}), "wrong.pl0:1:2: error: `x` is not declared"),
        ("launch", json!({"program": "wrong.cl0"}), "wrong.cl0: "),
        ("setBreakpoints", json!({"breakpoints": [{"line": "one"}]}), "a breakpoint needs a line"),
    ] {
        editor.assert_refuses(command, arguments, message);
    }
    editor.line.folder.write("a.pl0", "var n; n := 5.");
    editor.line.folder.run("pl0c a.pl0").output();
    editor.launch(json!({"program": "a.cl0", "stopOnEntry": true}));
    editor.assert_refuses("scopes", json!({"frameId": 9}), "no such frame");
    editor.assert_refuses("evaluate", json!({"expression": "n +"}), "has no names");
    let locals = editor.scopes()[0].take();
    assert_eq!(each(&editor.open(&locals), "name"), ["[0]"]);
}

#[test]
fn a_step_over_a_return_stops_in_the_caller() {
    let mut editor =
        Editor::at_start_of("function f(n);\n  f := n;\nbegin\n  !f(1) + f(2);\n  !3\nend.");
    assert_eq!(editor.go("stepIn"), "step at 2");
    assert_eq!(editor.go("next"), "step at 4");
    assert_eq!(editor.go("stepIn"), "step at 2");
    assert_eq!(editor.go("stepBack"), "step at 4");
    assert_eq!(editor.go("next"), "step at 5");
}

#[test]
fn a_condition_is_tried_in_each_round_of_a_loop_on_one_line() {
    let mut editor = Editor::at_start_of("var i, s;\nfor i := 1 to 3 do s := s + i.");
    let breakpoints = json!([{"line": 2, "condition": "i = 3"}]);
    let path = editor.line.folder.path("a.pl0");
    editor.ask("setBreakpoints", json!({"source": {"path": path}, "breakpoints": breakpoints}));
    assert_eq!(editor.go("continue"), "breakpoint at 2");
    assert_eq!(editor.ask("evaluate", json!({"expression": "s"}))["result"], "3");
}

#[test]
fn a_hidden_variable_is_told_apart() {
    let mut editor = Editor::new();
    editor.line.folder.write("a.mj", "int x = 1;\n{ int x = 2;\nwrite(x / 0); }");
    editor.launch(json!({"program": "a.mj"}));
    editor.wait_for("stopped");
    let locals = editor.ask("scopes", json!({"frameId": 1}))["scopes"][0].take();
    let variables = editor.ask("variables", locals)["variables"].take();
    assert_eq!(each(&variables, "name"), ["x", "x (outer)"]);
    assert_eq!(each(&variables, "value"), ["2", "1"]);
}

#[test]
fn files_can_be_named_by_uris() {
    let mut editor = Editor::new();
    editor.ask("initialize", json!({"pathFormat": "uri"}));
    editor.line.folder.write("a ü.pl0", "var n;\n?n;\n!n.");
    editor.line.folder.write("numbers", "4");
    let folder = editor.line.folder.path("").to_str().unwrap().replace('\\', "/");
    let uri = |name: &str| format!("file:///{}{name}", folder.trim_start_matches('/'));
    let encoded = "a%20%C3%BC.pl0";
    editor.launch(json!({"program": uri(encoded), "input": uri("numbers"), "stopOnEntry": true}));
    editor.wait_for("stopped");
    // The second spelling names the same file, so its breakpoint replaces the first.
    for (name, line) in [("a ü.pl0", 2), (encoded, 3)] {
        let wish = json!({"source": {"path": uri(name)}, "breakpoints": [{"line": line}]});
        assert_eq!(editor.ask("setBreakpoints", wish)["breakpoints"][0]["verified"], true);
    }
    assert_eq!(editor.go("continue"), "breakpoint at 3");
    assert_eq!(editor.value_of("n"), "4");
    let source = editor.frames()[0]["source"].take();
    let path = source["path"].as_str().unwrap();
    assert!(path.starts_with("file:///") && path.ends_with(encoded), "{path}");
    assert_eq!(source["name"], "a ü.pl0");
}

#[test]
fn a_result_is_shown_before_and_after_the_return() {
    let mut editor = Editor::at_start_of("function f(n);\nbegin f := 2 * n;\nn := 0 end;\n!f(4).");
    editor.break_at("a.pl0", json!([{"line": 3}]));
    for (command, names, values) in [
        ("continue", &["result", "n"][..], &["8", "4"][..]),
        ("stepOut", &["f has returned"], &["8"]),
    ] {
        editor.go(command);
        let scope = editor.scopes()[0].take();
        let locals = editor.open(&scope);
        assert_eq!(each(&locals, "name"), names);
        assert_eq!(each(&locals, "value"), values);
    }
}

/// Gives the expressions of the variables in `parent` and of their parts, and checks each one's value.
fn watch_expressions(editor: &mut Editor, parent: &Value) -> Vec<String> {
    let mut all = Vec::new();
    for variable in editor.open(parent).as_array().unwrap() {
        let expression = variable["evaluateName"].as_str().unwrap();
        assert_eq!(editor.value_of(expression), variable["value"], "{expression}");
        all.push(expression.to_owned());
        if variable["variablesReference"] != 0 {
            all.extend(watch_expressions(editor, variable));
        }
    }
    all
}

#[test]
fn the_watch_expression_of_a_hidden_variable_means_that_variable() {
    let nested = "var x, k, n; r: record a[1] end;
        procedure p(x); procedure q(x, r); const k = 0; !1 / k; q(3, 4);
        x := 1; k := 5; r.a[0] := 6; p(2).";
    let blocks = "int x = 1, *p = &x; void main(int p) { int x = 2; { int x = 3; { int x = 4;
        write(1 / 0); } } }
        { int x = 5; main(6); }";
    let method = "int n = 1; class C { int n; void f() { write(1 / n); } } new C().f();";
    for (name, source, launched, expected) in [
        ("a.pl0", nested, "a.pl0", "x r p::x ::x ::k n ::r ::r.a ::r.a[0]"),
        ("a.mj", blocks, "a.mj", "x 1::[4] p main::x 0::[8] ::x ::p *::p"),
        ("a.mj", method, "a.mj", "this this.n ::n"),
        ("a.pl0", "var x; procedure p; var y; !1 / y; x := 1; p.", "a.cl0", "[0] main[0]"),
    ] {
        let mut editor = Editor::new();
        editor.line.folder.write(name, source);
        editor.line.folder.run(&format!("pl0c {name}")).output();
        editor.launch(json!({"program": launched}));
        editor.wait_for("stopped");
        let scopes = editor.scopes();
        let (_operands, scopes) = scopes.as_array().unwrap().split_last().unwrap();
        let found: Vec<String> =
            scopes.iter().flat_map(|scope| watch_expressions(&mut editor, scope)).collect();
        assert_eq!(found.join(" "), expected);
    }
}

#[test]
fn a_hidden_global_can_have_a_data_breakpoint() {
    let mut editor = Editor::at_start_of("var x; procedure p(x);\nx := 2;\np(1);\nx := 3;\n!x.");
    editor.go("stepIn");
    let globals = editor.scopes()[1]["variablesReference"].take();
    let data =
        editor.ask("dataBreakpointInfo", json!({"variablesReference": globals, "name": "x"}));
    editor.ask("setDataBreakpoints", json!({"breakpoints": [{"dataId": data["dataId"]}]}));
    assert_eq!(editor.go("continue"), "data breakpoint at 5");
}
