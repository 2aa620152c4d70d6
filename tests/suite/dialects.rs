//! Characters, booleans and other courses' forms, beyond what `tests/programs/dialects` can say.

use fastrand::Rng;
use pl0_compiler::{Source, WordSize};
use pl0_vm::Program;

use crate::engines::agreed_result;
use crate::generate::{self, pick, twins};
use crate::support::{ENGINES, Folder, compile, small_machine};

#[test]
fn a_program_prints_what_its_plain_twin_does_on_every_engine() {
    let mut compared = 0;
    for seed in generate::seeds(100) {
        let (mut rng, mut compiling) = (Rng::with_seed(!seed), pl0_compiler::Options::default());
        compiling.word = pick(&mut rng, &[WordSize::Two, WordSize::Four, WordSize::Eight]);
        let sources = twins::program(seed);
        let [Some(own), Some(twin)] = sources.each_ref().map(|source| {
            let program = Program::load(&compile(source, &compiling), None).unwrap();
            assert_eq!(program.file().problems(), [], "seed {seed}");
            agreed_result(&program, small_machine(), 1_000_000, seed, source)
        }) else {
            continue;
        };
        assert!(own == twin, "seed {seed}:\n{}\n{own:?}\n{twin:?}", sources.join("\n\n"));
        compared += 1;
    }
    assert!(compared > generate::seeds(100).count() / 2);
}

#[test]
fn strict_refuses_each_form_by_name() {
    for (source, name) in [
        ("program p(); !1.", "`program`"),
        ("var c: char; ?c.", "a type"),
        ("var a size 2; !1.", "`size`"),
        ("forward p; procedure p; !1; call p.", "`forward`"),
        ("procedure p = !1; call p.", "`=` after a header"),
        ("procedure p; begin end begin call p end.", "no `;` after it"),
        ("procedure p; return := 1; call p.", "`return`"),
        ("!'a' + 1.", "a character"),
        ("!true.", "`true`"),
        ("!abs(1).", "`abs`"),
        ("!1 < 2.", "a condition as a value"),
        ("!1, 2.", "a list after"),
        ("print 1.", "`print`"),
        ("call writeln(1).", "`writeln`"),
        ("skip.", "`skip`"),
        ("if 1 = 1 then !1 elif 1 = 2 then !2.", "`elif`"),
        ("do !1 while 1 = 2.", "`do … while`"),
        ("while 1 = 1 do break.", "`break`"),
        ("var x; x += 1.", "`+=`"),
        ("var x; --x.", "`--`"),
        ("var x; inc(x).", "`inc`"),
        ("if 1 = 1 && 2 = 2 then !1.", "`&&`"),
        ("if !1 = 1 then !1.", "`!`"),
        ("if 1 ≠ 2 then !1.", "`≠`"),
        ("if 1 ≤ 2 then !1.", "`≤`"),
        ("if 1 ≥ 2 then !1.", "`≥`"),
        ("halt(1).", "`halt`"),
        ("writeChar 65.", "`writeChar`"),
    ] {
        let mut options = pl0_compiler::Options::default();
        compile(source, &options);
        options.strict = true;
        let errors = pl0_compiler::compile(&Source::new("a", source), &options).diagnostics;
        let refuses = |message: &str| message.contains(name) && message.contains("`--strict`");
        assert!(errors.iter().any(|error| refuses(&error.message)), "{source}: {errors:?}");
    }
}

#[test]
fn any_bytes_pass_through_unchanged() {
    let copy = "var c; begin readChar c; while c >= 0 do begin writeChar c; readChar c end end.";
    let folder = Folder::with("a.pl0", copy);
    // It starts as UTF-16 would, and is longer than any buffer.
    let bytes: Vec<u8> = [0xFF, 0xFE].into_iter().chain((0..=255).cycle().take(600_000)).collect();
    folder.write("in", &bytes);
    for engine in ENGINES {
        let words = ["pl0c", "--run", "--engine", engine, "a.pl0"];
        assert!(folder.bytes_of(&words, &bytes) == bytes, "{engine}");
        let file = std::fs::File::open(folder.path("in")).unwrap();
        assert!(folder.command(&words).stdin(file).output().unwrap().stdout == bytes, "{engine}");
    }
}

#[test]
fn characters_are_read_from_utf16_too() {
    let folder = Folder::with("a.pl0", "var a, b: char; begin read(a, b); writeln(b, a) end.");
    assert_eq!(folder.feed("pl0c --run a.pl0", b"\xFF\xFEx\0 \0y\0").output(), "yx\n");
}

#[test]
fn only_a_file_that_needs_a_newer_version_gets_it() {
    let mut options = pl0_compiler::Options::default();
    options.debug = true;
    for (source, versions) in [
        ("var n; if n < 1 then print 'a' + n.", [0, 1]),
        ("var c: char; c := 'a'.", [0, 2]),
        ("var b: ^boolean; new(b).", [1, 2]),
        ("var n; writeChar n.", [2, 1]),
    ] {
        let file = compile(source, &options);
        let footer = file.len() - "PL0DEBUG".len() - 8;
        let payload_bytes = u32::from_le_bytes(*file[footer..].first_chunk().unwrap());
        assert_eq!([file[3], file[footer - payload_bytes as usize]], versions, "{source}");
    }
    let refused = Folder::with("a.pl0", "halt(1).").run("pl0c --classic a.pl0");
    refused.assert_fails(1, "an exit status needs version 2");
}

#[test]
fn the_debugger_knows_the_result() {
    let source = "function big(n): bool; begin result := n > 1;\n!n end;\n!big(2).";
    let commands = "break 2\ncontinue\nprint result\n";
    let said = Folder::with("a.pl0", source).feed("pl0c --debug a.pl0", commands).output();
    assert!(said.contains("result = true"), "{said}");
}

#[test]
fn the_debugger_knows_characters_and_goes_back_over_them() {
    let source = "var c: char; isDigit: boolean; seen: array[2, 2] of char;
        repeat
          readChar c; isDigit := c <= '9'; seen[1, ord(isDigit)] := c;
          writeChar c
        until c = 'z';
        halt(4).";
    let folder = Folder::with("a.pl0", source);
    folder.write("in", "a1z");
    let commands = "break 4 if c = '1'\ncontinue\nprint c\nprint isDigit\nprint seen[1, 0]\n\
        back\nprint c\ncontinue\ncontinue\n";
    let said = folder.feed("pl0c --debug --input in a.pl0", commands).output();
    assert!(said.contains("c = '1'\nisDigit = true\nseen[1][0] = 'a'\n"), "{said}");
    assert!(
        said.contains("c = 'a'\n") && said.ends_with("1z\nThe program has ended with status 4.\n"),
        "{said}"
    );
}
