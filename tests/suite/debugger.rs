//! Scripted sessions with the debugger.

use pl0_tools::debugger::{Answer, Debugger, Journey, Motion, Stop};
use pl0_tools::inspect::Word;
use pl0_vm::Program;

use crate::support::{Folder, assert_snapshot, compile, options_for, root, small_machine};

/// Runs the commands one more at a time, to show each with its own reply.
fn transcript(folder: &Folder, arguments: &str, commands: &[&str]) -> String {
    let mut seen = String::new();
    let reply = |count: usize| {
        let all = folder
            .feed(&format!("pl0vm --debug {arguments}"), commands[..count].join("\n") + "\n")
            .output();
        let reply = all.strip_prefix(&seen).unwrap().replace('\x1B', "<ESC>");
        seen = all;
        count.checked_sub(1).map(|last| format!("(pl0) {}\n", commands[last])).unwrap_or_default()
            + &reply
    };
    (0..=commands.len()).map(reply).collect()
}

fn sample(name: &str, input: &str) -> Folder {
    let folder = Folder::with(name, std::fs::read(root().join("samples").join(name)).unwrap());
    folder.run(&format!("pl0c -g {name} -o a.cl0")).output();
    folder.write("input", input);
    folder
}

#[test]
fn stepping_stopping_and_looking() {
    let commands = [
        "step",
        "next",
        "step",
        "backtrace",
        "locals",
        "finish",
        "break insert",
        "continue",
        "print key",
        "p root",
        "delete 1",
        "watch root.left",
        "break 25",
        "break",
        "c",
        "c",
        "print root^.left.key",
        "delete",
        "list",
        "stepi 2",
        "stack",
        "next 3",
        "continue",
        "print number",
        "step",
        "quit",
        "print number",
    ];
    assert_snapshot(
        "debugger-tree.txt",
        &transcript(&sample("tree.pl0", "5 3 8 0"), "--input input a.cl0", &commands),
    );
}

#[test]
fn back_undoes_steps_input_and_errors() {
    let commands = [
        "back", "next", "print n", "back", "print n", "next 2", "print n", "back 2", "continue",
        "back", "print n", "step",
    ];
    let mut text = transcript(&sample("square.pl0", "7"), "--input input a.cl0", &commands);
    text += &transcript(
        &sample("sort.pl0", "1 2 x"),
        "--input input a.cl0",
        &["c", "bt", "print data[i - 1]", "print data[1]", "print count", "c", "back", "print i"],
    );
    assert_snapshot("debugger-back.txt", &text);
}

#[test]
fn mistakes_get_hints_and_change_nothing() {
    let commands = [
        "contnue",
        "print",
        "print balanse",
        "print savings.",
        "step x",
        "break 999",
        "break transfr",
        "break *2",
        "delete 7",
        "finish",
        "stack 1",
        "help watch",
        "break withdraw",
        "c",
        "print balance",
        "print this",
        "print savings.balance",
        "watch amount",
        "c",
    ];
    assert_snapshot(
        "debugger-mistakes.txt",
        &transcript(&sample("account.mj", ""), "a.cl0", &commands),
    );
}

#[test]
fn it_works_without_debug_information() {
    let commands = [
        "break 5",
        "break procedure 1",
        "c",
        "locals",
        "step",
        "list",
        "print total",
        "print [-16]",
        "watch [0]",
        "c",
        "back",
        "bt",
        "help",
    ];
    assert_snapshot(
        "debugger-plain.txt",
        &transcript(&crate::views::files(), "plain.cl0", &commands),
    );
}

#[test]
fn a_callers_variables_can_be_looked_at() {
    let commands = [
        "break 14",
        "run",
        "c",
        "where",
        "up",
        "info locals",
        "print key",
        "up",
        "up",
        "down",
        "fin",
        "info breakpoints",
        "run",
    ];
    assert_snapshot(
        "debugger-calls.txt",
        &transcript(&sample("tree.pl0", "5 3 0"), "--input input a.cl0", &commands),
    );
}

#[test]
fn conditions_displays_and_going_back_to_a_stop() {
    let commands = [
        "break 14 if value = 3 * 3 or head # nil and head.value > 10",
        "break 14 if valeu = 1",
        "break 14 if",
        "display n",
        "c",
        "display head.value + 1",
        "c",
        "display",
        "rc",
        "undisplay 1",
        "undisplay 7",
        "watch fresh",
        "rc",
        "rc",
        "rc",
        "delete",
        "break push if head.value = 1",
        "c",
        "break",
        "print not (value > 2) and odd value",
        "print @head",
        "print value / 0",
        "print head + 1",
        "watch value + 1",
    ];
    assert_snapshot(
        "debugger-conditions.txt",
        &transcript(&sample("list.pl0", ""), "a.cl0", &commands),
    );
}

#[test]
fn addresses_appear_as_what_they_point_at() {
    let source = "type pair = record number: integer; link: ^integer end;
        var x, a[3]; r: pair; p: ^pair;
        begin r.number := 65536; r.link := @a[2];
          new(p); p^ := r;
          x := p.number + p.link^
        end.";
    let folder = Folder::with("a.pl0", source);
    let session = |commands: &str| folder.feed("pl0c --debug a.pl0", commands).output();
    assert!(session("watch r.link\nc\n").contains("Watch 1: r.link = @a[2], was nil\n"));
    let stepped = session(&format!("break 5\nc\n{}", "stepi\nstack\n".repeat(11)));
    let mut stacks: Vec<&str> = stepped.lines().filter(|line| line.starts_with('[')).collect();
    stacks.dedup();
    let expected = [
        "[@x]",
        "[@x @p^]",
        "[@x 65536]",
        "[@x 65536 @p^]",
        "[@x 65536 @p^ 4]",
        "[@x 65536 @p^.link]",
        "[@x 65536 @a[2]]",
        "[@x 65536 0]",
    ];
    assert_eq!(stacks, expected);
}

#[test]
fn a_long_run_can_be_taken_back() {
    let source = "var i, sum, seen[50];
        begin for i := 1 to 300000 do begin
          sum := sum + i mod 7;
          if i mod 100000 = 0 then seen[i / 100000] := sum
        end; !sum end.";
    let commands =
        "c\nback 3\nprint i\nwatch seen\nrc\nrc\ndelete\nbreak 3 if i = 77\nrc\nprint sum\n";
    let session = Folder::with("a.pl0", source).feed("pl0c --debug a.pl0", commands).output();
    let facts: Vec<&str> = session.lines().filter(|line| !line.starts_with("in main")).collect();
    let expected = [
        "899998",
        "The program has ended.",
        "i = 300000",
        "Watch 1 on seen",
        "Watch 1: seen[2] = 0, becomes 599997",
        "Watch 1: seen[1] = 0, becomes 300000",
        "Breakpoint 2 in main at a.pl0:3 if i = 77",
        "Breakpoint 2",
        "sum = 231",
    ];
    assert_eq!(facts, expected);
}

#[test]
fn mistyped_input_can_be_typed_again() {
    assert!(
        sample("square.pl0", "")
            .feed("pl0vm --debug a.cl0", "c\n1x\nback\nc\n5\n")
            .output()
            .ends_with("\n25\nThe program has ended.\n")
    );
}

#[test]
fn without_an_input_file_the_program_reads_between_the_commands() {
    assert!(
        sample("square.pl0", "")
            .feed("pl0vm --debug a.cl0", "next\n9\nprint n\n")
            .output()
            .ends_with("n = 9\n")
    );
}

/// What the debugger says to these commands, without the lines that tell where it stands.
fn facts(name: &str, source: &str, commands: &str) -> Vec<String> {
    let session = Folder::with(name, source).feed(&format!("pl0c --debug {name}"), commands);
    session.output().lines().filter(|line| !line.starts_with("in ")).map(String::from).collect()
}

#[test]
fn each_command_can_be_cut_to_three_letters() {
    let help = |name: &str| facts("a.pl0", "!1.", &format!("help {name}\n"));
    let rows = help("");
    let names = rows.iter().filter_map(|row| row[3..].split(' ').next());
    for name in names.filter(|name| name.len() > 1).chain(["where"]) {
        let meant = match name {
            "stepi" => "step",
            "backtrace" => "back",
            _ => name,
        };
        assert_eq!(help(&name[..name.len().min(3)]), help(meant), "{name}");
    }
}

/// The values of `i` at the stops of a breakpoint on line 2. They must be the same going back.
#[track_caller]
fn stops(name: &str, source: &str, condition: &str) -> String {
    let commands = format!("break 2 {condition}\n{}", "c\nprint i\n".repeat(9));
    let values = |commands: &str| -> Vec<String> {
        let facts = facts(name, source, commands);
        let stops = facts.windows(2).filter(|pair| pair[0] == "Breakpoint 1");
        stops.map(|pair| pair[1].replace("i = ", "")).collect()
    };
    let forwards = values(&commands);
    let both = values(&(commands + &"rc\nprint i\n".repeat(9)));
    assert!(both[forwards.len()..].iter().rev().eq(&forwards), "{both:?}");
    forwards.join(" ")
}

#[test]
fn a_breakpoint_on_the_head_of_a_loop_stops_in_each_iteration() {
    for (statement, condition, expected) in [
        ("for i := 1 to 4 do\ns := s + i", "", "0 2 3 4"),
        ("for i := 1 to 4 do\ns := s + i", "if i = 1", "1"),
        ("for i := 1 to 4 do\ns := s + i", "if i = 3", "3"),
        ("for i := 1 to 4 do\ns := s + i", "if i = 4", "4"),
        ("for i := 9 downto\n1 + 2 by 3 do\ncontinue", "if i > 0", "9 6 3"),
        ("for i := 1 to 3 do begin s := 1;\ns := 2 end", "", "0 2 3"),
        ("for s := 1 to 2 do for i := 1 to 2 do\n!i", "", "0 2 2 2"),
        ("for i := 1 to 3 do s := s + i", "", "0"),
        ("i := 1; while i < 3 do\ni := i + 1", "", "0 2 3"),
        ("i := 1; repeat i := i + 1\nuntil i = 4", "", "0 2 3"),
        ("case i of 0: i := 1;\n1: i := 2 end", "", "0"),
        ("case i of\n0: i := 1; 1: i := 2 end", "if i = 0", "0"),
    ] {
        let source = format!("var i, s; s := 0;\n{statement}\n.");
        assert_eq!(stops("a.pl0", &source, condition), expected, "{statement} {condition}");
    }
    for (statement, condition, expected) in [
        ("for (i = 1; i < 4; i++)\ns += i;", "", "0 2 3 4"),
        ("for (i = 1; i < 4; i++)\ns += i;", "if i == 3", "3"),
        ("for (i = 1; i < 4;\ni++)\ncontinue;", "", "0 2 3 4"),
        ("for (i = 1; ; )\nif (++i == 3) break;", "", "0 2"),
        ("while (i < 2)\ni++;", "", "0 1 2"),
    ] {
        let source = format!("int i, s = 0;\n{statement}\n");
        assert_eq!(stops("a.mj", &source, condition), expected, "{statement} {condition}");
    }
}

#[test]
fn a_step_back_in_an_endless_line_undoes_one_iteration() {
    for (name, source, motion) in [
        ("a.pl0", "var a; while 1 = 1 do a := a + 1.", Motion::OverOrOut),
        ("a.pl0", "var a; repeat a := a + 1 until false.", Motion::Line),
        ("a.pl0", "var a; procedure p;\na := a + 1;\nwhile true do p.", Motion::Over),
        ("a.mj", "int a; for (;;) a++;", Motion::OverOrOut),
    ] {
        let mut options = options_for(name.as_ref());
        options.debug = true;
        let program = Program::load(&compile(source, &options), None).unwrap();
        let mut debugger = Debugger::new(program, &small_machine()).unwrap();
        debugger.allow_sprints();
        debugger.go(Journey::To(5_000_000));
        while debugger.machine().depth() > 0 {
            debugger.go(Journey::Forward(Motion::Instruction));
        }
        let mut step_back = || {
            debugger.begin(Journey::Backward(motion));
            let stop = (0..30).find_map(|_| debugger.advance(200_000));
            assert_eq!(stop, Some(Stop::Arrived), "{source}");
            match debugger.evaluate("a + 0", &debugger.inspector().running()) {
                Ok(Answer::Word(Word::Integer(count))) => count,
                other => panic!("{other:?}"),
            }
        };
        let count = step_back();
        assert!(count > 100_000, "{source}");
        assert_eq!(step_back(), count - 1, "{source}");
    }
}

#[test]
fn the_result_of_a_function_can_be_shown() {
    for (source, commands, expected) in [
        (
            "function f(n): char; begin f := 'x';\nn := 0 end;\nf(1).",
            "print result\nprint f\nprint return\nlocals\nfinish",
            "result = 'x'; f = 'x'; return = 'x'; result = 'x'; n = 1; f has returned 'x'",
        ),
        (
            "var result; function f; begin f := 5;\nresult := 0 end;\nresult := 1; f.",
            "print result\nprint f\nlocals",
            "result = 1; f = 5; return = 5",
        ),
        (
            "function f; procedure p; begin return := 2;\nf := 4 end;\nbegin f := 3; p end; f.",
            "print result\nprint return\nwatch f\nc",
            "result = 3; return = 2; Watch 2 on f; Watch 2: f = 4, was 3",
        ),
        ("function f(n);\nreturn n + 1;\nf(1).", "locals\nfinish", "n = 1; f has returned 2"),
    ] {
        let facts = facts("a.pl0", source, &format!("break 2\nc\n{commands}\n"));
        assert_eq!(facts[2..].join("; "), expected);
    }
    for (function, expected) in [
        ("int f() {\nreturn 6; }", "f has returned 6"),
        ("bool f() {\nreturn 6; }", "f has returned true"),
        ("int *f() {\nreturn &n; }", "f has returned &n"),
        ("void f() {\nreturn; }", ""),
    ] {
        let facts = facts("a.mj", &format!("int n; {function}\nf();"), "break 2\nc\nfinish\n");
        assert_eq!(facts[2..].concat(), expected);
    }
}

#[test]
fn a_module_keeps_the_types_of_its_constants_and_results() {
    let folder = Folder::with("a.pl0", "import M; const k = 2;\n!M.f.");
    let module = "module M; export f, q, t; const n = 3; q = 'q'; type t = array[n] of char;
        function f: boolean; f := true; .";
    folder.write("M.pl0", module);
    let commands = "p M.q\np k * sizeof(M.t)\nbreak f\nc\np n * sizeof(t)\np f\nfinish\n";
    let session = folder.feed("pl0c --debug a.pl0", commands).output();
    for fact in ["M.q = 'q'", "(M.t) = 6", "(t) = 9", "f = false", "M.f has returned true"] {
        assert!(session.contains(fact), "{fact} in\n{session}");
    }
}
