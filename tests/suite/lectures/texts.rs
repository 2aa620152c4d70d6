//! `pl0vm` reads a machine's text as people write it, and says what is wrong with it.

use std::fs;

use pl0_compiler::Source;
use pl0_lectures::{Machine, Program, Run};
use pl0_vm::Streams;

use crate::generate::seeds;
use crate::support::{Folder, Ran, files_in};

/// In `text`, `|` ends a line.
fn run(name: &str, text: &str, flags: &str) -> Ran {
    let line = format!("pl0vm {name} {flags}");
    Folder::with(name, text.replace('|', "\n")).feed(&line, "7 3")
}

#[track_caller]
fn assert_prints(name: &str, text: &str, expected: &str) {
    let output = run(name, text, "").output();
    assert_eq!(Vec::from_iter(output.split_whitespace()).join(" "), expected, "{text}");
}

#[test]
fn a_fault_in_a_text_is_named_with_its_line() {
    for (name, text, line, message) in [
        ("a.jvm", "CONST 1|WRIET", 2, "did you mean `WRITE`?"),
        ("a.jvm", "loop: TRUE|FJUMP lop", 2, "there is no label `lop`"),
        ("a.jvm", "A: TRUE|A: HALT", 2, "the label `A` is repeated"),
        ("a.jvm", "HALT|CONST", 2, "an operand is missing"),
        ("a.jvm", "ADD 1", 1, "`ADD` takes no operands"),
        ("a.jvm", "CONST 2147483648", 1, "2147483648 does not fit"),
        ("a.jvm", "// nothing", 1, "this text has no instruction for the MiniJVM"),
        ("a.jvm", "// variant pingo|HALT", 1, "there is no variant `pingo`"),
        ("a.cma", "loadc 1|jump 7", 2, "the target 7 is outside the code"),
        ("a.cma", "mark|call 2", 2, "`call` with a number is from an older edition"),
        ("a.z", "1: LIT 1; 3: WRITE;", 1, "this is instruction 3, but there is none"),
        ("a.z", "1: LOD x;", 1, "`LOD` needs a number here, but has `x`"),
        ("a.pcode", "jmp 0 1|int 0 3|lid 0 1|opr 0 0", 3, "there is no instruction `lid`"),
        ("a.pcode", "int 0 3|lit 0 1|opr 0 2", 3, "stack underflow"),
        ("a.pcode", "int 0 4|lit 0 1|lit 0 2|sto 0 3", 4, "name that with `--variant`"),
    ] {
        let ran = run(name, text, "");
        ran.assert_fails(1, message);
        ran.assert_fails(1, &format!("{name}:{line}:"));
    }
}

#[test]
fn a_fault_in_a_run_is_named_with_its_line() {
    for (name, text, line, message) in [
        ("a.jvm", "ALLOC 1|CONST 1|ADD", 3, "stack underflow"),
        ("a.jvm", "TRUE|WRITE", 2, "wrong type"),
        ("a.jvm", "A: CONST 0|FJUMP A", 2, "wrong type"),
        ("a.jvm", "ALLOC 1|LOAD 1", 2, "there is no variable 1"),
        ("a.jvm", "CONST 1|CONST 0|MOD", 3, "division by zero"),
        ("a.jvm", "A: TRUE|JUMP A", 1, "the memory of 256 cells is full"),
        ("a.jvm", "A: JUMP A", 1, "stopped at the limit of 5000 steps"),
        ("a.jvm", "READ|READ|READ", 3, "the input"),
        ("a.cma", "pop", 1, "stack underflow"),
        ("a.cma", "loadc -1|load", 2, "the address -1 is outside the memory"),
        ("a.cma", "A: loadc 5|jumpi A", 2, "the target 5 is outside the code"),
        ("a.cma", "_f: enter 3|mark|loadc _f|call", 1, "stack overflow"),
        ("a.z", "// memory 1|1: LIT 3;|2: AC 3;", 3, "the index 3 is outside"),
        ("a.pcode", "int 0 3|cal 0 0", 1, "the memory of 256 cells is full"),
        ("a.pcode", "int 0 4|lod 1 3|sto 0 3", 2, "there is no frame"),
    ] {
        let ran = run(name, text, "--memory 1K --max-steps 5000");
        ran.assert_fails(3, message);
        ran.assert_fails(3, &format!("{name}:{line}:"));
    }
}

#[test]
fn the_machine_is_told_by_the_content() {
    assert_prints("a.txt", "read|Read ; two numbers|sub|write // their difference", "4");
    assert_prints("a.txt", "READ|READ|SUB|DUP|WRITE|WRITE", "-4 -4");
    assert_prints("a.txt", "//#! a test|READ|READ|SUB|WRITE", "-4");
    assert_prints("a.txt", "loadc 3|loadc 3|le|print|loadc −2|print", "0 -2");
    assert_prints("a.txt", "1: LIT 6; 3: MULT;|2: LIT 7; 4: WRITE;", "42");
}

#[test]
fn listings_of_pcode_as_compilers_print_them() {
    for text in [
        "jmp 0 1|int 0 3|lit 0 5|opr 0 15|opr 0 0",
        "1: JMP 0, 2|2: INT 0, 3|3: LIT 0, 5|4: OPR 0, 15|5: RET 0, 0",
        "1 jmp 0 1|2 ini 0 3|3 lit 0 5|4 opr 0 14|5 opr 0 15|6 opr 0 0",
        "Code:|0JMP 0 1|1INC 0 3|2LIT 0 5|3WRT 0 0|4OPR 0 0|start pl/0|5|end pl/0",
        "JMP 0 1|INT 0 3|LIT 0 53|WRI 0 0|RET 0 0",
        // Wirth's listing has the source between the blocks, and leaves out their `jmp`.
        "0 var x;|1 procedure p;|1 x := 5;|2 int 0 3|3 lit 0 5|4 sto 1 3|5 opr 0 0|\
         6 call p.|6 int 0 4|7 cal 0 2|8 opr 0 0",
    ] {
        assert_prints("a.txt", text, "5");
    }
}

#[test]
fn the_encodings_and_line_ends_of_sources() {
    let text = "// größer\nCONST 5\nWRITE\n";
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    for bytes in [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        format!("\u{FEFF}{text}").into_bytes(),
        utf16(&format!("\u{FEFF}{text}")),
        text.chars().map(|character| character as u8).collect(),
    ] {
        assert_eq!(Folder::with("a.txt", bytes).run("pl0vm a.txt").output(), "5\n");
    }
}

#[test]
fn a_text_has_a_size_limit() {
    let text = " ".repeat(pl0_format::limits::MACHINE_TEXT_BYTES) + "HALT";
    run("a.jvm", &text, "").assert_fails(1, "longer than the limit of 16 MiB");
}

#[test]
fn a_trace_and_a_state_have_the_lectures_notation() {
    for (name, text, trace, state) in [
        ("a.jvm", "ALLOC 1|TRUE", "PC=2 S=[0 | tt] // STOPP", "stack = 0 tt"),
        ("a.cma", "loadc 7|loadc 0|store", "PC=2 SP=1 FP=0 EP=0 S=[7 0] // store", "stack = 7"),
        (
            "a.z",
            "// memory 2|LIT 1; LIT 42; STOI;",
            "(3, 42 1, [0/2,1/0]) // STOI",
            "memory = [0/2,1/42]",
        ),
        (
            "a.pcode",
            "int 0 4|lit 0 5|sto 0 3",
            "p=2 b=1 t=5 s=[0 0 0 0 5] // sto 0 3",
            "5\nvariables = 5",
        ),
    ] {
        let ran = run(name, text, "--trace --state");
        assert!(ran.stderr.lines().any(|line| line == trace), "{}", ran.stderr);
        assert_eq!(ran.output().trim_end(), state);
    }
}

#[test]
fn the_heap_of_z_is_guessed_with_a_warning() {
    let ran = run("a.z", "LIT 5; STO 3; LOD 0; WRITE;", "");
    assert!(ran.stderr.contains("the heap is taken to start at 4"), "{}", ran.stderr);
    assert_eq!(ran.output(), "4\n");
}

const RELEASED: [(&str, &str); 4] =
    [("collatz.jvm", "8\n"), ("chain.cma", "42\n"), ("squares.z", "5\n"), ("levels.pcode", "6\n")];

#[test]
fn texts_of_earlier_releases_run() {
    for (name, output) in RELEASED {
        let text = fs::read(crate::support::root().join("tests/fixtures/machines").join(name));
        assert_eq!(Folder::with("text", text.unwrap()).feed("pl0vm text", "6").output(), output);
    }
}

#[test]
fn a_damaged_text_is_refused_or_runs_without_a_panic() {
    let paths = files_in("tests/fixtures/machines", &Machine::ALL.map(Machine::ending));
    let texts = Vec::from_iter(paths.iter().map(|path| fs::read_to_string(path).unwrap()));
    let extremes = ["-1 ", "0\n", "2147483647\n", "-2147483648\n", "é:", "\n"];
    let mut ran = 0;
    for seed in seeds(2000) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut words = Vec::from_iter(texts[rng.usize(..4)].split_inclusive([' ', '\n']));
        for _ in 0..rng.usize(1..4) {
            let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
            words[at] = if rng.bool() { other } else { rng.choice(extremes).unwrap() };
        }
        let text = Source::new("text", words.concat());
        let machine = pl0_lectures::recognise(&text).unwrap_or(Machine::Cma);
        match Program::read(&text, machine, None) {
            Err(error) => assert!(text.text().get(error.span.range()).is_some(), "seed {seed}"),
            Ok(program) => {
                let Ok(mut run) = Run::new(&program, 500, Streams::held(b"6", true)) else {
                    continue;
                };
                while run.steps < 300 && run.advance(17).is_none() {
                    assert!(!run.picture(None).registers.is_empty());
                }
                ran += 1;
            }
        }
    }
    assert!(ran > seeds(2000).count() / 10, "{ran}");
}
