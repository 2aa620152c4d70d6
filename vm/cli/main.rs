//! pl0vm: runs a code file, and shows it running.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use pl0_compiler::Source;
use pl0_format::CodeFile;
use pl0_lectures::Machine;
use pl0_terminal::machines::{self, Reporter};
use pl0_terminal::running::{self, Mode};
use pl0_terminal::{self as terminal, Outcome, code_file};
use pl0_tools::views::MessageFormat;
use pl0_vm::{Form, Program};

const EXAMPLES: &str = "\
Examples:
  pl0vm prog.cl0                         run it
  pl0vm --verify mine.cl0                say what is wrong with it
  pl0vm --state --max-steps 1000 a.cl0   show main's variables after at most 1000 steps
  pl0vm --trace prog.cl0                 show each step
  pl0vm --trace prog.cma                 run a text for the CMa, a state a line
  pl0vm --show machine prog.cl0          print its machine code
  pl0vm --debug --input in.txt prog.cl0  debug it; best after `pl0c -g`

Exit status: 0 success, 1 the file is invalid, 2 usage or files, 3 run-time error";

/// Verify and run a .cl0 code file, or a text for one of the lectures' machines
#[derive(Debug, Parser)]
#[command(name = "pl0vm", version, after_help = EXAMPLES)]
struct Arguments {
    /// The code file, with or without its ending .cl0, or - for standard input
    #[arg(required_unless_present = "completions")]
    file: Option<PathBuf>,

    /// Report every fault and warning, and do not run
    #[arg(long, conflicts_with_all = ["state", "trace", "profile", "sanitize", "debug"])]
    verify: bool,

    /// Print each procedure on its way to machine code, and do not run
    #[arg(long, value_name = "FORM", conflicts_with_all = ["verify", "state", "trace", "profile", "sanitize", "debug", "jit_log"])]
    show: Option<Shown>,

    /// With `--show optimised`: stop after this pass
    #[arg(long, value_name = "PASS", requires = "show")]
    after: Option<String>,

    #[command(flatten)]
    running: running::Flags,

    /// Show each step on standard error: offset, instruction, operand stack and store
    #[arg(long)]
    trace: bool,

    /// Start the debugger
    #[arg(long, conflicts_with_all = ["state", "trace", "profile", "sanitize"])]
    debug: bool,

    /// How to write faults, warnings and run-time errors
    #[arg(long, value_name = "FORMAT", default_value = "human", conflicts_with = "debug")]
    message_format: Format,

    #[command(flatten)]
    lecture: machines::Choice,

    #[command(flatten)]
    layout: code_file::Layout,

    #[command(flatten)]
    common: terminal::Common,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Format {
    /// As sentences
    Human,
    /// An object a line
    Json,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Shown {
    /// As three-address code
    Ir,
    /// The same, after the optimisations
    Optimised,
    /// As this processor's instructions
    Machine,
}

fn main() -> ExitCode {
    terminal::main(|arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments) -> Outcome {
    if arguments.message_format == Format::Json {
        terminal::report_in_json();
    }
    let path = locate(arguments.file.clone().unwrap_or_default());
    let bytes = code_file::open(&path)?;
    let file = CodeFile::read(&bytes, arguments.layout.call_record());
    if let Some((text, machine)) = arguments.lecture.recognise(&path, &bytes, &file)? {
        drop(bytes);
        return run_text(&text, machine, arguments);
    }
    // The mapping must be gone before the program starts.
    drop(bytes);
    let Some(program) = verify(&path, file, arguments)? else { return Ok(()) };
    if let Some(shown) = arguments.show {
        let form = match shown {
            Shown::Ir => Form::Intermediate,
            Shown::Optimised => Form::Optimised,
            Shown::Machine => Form::Machine,
        };
        return running::show(&program, &arguments.running, form, arguments.after.as_deref());
    }
    let mode = match arguments {
        Arguments { debug: true, .. } => Mode::Debug,
        Arguments { trace: true, .. } => Mode::Trace,
        _ => Mode::Plain,
    };
    running::run(program, &arguments.running, mode)
}

/// As on the course's VM, the ending may be left out.
fn locate(path: PathBuf) -> PathBuf {
    let with_ending = path.with_added_extension("cl0");
    if !terminal::is_standard(&path) && (!path.exists() || path.is_dir()) && with_ending.exists() {
        with_ending
    } else {
        path
    }
}

/// None if the file was only to be verified.
fn verify(path: &Path, mut file: CodeFile, arguments: &Arguments) -> Outcome<Option<Program>> {
    arguments.layout.check(&file)?;
    if arguments.verify {
        file.look_for_mistakes();
    }
    code_file::report_problems(path, &file, arguments.verify)?;
    Ok(if arguments.verify { None } else { Program::new(file).ok() })
}

/// Checks and runs a text for one of the lectures' machines.
fn run_text(text: &Source, machine: Machine, arguments: &Arguments) -> Outcome {
    if arguments.debug || arguments.show.is_some() {
        return Err(machines::only_for_code_files(if arguments.debug {
            "--debug"
        } else {
            "--show"
        }));
    }
    let format = match arguments.message_format {
        Format::Human => MessageFormat::Human,
        Format::Json => MessageFormat::Json,
    };
    let reporter = Reporter { source: text, format };
    let program = pl0_lectures::Program::read(text, machine, arguments.lecture.variant)
        .map_err(|error| reporter.refuse(&[error]))?;
    reporter.tell(&program.warnings);
    reporter.tell(program.guess_of_memory().as_slice());
    if arguments.verify {
        return Ok(());
    }
    let span_of = |index: usize| program.lines.get(index).map(|line| line.span).unwrap_or_default();
    machines::run(&program, &arguments.running, arguments.trace, reporter, span_of)
}
