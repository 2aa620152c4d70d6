//! `pl0c --parser graphs`: the lecture's compiler.

use std::collections::HashSet;

use pl0_compiler::{Options, Source, WordSize, compile_observed};
use pl0_lectures::htw::{self, graphs};
use pl0_tools::examiner::{Recipe, random_program};
use pl0_tools::front_end::parse_tree::Builder;

use crate::generate::seeds;
use crate::support::Folder;

fn options(word: WordSize) -> Options {
    let mut options = Options::default();
    options.word = word;
    options.ignore_case = true;
    options.strict = true;
    options
}

/// Both compilers must agree on whether it is valid, and then on its bytes and its tree.
#[track_caller]
fn is_valid_for_both(text: &str, word: WordSize) -> bool {
    let (source, options) = (Source::new("test", text), options(word));
    let [mut usual_tree, mut own_tree] = [(); 2].map(|()| Builder::new(&source, options.language));
    let usual = compile_observed(&source, &options, &mut |event| usual_tree.add(&event));
    match htw::compile(&source, word, Some(&mut |event| own_tree.add(&event))) {
        Ok((code, None)) => {
            assert_eq!(Some(code), usual.code, "{text}");
            let shape = |tree: Builder<'_>| {
                Vec::from_iter(tree.finish(None).iter().map(|node| (node.name, node.depth)))
            };
            assert_eq!(shape(own_tree), shape(usual_tree), "{text}");
            true
        }
        // The usual compiler forgives a few mistakes with a warning.
        _ => {
            assert!(!usual.diagnostics.is_empty(), "{text}");
            false
        }
    }
}

#[test]
fn generated_programs_get_the_same_bytes_and_trees() {
    for seed in seeds(150) {
        let word = [WordSize::Two, WordSize::Four, WordSize::Eight][seed as usize % 3];
        let text = random_program(seed, Recipe::Tame(&[]));
        assert!(is_valid_for_both(&text, word), "seed {seed}:\n{text}");
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut words = Vec::from_iter(text.split_inclusive([' ', '\n']));
        let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
        words[at] = if other.contains('#') { "" } else { other };
        is_valid_for_both(&words.concat(), word);
    }
}

#[test]
fn a_long_procedure_gets_the_same_wide_code() {
    let text =
        format!("VAR größe; while Größe < 9 do begin {} end.", "GRÖSSE := größe + 1;".repeat(5000));
    assert!(is_valid_for_both(&text, WordSize::Four));
}

#[test]
fn it_passes_the_examiner_at_each_word_size() {
    for bytes in [2, 4, 8] {
        let compiler = format!("pl0c --parser graphs --word-size {bytes} {{source}} -o {{code}}");
        let ran =
            Folder::new().run_words(&["pl0test", "compiler", "--with", "wirth", &compiler], b"");
        assert_eq!(ran.status, 0, "{ran:?}");
    }
}

#[test]
fn the_graphs_have_all_routines() {
    let arcs = graphs::ALL.iter().flat_map(|graph| graph.arcs);
    assert_eq!(
        HashSet::<&str>::from_iter(arcs.filter_map(|arc| Some(arc.routine?.name))).len(),
        32
    );
}

#[test]
fn the_first_error_stops_it() {
    for (text, message) in [
        (
            "if 1 = 1 then !1 else !2.",
            "1:18: error: the graph `program` cannot go on: expected `*`, `/`, `+`, `-` or `.`, found `ELSE`; if this is no mistake, leave out `--parser graphs`",
        ),
        ("!", "expected `-`, `+`, a number, a name or `(`, found the end of the source"),
        ("var a, A; !b.", "1:8: error: `A` is declared twice"),
        ("procedure p; var i; ; !i.", "`I` is not declared"),
        ("const c = 1; ?c.", "`C` is not a variable"),
        ("var v; call v.", "`V` is not a procedure"),
        ("procedure p; ; !p.", "`P` is a procedure, and has no value"),
        ("!2147483648.", "`2147483648` does not fit in a word"),
        ("!1 (* .", "1:4: error: this comment has no `*)`"),
        (&format!("!{}", "(".repeat(1_000_000)), "nested too deeply"),
        (&"procedure p;".repeat(100_000), "nested too deeply"),
    ] {
        let ran =
            Folder::with("a.pl0", text).run("pl0c --parser graphs --message-format short a.pl0");
        ran.assert_fails(1, message);
        assert_eq!(ran.stderr.lines().count(), 1);
    }
}

#[test]
fn it_runs_and_traces_but_has_no_extensions() {
    let folder = Folder::with("a.pl0", "/* six */ var n; begin n := 6; !n * 7 end. more");
    let ran = folder.run("pl0c --parser graphs --run --trace-json a.pl0");
    for part in [
        r#""event":"automaton""#,
        r#""outcome":"fails""#,
        r#""event":"search""#,
        r#""hook":"te1""#,
        "after-the-dot",
    ] {
        assert!(ran.stderr.contains(part), "{part}");
    }
    assert_eq!(ran.output(), "42\n");
    folder
        .run("pl0c --parser graphs --deny-warnings a.pl0")
        .assert_fails(1, "follows the final `.`");
    folder.run("pl0c --parser graphs -g a.pl0").assert_fails(2, "has no debug information");
    folder.run("pl0c --parser graphs --lang minijava a.pl0").assert_fails(2, "has no MiniJava");
}

#[test]
fn its_views_show_a_source_up_to_the_error() {
    let folder = Folder::with("a.pl0", "var a; b := 1.");
    for (view, part) in [("tree", "keyword var"), ("names", "displacement 0")] {
        let ran = folder.run(&format!("pl0c --parser graphs --show {view} a.pl0"));
        ran.assert_fails(1, "`B` is not declared");
        assert!(ran.stdout.contains(part), "{}", ran.stdout);
    }
    let tokens = folder.run("pl0c --parser graphs --show tokens a.pl0").output();
    assert!(tokens.split_whitespace().take(4).eq(["1:1", "keyword", "var", "VAR"]), "{tokens}");
}
