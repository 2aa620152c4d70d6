//! `--class`: examines each command of a list, and prints one CSV table.

use std::fs;
use std::path::Path;

use pl0_compiler::Source;
use pl0_format::escape;
use pl0_terminal::{self as terminal, Outcome, Status};
use pl0_tools::examiner::{Report, Stage};

/// A command that cannot be run gets that in its row, and the others go on.
pub fn examine(list: &Path, examine_one: impl Fn(&str, &str) -> Result<Report, String>) -> Outcome {
    let students = read_list(list)?;
    let results: Vec<_> =
        students.iter().map(|(name, command)| examine_one(&escape(name), command)).collect();
    let mut stages: Vec<Stage> = results.iter().flatten().flat_map(Report::stages).collect();
    stages.retain(|&stage| stage != Stage::SetUp);
    stages.sort_unstable();
    stages.dedup();
    terminal::print(|out| {
        let mut table = csv::Writer::from_writer(out);
        let mut titles = vec!["name", "passed", "failed", "skipped"];
        titles.extend(stages.iter().map(|stage| stage.name()).chain(["causes"]));
        table.write_record(titles)?;
        for ((name, _), result) in students.iter().zip(&results) {
            table.write_record(row(name, result, &stages))?;
        }
        table.flush()
    })?;
    let all_pass =
        results.iter().all(|result| result.as_ref().is_ok_and(|report| report.failures.is_empty()));
    if all_pass { Ok(()) } else { Err(Status::Invalid) }
}

/// A stage's cell is how many of its tests have passed.
fn row(name: &str, result: &Result<Report, String>, stages: &[Stage]) -> Vec<String> {
    let (counts, causes) = match result {
        Ok(report) => {
            let causes = Vec::from_iter(report.failures.iter().map(|each| each.cause.as_str()));
            (report.counts(None), causes.join(" | "))
        }
        Err(start_error) => ([0, 1, 0], start_error.clone()),
    };
    let passed = stages
        .iter()
        .map(|&stage| result.as_ref().map_or(0, |report| report.counts(Some(stage))[0]));
    let numbers = counts.into_iter().chain(passed).map(|number| number.to_string());
    [as_text(name)].into_iter().chain(numbers).chain([as_text(&causes)]).collect()
}

/// A spreadsheet takes `=1+1` for a formula, `007` for a number and `1-2` for a date, unless a `'`
/// stands first.
fn as_text(cell: &str) -> String {
    let is_safe = cell.chars().next().is_none_or(|first| first.is_alphabetic() || first == '`');
    format!("{}{}", if is_safe { "" } else { "'" }, escape(cell))
}

/// A name and a command from each line, with a comma, a `;` or a tab between them.
fn read_list(path: &Path) -> Outcome<Vec<(String, String)>> {
    let refuse = |why: &str| terminal::refuse(format!("{}: {why}", terminal::name_of(path)));
    let bytes = fs::read(path).map_err(|error| terminal::cannot_read(path, &error))?;
    let source = Source::decode("", bytes, None);
    source.refusal().map_or(Ok(()), |why| Err(refuse(why)))?;
    let lines = source.text().lines().map(str::trim).zip(1..);
    let is_entry = |(line, _): &(&str, usize)| {
        let letters = line.replace([' ', '\t', ',', ';', '"'], "").to_lowercase();
        !matches!(letters.as_str(), "" | "namecommand" | "sep=") && !line.starts_with('#')
    };
    let entry = |(line, number)| {
        split(line).ok_or_else(|| refuse(&format!("line {number} is not `name, command`")))
    };
    let students = lines.filter(is_entry).map(entry).collect::<Outcome<Vec<_>>>()?;
    if students.is_empty() { Err(refuse("it lists nobody")) } else { Ok(students) }
}

/// A spreadsheet quotes its cells. In a line that was typed, quotes belong to the command, and so
/// do all separators after the first.
fn split(line: &str) -> Option<(String, String)> {
    let quoted_name = line.strip_prefix('"').and_then(|rest| rest.find('"')).unwrap_or(0);
    let separator = line.bytes().skip(quoted_name).find(|byte| b",;\t".contains(byte))?;
    let line = line.trim_end_matches(char::from(separator));
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator)
        .from_reader(line.as_bytes());
    let record = reader.into_records().next()?.ok()?;
    let mut cells = record.iter();
    let (name, command) =
        (cells.next()?.trim(), cells.collect::<Vec<_>>().join(&char::from(separator).to_string()));
    (!name.is_empty() && !command.trim().is_empty())
        .then(|| (name.to_owned(), command.trim().to_owned()))
}
