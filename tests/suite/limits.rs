//! What is long just works, and what is too deep or too large is refused.

use pl0_format::limits;

use crate::support::{ENGINES, Folder};

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

#[track_caller]
fn assert_prints(name: &str, source: &str, version: u8, output: &str) -> Folder {
    let folder = Folder::with(name, source);
    folder.run(&format!("pl0c {name} -o a.cl0")).output();
    assert_eq!(folder.read("a.cl0")[3], version);
    // Compiling a huge program in advance takes long in a build for testing.
    for engine in &ENGINES[..2] {
        assert_eq!(folder.run(&format!("pl0vm --engine {engine} a.cl0")).output(), output);
    }
    folder
}

#[test]
fn a_long_sum_of_many_constants() {
    let source =
        format!("var x; begin x := 0{}; !x end.", repeat(100_000, |term| format!(" + {term}")));
    let folder = assert_prints("a.pl0", &source, 1, &format!("{}\n", 4_999_950_000_i64 as i32));
    folder.run("pl0c --classic a.pl0").assert_fails(1, "more than 32768 constants needs version 1");
}

#[test]
fn a_long_chain_of_else_if() {
    let pl0 = format!(
        "var x; for x := 9998 to 10000 do {} !0.",
        repeat(10_000, |arm| format!("if x = {arm} then !{arm} else\n"))
    );
    assert_prints("a.pl0", &pl0, 1, "9998\n9999\n0\n")
        .run("pl0c --classic a.pl0")
        .assert_fails(1, "more than 32767 bytes");
    let minijava = format!(
        "int x = 9999; {} write(0);",
        repeat(10_000, |arm| format!("if (x == {arm}) write({arm}); else\n"))
    );
    assert_prints("a.mj", &minijava, 1, "9999\n");
}

#[test]
fn many_procedures() {
    let chain = |count| {
        format!(
            "var n; procedure p0;; {} begin p{count}; !n end.",
            repeat(count, |at| format!("procedure p{}; begin n := n + 1; p{at} end;\n", at + 1))
        )
    };
    assert_prints("a.pl0", &chain(100_000), 1, "100000\n")
        .run("pl0c --classic a.pl0")
        .assert_fails(1, "more than 32768 procedures");
    assert_prints("a.pl0", &chain(200), 0, "200\n")
        .run("pl0c --classic a.pl0")
        .assert_fails(0, "no more than 127 procedures");
}

#[test]
fn nesting_works_up_to_its_limit_and_is_refused_beyond() {
    let kinds = [
        ("a.pl0", "!", "(", "1", ")", "."),
        ("a.pl0", "!", "- -", "1", "", "."),
        ("a.pl0", "if ", "not not ", "1 = 1", "", " then !1."),
        ("a.pl0", "", "begin ", "!1", " end", "."),
        ("a.pl0", "", "if 1 = 1 then ", "!1", "", "."),
        ("a.pl0", "", "procedure p; ", "", ";", "!1."),
        ("a.pl0", "var a: ", "array[1] of ", "integer", "", "; !1."),
        ("a.pl0", "var a: ", "record f: ", "integer", " end", "; !1."),
        ("a.pl0", "function f(n); return n; !", "f(", "1", ")", "."),
        ("a.mj", "write(", "(", "1", ")", ");"),
        ("a.mj", "", "{", "write(1);", "}", ""),
        ("a.mj", "int x; write(", "x = ", "1", "", ");"),
        ("a.mj", "write(", "0 ? 0 : ", "1", "", ");"),
        ("a.mj", "", "struct { ", "int f;", " } f;", " write(1);"),
    ];
    for (name, before, opener, inside, closer, after) in kinds {
        let nest =
            |depth| [before, &opener.repeat(depth), inside, &closer.repeat(depth), after].concat();
        assert_prints(
            name,
            &nest(limits::NESTING / 2 - 5),
            u8::from(before.starts_with("function")),
            "1\n",
        );
        let ran =
            Folder::with(name, nest(100_000)).run(&format!("pl0c --message-format short {name}"));
        ran.assert_fails(1, "deeper than the limit of 2000 levels");
        assert_eq!(ran.stderr.lines().count(), 1, "{opener}");
    }
    let named = format!(
        "type t0 = integer; {} .",
        repeat(3000, |at| format!("t{} = array[1] of t{at};", at + 1))
    );
    Folder::with("a.pl0", named).run("pl0c a.pl0").assert_fails(1, "deeper than the limit");
}

#[test]
fn sizes_have_limits() {
    let refusal = |source: &str, flags: &str| {
        Folder::with("a.pl0", source).run(&format!("pl0c --run {flags} a.pl0"))
    };
    refusal("var a[2000000][2000000]; .", "")
        .assert_fails(1, "more than the limit of 2147483647 bytes");
    refusal("var a[400000000], b[400000000]; .", "").assert_fails(1, "with `b`, the variables");
    refusal("var a[20000]; .", "--word-size 2").assert_fails(1, "--word-size 4");
    refusal("var a[400000000]; a[0] := 1.", "").assert_fails(3, "more than `--memory` allows");
    Folder::new().run("pl0vm --memory 5G a.cl0").assert_fails(2, "the limit is 4G");
    let huge = pl0_compiler::Source::decode("", vec![0; limits::SOURCE_BYTES + 1], None);
    assert!(
        pl0_compiler::compile(&huge, &Default::default()).diagnostics[0]
            .message
            .contains("256 MiB")
    );
}
