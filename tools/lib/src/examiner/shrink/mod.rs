//! Shrinks a failing test, until no smaller program that is still valid fails in the same way.

mod edits;

use std::ops::Range;
use std::time::{Duration, Instant};

use pl0_compiler::{Options, Source};
use rustc_hash::FxHashSet;

use super::features::{self, EMPTY_STATEMENT, PLUS_SIGN};
use super::judge::{Judge, Verdict};
use super::layout::tidied;
use super::reference::{self, Strictness};
use super::syntax::Syntax;
use super::test::{Test, lines_of};
use edits::Edit;

/// After so many runs in a row that gain nothing, the program fails by its size.
const MOST_FAILED_ATTEMPTS: usize = 200;

pub(super) struct Shrinker<'s> {
    judge: &'s Judge<'s>,
    test: Test,
    verdict: Verdict,
    /// What the first program had beyond the core. No smaller one may have more.
    extensions: FxHashSet<String>,
    tried: FxHashSet<String>,
    patience: Duration,
    deadline: Instant,
    /// The runs since the last one that has made the program smaller.
    failed_attempts: usize,
}

impl<'s> Shrinker<'s> {
    /// Each run gets `patience`, and all of them together `time`.
    pub(super) fn new(
        judge: &'s Judge<'s>,
        test: Test,
        verdict: Verdict,
        patience: Duration,
        time: Duration,
    ) -> Self {
        let (extensions, deadline) = (extensions_of(&test.program), Instant::now() + time);
        Self {
            judge,
            test,
            verdict,
            extensions,
            tried: FxHashSet::default(),
            patience,
            deadline,
            failed_attempts: 0,
        }
    }

    /// Unless it `simplifies`, what is left keeps its numbers and names.
    pub(super) fn shrink(mut self, simplifies: bool) -> (Test, Verdict) {
        let mut has_changed = false;
        loop {
            let was_cut = self.apply_each(edits::cuts);
            let was_simplified = simplifies && self.apply_each(edits::simplifications);
            if !was_cut && !was_simplified {
                break;
            }
            has_changed = true;
        }
        if has_changed {
            self.deadline += self.patience;
            self.try_program(tidied(&self.test.program));
        }
        (self.test, self.verdict)
    }

    /// Tries the edits in turn, and tells whether any has held.
    fn apply_each(&mut self, edits_of: fn(&Syntax<'_>) -> Vec<Edit>) -> bool {
        let (mut next, mut has_changed) = (0, false);
        'restart: loop {
            let program = self.test.program.clone();
            let syntax = Syntax::of(&program);
            // The edits before `next` have mostly failed already, so the search goes on from there.
            for (tokens, text) in edits_of(&syntax).into_iter().skip(next) {
                if Instant::now() >= self.deadline || self.failed_attempts >= MOST_FAILED_ATTEMPTS {
                    break;
                }
                let Range { start, end } = syntax.bytes(tokens);
                if self.try_program(joined([&program[..start], &text, &program[end..]])) {
                    has_changed = true;
                    continue 'restart;
                }
                next += 1;
            }
            return has_changed;
        }
    }

    /// Takes the program if it is valid, and fails in the same way.
    fn try_program(&mut self, program: String) -> bool {
        if program == self.test.program || !self.tried.insert(program.clone()) {
            return false;
        }
        let Ok(run) =
            reference::run(&program, &self.test.input, self.judge.plan.word, Strictness::Strict)
        else {
            return false;
        };
        if !extensions_of(&program).is_subset(&self.extensions) {
            return false;
        }
        let input = lines_of(self.test.input.split_whitespace().take(run.numbers_read));
        let smaller = Test { program, input, expected: Some(run.output), ..self.test.clone() };
        self.failed_attempts += 1;
        match self.judge.try_test(&smaller, Some(self.patience)) {
            Err(verdict) if is_same_way(&verdict, &self.verdict) => {
                self.test = smaller;
                self.verdict = *verdict;
            }
            _ => return false,
        }
        self.failed_attempts = 0;
        true
    }
}

/// The numbers in a message change as the program shrinks.
fn is_same_way(one: &Verdict, other: &Verdict) -> bool {
    let gist = |verdict: &Verdict| {
        let words = verdict.particulars.split(' ').take(3);
        words.filter(|word| !word.contains(|own: char| own.is_ascii_digit())).collect::<String>()
    };
    one.symptom == other.symptom && gist(one) == gist(other)
}

/// What a program has beyond the core: what `--strict` refuses, and what the course lacks of Wirth's.
fn extensions_of(program: &str) -> FxHashSet<String> {
    let mut options = Options::default();
    options.strict = true;
    let refusals = pl0_compiler::compile(&Source::new("", program), &options).diagnostics;
    let features = features::of_syntax(&Syntax::of(program));
    let rarities = features
        .into_iter()
        .filter(|feature| [EMPTY_STATEMENT, PLUS_SIGN].contains(&feature.as_str()));
    let is_beyond = |each: &pl0_compiler::Diagnostic| {
        each.is_error || each.warning == Some(pl0_compiler::Warning::AfterTheDot)
    };
    refusals.into_iter().filter(is_beyond).map(|each| each.message).chain(rarities).collect()
}

/// The parts in a row, with a space where two words would otherwise run together.
fn joined(parts: [&str; 3]) -> String {
    parts.into_iter().fold(String::new(), |text, part| {
        let touches =
            text.ends_with(char::is_alphanumeric) && part.starts_with(char::is_alphanumeric);
        text + if touches { " " } else { "" } + part
    })
}
