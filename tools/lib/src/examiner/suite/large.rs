//! Programs that outgrow a small table, a buffer, or an operand of one byte. They still fit the
//! course's tools.

use crate::examiner::layout::indented;
use crate::examiner::test::{Stage, Test, lines_of};

pub(super) fn tests() -> Vec<Test> {
    let test = |about: &str, program: String, prints: &[usize]| Test {
        expected: Some(lines_of(prints)),
        ..Test::new(Stage::Large, about, indented(&program))
    };
    let increments = |count| each(count, ";\n", |_| "x := x + 1".to_owned());
    let name = |last: char| format!("{}{last}", "counter".repeat(3));
    vec![
        test(
            "names that differ only after 21 letters",
            format!(
                "var {0}, {1};\nbegin\n{0} := 1;\n{1} := 2;\n!{0};\n!{1}\nend.",
                name('a'),
                name('b')
            ),
            &[1, 2],
        ),
        test(
            "a jump over 150 bytes",
            format!(
                "var x;\nbegin\nx := 0;\nif x > 0 then\nbegin\n{}\nend;\n!x\nend.",
                increments(14)
            ),
            &[0],
        ),
        test(
            "a jump over 300 bytes",
            format!(
                "var x;\nbegin\nx := 0;\nif x > 0 then\nx := {};\n!x\nend.",
                each(75, " + ", |_| "x".to_owned())
            ),
            &[0],
        ),
        test("a loop of 3,000 rounds", LONG_LOOP.to_owned(), &[1500]),
        test(
            "a loop of 400 bytes",
            format!(
                "var x;\nbegin\nx := 0;\nwhile x < 50 do\nbegin\n{}\nend;\n!x\nend.",
                increments(36)
            ),
            &[72],
        ),
        test(
            "20 parentheses inside one another",
            format!("!{}0{}.", "1 + (".repeat(20), ")".repeat(20)),
            &[20],
        ),
        test(
            "20 `if`s inside one another",
            format!("begin\n{}if 1 = 2 then !1;\n!2\nend.", "if 1 = 1 then\n".repeat(19)),
            &[2],
        ),
        test("8 procedures inside one another", nested_procedures(8), &[36]),
        test("a recursion 60 calls deep", RECURSION.to_owned(), &[1830]),
        test(
            "100 variables",
            format!(
                "var {};\nprocedure p; var a; a := 0;\nbegin\n{};\ncall p;\n!v1;\n!v37;\n!v65;\n!v100\nend.",
                each(100, ",\n", |n| format!("v{n}")),
                each(100, ";\n", |n| format!("v{n} := {n}"))
            ),
            &[1, 37, 65, 100],
        ),
        test(
            "100 procedures",
            format!(
                "{};\nbegin\ncall p1;\ncall p65;\ncall p100\nend.",
                each(100, ";\n", |n| format!("procedure p{n}; !{n}"))
            ),
            &[1, 65, 100],
        ),
        test(
            "300 numbers",
            format!("begin\n{}\nend.", each(300, ";\n", |n| format!("!{n}"))),
            &Vec::from_iter(1..=300),
        ),
        test(
            "a line of 1,200 characters",
            format!("!{}.", each(300, " + ", |_| "1".to_owned())),
            &[300],
        ),
        test(
            "a procedure of 5,500 bytes",
            format!(
                "var x;\nprocedure p;\nbegin\n{}\nend;\nbegin\nx := 0;\ncall p;\n!x\nend.",
                increments(500)
            ),
            &[500],
        ),
    ]
}

/// It shows a word that some instruction leaves on the stack.
const LONG_LOOP: &str = "var n, s;
    procedure p; if odd n then s := s + 1;
    begin
    n := 3000; s := 0;
    while n > 0 do begin call p; n := n - 1 end;
    !s
    end.";

const RECURSION: &str = "var n, s;
    procedure p;
    var k;
    begin
    k := n; n := n - 1;
    if n > 0 then call p;
    s := s + k
    end;
    begin n := 60; s := 0; call p; !s end.";

/// The items for 1 to `count`, with `between` between them.
fn each(count: usize, between: &str, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect::<Vec<_>>().join(between)
}

/// The innermost prints the sum of a variable of each.
fn nested_procedures(depth: usize) -> String {
    let heads = each(depth, "\n", |n| format!("procedure p{n}; var v{n};"));
    let body = |index: usize| match depth + 1 - index {
        n if n == depth => {
            format!("begin v{n} := {n}; !{} end;", each(depth, " + ", |n| format!("v{n}")))
        }
        n => format!("begin v{n} := {n}; call p{} end;", n + 1),
    };
    format!("{heads}\n{}\ncall p1.", each(depth, "\n", body))
}
