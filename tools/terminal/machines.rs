//! Runs a text for one of the lectures' machines on the standard streams, for pl0vm and pl0c.

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::Ordering::Relaxed;

use pl0_compiler::{Diagnostic, Source, Span};
use pl0_format::{CodeFile, limits};
use pl0_lectures::{DEFAULT_CELLS, Ending, Machine, Program, Run, Variant, psa};
use pl0_tools::views::{self, MessageFormat};
use pl0_vm::{Options, Streams};

use crate::output_buffer::OutputBuffer;
use crate::running::Flags;
use crate::settings::named;
use crate::status::{Outcome, Status};
use crate::{interrupt, streams};

/// Between two looks at Ctrl-C.
const STEPS_AT_ONCE: u64 = 1 << 20;

#[derive(clap::Args, Debug)]
#[group(id = "lecture")]
pub struct Choice {
    /// One of the lectures' machines, whose code is text
    #[arg(long, value_name = "NAME", value_parser = named(Machine::ALL.map(Machine::name), Machine::named))]
    pub machine: Option<Machine>,

    /// A variant of the MiniJVM or of P-code
    #[arg(long, value_name = "NAME", value_parser = named(Variant::ALL.map(Variant::name), Variant::named))]
    pub variant: Option<Variant>,
}

impl Choice {
    /// The file as text, and its machine: the one that is named, or else the one that is recognised.
    /// None if it is for none of them. `file` is what the bytes are as `.cl0` code.
    pub fn recognise(
        &self,
        path: &Path,
        bytes: &[u8],
        file: &CodeFile,
    ) -> Outcome<Option<(Source, Machine)>> {
        if file.fault().is_none() {
            return match (self.machine, self.variant) {
                (None, None) => Ok(None),
                _ => Err(streams::refuse(format_args!(
                    "{} is `.cl0` code: leave out `--machine` and `--variant`",
                    streams::name_of(path)
                ))),
            };
        }
        // UTF-32 takes four bytes for a character. What is longer than this is refused anyway.
        let start = &bytes[..bytes.len().min(4 * limits::MACHINE_TEXT_BYTES + 8)];
        let text = Source::decode(streams::name_of(path), start.to_vec(), None);
        let of_variant = |variant| {
            Machine::ALL.into_iter().find(|machine| machine.variants().contains(&variant))
        };
        let machine = self
            .machine
            .or_else(|| pl0_lectures::recognise(&text))
            .or_else(|| of_variant(self.variant?));
        if let Some(machine) = machine {
            pl0_lectures::check_variant(machine, self.variant).map_err(streams::refuse)?;
        }
        Ok(machine.map(|machine| (text, machine)))
    }
}

/// Says where a message belongs, and how it is written.
#[derive(Clone, Copy)]
pub struct Reporter<'r> {
    pub source: &'r Source,
    pub format: MessageFormat,
}

impl Reporter<'_> {
    pub fn tell(self, diagnostics: &[Diagnostic]) {
        for diagnostic in diagnostics {
            streams::tell(views::message(self.source, diagnostic, self.format));
        }
    }

    pub fn refuse(self, errors: &[Diagnostic]) -> Status {
        self.tell(errors);
        Status::Invalid
    }

    fn conclude(self, ending: Ending, span: Span) -> Outcome {
        match ending {
            Ending::Halted | Ending::NeedsInput => Ok(()),
            Ending::Failure(error) => Err(streams::cannot_run(error)),
            Ending::Exception(message) | Ending::Fault(message) => {
                self.tell(&[Diagnostic::error(span, message)]);
                Err(Status::Runtime)
            }
        }
    }
}

/// A run-time error is reported at the span that `span_of` gives for the instruction's index.
pub fn run(
    program: &Program,
    flags: &Flags,
    traces: bool,
    reporter: Reporter<'_>,
    span_of: impl Fn(usize) -> Span,
) -> Outcome {
    let options = flags.options();
    let cells =
        flags.memory.map_or(DEFAULT_CELLS, |bytes| (bytes / size_of::<i32>() as u64) as usize);
    let mut run = match Run::new(program, cells, open_streams(flags, &options)?) {
        Ok(run) => run,
        Err(ending) => return reporter.conclude(ending, span_of(0)),
    };
    let ending = run_to_end(&mut run, program, &options, traces);
    let outcome = flush(&mut run.streams).and_then(|()| reporter.conclude(ending, span_of(run.pc)));
    if options.keep_state && !matches!(outcome, Err(Status::ClosedPipe | Status::Usage)) {
        let line_end = if run.streams.is_mid_line() { "\n" } else { "" };
        streams::print(|out| writeln!(out, "{line_end}{}", run.state()))?;
    }
    interrupt::pass_on(&options.interrupt);
    outcome
}

fn run_to_end(run: &mut Run<'_>, program: &Program, options: &Options, mut traces: bool) -> Ending {
    let limit = options.max_steps.unwrap_or(u64::MAX);
    // If nobody reads the trace any more, the program still runs to its end.
    let trace = |run: &mut Run<'_>| {
        run.streams.flush().is_ok()
            && io::stderr().write_all((run.trace_line(program) + "\n").as_bytes()).is_ok()
    };
    traces = traces && trace(run);
    loop {
        let before = run.steps;
        let ending = run.advance((limit - before).min(if traces { 1 } else { STEPS_AT_ONCE }));
        traces = traces && run.steps > before && trace(run);
        match ending {
            _ if options.interrupt.load(Relaxed) => return Ending::Fault("interrupted".into()),
            Some(ending) => return ending,
            None if run.steps == limit => {
                return Ending::Fault(format!("stopped at the limit of {limit} steps"));
            }
            None => {}
        }
    }
}

/// `pl0c --show semantics`.
pub fn show_semantics(program: &psa::Program, flags: &Flags, reporter: Reporter<'_>) -> Outcome {
    let options = flags.options();
    let mut streams = open_streams(flags, &options)?;
    let outcome = program.run(reporter.source, &mut streams, &options);
    let outcome = flush(&mut streams)
        .and_then(|()| outcome.or_else(|(span, ending)| reporter.conclude(ending, span)));
    interrupt::pass_on(&options.interrupt);
    outcome
}

fn open_streams(flags: &Flags, options: &Options) -> Outcome<Streams<'static>> {
    if let Some(flag) = flags.only_for_code_files() {
        return Err(only_for_code_files(flag));
    }
    let input = flags.input(options)?;
    Ok(Streams::new(input, OutputBuffer::new(interrupt::catch(&options.interrupt)), options))
}

fn flush(streams: &mut Streams<'_>) -> Outcome {
    match streams.flush() {
        Err(pl0_vm::StreamError::Failure(error)) => Err(streams::cannot_run(error)),
        _ => Ok(()),
    }
}

pub fn only_for_code_files(flag: &str) -> Status {
    streams::refuse(format_args!(
        "`{flag}` is only for `.cl0` code, and not for the lectures' machines"
    ))
}
