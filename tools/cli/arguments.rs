//! The command line.

use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::TypedValueParser;
use clap::{Args, Parser, Subcommand, ValueEnum};
use pl0_format::WordSize;
use pl0_lectures::{Machine, Variant};
use pl0_terminal::{self as terminal, Outcome, machines, named};
use pl0_tools::examiner::{Extension, InputOutput, Plan, Role, Stage};
use regex_lite::{Regex, RegexBuilder};

use crate::folders;

const EXAMPLES: &str = "\
Examples:
  pl0test compiler './mycc {source} {code}'       test a compiler that writes .cl0
  pl0test compiler 'java -cp . Main {source}'     the same, if it names the file itself
  pl0test run --io words 'sh go.sh {source}'      test a compiler with its own machine
  pl0test vm './myvm {code}'                      test a VM
  pl0test diff mine.cl0 reference.cl0             find where two runs differ
  pl0test diff mine.cma prog.mj                   judge a translation made by hand

The command runs with your rights, and not in a sandbox.

Exit status: 0 all tests pass, 1 some fail, 2 usage or files, 3 `diff` hits its limit";

/// Find the mistakes in a PL/0 compiler or VM, each with the smallest program that shows it
#[derive(Debug, Parser)]
#[command(name = "pl0test", version, after_help = EXAMPLES, arg_required_else_help = true)]
#[command(mut_arg("color", |color| color.global(true)))]
pub struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,

    #[command(flatten)]
    pub common: terminal::Common,
}

#[derive(Debug, Subcommand)]
pub enum Task {
    /// Test a compiler that writes .cl0 or P-code, by running its files here
    Compiler(Examination),
    /// Test any compiler together with its own machine, by the numbers that it prints
    Run(Examination),
    /// Test a VM for .cl0 files
    Vm(Examination),
    /// Run two code files side by side, and name the first store or output that differs; or judge a translation made by hand
    Diff(Files),
    /// Write the tests to a folder, with their inputs and right outputs
    Generate {
        /// The folder, which is made if need be
        folder: PathBuf,

        #[command(flatten)]
        choice: Choice,
    },
}

#[derive(Debug, Args)]
pub struct Examination {
    /// The command, in quotes. {source} and {code} stand for the files, and {name} for either without its ending
    #[arg(required_unless_present = "class")]
    pub command: Option<String>,

    /// Examine each `name, command` in FILE, and print one CSV table
    #[arg(long, value_name = "FILE", conflicts_with_all = ["command", "json", "junit"])]
    pub class: Option<PathBuf>,

    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,

    /// Also write the result to FILE, as JUnit XML
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,

    /// Stop a run, and all that it has started, after this time
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    pub timeout: Duration,

    /// How many runs at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZero<usize>>,

    /// Drop what matches from the output, such as a prompt or a banner; may be repeated
    #[arg(long, value_name = "REGEX", value_parser = pattern, allow_hyphen_values = true)]
    pub ignore: Vec<Regex>,

    /// Drop the output up to the first match, such as a listing
    #[arg(long, value_name = "REGEX", value_parser = pattern, allow_hyphen_values = true)]
    pub after: Option<Regex>,

    #[command(flatten)]
    pub choice: Choice,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "The tests")]
pub struct Choice {
    /// Also test these parts of the language
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of(Extension::ALL))]
    with: Vec<Extension>,

    /// Run only these stages
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = one_of(Stage::ALL))]
    stage: Vec<Stage>,

    /// Add the .pl0 files of DIR as the stage `own`, each with its .in and .out if it has them
    #[arg(long, value_name = "DIR")]
    tests: Option<PathBuf>,

    /// The seed of the first random program
    #[arg(long, value_name = "N", default_value_t = Plan::default().seed)]
    seed: u64,

    /// How many random programs
    #[arg(long, value_name = "N", default_value_t = Plan::default().random_programs as u16)]
    count: u16,

    /// How input and output are written
    #[arg(long, value_name = "STYLE", default_value = "signs")]
    io: Style,

    /// The letter case of keywords
    #[arg(long, value_name = "CASE", default_value = "lower")]
    keywords: Case,

    /// The sign for not-equal, such as <> or !=
    #[arg(long, value_name = "SIGN", default_value = "#")]
    not_equal: String,

    /// Bytes in an integer: 2, 4 or 8. A compiler's .cl0 files tell that themselves
    #[arg(long, value_name = "BYTES", default_value = "4", value_parser = terminal::word_size)]
    word_size: WordSize,

    /// The variant of P-code that a compiler writes [default: found out]
    #[arg(long, value_name = "NAME")]
    #[arg(value_parser = named(Machine::PCode.variants().iter().map(|each| each.name()), Variant::named))]
    variant: Option<Variant>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Style {
    /// ?x and !x
    #[value(aliases = ["?", "!", "?!"])]
    Signs,
    /// read x and write x
    #[value(alias = "read x")]
    Words,
    /// read(x) and write(x)
    #[value(alias = "read(x)")]
    Parentheses,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Case {
    Lower,
    Upper,
}

#[derive(Debug, Args)]
pub struct Files {
    /// The code file to check, or a text for one of the lectures' machines
    pub mine: PathBuf,

    /// The one to compare it with, or its source
    pub reference: PathBuf,

    /// Read the programs' input from FILE
    #[arg(long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub input: PathBuf,

    /// Stop each after N instructions
    #[arg(long, value_name = "N", default_value_t = 50_000_000)]
    pub max_steps: u64,

    #[command(flatten)]
    pub lecture: machines::Choice,
}

fn one_of<T: Copy + Send + Sync + 'static>(
    all: &'static [(T, &str)],
) -> impl TypedValueParser<Value = T> {
    let find = |name: &str| all.iter().find(|(_, own)| *own == name).map(|&(value, _)| value);
    named(all.iter().map(|&(_, name)| name), find)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("a time is a number of seconds from 0.001 to 86400")
}

fn pattern(text: &str) -> Result<Regex, regex_lite::Error> {
    RegexBuilder::new(text).multi_line(true).crlf(true).build()
}

impl Choice {
    pub fn plan(&self, role: Role) -> Outcome<Plan> {
        let mut plan = Plan::default();
        plan.role = role;
        plan.word = self.word_size;
        plan.variant = self.variant;
        plan.extensions = self.with.clone();
        plan.stages = self.stage.clone();
        plan.seed = self.seed;
        plan.random_programs = self.count.into();
        plan.spelling.io = match self.io {
            Style::Signs => InputOutput::Signs,
            Style::Words => InputOutput::Words,
            Style::Parentheses => InputOutput::Parentheses,
        };
        plan.spelling.has_capitals = self.keywords == Case::Upper;
        plan.spelling.not_equal = self.not_equal.clone();
        if let Some(folder) = &self.tests {
            plan.own_tests = folders::read_tests(folder, role)?;
        }
        let why_empty = |stage: &Stage| match stage {
            Stage::Opcodes if role != Role::Machine => {
                Some("the stage `opcodes` is for `pl0test vm`")
            }
            Stage::Invalid if role == Role::Machine => Some("the stage `invalid` is for compilers"),
            Stage::Own if self.tests.is_none() => Some("the stage `own` needs `--tests`"),
            Stage::Random if self.count == 0 => {
                Some("the stage `random` needs a `--count` above 0")
            }
            _ => None,
        };
        if let Some(why) = self.stage.iter().find_map(why_empty) {
            return Err(terminal::refuse(why));
        } else if !plan.stages.is_empty() && self.tests.is_some() {
            plan.stages.push(Stage::Own);
        }
        Ok(plan)
    }
}
