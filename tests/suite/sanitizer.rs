//! `--sanitize` stops at the first wrong access, and leaves right programs alone.

use crate::support::{Folder, Ran, samples};

fn sanitized(name: &str, source: &str) -> Ran {
    Folder::with(name, source).feed(&format!("pl0c --run --sanitize {name}"), "3 1 2 0 ".repeat(9))
}

/// The finding is in the last line.
#[track_caller]
fn assert_found(name: &str, cases: &[(&str, &str)]) {
    for (source, finding) in cases {
        let ran = sanitized(name, source);
        ran.assert_fails(3, finding);
        ran.assert_fails(3, &format!(" at {name}:{}: ", source.lines().count()));
    }
}

#[test]
fn a_read_of_what_was_never_assigned() {
    assert_found(
        "a.pl0",
        &[
            ("var n, m; ?n; if n = 0 then m := 1;\n!m.", "`m` is read, but was never assigned"),
            ("var a[3], b[3]; a[0] := 1; a[2] := 1; b := a; !b[0];\n!b[1].", "`b[1]` is read"),
            (
                "procedure p(n); var m; begin if n = 1 then m := 1;\n!m end; p(1); p(2).",
                "`m` is read",
            ),
            ("var n; procedure p(var r);\nr := r + 1; p(n).", "`n` is read"),
            ("function f(n); if n > 0 then f := n; f(0); !f(1);\n!f(0).", "the result of `f`"),
        ],
    );
    assert_found(
        "a.mj",
        &[("int f(int n) { if (n) return 1; } f(0);\nwrite(f(0));", "the result of `f`")],
    );
}

#[test]
fn a_pointer_that_has_left_its_block_or_outlived_it() {
    assert_found(
        "a.mj",
        &[
            (
                "int *p = new int[2], *q = new int[2];\nq[2] = 1;",
                "past the end of the heap block that was made at a.mj:1",
            ),
            ("int *p = new int[2], *q = new int[2];\nwrite(*(p - 1));", "before the start"),
            ("int *p = new int[0];\nwrite(*p);", "byte 0 of its 0 bytes"),
            ("int a[2], b = 0, *p = a;\np[2] = 1;", "past the end of `a`"),
            (
                "int *p = new int[1];\nfree(p); int *q = new int[1];\n*p = 1;",
                "made at a.mj:1, and freed at a.mj:2",
            ),
            ("int *p = new int[1]; free(p); int *q = new int[1];\nfree(p);", "disposes again"),
            ("class C { int n; void f() {} } C c = new C(); free(c);\nc.f();", "been disposed of"),
            (
                "struct s { int *p; } a, b; a.p = new int[1]; b = a; free(a.p);\n*b.p = 1;",
                "been disposed of",
            ),
            (
                "int *kept; void f() { int n = 1; kept = &n; } void g() { int m = 2;\nwrite(*kept); } f(); g();",
                "dead frame",
            ),
        ],
    );
}

#[test]
fn leaks_are_listed_by_the_place_that_made_them() {
    let ran = sanitized(
        "a.pl0",
        "var p: ^integer; i: integer; new(p); dispose(p);\nfor i := 1 to 3 do new(p, 2).",
    );
    let leak = "warning: leak: 24 bytes in 3 blocks, made at a.pl0:2 and never disposed of\n";
    assert_eq!((ran.status, ran.stderr.as_str()), (0, leak));
}

#[test]
fn a_file_without_debug_information_is_checked_too() {
    let folder = Folder::with("a.pl0", "var n, m; n := 1; !n; !m.");
    folder.run("pl0c a.pl0").output();
    let ran = folder.run("pl0vm --sanitize a.cl0");
    ran.assert_fails(3, "`main[4]` is read, but was never assigned\n  in main at offset");
    assert_eq!(ran.stdout, "1\n");
}

#[test]
fn the_samples_have_no_stray_pointer() {
    let mut relying_on_zero = Vec::new();
    for (path, text) in samples() {
        let name = path.file_name().unwrap().to_str().unwrap();
        let ran = sanitized(name, &text);
        if ran.status != 0 {
            ran.assert_fails(3, "never assigned");
            relying_on_zero.push(name.to_owned());
        }
    }
    let known = "list.pl0 machine.pl0 queens.pl0 queue.mj sieve.pl0 tree.pl0 words.pl0";
    assert_eq!(relying_on_zero.join(" "), known);
}

#[track_caller]
fn assert_clean(name: &str, sources: &[&str]) {
    for source in sources {
        let ran = sanitized(name, source);
        assert_eq!((ran.status, ran.stdout.as_str()), (0, "1\n"), "{source}: {}", ran.stderr);
    }
}

#[test]
fn a_result_that_is_dropped_need_not_be_given() {
    assert_clean(
        "a.pl0",
        &[
            "function f(n); if n > 0 then result := n; f(0); !f(1).",
            "function f(n); begin if n = 0 then return; result := n end; f(0); !f(1).",
            "function f(n); procedure p; result := n; if n > 0 then p; f(0); !f(1).",
            "procedure f(n); if n > 0 then return := n; f(0); !f(1).",
        ],
    );
    assert_clean("a.mj", &["int f(int n) { if (n) return n; } 1 ? f(0) : f(0); write(f(1));"]);
    assert_found(
        "a.pl0",
        &[
            ("function f(n); if n > 0 then result := n;\n!f(0).", "the result of `f`"),
            ("function f;\nresult := result + 1; f.", "`result` is read"),
            ("function f; var m;\nreturn m; f.", "`m` is read"),
        ],
    );
}

#[test]
fn a_pointer_that_has_left_its_field() {
    let types =
        "struct s { int a[2]; int b; int c[2]; }; struct t { int n; struct s in[2]; int m; };";
    for (source, finding) in [
        ("struct s r; int *p = r.a;\np[2] = 1;", "past the end of `r.a`, at byte 8 of its 8 bytes"),
        ("struct s r; int *p = &r.b;\n*(p - 1) = 1;", "before the start of `r.b`"),
        ("struct s r; int *p = &r.a[1]; p++;\n*p = 1;", "past the end of `r.a`"),
        ("struct s r[2]; int *p = r[0].c;\np[2] = 1;", "past the end of `r[0].c`"),
        ("struct t r; int *p = r.in[1].a;\np[2] = 1;", "past the end of `r.in[1].a`"),
        ("struct t r; struct s *p = r.in;\np[2].a[0] = 1;", "past the end of `r.in`"),
        ("struct s *r = new struct s; int *p = r->a;\np[2] = 1;", "past the end of `r->a`"),
        ("struct s *r = malloc(10); int *p = r[1].a;\np[2] = 1;", "at byte 8 of its 8 bytes"),
        ("struct s *r[1]; r[0] = new struct s; int *p = r[0]->a;\np[2] = 1;", "its field"),
        ("void f(struct s r) { int *p = r.a;\np[2] = 1; } struct s r; f(r);", "its 8 bytes"),
        ("class C { int x, y; void f() { int *p = &x;\np[1] = 1; } } new C().f();", "its 4 bytes"),
    ] {
        assert_found("a.mj", &[(&format!("{types} {source}"), finding)]);
    }
    let record = "type s = record a[2]; b end; var r: s; h: ^s; p: ^integer;";
    for (source, finding) in [
        ("p := @r.a[0];\np[2] := 1.", "past the end of `r.a`"),
        ("new(h); p := @h.b;\n!(p - 1)^.", "before the start of `h^.b`"),
        ("procedure q(var n); begin p := @n;\np[1] := 1 end; q(r.a[1]).", "past the end of `r.a`"),
    ] {
        assert_found("a.pl0", &[(&format!("{record} {source}"), finding)]);
    }
}

#[test]
fn a_pointer_may_move_within_its_field_and_among_whole_records() {
    assert_clean(
        "a.mj",
        &[
            "struct s { int a[2]; int b; } r; int *p = r.a + 2; *(p - 1) = 1; write(r.a[1]);",
            "struct s { int a[2]; int b; } r[2], *p = r; p++; p->b = 1; p[-1] = *p; write(r[0].b);",
            "struct s { int x; } r[2], *p = r; p[1].x = 1; write(r[1].x);",
            "struct s { int n; int m[2][2]; } r; int *p = r.m[0]; p[3] = 1; write(r.m[1][1]);",
            "struct s { int a[2]; int b; } r; int f(struct s c) { c.a[1] = 1; c.b = c.a[1]; return c.b; }
             write(f(r));",
            "struct s { int x, y; } *p = malloc(6); (p + 3)[-1].y = 1; write(p[2].y); free(p);",
        ],
    );
}
