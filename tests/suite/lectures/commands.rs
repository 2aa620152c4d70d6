//! `pl0c --machine`, `pl0c --show semantics`, and `pl0test compiler` for P-code.

use pl0_format::limits::TREE_DEPTH;

use crate::support::Folder;

#[test]
fn each_machine_has_its_file_ending() {
    let folder = Folder::with("a.mj", "int x; x = read(); write(x * x);");
    for (machine, ending) in [("minijvm", "jvm"), ("cma", "cma"), ("z", "z"), ("pcode", "pcode")] {
        assert_eq!(
            folder.feed(&format!("pl0c --machine {machine} --run a.mj"), "3").output(),
            "9\n"
        );
        folder.run(&format!("pl0c --machine {machine} a.mj")).output();
        assert_eq!(folder.feed(&format!("pl0vm a.{ending}"), "4").output(), "16\n");
    }
}

#[test]
fn a_translation_made_by_hand_is_not_overwritten() {
    let folder = Folder::with("a.mj", "write(1);");
    folder.write("a.cma", "loadc 1\nprint\n");
    folder.run("pl0c --machine cma a.mj").assert_fails(2, "does not write over it");
    assert_eq!(folder.read("a.cma"), b"loadc 1\nprint\n");
}

#[test]
fn a_refusal_names_the_construct_and_a_machine_that_has_it() {
    for (name, text, flags, message) in [
        ("a.mj", "int a[2]; write(a[0]);", "minijvm", "; the CMa can: use `--machine cma`"),
        ("a.mj", "void f() {} f();", "z", "the Z machine cannot express a function or a procedure"),
        ("a.mj", "write(\"hi\");", "cma", "; the `.cl0` machine can"),
        ("a.pl0", "!1.", "pcode --variant wirth76", "; `--variant wirth84` can"),
        ("a.pl0", "procedure p; var x; procedure q; !x; q; p.", "cma", "use `--machine pcode`"),
    ] {
        let line = format!("pl0c --message-format short --machine {flags} {name}");
        let ran = Folder::with(name, text).run(&line);
        ran.assert_fails(1, message);
        assert_eq!(ran.stderr.lines().count(), 1, "{}", ran.stderr);
    }
}

#[test]
fn flags_that_do_not_fit_the_machine_are_refused() {
    let folder = Folder::with("a.mj", "write(1);");
    folder.run("pl0c --machine z --variant pingu a.mj").assert_fails(2, "has no variant `pingu`");
    folder.run("pl0c --machine z --word-size 8 a.mj").assert_fails(2, "only for `.cl0` code");
}

#[test]
fn a_phrase_has_a_depth_limit() {
    let translate = |terms: usize| {
        let text = format!("int x; write({});", vec!["x"; terms].join(" + "));
        Folder::with("a.mj", text).run("pl0c --machine cma --run a.mj")
    };
    assert_eq!(translate(TREE_DEPTH - 10).output(), "0\n");
    translate(100_000).assert_fails(1, &TREE_DEPTH.to_string());
}

#[test]
fn an_error_in_a_run_is_shown_in_the_source() {
    let ran = Folder::with("a.mj", "int x;\nwrite(7 / x);")
        .run("pl0c --machine cma --run --message-format short a.mj");
    ran.assert_fails(3, "a.mj:2:7: error: division by zero");
}

#[test]
fn the_cma_warns_where_its_order_of_evaluation_shows() {
    let functions = "int n; int next() { n++; return n; } int less(int a, int b) { return a - b; }";
    let run = |call: &str| {
        Folder::with("a.mj", format!("{functions} write({call});"))
            .run("pl0c --machine cma --run a.mj")
    };
    let ran = run("less(next(), next())");
    assert!(ran.stderr.contains("evaluation-order"), "{}", ran.stderr);
    assert_eq!(ran.output(), "1\n");
    assert_eq!(run("less(next(), 1)").stderr, "");
}

#[test]
fn the_semantics_show_each_environment_and_state() {
    let text = "const c = 2; var n; begin n := c; while n > 1 do n := n - 1 end.";
    let shown = Folder::with("a.pl0", text).run("pl0c --show semantics a.pl0").output();
    let values = shown.lines().map(|line| line.split_once(" = [").unwrap().1);
    assert_eq!(Vec::from_iter(values), ["c/2]", "c/2, n/α1]", "α1/2]", "α1/1]"]);
    let with_procedure = Folder::with("a.pl0", "procedure p; ; call p.");
    with_procedure.run("pl0c --show semantics a.pl0").assert_fails(1, "do not cover a procedure");
}

#[test]
fn a_compiler_that_writes_pcode_is_examined() {
    let compiler = "pl0c --machine pcode --variant tsinghua {source} -o {code}";
    let folder = Folder::new();
    let ran = folder.run_words(&["pl0test", "compiler", compiler], b"");
    assert_eq!(ran.status, 0, "{ran:?}");
}

#[cfg(unix)]
#[test]
fn a_mistake_in_a_compiler_of_pcode_is_explained() {
    // It emits `<=` for `<`.
    let script =
        "set -e; pl0c --machine pcode $1 -o ours; sed 's/opr 0 10$/opr 0 13/' ours > $2; rm ours";
    let folder = Folder::with("compiler.sh", script);
    let compiler = format!("sh {} {{source}} {{code}}", folder.path("compiler.sh").display());
    let ran = folder.run_words(&["pl0test", "compiler", &compiler], b"");
    assert_eq!(ran.status, 1, "{ran:?}");
    assert!(ran.stdout.contains("needs `opr 0 10`, and not `opr 0 13`"), "{}", ran.stdout);
}
