//! pl0vm: runs a code file, and shows it running.

mod debugger;
mod trace;
mod values;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use pl0_format::{CodeFile, limits};
use pl0_terminal::{self as terminal, Outcome, code_file, running};
use pl0_vm::{Engine, Machine, Options, Program};

const EXAMPLES: &str = "\
Examples:
  pl0vm prog.cl0                         run it
  pl0vm --verify mine.cl0                say what is wrong with it
  pl0vm --state --max-steps 1000 a.cl0   show main's variables after at most 1000 steps
  pl0vm --trace prog.cl0                 show each step
  pl0vm --debug --input in.txt prog.cl0  debug it; best after `pl0c -g`

Exit status: 0 success, 1 the file is invalid, 2 usage or files, 3 run-time error";

/// Verify and run a .cl0 code file
#[derive(Debug, Parser)]
#[command(name = "pl0vm", version, after_help = EXAMPLES)]
struct Arguments {
    /// The code file, with or without its ending .cl0, or - for standard input
    #[arg(required_unless_present = "completions")]
    file: Option<PathBuf>,

    /// Report every fault and warning, and do not run
    #[arg(long, conflicts_with_all = ["state", "trace", "profile", "debug"])]
    verify: bool,

    /// How to run
    #[arg(long, default_value = "auto")]
    engine: EngineName,

    /// Stop on integer overflow instead of wrapping
    #[arg(long)]
    trap_overflow: bool,

    /// The limit for stack and heap together, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", default_value = "1G", value_parser = size)]
    memory: u64,

    /// Stop after N instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Read the program's input from FILE
    #[arg(long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    input: PathBuf,

    /// Print main's variables after the run
    #[arg(long)]
    state: bool,

    /// Show each step on standard error: offset, instruction, operand stack and store
    #[arg(long)]
    trace: bool,

    /// Count the instructions executed by procedure and by line, on standard error
    #[arg(long)]
    profile: bool,

    /// Start the debugger
    #[arg(long, conflicts_with_all = ["state", "trace", "profile"])]
    debug: bool,

    #[command(flatten)]
    layout: code_file::Layout,

    #[command(flatten)]
    common: terminal::Common,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum EngineName {
    /// Interpret at once, and compile what gets hot
    Auto,
    /// Never generate machine code
    Interpreter,
    /// Compile before the run
    Jit,
}

fn size(text: &str) -> Result<u64, String> {
    let (digits, unit) = text
        .split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match unit.to_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        _ => None,
    };
    let shift = shift
        .filter(|_| !digits.is_empty())
        .ok_or("a size is a whole number and perhaps K, M or G, as in 64M")?;
    let bytes = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << shift));
    bytes
        .filter(|&bytes| bytes <= limits::MEMORY_BYTES)
        .ok_or_else(|| format!("the limit is {}G", limits::MEMORY_BYTES >> 30))
}

impl Arguments {
    fn options(&self) -> Options {
        let mut options = running::default_options();
        options.engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Interpreter => Engine::Interpreter,
            EngineName::Jit => Engine::Jit,
        };
        options.memory = self.memory;
        options.max_steps = self.max_steps;
        options.trap_overflow = self.trap_overflow;
        options.keep_state = self.state;
        options
    }

    /// None for standard input.
    fn input_file(&self) -> Outcome<Option<File>> {
        let file = (!terminal::is_standard(&self.input)).then(|| File::open(&self.input));
        file.transpose().map_err(|error| terminal::cannot_read(&self.input, &error))
    }
}

fn main() -> ExitCode {
    terminal::main(|arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments) -> Outcome {
    let Some(program) = load(&locate(arguments.file.clone().unwrap_or_default()), arguments)?
    else {
        return Ok(());
    };
    if arguments.debug {
        return debugger::run(&program, arguments.options(), arguments.input_file()?);
    }
    let input: Box<dyn Read + Send> = match arguments.input_file()? {
        Some(file) => Box::new(file),
        None => Box::new(io::stdin()),
    };
    let mut machine = Machine::new(&program, &arguments.options(), input, io::stdout())
        .map_err(running::report)?;
    let outcome = if arguments.trace || arguments.profile {
        observe(&mut machine, arguments)
    } else {
        machine.run().map_err(running::report)
    };
    if arguments.state
        && !matches!(outcome, Err(terminal::Status::ClosedPipe | terminal::Status::Usage))
    {
        terminal::print(|out| values::write_state(&machine, out))?;
    }
    outcome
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

/// None if the file was only to be verified. The mapping is gone when this returns.
fn load(path: &Path, arguments: &Arguments) -> Outcome<Option<Program>> {
    let file = CodeFile::read(&code_file::open(path)?, arguments.layout.call_record());
    arguments.layout.check(&file)?;
    code_file::report_problems(path, &file, arguments.verify)?;
    Ok(Program::new(file).ok().filter(|_| !arguments.verify))
}

fn observe(machine: &mut Machine<'_>, arguments: &Arguments) -> Outcome {
    let file = machine.program().file();
    let mut tracer = arguments.trace.then(trace::Tracer::new);
    let mut profile = pl0_tools::views::Profile::new(file);
    let mut outcome = Ok(());
    while !machine.has_ended() && outcome.is_ok() {
        let instruction = machine.current().instruction;
        outcome = match &mut tracer {
            Some(tracer) => tracer.step(machine),
            None => machine.step().map_err(running::report),
        };
        if outcome.is_ok() {
            profile.count(instruction);
        }
    }
    drop(tracer);
    if arguments.profile {
        terminal::tell(profile);
    }
    outcome
}
