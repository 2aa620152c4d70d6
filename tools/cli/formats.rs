//! The result, for scripts: as JSON, and as JUnit XML.

use pl0_format::escape;
use pl0_tools::examiner::{Failure, Grade, Mark, Report, Stage};
use serde_json::{Value, json};

use crate::report::{describe, tests_of};

pub fn json(report: &Report) -> Value {
    let counts = |stage| {
        let [passed, failed, skipped] = report.counts(stage);
        json!({"passed": passed, "failed": failed, "skipped": skipped})
    };
    let stage = |stage: Stage| {
        let mut facts = counts(Some(stage));
        facts["stage"] = stage.name().into();
        facts
    };
    let failure = |(index, failure): (usize, &Failure)| {
        json!({
            "stage": failure.stage.name(),
            "symptom": failure.symptom.name(),
            "cause": failure.cause,
            "program": failure.program,
            "input": failure.input,
            "expected": failure.expected,
            "actual": failure.actual,
            "details": failure.details,
            "tests": tests_of(report, index),
        })
    };
    let mut facts = counts(None);
    facts["stages"] = report.stages().into_iter().map(stage).collect();
    facts["failures"] = report.failures.iter().enumerate().map(failure).collect();
    facts
}

/// A suite for each stage, and a case for each test.
pub fn junit(report: &Report) -> String {
    let counts = |stage| {
        let [passed, failed, skipped] = report.counts(stage);
        format!(r#"tests="{}" failures="{failed}" skipped="{skipped}""#, passed + failed + skipped)
    };
    let case = |mark: &Mark| {
        let content = match mark.grade {
            Grade::Passed => String::new(),
            Grade::Skipped => "<skipped/>".to_owned(),
            Grade::Failed(index) => {
                let failure = &report.failures[index];
                let (kind, cause, text) =
                    (failure.symptom.name(), xml(&failure.cause), xml(&describe(failure)));
                format!(r#"<failure type="{kind}" message="{cause}">{text}</failure>"#)
            }
        };
        let (stage, about) = (mark.stage.name(), xml(&mark.about));
        format!("    <testcase classname=\"{stage}\" name=\"{about}\">{content}</testcase>\n")
    };
    let suite = |stage: Stage| {
        let cases: String =
            report.marks.iter().filter(|mark| mark.stage == stage).map(case).collect();
        let (name, counts) = (stage.name(), counts(Some(stage)));
        format!("  <testsuite name=\"{name}\" {counts}>\n{cases}  </testsuite>\n")
    };
    let suites: String = report.stages().into_iter().map(suite).collect();
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"pl0test\" {}>\n{suites}</testsuites>\n",
        counts(None)
    )
}

/// XML cannot hold a control character, or the last two of the first plane, in any form.
fn xml(text: &str) -> String {
    let entity = |character| match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '"' => "&quot;".to_owned(),
        '\n' => "\n".to_owned(),
        '\u{FFFE}' | '\u{FFFF}' => "\u{FFFD}".to_owned(),
        other if other.is_control() => escape(other.to_string()),
        other => other.to_string(),
    };
    text.chars().map(entity).collect()
}
