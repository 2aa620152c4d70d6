//! Machine code is really made and entered, each pass fires, and none changes a result.

#![cfg(feature = "jit")]

use std::collections::BTreeMap;

use fastrand::Rng;
use pl0_compiler::{Language, WordSize};
use pl0_vm::{Engine, Options, Program};

use crate::engines::observe;
use crate::generate::{self, kernels, pick};
use crate::support::{Folder, compile};

const PASSES: [&str; 17] = [
    "inline",
    "accesses",
    "registers",
    "parameters",
    "values",
    "dead_code",
    "thread",
    "rotate",
    "checks",
    "hoist",
    "version",
    "polls",
    "select",
    "carry",
    "vectorise",
    "counters",
    "sink",
];

fn passes_in(log: &[String]) -> impl Iterator<Item = &str> {
    let lists = log.iter().filter_map(|entry| entry.lines().nth(1));
    lists.flat_map(|line| line.split(',')).filter_map(|part| part.split_whitespace().next())
}

#[test]
fn every_pass_fires_and_changes_no_result() {
    let (mut fired, mut vectors_and_errors) = (BTreeMap::new(), 0);
    for seed in generate::seeds(120) {
        let (mut rng, mut compiling) = (Rng::with_seed(!seed), pl0_compiler::Options::default());
        compiling.word = pick(&mut rng, &[WordSize::Two, WordSize::Four, WordSize::Eight]);
        let source = kernels::program(seed);
        compiling.language = Language::MiniJava;
        let program = Program::load(&compile(&source, &compiling), None).unwrap();

        let mut options = Options::default();
        (options.trap_overflow, options.keep_state, options.memory) =
            (rng.u32(..10) == 0, rng.bool(), 1 << 20);
        options.max_steps = Some(u64::MAX);
        let (reference, _) = observe(&program, &options);
        options.max_steps = None;
        for engine in [Engine::Interpreter, Engine::Auto, Engine::Jit] {
            options.engine = engine;
            let (observed, log) = observe(&program, &options);
            assert!(
                observed == reference,
                "seed {seed} with {compiling:?} {options:?}:\n{source}\n{observed:?}\n{reference:?}"
            );
            if engine == Engine::Jit {
                assert!(
                    log.iter()
                        .any(|entry| entry.contains("compiled main")
                            && entry.contains("entered once")),
                    "{log:?}"
                );
                passes_in(&log).for_each(|pass| *fired.entry(pass.to_owned()).or_insert(0) += 1);
                vectors_and_errors += usize::from(
                    reference.error.is_some() && passes_in(&log).any(|pass| pass == "vectorise"),
                );
            }
        }
    }
    println!("{fired:?}; {vectors_and_errors} programs with vectors ended in an error");
    assert_eq!(
        PASSES.into_iter().filter(|&pass| !fired.contains_key(pass)).collect::<Vec<_>>(),
        [""; 0]
    );
    assert!(vectors_and_errors > 0);
}

#[test]
fn the_default_engine_enters_what_is_hot() {
    for (source, expected) in [
        (
            "var i, s; begin for i := 1 to 100000000 do s := s * 3 + i; !s end.",
            "compiled the loop in main at a.pl0:1",
        ),
        (
            "function f(n); if n < 2 then f := n else f := f(n - 1) + f(n - 2); !f(36).",
            "compiled f to",
        ),
    ] {
        let log = Folder::with("a.pl0", source).run("pl0c --run --jit-log a.pl0").stderr;
        assert!(
            log.lines().any(|line| line.contains(expected) && !line.contains("entered 0")),
            "{log}"
        );
    }
}

#[test]
fn the_log_says_why_something_is_not_compiled() {
    let long =
        format!("var a, i; for i := 1 to 300 do begin {} end.", "a := a * 3 + i;".repeat(3000));
    let log = Folder::with("a.pl0", long).run("pl0c --run --jit-log a.pl0").stderr;
    assert!(log.contains("did not compile main: it has") && log.contains("take too long"), "{log}");
    assert_eq!(
        Folder::with("a.pl0", "!1.").run("pl0c --run --jit-log a.pl0").stderr,
        "nothing was compiled\n"
    );
}

#[test]
fn each_form_is_shown_and_nothing_runs() {
    let source = "type point = record x, y: integer end; var p: point; var a[99];
        procedure fill(n); var i; for i := 0 to n do begin a[i] := p.y; p.y := p.y + i end;
        begin ?p.x; fill(p.x); !'it has run' end.";
    let folder = Folder::with("a.pl0", source);
    folder.run("pl0c -g a.pl0").output();
    let mut forms = vec![("ir", "check i in 0..98"), ("optimised", "p.y%")];
    forms.extend(cfg!(target_arch = "x86_64").then_some(("machine", "p.y in r")));
    for (form, expected) in forms {
        let shown = folder.run(&format!("pl0vm --show {form} a.cl0")).output();
        assert!(shown.starts_with("fill:\n") && shown.contains("\nmain:\n"), "{shown}");
        assert!(shown.contains("; 2: procedure fill") && shown.contains(expected), "{shown}");
        assert!(!shown.lines().any(|line| line == "it has run"));
    }
}

/// `prctl(PR_SET_MDWE)` refuses executable memory, as some sandboxes do. It came with Linux 6.3.
#[cfg(target_os = "linux")]
#[test]
fn a_system_that_refuses_machine_code_gets_a_warning() {
    let folder = Folder::with("a.pl0", "var i, s; begin for i := 1 to 1000 do s := s + i; !s end.");
    folder.write("deny.c", "int main(int n, char **words) { return prctl(65, 1L, 0L, 0L, 0L) ? 77 : execvp(words[1], words + 1); }");
    let ran = folder.run_words(
        &[
            "sh",
            "-c",
            "cc -w -std=c89 deny.c -o deny || exit 77; ./deny pl0c --run --engine jit a.pl0",
        ],
        b"",
    );
    if ran.status != 77 {
        assert_eq!((ran.status, ran.stdout.as_str()), (0, "500500\n"));
        assert!(
            ran.stderr.contains("warning: the run was slower than it could be: the system refuses"),
            "{}",
            ran.stderr
        );
    }
}
