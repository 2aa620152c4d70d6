//! Why a run stops, and the messages for that.

use std::{fmt, io};

use pl0_format::debug::DebugInfo;
use pl0_format::{CodeFile, limits};

/// Why a program did not reach its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The program did something that it must not, or hit a limit.
    #[error(transparent)]
    Runtime(RuntimeError),
    /// Its input could not be read.
    #[error("cannot read the program's input: {0}")]
    Input(#[source] io::Error),
    /// Its output could not be written.
    #[error("cannot write the program's output: {0}")]
    Output(#[source] io::Error),
    /// The system would not reserve its memory.
    #[error("cannot reserve the program's memory; try a smaller `--memory`: {0}")]
    Memory(#[source] io::Error),
}

/// What ends a run, in any engine. Boxed, so that a `Result` of it is one word.
pub(crate) type Stop = Box<Cause>;

#[derive(Debug)]
pub(crate) enum Cause {
    /// Main has returned, or `EndOfCode` has run.
    End,
    /// `Halt` has run, with this status.
    Halt(u8),
    /// The program wants more input than has been fed in so far. The run can continue later.
    NeedsInput,
    Fault(Fault),
    Failure(Error),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("division by zero")]
    DivisionByZero,
    #[error("integer overflow: {a} {sign} {b} does not fit {bytes} bytes")]
    Overflow { a: i64, sign: char, b: i64, bytes: usize },
    #[error("the index {index} is outside the bounds {low}..{high}")]
    Index { index: i64, low: i64, high: i64 },
    #[error("the pointer is {0}, and points at nothing")]
    Nil(&'static str),
    #[error("the address {0} is outside the program's memory")]
    Address(u64),
    #[error(
        "stack overflow: the memory is used up; is the recursion endless? `--memory` sets the limit"
    )]
    StackOverflow,
    #[error(
        "stack overflow: the variables of the main program take {0} bytes, more than `--memory` allows"
    )]
    MainTooLarge(usize),
    #[error(
        "stack overflow: more than {} calls are in progress; is the recursion endless?",
        limits::CALL_DEPTH
    )]
    CallDepth,
    #[error("the operand stack underflows")]
    StackUnderflow,
    #[error("this uses a variable of procedure {0}, which is not running")]
    NotRunning(usize),
    #[error("cannot allocate a negative number of elements: {0}")]
    NegativeCount(i64),
    #[error("cannot dispose of {0}")]
    DisposeNil(&'static str),
    #[error(
        "cannot dispose of the address {0}: it is not a live block; was it disposed of before?"
    )]
    NotABlock(u64),
    #[error("expected {0}, but the input has ended")]
    EndOfInput(&'static str),
    #[error("a field of width {0} is wider than the limit of {limit}", limit = limits::FIELD_WIDTH)]
    FieldWidth(i64),
    #[error("expected a number, but the input has `{text}`; {hint}")]
    NotANumber { text: String, hint: &'static str },
    #[error("the input `{text}` does not fit a word of {bytes} bytes")]
    NumberTooLarge { text: String, bytes: usize },
    #[error("stopped at the limit of {0} steps")]
    StepLimit(u64),
    #[error("interrupted")]
    Interrupted,
}

impl Fault {
    /// With a `shortage`, it is not `--memory` that has limited the program, but the system.
    pub(crate) fn message(&self, shortage: Option<u64>) -> String {
        let Some(mebibytes) = shortage.map(|bytes| bytes >> 20) else { return self.to_string() };
        match self {
            Self::StackOverflow => format!(
                "stack overflow: the {mebibytes} MiB that the system has given are used up; is the \
                 recursion endless?"
            ),
            Self::MainTooLarge(bytes) => format!(
                "stack overflow: the variables of the main program take {bytes} bytes, and the \
                 system has given only {mebibytes} MiB"
            ),
            _ => self.to_string(),
        }
    }
}

impl From<Fault> for Stop {
    #[cold]
    fn from(fault: Fault) -> Self {
        Box::new(Cause::Fault(fault))
    }
}

impl From<Error> for Stop {
    #[cold]
    fn from(error: Error) -> Self {
        Box::new(Cause::Failure(error))
    }
}

/// A run-time error. It displays as its message, and below it the call trace.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct RuntimeError {
    /// What went wrong.
    pub message: String,
    /// The calls in progress from the innermost out, a line each. Deep recursion is folded.
    pub trace: Vec<String>,
}

impl fmt::Display for RuntimeError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)?;
        self.trace.iter().try_for_each(|line| write!(out, "\n  {line}"))
    }
}

/// A line for each of `pcs`, which are instruction indexes from the innermost call out.
pub(crate) fn call_trace(file: &CodeFile, pcs: impl Iterator<Item = u32>) -> Vec<String> {
    const INNER_LINES: usize = 6;
    const OUTER_LINES: usize = 3;
    // A run is an instruction, and how often it comes in a row. Memory may be short, so the runs
    // that will not be shown are only counted.
    let (mut runs, mut hidden_calls) = (Vec::<(u32, usize)>::new(), 0);
    for pc in pcs {
        match runs.last_mut() {
            Some((last, times)) if *last == pc => *times += 1,
            _ => runs.push((pc, 1)),
        }
        if runs.len() > INNER_LINES + OUTER_LINES + 1 {
            hidden_calls += runs.remove(INNER_LINES).1;
        }
    }
    let describe = |&(pc, times): &(u32, usize)| describe_position(file, pc as usize, times);
    let mut lines: Vec<String> = runs.iter().map(describe).collect();
    if hidden_calls > 0 {
        lines[INNER_LINES] = format!("... {} more calls ...", hidden_calls + runs[INNER_LINES].1);
    }
    lines
}

fn describe_position(file: &CodeFile, pc: usize, times: usize) -> String {
    let name = file.procedure_name(file.procedure_at(pc).number);
    let times = if times > 1 { format!(" ({times} times)") } else { String::new() };
    let quote = line_of(file, pc).map(|(debug, line)| format!(": {}", debug.quote(line)));
    format!("in {name} at {}{times}{}", position_of(file, pc), quote.unwrap_or_default())
}

/// The source line of the instruction with this index, or else its offset.
pub(crate) fn position_of(file: &CodeFile, pc: usize) -> String {
    match line_of(file, pc) {
        Some((debug, line)) => debug.spell_place(line),
        None => format!("offset {:04X}", file.instructions()[pc].offset()),
    }
}

pub(crate) fn line_of(file: &CodeFile, pc: usize) -> Option<(&DebugInfo, u32)> {
    let debug = file.debug()?;
    Some((debug, debug.line_at(file.instructions()[pc].offset())?))
}
