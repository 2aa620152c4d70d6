//! The result, for people: each failure, and then a table by stage.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anstyle::{AnsiColor, Style};
use pl0_format::escape;
use pl0_terminal::{self as terminal, Outcome};
use pl0_tools::examiner::{Failure, Grade, Report, Role, Stage, Symptom};

use crate::external::External;

const BOLD: Style = Style::new().bold();
const RED: Style = AnsiColor::Red.on_default().bold();
const GREEN: Style = AnsiColor::Green.on_default();

const MOST_LINES: usize = 40;
const MOST_WORDS: usize = 24;

pub fn print(report: &Report, subject: &External) -> Outcome {
    let mut text = String::new();
    let kept = keep(&report.failures)
        .map_err(|error| terminal::cannot_write("the failing programs", &error))?;
    for (index, failure) in report.failures.iter().enumerate() {
        let (number, stage, cause) = (index + 1, failure.stage.name(), &failure.cause);
        text += &format!("{RED}Failure {number}{RED:#}, in {stage}: {BOLD}{cause}{BOLD:#}\n\n");
        text += &describe(failure);
        let command = repetition(failure, subject, &kept.join(number.to_string()));
        text += &format!("  repeat:   {command}\n");
        if let more @ 1.. = tests_of(report, index).saturating_sub(1) {
            let tests = if more == 1 { "test" } else { "tests" };
            text += &format!("  probably the cause of {more} more failed {tests}\n");
        }
        text.push('\n');
    }
    text += &match &report.failures[..] {
        [only] if only.stage == Stage::SetUp => advice_on_set_up(only, subject),
        _ => table(report),
    };
    terminal::print_coloured(|out| out.write_all(text.as_bytes()))
}

/// How many tests have failed for the cause with this index.
pub fn tests_of(report: &Report, cause: usize) -> usize {
    report.marks.iter().filter(|mark| mark.grade == Grade::Failed(cause)).count()
}

/// The program, what it should do and what it does.
pub fn describe(failure: &Failure) -> String {
    let mut text = String::new();
    for line in failure.program.lines().take(MOST_LINES) {
        text += &format!("    {}\n", shortened(&line.replace('\t', "  ")));
    }
    if let more @ 1.. = failure.program.lines().count().saturating_sub(MOST_LINES) {
        text += &format!("    ... and {more} more lines\n");
    }
    text.push('\n');
    if !failure.input.is_empty() {
        text += &format!("  input:    {}\n", in_a_row(&failure.input, 0));
    }
    // Long outputs are shown from shortly before their first difference.
    let expected = failure.expected.as_deref();
    let pairs = expected.unwrap_or("").split_whitespace().zip(failure.actual.split_whitespace());
    let skipped = pairs.take_while(|(a, b)| a == b).count().saturating_sub(MOST_WORDS / 2);
    let expected = expected.map_or("(refused)".to_owned(), |output| in_a_row(output, skipped));
    let actual = match failure.symptom {
        Symptom::WrongOutput => in_a_row(&failure.actual, skipped),
        symptom if failure.actual.trim().is_empty() => format!("({})", symptom.name()),
        symptom => format!("{} ({})", in_a_row(&failure.actual, skipped), symptom.name()),
    };
    text += &format!("  expected: {expected}\n  actual:   {actual}\n");
    for line in &failure.details {
        text += &format!("  {line}\n");
    }
    text
}

fn shortened(line: &str) -> String {
    let shown = &line[..line.floor_char_boundary(200)];
    escape(shown) + if shown.len() < line.len() { " ..." } else { "" }
}

fn in_a_row(output: &str, skipped: usize) -> String {
    let mut words = output.split_whitespace().skip(skipped);
    let row = words.by_ref().take(MOST_WORDS).collect::<Vec<_>>().join(" ");
    let before = if skipped > 0 { "... " } else { "" };
    let after = if words.next().is_some() { " ..." } else { "" };
    if row.is_empty() && skipped == 0 {
        "(nothing)".to_owned()
    } else {
        format!("{before}{}{after}", shortened(&row))
    }
}

/// Writes each failure's files to a new folder, which stays.
fn keep(failures: &[Failure]) -> io::Result<PathBuf> {
    if failures.is_empty() {
        return Ok(PathBuf::new());
    }
    let folder = tempfile::Builder::new().prefix("pl0test-failures-").tempdir()?.keep();
    for (failure, number) in failures.iter().zip(1..) {
        fs::write(folder.join(format!("{number}.pl0")), &failure.program)?;
        fs::write(folder.join(format!("{number}.in")), &failure.input)?;
        if let Some(code) = &failure.code {
            fs::write(folder.join(format!("{number}.cl0")), code)?;
        }
    }
    Ok(folder)
}

/// A line for a shell.
fn repetition(failure: &Failure, subject: &External, name: &Path) -> String {
    let quoted =
        |ending| shell_words::quote(&name.with_extension(ending).to_string_lossy()).into_owned();
    let command = shell_words::join(subject.command.words(name));
    let input =
        if failure.input.is_empty() { String::new() } else { format!(" < {}", quoted("in")) };
    let has_code = matches!(
        failure.symptom,
        Symptom::BrokenCode | Symptom::RunTimeError | Symptom::WrongOutput
    );
    escape(match subject.role {
        Role::Compiler if has_code && subject.command.names_code() => {
            format!("{command}; pl0vm {}{input}", quoted("cl0"))
        }
        Role::Compiler if has_code => format!("{command}   # and then pl0vm on its file{input}"),
        Role::Compiler => command,
        _ => command + &input,
    })
}

fn advice_on_set_up(failure: &Failure, subject: &External) -> String {
    let hint = match (failure.symptom, subject.role) {
        (Symptom::TimeOut, _) => "Does it wait for a key, or need a longer `--timeout`?",
        (Symptom::NoCode, _) => {
            "It must write its file to `{code}`, or anywhere in the folder that it runs in."
        }
        (Symptom::WrongOutput, Role::Toolchain | Role::Machine) => {
            "If it prints more than the program's numbers, use `--ignore` or `--after`."
        }
        (Symptom::Refused, Role::Compiler | Role::Toolchain) => {
            "Is the command right? It runs in a folder of its own. `--io` and `--keywords` choose another spelling."
        }
        _ => "Fix that first.",
    };
    format!("The simplest program fails, so no other test was run. {hint}\n")
}

fn table(report: &Report) -> String {
    let row = |name: &str, [passed, failed, skipped]: [usize; 3]| {
        let style = if failed > 0 { RED } else { GREEN };
        let skipped = if skipped > 0 {
            format!("  {skipped} skipped, after many time-outs")
        } else {
            String::new()
        };
        format!("{name:<12}{passed:>7}{style}{failed:>8}{style:#}{skipped}\n")
    };
    let mut text = format!("{BOLD}{:<12}{:>7}{:>8}{BOLD:#}\n", "stage", "passed", "failed");
    for stage in report.stages() {
        text += &row(stage.name(), report.counts(Some(stage)));
    }
    text + &row("all", report.counts(None))
}
