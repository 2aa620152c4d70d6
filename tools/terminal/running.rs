//! Runs a program on the standard streams, for pl0vm and `pl0c --run`.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use clap::ValueEnum;
use pl0_format::limits;
use pl0_tools::Sanitizer;
use pl0_tools::inspect::Inspector;
use pl0_tools::views::{self, Profile};
use pl0_vm::{Engine, Form, Machine, Options, Program};

use crate::debugger;
use crate::interrupt::{self, StandardInput};
use crate::output_buffer::OutputBuffer;
use crate::status::{Outcome, Status};
use crate::streams::{self, cannot_run};
use crate::tracer::Tracer;

#[derive(clap::Args, Debug)]
#[group(id = "running")]
pub struct Flags {
    /// How to run
    #[arg(long, default_value = "auto")]
    engine: EngineName,

    /// Stop on integer overflow instead of wrapping
    #[arg(long)]
    trap_overflow: bool,

    /// Stop at a read of what was never assigned, and at a stray pointer; list leaks at the end
    #[arg(long)]
    sanitize: bool,

    /// The limit for stack and heap together, in bytes or with K, M or G
    /// [default: 1G, or what the system has]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub(crate) memory: Option<u64>,

    /// Stop after N instructions
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,

    /// Read the program's input from FILE
    #[arg(long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    input: PathBuf,

    /// Print main's variables after the run
    #[arg(long)]
    state: bool,

    /// Count the instructions executed by procedure and by line, on standard error
    #[arg(long)]
    profile: bool,

    /// Tell what was compiled to machine code, when and at what cost, on standard error
    #[arg(long)]
    jit_log: bool,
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
    const WRONG: &str = "a size is a whole number and perhaps K, M or G, as in 64M";
    let (digits, unit) = text
        .split_at(text.find(|character: char| !character.is_ascii_digit()).unwrap_or(text.len()));
    let shift = match (digits, unit.to_uppercase().as_str()) {
        ("", _) => return Err(WRONG.into()),
        (_, "" | "B") => 0,
        (_, "K" | "KB" | "KIB") => 10,
        (_, "M" | "MB" | "MIB") => 20,
        (_, "G" | "GB" | "GIB") => 30,
        _ => return Err(WRONG.into()),
    };
    let bytes = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << shift));
    bytes
        .filter(|&bytes| bytes <= limits::MEMORY_BYTES)
        .ok_or_else(|| format!("the limit is {}G", limits::MEMORY_BYTES >> 30))
}

impl Flags {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        options.engine = match self.engine {
            EngineName::Auto => Engine::Auto,
            EngineName::Interpreter => Engine::Interpreter,
            EngineName::Jit => Engine::Jit,
        };
        options.memory = self.memory.unwrap_or(options.memory);
        options.may_take_less_memory = self.memory.is_none();
        options.max_steps = self.max_steps;
        options.trap_overflow = self.trap_overflow;
        options.flush_lines = io::stdout().is_terminal();
        options.buffer_output = false;
        options.keep_state = self.state;
        options
    }

    /// None for standard input.
    fn input_file(&self) -> Outcome<Option<File>> {
        let file = (!streams::is_standard(&self.input)).then(|| File::open(&self.input));
        file.transpose().map_err(|error| streams::cannot_read(&self.input, &error))
    }

    pub(crate) fn input(&self, options: &Options) -> Outcome<Box<dyn Read + Send>> {
        Ok(match self.input_file()? {
            Some(file) => Box::new(file),
            None => Box::new(StandardInput::new(&options.interrupt)),
        })
    }

    /// One of the given flags that the lectures' machines do not have.
    pub(crate) fn only_for_code_files(&self) -> Option<&'static str> {
        let flags = [
            (self.trap_overflow, "--trap-overflow"),
            (self.sanitize, "--sanitize"),
            (self.profile, "--profile"),
            (self.jit_log, "--jit-log"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Plain,
    Trace,
    Debug,
}

/// The message for an attempt to run the module in this file.
pub fn module_cannot_run(file: &str) -> String {
    format!("{file} is a module, and no program: run one that imports it")
}

pub fn run(program: Program, flags: &Flags, mode: Mode) -> Outcome {
    let options = flags.options();
    if mode == Mode::Debug {
        return debugger::run(program, &options, flags.input_file()?);
    }
    let input = flags.input(&options)?;
    let output = OutputBuffer::new(interrupt::catch(&options.interrupt));
    let mut machine = Machine::new(&program, &options, input, output).map_err(cannot_run)?;
    let outcome = if mode == Mode::Trace || flags.profile || flags.sanitize {
        observe(&mut machine, (mode == Mode::Trace).then(Tracer::new), flags)
    } else {
        machine.run().map_err(cannot_run)
    };
    if let Some(cause) = machine.jit_failure() {
        let advice = "`--engine interpreter` does without it, and without this warning";
        let message = format!("the run was slower than it could be: {cause}; {advice}");
        streams::report(false, message);
    }
    if flags.jit_log {
        let log = machine.jit_log();
        streams::tell(if log.is_empty() { "nothing was compiled".into() } else { log.join("\n") });
    }
    if flags.state && !matches!(outcome, Err(Status::ClosedPipe | Status::Usage)) {
        streams::print(|out| {
            out.write_all(if machine.is_mid_line() { b"\n" } else { b"" })?;
            views::write_state(&Inspector::new(&machine), out)
        })?;
    }
    interrupt::pass_on(&options.interrupt);
    outcome?;
    match machine.exit_status() {
        0 => Ok(()),
        status => Err(Status::Halted(status)),
    }
}

/// Prints the code that a run with these flags would make.
pub fn show(program: &Program, flags: &Flags, form: Form, last_pass: Option<&str>) -> Outcome {
    if !cfg!(feature = "jit") {
        return Err(streams::refuse("`--show` needs the JIT, which this build lacks"));
    }
    if let Some(pass) = last_pass {
        let passes = pl0_vm::pass_names();
        if form != Form::Optimised {
            return Err(streams::refuse("`--after` needs `--show optimised`"));
        } else if !passes.contains(&pass) {
            let (pass, passes) = (pl0_format::escape(pass), passes.join(", "));
            let message = format!("there is no pass `{pass}`; the passes are {passes}");
            return Err(streams::refuse(message));
        }
    }
    streams::print(|out| program.show_after(last_pass, form, &flags.options(), out))
}

/// Runs it an instruction at a time.
fn observe(machine: &mut Machine<'_>, mut tracer: Option<Tracer>, flags: &Flags) -> Outcome {
    let mut profile = Profile::new(machine.program().file());
    let mut sanitizer = flags.sanitize.then(|| Sanitizer::new(machine));
    let mut outcome = Ok(());
    while !machine.has_ended() && outcome.is_ok() {
        let instruction = machine.current().instruction;
        if let Some(Err(finding)) = sanitizer.as_mut().map(|sanitizer| sanitizer.check(machine)) {
            drop(tracer.take());
            machine.flush().map_err(cannot_run)?;
            outcome = Err(streams::fail_at(&finding, &machine.call_trace()));
            break;
        }
        outcome = match &mut tracer {
            Some(tracer) => tracer.step(machine),
            None => machine.step().map_err(cannot_run),
        };
        if outcome.is_ok() {
            profile.count(instruction);
        }
    }
    drop(tracer);
    if let (Some(sanitizer), Ok(())) = (sanitizer, outcome) {
        for leak in sanitizer.leaks(machine.program().file()) {
            streams::report(false, leak);
        }
    }
    if flags.profile {
        streams::tell(profile);
    }
    outcome
}
