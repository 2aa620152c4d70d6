//! Machine code is really made and entered, each pass fires, and none changes a result.

#![cfg(feature = "jit")]

use std::collections::BTreeMap;

use fastrand::Rng;
use pl0_compiler::{Language, WordSize};
use pl0_vm::{Engine, Options, Program, Stress};

use crate::engines::{agreed_result, observe, ways_to_run};
use crate::generate::{self, hazards, kernels, pick};
use crate::support::{Folder, compile, files_in, small_machine};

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
        options.trap_overflow = rng.u32(..10) == 0;
        options.keep_state = rng.bool();
        options.memory = 1 << 20;
        options.max_steps = Some(u64::MAX);
        let (reference, _) = observe(&program, &options);
        options.max_steps = None;
        for options in ways_to_run(&options, seed) {
            let (observed, log) = observe(&program, &options);
            assert!(
                observed == reference,
                "seed {seed} with {compiling:?} {options:?}:\n{source}\n{observed:?}\n{reference:?}"
            );
            if options.engine == Engine::Jit {
                assert!(
                    log.iter()
                        .any(|entry| entry.contains("compiled main")
                            && entry.contains("entered once")),
                    "{log:?}"
                );
                passes_in(&log).for_each(|pass| *fired.entry(pass.to_owned()).or_insert(0) += 1);
                vectors_and_errors += usize::from(
                    reference.error.is_some()
                        && passes_in(&log).any(|pass| pass == "vectorisation"),
                );
            }
        }
    }
    println!("{fired:?}; {vectors_and_errors} programs with vectors ended in an error");
    let mut idle = pl0_vm::pass_names();
    idle.retain(|&pass| !fired.contains_key(pass));
    assert_eq!(idle, ["ssa_construction"], "only this pass counts no changes");
    assert!(vectors_and_errors > 0);
}

#[test]
fn no_pass_moves_what_a_test_guards() {
    let (mut complete, mut failed) = (0, 0);
    for seed in generate::seeds(1000) {
        let (mut rng, mut compiling) = (Rng::with_seed(!seed), pl0_compiler::Options::default());
        compiling.word =
            pick(&mut rng, &[WordSize::Two, WordSize::Four, WordSize::Four, WordSize::Eight]);
        let source = hazards::program(seed);
        let program = Program::load(&compile(&source, &compiling), None).unwrap();
        let mut options = small_machine();
        options.trap_overflow = rng.u32(..12) == 0;
        let origin = format!("{compiling:?}\n{source}");
        let reference = agreed_result(&program, options, u64::MAX, seed, &origin).unwrap();
        *if reference.error.is_some() { &mut failed } else { &mut complete } += 1;
    }
    println!("{complete} programs ran to their end, and {failed} to an error");
    assert!(complete > failed && failed > 0);
}

#[test]
fn programs_that_have_misled_the_optimiser_pass_the_stress_mode() {
    for path in files_in("tests/programs/optimiser", &["pl0"]) {
        let source = std::fs::read_to_string(&path).unwrap();
        for seed in generate::seeds(20) {
            let mut compiling = pl0_compiler::Options::default();
            compiling.word = if seed % 2 == 0 { WordSize::Four } else { WordSize::Eight };
            let program = Program::load(&compile(&source, &compiling), None).unwrap();
            agreed_result(&program, small_machine(), u64::MAX, seed, &format!("{path:?}")).unwrap();
        }
    }
}

#[test]
fn the_stress_mode_enters_a_short_loop_and_leaves_out_a_pass() {
    let source = "var i, s; begin while i < 99 do begin i := i + 1; s := s + i end; !s end.";
    let program = Program::load(&compile(source, &Default::default()), None).unwrap();
    for without_pass in [None, Some("loop_rotation")] {
        let mut options = small_machine();
        options.stress = Some(Stress { seed: 1, without_pass });
        let (_, log) = observe(&program, &options);
        assert!(log[0].contains("the loop in") && log[0].contains("entered once"), "{log:?}");
        assert_eq!(passes_in(&log).any(|pass| pass == "loop_rotation"), without_pass.is_none());
    }
}

#[test]
fn the_run_goes_on_if_the_jit_panics() {
    let source = "var a[99], i, s; begin for i := 0 to 98 do a[i] := i; for i := 0 to 98 do s := s + a[i]; !s end.";
    let program = Program::load(&compile(source, &Default::default()), None).unwrap();
    let mut options = small_machine();
    // No pass can do without this one, so the checker stops the compile.
    options.stress = Some(Stress { seed: 1, without_pass: Some("access_lowering") });
    let (observed, log) = observe(&program, &options);
    assert_eq!((observed.output.as_str(), observed.error), ("4851\n", None));
    assert!(observed.jit_failure.unwrap().starts_with("the JIT has a bug (after the pass"));
    assert_eq!(log.len(), 1, "nothing is compiled after a panic: {log:?}");
}

fn jit_log_of(source: &str) -> String {
    let ran = Folder::with("a.pl0", source).run("pl0c --run --jit-log a.pl0");
    assert_eq!(ran.status, 0, "{ran:?}");
    ran.stderr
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
        let log = jit_log_of(source);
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
    let log = jit_log_of(&long);
    assert!(log.contains("did not compile main: it has") && log.contains("take too long"), "{log}");
    assert_eq!(jit_log_of("!1."), "nothing was compiled\n");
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

#[test]
fn the_code_is_shown_after_each_pass() {
    let source = "var i, s; begin ?s; while i < 99 do i := i + s; !i end.";
    let folder = Folder::with("a.pl0", source);
    folder.run("pl0c -g a.pl0").output();
    let after = |pass: &str| folder.run(&format!("pl0vm --show optimised --after {pass} a.cl0"));
    assert!(after("inlining").output().contains("i := i + s"));
    assert!(after("access_lowering").output().contains("[@i] := "));
    assert!(after("register_promotion").output().contains("phi("));
    assert!(!after("loop_invariant_code_motion").output().contains("interrupted"));
    assert!(after("interrupt_checks").output().contains("interrupted"));
    assert_eq!(after("code_sinking"), folder.run("pl0vm --show optimised a.cl0"));
    after("fold")
        .assert_fails(2, "there is no pass `fold`; the passes are inlining, access_lowering,");
    folder
        .run("pl0vm --show ir --after code_sinking a.cl0")
        .assert_fails(2, "needs `--show optimised`");
}

/// Division in vectors would need an instruction that the oldest 64-bit processors lack.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[test]
fn a_processor_without_ssse3_runs_machine_code() {
    if !crate::support::is_installed("qemu-x86_64") {
        return;
    }
    let source = "var a[200], i, s; begin for i := 0 to 199 do a[i] := 7 * i;
        for i := 0 to 199 do s := s + a[i] / 30; !s end.";
    let folder = Folder::with("a.pl0", source);
    folder.run("pl0c --word-size 2 a.pl0").output();
    let flags = "--engine jit --jit-log --memory 64K a.cl0".split(' ');
    let emulated = ["qemu-x86_64", "-cpu", "qemu64", env!("CARGO_BIN_EXE_pl0vm")];
    let ran = folder.run_words(&emulated.into_iter().chain(flags).collect::<Vec<_>>(), b"");
    assert!(ran.stderr.contains("compiled main") && !ran.stderr.contains("warning"), "{ran:?}");
    assert_eq!(ran.output(), format!("{}\n", (0..200).map(|i| 7 * i / 30).sum::<i32>()));
}

/// `prctl(PR_SET_MDWE)` refuses executable memory, as some sandboxes do. It came with Linux 6.3.
#[cfg(target_os = "linux")]
#[test]
fn a_system_that_refuses_machine_code_gets_a_warning() {
    if !crate::support::is_installed("cc") {
        return;
    }
    let folder = Folder::with("a.pl0", "var i, s; begin for i := 1 to 1000 do s := s + i; !s end.");
    folder.write("deny.c", "int main(int n, char **words) { return prctl(65, 1L, 0L, 0L, 0L) ? 77 : execvp(words[1], words + 1); }");
    folder.run("cc -w -std=c89 deny.c -o deny").output();
    let ran = folder.run_words(&["sh", "-c", "./deny pl0c --run --engine jit a.pl0"], b"");
    if ran.status == 77 {
        return crate::support::say_skipped("this kernel cannot refuse executable memory");
    }
    assert_eq!((ran.status, ran.stdout.as_str()), (0, "500500\n"));
    let warning = "warning: the run was slower than it could be: the system refuses";
    assert!(ran.stderr.contains(warning), "{}", ran.stderr);
}
