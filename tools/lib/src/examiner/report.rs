//! What an examination has found.

use super::judge::Symptom;
use super::test::Stage;

/// The result of an examination.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// One for each test, in order.
    pub marks: Vec<Mark>,
    /// One for each cause, in the order of the tests.
    pub failures: Vec<Failure>,
}

/// How one test has gone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mark {
    /// The test's stage.
    pub stage: Stage,
    /// What it tries.
    pub about: String,
    /// The result.
    pub grade: Grade,
}

/// The result of one test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    /// It has passed.
    Passed,
    /// It has failed, probably for the cause with this index in [`Report::failures`].
    Failed(usize),
    /// It was not run, since so many before it had timed out.
    Skipped,
}

/// One cause of failures, shown by the smallest program that was found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The stage of the first test that has it.
    pub stage: Stage,
    /// How the program fails.
    pub symptom: Symptom,
    /// The likely mistake, in a sentence.
    pub cause: String,
    /// The source, as the command gets it.
    pub program: String,
    /// For a VM, the code file that it gets.
    pub code: Option<Vec<u8>>,
    /// The program's input.
    pub input: String,
    /// Its right output, or None if it must be refused.
    pub expected: Option<String>,
    /// What it has printed.
    pub actual: String,
    /// What else is known, a line each: the verifier's finding or the first differing instruction,
    /// and the start of what the command has said.
    pub details: Vec<String>,
}

impl Report {
    /// How many tests have passed, failed and been skipped: of one stage, or of all.
    pub fn counts(&self, stage: Option<Stage>) -> [usize; 3] {
        let mut counts = [0; 3];
        for mark in self.marks.iter().filter(|mark| stage.is_none_or(|stage| mark.stage == stage)) {
            counts[match mark.grade {
                Grade::Passed => 0,
                Grade::Failed(_) => 1,
                Grade::Skipped => 2,
            }] += 1;
        }
        counts
    }

    /// The stages that have tests, in order.
    pub fn stages(&self) -> Vec<Stage> {
        let mut stages: Vec<Stage> = self.marks.iter().map(|mark| mark.stage).collect();
        stages.dedup();
        stages
    }
}
