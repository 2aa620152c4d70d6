//! The compiler's messages, as they are rendered. Each source in `tests/diagnostics` has a
//! snapshot.

use std::fs;

use pl0_compiler::Source;

use crate::support::{Folder, assert_snapshot, files_in, options_for, root};

#[test]
fn messages_look_as_they_should() {
    for path in files_in("tests/diagnostics", &["pl0", "mj"]) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let ran = Folder::with(name, fs::read(&path).unwrap()).run(&format!("pl0c --check {name}"));
        assert_snapshot(&format!("{name}.txt"), &ran.stderr);
        assert_eq!(ran.status, i32::from(ran.stderr.starts_with("error")), "{name}");
    }
}

#[test]
fn the_fixes_make_a_program_right() {
    for name in ["typos.pl0", "typos.mj", "pasted.pl0"] {
        let path = root().join("tests/diagnostics").join(name);
        let mut text = fs::read_to_string(&path).unwrap();
        for error in pl0_compiler::compile(&Source::new(name, &text), &options_for(&path))
            .diagnostics
            .iter()
            .rev()
        {
            let fix = error.fix.as_ref().unwrap_or_else(|| panic!("no fix for {error:?}"));
            text.replace_range(fix.span.range(), &fix.replacement);
        }
        crate::support::compile(&text, &options_for(&path));
    }
}

#[test]
fn the_short_and_json_formats_have_a_line_each() {
    let folder = Folder::with("a.pl0", "var größe, größe;\n\tgrose := 1\u{1B}.");
    let lines = ["short", "json"]
        .map(|format| folder.run(&format!("pl0c --message-format {format} a.pl0")).stderr)
        .concat();
    assert_snapshot("formats.txt", &lines);
}

#[test]
fn errors_are_capped() {
    let ran = Folder::with("a.pl0", "var x; begin\n".to_owned() + &"x = 1;\n".repeat(130) + "end.")
        .run("pl0c --message-format short a.pl0");
    ran.assert_fails(1, "30 more errors are not shown: the limit is 100");
    assert_eq!(ran.stderr.matches(": error: ").count(), 100);
}

#[test]
fn a_long_line_is_shown_in_part() {
    let ran = Folder::with(
        "a.pl0",
        format!("var x; x := {}y{}.", "1 + ".repeat(50_000), " + 1".repeat(50_000)),
    )
    .run("pl0c a.pl0");
    ran.assert_fails(1, "a.pl0:1:200013");
    assert!(ran.stderr.len() < 600, "{}", ran.stderr);
}

#[test]
fn a_warning_can_be_allowed_or_denied_by_its_name() {
    let folder = Folder::with("a.pl0", "var spare; !1");
    let json = folder.run("pl0c --check --message-format json a.pl0").stderr;
    assert!(json.contains(r#""name":"unused""#) && json.contains(r#""name":"missing-dot""#));
    let denied = folder.run("pl0c --deny-warnings --allow unused a.pl0");
    denied.assert_fails(1, "error: the program does not end with `.`");
    assert!(!denied.stderr.contains("spare`") && !folder.path("a.cl0").exists());
    let allowed = folder.run("pl0c --deny-warnings --allow unused,missing-dot --run a.pl0");
    assert_eq!((allowed.stderr.as_str(), allowed.stdout.as_str()), ("", "1\n"));
    folder.run("pl0c --allow unsued a.pl0").assert_fails(2, "similar value exists: 'unused'");
}
