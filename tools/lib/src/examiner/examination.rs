//! The course of an examination: the set-up check, the tests, and the search for causes.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pl0_format::{CodeFile, WordSize};
use pl0_lectures::Variant;

use super::causes::{Causes, Evidence};
use super::judge::{Judge, Symptom, Verdict};
use super::plan::Plan;
use super::report::{Grade, Mark, Report};
use super::subject::{Ending, Subject};
use super::test::{Stage, Test};
use super::{features, parallel, pcode, suite};

/// After this many time-outs the others are cut short, and after this many the rest is skipped.
const TIME_OUTS_BEFORE_LIMIT: usize = 2;
const MOST_TIME_OUTS: usize = 16;
/// A run that takes this many times as long as the first probably hangs, unless that is very short.
const SLOWEST: u32 = 8;
const LEAST_PATIENCE: Duration = Duration::from_millis(250);

/// How far an examination has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// So many of so many tests have been run.
    Testing(usize, usize),
    /// So many of so many failures have been looked into.
    Shrinking(usize, usize),
}

/// Examines `subject`, and tells `progress` now and then. If not even the simplest program passes,
/// that is the report's one failure.
pub fn examine(plan: &Plan, subject: &dyn Subject, progress: &(dyn Fn(Progress) + Sync)) -> Report {
    let mut judge = Judge { plan: plan.clone(), subject, success: None };
    let patience = match set_up(&mut judge) {
        Ok(time) => (time * SLOWEST).max(LEAST_PATIENCE),
        Err((test, verdict)) => {
            return report(&judge, &[*test], vec![Some(Err(verdict))], LEAST_PATIENCE, progress);
        }
    };
    let tests = suite::tests(&judge.plan);
    // A hang on invalid programs says nothing of the valid ones, so each kind has its own count.
    let [done, on_valid, on_invalid] = [const { AtomicUsize::new(0) }; 3];
    let results = parallel::map(&tests, plan.jobs, |test| {
        let time_outs = if test.expected.is_some() { &on_valid } else { &on_invalid };
        let so_far = time_outs.load(Relaxed);
        let time_limit = (so_far >= TIME_OUTS_BEFORE_LIMIT).then_some(patience * 4);
        let result = (so_far < MOST_TIME_OUTS).then(|| judge.try_test(test, time_limit).map(drop));
        let has_timed_out =
            matches!(&result, Some(Err(verdict)) if verdict.symptom == Symptom::TimeOut);
        time_outs.fetch_add(has_timed_out.into(), Relaxed);
        progress(Progress::Testing(done.fetch_add(1, Relaxed) + 1, tests.len()));
        result
    });
    report(&judge, &tests, results, patience, progress)
}

/// None for a test that was skipped.
type Outcome = Option<Result<(), Box<Verdict>>>;

/// Learns how the command ends when all is well, and gives the time that it takes.
fn set_up(judge: &mut Judge<'_>) -> Result<Duration, (Box<Test>, Box<Verdict>)> {
    let [simplest, other] = suite::set_up();
    let timed = |test| {
        let start = Instant::now();
        judge.try_test(test, None).map(|reply| (reply, start.elapsed()))
    };
    let (reply, time) = match timed(&simplest) {
        Ok(passed) => passed,
        Err(verdict) if verdict.symptom == Symptom::TimeOut => {
            return Err((simplest.into(), verdict));
        }
        Err(verdict) => timed(&other).or(Err((simplest.clone().into(), verdict)))?,
    };
    if let Ending::Status(status) = reply.ending {
        judge.success = Some(status);
    }
    match reply.code {
        Some(code) if pcode::has_pcode(&code) => {
            judge.plan.word = WordSize::Four;
            judge.plan.variant = judge.plan.variant.or_else(|| variant_of(judge));
        }
        Some(code) => judge.plan.word = CodeFile::read(&code, None).word(),
        None => {}
    }
    Ok(time)
}

/// One test's P-code need not give its variant away, so that is found out once for all.
fn variant_of(judge: &Judge<'_>) -> Option<Variant> {
    let source = judge.plan.source_of(&pcode::probe());
    let code = judge.subject.run(source.as_bytes(), "", None).code?;
    Some(pcode::Listing::of(&code)?.read(None).ok()?.variant)
}

fn report(
    judge: &Judge<'_>,
    tests: &[Test],
    outcomes: Vec<Outcome>,
    patience: Duration,
    progress: &dyn Fn(Progress),
) -> Report {
    let failed = outcomes.iter().filter(|outcome| matches!(outcome, Some(Err(_)))).count();
    let evidence = |&position: &usize| {
        let (test, has_passed) = (&tests[position], outcomes[position].as_ref()?.is_ok());
        let is_telling = failed > 0 && test.expected.is_some() && test.stage != Stage::Random;
        is_telling.then(|| Evidence { position, features: features::of(&test.program), has_passed })
    };
    let evidence = parallel::map(&Vec::from_iter(0..tests.len()), judge.plan.jobs, evidence);
    let mut causes = Causes::new(judge, evidence.into_iter().flatten().collect(), patience);
    let mut done = 0..;
    let mark = |(position, (test, outcome)): (usize, (&Test, Outcome))| {
        let grade = match outcome {
            None => Grade::Skipped,
            Some(Ok(())) => Grade::Passed,
            Some(Err(verdict)) => {
                progress(Progress::Shrinking(done.next().unwrap_or(0), failed));
                Grade::Failed(causes.add(position, test, *verdict))
            }
        };
        Mark { stage: test.stage, about: test.about.clone(), grade }
    };
    let marks = tests.iter().zip(outcomes).enumerate().map(mark).collect();
    Report { marks, failures: causes.into_failures() }
}
