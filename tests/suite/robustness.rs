//! Damaged sources and damaged code files: one mistake gets one message, and nothing crashes.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;
use pl0_compiler::{Compilation, Source};
use pl0_format::CodeFile;
use pl0_tools::Sanitizer;
use pl0_tools::debugger::{Debugger, Journey};
use pl0_vm::{Machine, Options, Program};

use crate::engines::observe_all;
use crate::generate::{self, pick};
use crate::support::{Folder, compile, options_for, samples};

pub fn tokens(path: &Path, text: &str) -> Vec<Range<usize>> {
    let mut options = options_for(path);
    options.outline = true;
    let outline = pl0_compiler::compile(&Source::new("", text), &options).outline.unwrap();
    outline.tokens.iter().map(|(span, _)| span.range()).collect()
}

pub fn replaced(text: &str, range: Range<usize>, replacement: &str) -> String {
    [&text[..range.start], replacement, &text[range.end..]].concat()
}

/// Whatever the source, the compiler gives either errors or code that verifies without a warning.
fn compile_anything(text: &str, options: &pl0_compiler::Options) -> Compilation {
    let compilation = pl0_compiler::compile(&Source::new("", text), options);
    match &compilation.code {
        Some(code) => assert_eq!(CodeFile::read(code, None).problems(), [], "{text}"),
        None => assert!(compilation.diagnostics[0].is_error, "{text}"),
    }
    compilation
}

#[test]
fn one_wrong_token_gives_one_error() {
    let mut rng = Rng::with_seed(1);
    for ending in ["pl0", "mj"] {
        let (mut invalid, mut single) = (0, 0);
        for (path, text) in
            samples().into_iter().filter(|(path, _)| path.extension().unwrap() == ending)
        {
            let tokens = tokens(&path, &text);
            for token in &tokens {
                let own = &text[token.clone()];
                for replacement in [
                    " ".to_owned(),
                    format!("{own} {own}"),
                    format!(" {} ", &text[pick(&mut rng, &tokens)]),
                ] {
                    let damaged = replaced(&text, token.clone(), &replacement);
                    let compilation = compile_anything(&damaged, &options_for(&path));
                    invalid += usize::from(compilation.code.is_none());
                    single += usize::from(
                        compilation.code.is_none() && compilation.diagnostics.len() == 1,
                    );
                }
            }
        }
        println!(
            ".{ending}: {single} of {invalid} invalid programs get exactly one error: {:.1}%",
            100.0 * single as f64 / invalid as f64
        );
        assert!(invalid > 1000 && single * 10 >= invalid * 9);
    }
}

#[test]
fn no_source_upsets_the_compiler() {
    const ODDITIES: [&str; 12] =
        ["\"", "'", "(*", "{", "}", "“", "；", "\0", "\\", "é", "99999999999", "-2147483648"];
    let samples: Vec<_> =
        samples().into_iter().map(|(path, text)| (tokens(&path, &text), path, text)).collect();
    for seed in generate::seeds(3000) {
        let mut rng = Rng::with_seed(seed);
        let (tokens, path, text) = rng.choice(&samples).unwrap();
        let mut words: Vec<&str> = tokens.iter().map(|token| &text[token.clone()]).collect();
        for _ in 0..pick(&mut rng, &[1, 2, 5, 40]) {
            let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
            match rng.u32(..4) {
                0 => words.swap(at, other),
                1 => words[at] = pick(&mut rng, &["", "\n"]),
                2 => words.insert(at, words[other]),
                _ => words[at] = pick(&mut rng, &ODDITIES),
            }
        }
        let mut options = options_for(path);
        (options.debug, options.outline, options.classic, options.strict) =
            (rng.bool(), rng.bool(), rng.u32(..9) == 0, rng.u32(..9) == 0);
        compile_anything(&words.join(" "), &options);
    }
}

/// Samples with a byte or two changed, each with its seed.
fn damaged_code_files() -> impl Iterator<Item = (u64, Vec<u8>)> {
    let files: Vec<Vec<u8>> =
        samples().iter().map(|(path, text)| compile(text, &options_for(path))).collect();
    generate::seeds(2500).map(move |seed| {
        let mut rng = Rng::with_seed(seed);
        let mut bytes = pick(&mut rng, &files);
        for _ in 0..rng.u32(1..3) {
            let at = rng.usize(..bytes.len());
            bytes[at] = [rng.u8(..), rng.u8(..0x31), bytes[at].wrapping_add(4), 0][rng.usize(..4)];
        }
        (seed, bytes)
    })
}

#[test]
fn no_code_file_upsets_a_debugger_that_runs_up_to_its_faults() {
    let mut options = Options::default();
    options.memory = 1 << 16;
    let mut barred = 0;
    for (seed, bytes) in damaged_code_files() {
        if let Ok(mut debugger) = Debugger::up_to_faults(&CodeFile::read(&bytes, None), &options) {
            debugger.go(Journey::To(2000));
            assert!(debugger.sentence().ends_with(['.', '?']), "seed {seed}");
            barred += usize::from(debugger.fault_ahead().is_some());
        }
    }
    assert!(barred > 0);
}

#[test]
fn no_code_file_upsets_the_sanitizer_or_the_search_for_mistakes() {
    let mut options = Options::default();
    (options.memory, options.max_steps) = (1 << 16, Some(5000));
    let mut findings = 0;
    for (_, bytes) in damaged_code_files() {
        let mut file = CodeFile::read(&bytes, None);
        file.look_for_mistakes();
        let Ok(program) = Program::new(file) else { continue };
        let Ok(mut machine) = Machine::new(&program, &options, &b"3 2 1"[..], std::io::sink())
        else {
            continue;
        };
        let mut sanitizer = Sanitizer::new(&machine);
        while !machine.has_ended()
            && sanitizer.check(&machine).inspect_err(|_| findings += 1).is_ok()
        {
            let _ = machine.step();
        }
    }
    assert!(findings > 0);
}

#[test]
fn no_code_file_upsets_the_verifier_the_dump_or_an_engine() {
    let (folder, mut accepted) = (Folder::new(), 0);
    for (seed, bytes) in damaged_code_files() {
        let program = Program::load(&bytes, None);
        if seed % 25 == 0 {
            folder.write("a.cl0", &bytes);
            for view in ["", "--hex", "--json", "--dot"] {
                assert_eq!(
                    folder.run(&format!("pl0dump {view} a.cl0")).status,
                    i32::from(program.is_err()),
                    "seed {seed}"
                );
            }
        }
        let mut options = Options::default();
        options.memory = 1 << 16;
        // What a stray pointer does is unspecified, so the results are not compared.
        accepted += usize::from(
            program.is_ok_and(|program| observe_all(&program, options, 20_000, seed).is_some()),
        );
    }
    assert!(accepted > 100, "only {accepted} damaged files were run");
}
