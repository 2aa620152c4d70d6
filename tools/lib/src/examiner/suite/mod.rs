//! The built-in tests.
//!
//! The small ones are in the text files here, with an empty line between two. Comments before each
//! program say what it is `about`, its `input`, what it `prints`, the extension that it comes `with`,
//! and the `word` size that it needs. `if 9: …` names the mistake that makes it print 9.

mod large;

use fastrand::Rng;

use super::extension::Extension;
use super::generator::{Recipe, random_program};
use super::parallel;
use super::plan::Plan;
use super::reference::{self, Strictness};
use super::test::{Stage, Test, lines_of};

const FILES: [(Stage, &str); 9] = [
    (Stage::Opcodes, include_str!("opcodes.txt")),
    (Stage::Output, include_str!("output.txt")),
    (Stage::Expressions, include_str!("expressions.txt")),
    (Stage::Variables, include_str!("variables.txt")),
    (Stage::Conditions, include_str!("conditions.txt")),
    (Stage::Loops, include_str!("loops.txt")),
    (Stage::Procedures, include_str!("procedures.txt")),
    (Stage::Nesting, include_str!("nesting.txt")),
    (Stage::Invalid, include_str!("invalid.txt")),
];

/// What each invalid program prints before its fault. A listing of its source does not show it.
pub(super) const MARKER: &str = "4270";

/// More than a random program reads.
const INPUT_NUMBERS: usize = 2000;

/// The tests of a plan, in order.
pub fn tests(plan: &Plan) -> Vec<Test> {
    let mut tests: Vec<Test> = FILES
        .iter()
        .flat_map(|&(stage, file)| entries(file).filter_map(move |entry| parse(stage, entry, plan)))
        .chain(line_ends())
        .chain(large::tests())
        .chain(plan.own_tests.iter().cloned())
        .filter(|test| plan.includes(test.stage))
        .collect();
    if plan.includes(Stage::Random) {
        let seeds: Vec<u64> =
            (0..plan.random_programs as u64).map(|index| plan.seed.wrapping_add(index)).collect();
        tests.extend(parallel::map(&seeds, plan.jobs, |&seed| random_test(seed, plan)));
    }
    tests.sort_by_key(|test| test.stage);
    tests
}

/// The simplest programs. A command that is right passes one of them, if it passes any test.
pub(super) fn set_up() -> [Test; 2] {
    [
        ("the simplest program", "!7.\n"),
        ("a simple program", "var x;\nbegin\n  x := 7;\n  !x\nend.\n"),
    ]
    .map(|(about, program)| prints_7(Stage::SetUp, about, program))
}

/// What the text files cannot say.
fn line_ends() -> [Test; 2] {
    [
        ("line ends as Windows writes them", "begin\r\n  !7\r\nend.\r\n"),
        ("a file that ends with its `.`", "!7."),
    ]
    .map(|(about, program)| prints_7(Stage::Output, about, program))
}

fn prints_7(stage: Stage, about: &str, program: &str) -> Test {
    Test { expected: Some("7\n".into()), ..Test::new(stage, about, program) }
}

/// A checkout may have turned the line ends into CRLF.
fn entries(file: &'static str) -> impl Iterator<Item = &'static str> {
    file.split("\n\n").flat_map(|part| part.split("\r\n\r\n"))
}

/// None if the plan lacks what it needs.
fn parse(stage: Stage, entry: &'static str, plan: &Plan) -> Option<Test> {
    let mut test = Test::new(stage, "", "");
    for line in entry.lines() {
        let Some((key, value)) = line.strip_prefix("// ").and_then(|rest| rest.split_once(": "))
        else {
            test.program += &format!("{line}\n");
            continue;
        };
        match key {
            "about" => test.about = value.to_owned(),
            "input" => test.input = lines_of(value.split(' ')),
            "prints" => test.expected = Some(lines_of(value.split(' '))),
            "with" if plan.extensions.iter().any(|&own| Extension::ALL.contains(&(own, value))) => {
            }
            "word" if value.parse().is_ok_and(|bytes| plan.word.bytes() >= bytes) => {}
            "with" | "word" => return None,
            _ => test.known_mistakes.push((key.trim_start_matches("if "), value)),
        }
    }
    Some(test)
}

fn random_test(seed: u64, plan: &Plan) -> Test {
    let program = random_program(seed, Recipe::Tame(&plan.extensions));
    let mut rng = Rng::with_seed(seed);
    let count = if program.contains('?') { INPUT_NUMBERS } else { 0 };
    let numbers: Vec<i32> = (0..count).map(|_| rng.i32(-99..=99)).collect();
    let Ok(run) = reference::run(&program, &lines_of(&numbers), plan.word, Strictness::Lenient)
    else {
        unreachable!("a tame program is valid and ends, and seed {seed} gives\n{program}")
    };
    let test = Test::new(Stage::Random, format!("the random program {seed}"), program);
    Test { input: lines_of(&numbers[..run.numbers_read]), expected: Some(run.output), ..test }
}

#[cfg(test)]
mod checks {
    use pl0_compiler::{Options, Source, compile};
    use pl0_format::WordSize;

    use super::super::features::{self, EMPTY_STATEMENT, PLUS_SIGN};
    use super::super::syntax::Syntax;
    use super::*;

    fn plan_with(extensions: &[Extension]) -> Plan {
        Plan {
            extensions: extensions.to_vec(),
            word: WordSize::Two,
            random_programs: 300,
            ..Plan::default()
        }
    }

    fn all_tests(plan: Plan) -> Vec<Test> {
        let for_machine = Plan {
            role: crate::examiner::Role::Machine,
            stages: vec![Stage::Opcodes],
            ..plan.clone()
        };
        let both = [tests(&plan), tests(&for_machine)];
        assert!(both.iter().all(|tests| tests.iter().any(|test| test.stage != Stage::Invalid)));
        both.concat()
    }

    #[test]
    fn each_valid_test_prints_what_it_says_and_nothing_in_it_is_unsure() {
        let every: Vec<Extension> =
            Extension::ALL.iter().map(|&(extension, _)| extension).collect();
        for plan in [plan_with(&[]), plan_with(&every), Plan::default()] {
            for test in all_tests(plan.clone()).iter().filter(|test| test.stage != Stage::Invalid) {
                let run = reference::run(&test.program, &test.input, plan.word, Strictness::Strict);
                let printed = run.ok().map(|run| lines_of(run.output.split_whitespace()));
                let expected =
                    test.expected.as_ref().map(|expected| lines_of(expected.split_whitespace()));
                assert!(
                    printed.is_some() && printed == expected,
                    "{}: {printed:?}\n{}",
                    test.about,
                    test.program
                );
            }
        }
    }

    #[test]
    fn each_invalid_test_has_one_fault() {
        let every: Vec<Extension> =
            Extension::ALL.iter().map(|&(extension, _)| extension).collect();
        let invalid = tests(&Plan { stages: vec![Stage::Invalid], ..plan_with(&every) });
        assert!(!invalid.is_empty());
        for test in invalid {
            let compilation = compile(&Source::new("", &test.program), &Options::default());
            assert!(
                compilation.code.is_none() && compilation.diagnostics.len() == 1,
                "{}",
                test.about
            );
        }
    }

    #[test]
    fn the_default_keeps_to_what_the_course_has() {
        let mut options = Options::default();
        options.strict = true;
        options.classic = true;
        options.ignore_case = true;
        for test in all_tests(plan_with(&[])).iter().filter(|test| test.stage != Stage::Invalid) {
            let compilation = compile(&Source::new("", &test.program), &options);
            let features = features::of_syntax(&Syntax::of(&test.program.replace('\r', "")));
            let is_beyond = features.contains(EMPTY_STATEMENT)
                || features.contains(PLUS_SIGN)
                || test.program.contains("(*");
            assert!(compilation.code.is_some() && !is_beyond, "{}\n{}", test.about, test.program);
        }
    }
}
