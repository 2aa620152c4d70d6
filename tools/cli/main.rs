//! pl0test: finds the mistakes in someone else's compiler or VM.

mod arguments;
mod class;
mod command_line;
mod diff;
mod external;
mod folders;
mod formats;
mod process;
mod report;

use std::fs;
use std::process::ExitCode;
use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use pl0_terminal::{self as terminal, Outcome, Status, interrupt};
use pl0_tools::examiner::{self, Plan, Progress, Report, Role};

use arguments::{Arguments, Examination, Task};
use command_line::CommandLine;
use external::External;

fn main() -> ExitCode {
    terminal::main(|arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments) -> Outcome {
    match &arguments.task {
        Some(Task::Compiler(examination)) => examine(Role::Compiler, examination),
        Some(Task::Run(examination)) => examine(Role::Toolchain, examination),
        Some(Task::Vm(examination)) => examine(Role::Machine, examination),
        Some(Task::Diff(files)) => diff::run(files),
        Some(Task::Generate { folder, choice }) => {
            folders::write_tests(folder, &choice.plan(Role::Compiler)?)
        }
        None => Err(terminal::refuse("name what to do: `pl0test --help` lists it")),
    }
}

fn examine(role: Role, examination: &Examination) -> Outcome {
    let mut plan = examination.choice.plan(role)?;
    plan.jobs =
        examination.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let is_interrupted = Arc::default();
    // Each run looks at the flag, so there is no need for a second Ctrl-C.
    let _ = interrupt::catch(&is_interrupted);
    let subject = |command: &str| {
        CommandLine::parse(command, role)
            .map(|line| External::new(line, role, examination, &is_interrupted))
    };
    if let Some(list) = &examination.class {
        return class::examine(list, |name, command| watch(name, &plan, &subject(command)?));
    }
    let subject =
        subject(examination.command.as_deref().unwrap_or_default()).map_err(terminal::refuse)?;
    let report = watch("", &plan, &subject).map_err(terminal::refuse)?;
    if examination.json {
        terminal::print(|out| writeln!(out, "{:#}", formats::json(&report)))?;
    } else {
        report::print(&report, &subject)?;
    }
    if let Some(path) = &examination.junit {
        fs::write(path, formats::junit(&report))
            .map_err(|error| terminal::cannot_write_file(path, &error))?;
    }
    if report.failures.is_empty() { Ok(()) } else { Err(Status::Invalid) }
}

/// Examines with a progress bar, which shows only at a terminal. Fails if the command cannot be run.
fn watch(name: &str, plan: &Plan, subject: &External) -> Result<Report, String> {
    let style = ProgressStyle::with_template("{prefix}{msg} {bar:30} {pos}/{len}");
    let bar = ProgressBar::no_length().with_style(style.map_err(|error| error.to_string())?);
    bar.set_prefix(if name.is_empty() { String::new() } else { format!("{name}: ") });
    bar.set_message("checking the set-up");
    bar.enable_steady_tick(Duration::from_millis(200));
    let report = examiner::examine(plan, subject, &|progress| {
        let (message, done, total) = match progress {
            Progress::Testing(done, total) => ("testing", done, total),
            Progress::Shrinking(done, total) => ("shrinking", done, total),
            _ => return,
        };
        bar.set_message(message);
        bar.set_length(total as u64);
        bar.set_position(done as u64);
    });
    bar.finish_and_clear();
    subject.conclude().map(|()| report)
}
