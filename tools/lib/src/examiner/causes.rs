//! Sorts failures by their causes, and finds the smallest program for each.
//!
//! One mistake fails dozens of tests. The tests bring in the language bit by bit, so the first that
//! fails has some new feature that is to blame: its *signature*. A later failure with that
//! signature is put down to the same cause.

use std::cmp::Reverse;
use std::time::{Duration, Instant};

use super::explain;
use super::features::{self, Features};
use super::judge::{Judge, Symptom, Verdict};
use super::report::Failure;
use super::shrink::Shrinker;
use super::test::{Stage, Test};

/// How long one failure is shrunk, and all of them together.
const TIME_FOR_ONE: Duration = Duration::from_secs(20);
const TIME_FOR_ALL: Duration = Duration::from_secs(35);

/// A valid test that has been run.
pub(super) struct Evidence {
    /// Its place among all tests.
    pub(super) position: usize,
    pub(super) features: Features,
    pub(super) has_passed: bool,
}

struct Cause {
    failure: Failure,
    /// None for an invalid program, whose features say nothing.
    signature: Option<Features>,
    /// What the verifier has found, less the numbers.
    finding: Option<String>,
}

pub(super) struct Causes<'c> {
    judge: &'c Judge<'c>,
    evidence: Vec<Evidence>,
    found: Vec<Cause>,
    patience: Duration,
    deadline: Instant,
}

impl<'c> Causes<'c> {
    /// A run that takes longer than `patience` probably hangs.
    pub(super) fn new(judge: &'c Judge<'c>, evidence: Vec<Evidence>, patience: Duration) -> Self {
        let deadline = Instant::now() + TIME_FOR_ALL;
        Self { judge, evidence, found: Vec::new(), patience, deadline }
    }

    pub(super) fn into_failures(self) -> Vec<Failure> {
        self.found.into_iter().map(|cause| cause.failure).collect()
    }

    /// Gives the index of the cause for the failure of the test at this `position`.
    pub(super) fn add(&mut self, position: usize, test: &Test, verdict: Verdict) -> usize {
        let mistake = explain::known_mistake(&self.judge.plan, test, &verdict);
        if let Some(earlier) = self.earlier_cause(test, &verdict, mistake.as_deref()) {
            return earlier;
        }
        let (length, (mut test, verdict)) =
            (test.program.len(), self.shrunk(test, verdict, mistake.is_none()));
        if test.program.len() * 3 < length && test.stage == Stage::Large {
            // What it was about may be gone.
            test.about = format!("shrunk from {}", test.about);
        }
        let signature =
            test.expected.as_ref().map(|_| self.signature(position, features::of(&test.program)));
        let failure = explain::failure(&self.judge.plan, &test, &verdict, mistake);
        self.found.push(Cause { failure, signature, finding: gist_of_finding(&verdict) });
        self.found.len() - 1
    }

    fn earlier_cause(
        &self,
        test: &Test,
        verdict: &Verdict,
        mistake: Option<&str>,
    ) -> Option<usize> {
        let position = |fits: &dyn Fn(&Cause) -> bool| self.found.iter().position(fits);
        let same_mistake = position(&|cause| Some(cause.failure.cause.as_str()) == mistake);
        if test.expected.is_none() {
            // A compiler that crashes on one error mostly does so on many.
            let is_alike = |cause: &Cause| {
                cause.failure.symptom == verdict.symptom && verdict.symptom != Symptom::Accepted
            };
            return same_mistake.or(position(&is_alike));
        }
        let (features, finding) = (features::of(&test.program), gist_of_finding(verdict));
        let has_signature =
            |cause: &Cause| cause.signature.as_ref().is_some_and(|own| own.is_subset(&features));
        // A random program has a bit of everything, and so trips over any mistake that is known.
        let is_catch_all = test.stage == Stage::Random || Instant::now() >= self.deadline;
        same_mistake
            .or(position(&|cause| finding.is_some() && cause.finding == finding))
            .or(position(&has_signature))
            .or(position(&|cause| is_catch_all && cause.signature.is_some()))
    }

    /// The one or two of these features that tell best which tests fail. Best of all is what no test
    /// before this `position` has passed with.
    fn signature(&self, position: usize, features: Features) -> Features {
        let rate = |pair: &Features| {
            let with_it = || self.evidence.iter().filter(|test| pair.is_subset(&test.features));
            let is_new = !with_it().any(|test| test.has_passed && test.position < position);
            let (failed, all) =
                (with_it().filter(|test| !test.has_passed).count(), with_it().count());
            // Counting one more makes a few tests less convincing than many.
            let percent = 100 * failed / (all + 1);
            let score = if is_new { failed } else { percent };
            (is_new || percent >= 50).then_some((is_new, score, Reverse(pair.len())))
        };
        let mut pairs = Vec::new();
        for one in &features {
            let others = features.iter().filter(|&other| one <= other);
            pairs.extend(others.map(|other| Features::from([one.clone(), other.clone()])));
        }
        let best = pairs.into_iter().filter_map(|pair| Some((rate(&pair)?, pair))).max();
        best.map_or(features, |(_, pair)| pair)
    }

    fn shrunk(&self, test: &Test, verdict: Verdict, simplifies: bool) -> (Test, Verdict) {
        if test.stage == Stage::SetUp || test.expected.is_none() || test.program.contains('\r') {
            return (test.clone(), verdict);
        }
        let time = self.deadline.saturating_duration_since(Instant::now()).min(TIME_FOR_ONE);
        let shrinker =
            Shrinker::new(self.judge, test.clone(), verdict.clone(), self.patience, time);
        let (small, its_verdict) = shrinker.shrink(simplifies);
        // A busy moment may have looked like a hang.
        let is_mistaken = verdict.symptom == Symptom::TimeOut
            && small.program != test.program
            && self.judge.try_test(&small, Some(self.patience * 4)).is_ok();
        if is_mistaken { (test.clone(), verdict) } else { (small, its_verdict) }
    }
}

/// The verifier ends a finding with its guess at the mistake.
fn gist_of_finding(verdict: &Verdict) -> Option<String> {
    let file = explain::code_of(verdict)?;
    let guess = explain::sure_finding(&file)?.message.split(" (and").next()?.rsplit(": ").next()?;
    Some(guess.replace(|own: char| own.is_ascii_digit(), ""))
}
