//! What a program means: this toolchain compiles and runs it.

use pl0_compiler::{Source, Warning};
use pl0_format::{Opcode, WordSize};
use pl0_vm::{Error, Machine, Options, Program};

use crate::Sanitizer;

/// No built-in test takes a tenth of this.
pub(super) const FEW_STEPS: u64 = 1_000_000;
/// What a teacher's test may take.
pub(super) const MANY_STEPS: u64 = 200_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    /// Anything that ends will do.
    Lenient,
    /// It must not do what machines disagree on: overflow, read what is unassigned, or rely on the
    /// counter of a `for`.
    Strict,
}

pub(super) enum RunError {
    Invalid,
    Fails(String),
}

pub(super) struct Run {
    pub(super) output: String,
    pub(super) numbers_read: usize,
}

/// The code file, in version 0 if the program allows that.
pub(super) fn code_of(program: &str, word: WordSize) -> Option<Vec<u8>> {
    compile(program, word, Strictness::Lenient)
}

fn compile(program: &str, word: WordSize, strictness: Strictness) -> Option<Vec<u8>> {
    let source = Source::new("test.pl0", program);
    let mut options = pl0_compiler::Options::default();
    options.word = word;
    // The sanitizer needs debug information.
    options.debug = strictness == Strictness::Strict;
    let is_about_counter =
        |kind| matches!(kind, Some(Warning::CounterAssigned | Warning::CounterAfterLoop));
    [true, false].into_iter().find_map(|classic| {
        options.classic = classic;
        let compilation = pl0_compiler::compile(&source, &options);
        let is_unsure = compilation.diagnostics.iter().any(|each| is_about_counter(each.warning));
        if strictness == Strictness::Strict && is_unsure { None } else { compilation.code }
    })
}

pub(super) fn run(
    program: &str,
    input: &str,
    word: WordSize,
    strictness: Strictness,
) -> Result<Run, RunError> {
    let code = compile(program, word, strictness).ok_or(RunError::Invalid)?;
    let program = Program::load(&code, None).map_err(|fault| RunError::Fails(fault.message))?;
    let most_steps = if strictness == Strictness::Strict { FEW_STEPS / 10 } else { MANY_STEPS };
    let (run, failure) = execute(&program, input, strictness, most_steps);
    failure.map_or(Ok(run), |why| Err(RunError::Fails(why)))
}

/// What the code has done, and why it has not reached its end if it has not.
pub(super) fn execute(
    program: &Program,
    input: &str,
    strictness: Strictness,
    most_steps: u64,
) -> (Run, Option<String>) {
    let mut options = Options::default();
    options.max_steps = Some(most_steps);
    options.trap_overflow = strictness == Strictness::Strict;
    options.memory = if most_steps > FEW_STEPS { 1 << 28 } else { 1 << 20 };
    let (mut output, mut numbers_read) = (vec![0; LONGEST_OUTPUT], 0);
    let mut room = &mut output[..];
    let explain = |error: Error| match error {
        Error::Runtime(error) => error.message,
        Error::Output(_) => "it prints without end".to_owned(),
        other => other.to_string(),
    };
    let failure = Machine::new(program, &options, input.as_bytes(), &mut room)
        .map_err(explain)
        .and_then(|mut machine| {
            let mut sanitizer =
                (strictness == Strictness::Strict).then(|| Sanitizer::new(&machine));
            while !machine.has_ended() {
                let opcode = program.file().instructions()[machine.current().instruction].opcode();
                numbers_read += usize::from(opcode == Opcode::GetVal);
                sanitizer.as_mut().map_or(Ok(()), |sanitizer| sanitizer.check(&machine))?;
                machine.step().map_err(explain)?;
            }
            Ok(())
        });
    let length = LONGEST_OUTPUT - room.len();
    let output = String::from_utf8_lossy(&output[..length]).into_owned();
    (Run { output, numbers_read }, failure.err())
}

/// Its pages cost nothing until they are written.
const LONGEST_OUTPUT: usize = 1 << 20;
