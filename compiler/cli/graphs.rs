//! `--parser graphs`: the lecture's compiler in place of ours.

use std::io::{self, Write};
use std::path::Path;

use pl0_compiler::trace::lecture::Printer;
use pl0_compiler::{Language, Options, Source, WordSize};
use pl0_lectures::htw;
use pl0_terminal::machines::Reporter;
use pl0_terminal::{self as terminal, Outcome};
use pl0_tools::views;

use crate::arguments::Arguments;

pub fn compile(
    source: &Source,
    options: &Options,
    path: &Path,
    arguments: &Arguments,
) -> Outcome<Vec<u8>> {
    check_options(options, arguments)?;
    if arguments.trace || arguments.trace_json {
        crate::trace::write(path, arguments, |out| {
            write_trace(source, options.word, arguments.trace_json, out)
        })?;
    }
    let reporter = Reporter { source, format: arguments.message_format.into() };
    let (code, warning) =
        htw::compile(source, options.word, None).map_err(|error| reporter.refuse(&[*error]))?;
    match warning {
        Some(warning) if warning.warning.is_some_and(|kind| options.allowed.contains(&kind)) => {}
        Some(mut warning) if options.deny_warnings => {
            warning.is_error = true;
            return Err(reporter.refuse(&[warning]));
        }
        _ => reporter.tell(warning.as_slice()),
    }
    Ok(code)
}

/// Fails if the flags ask for something that the lecture's compiler does not have.
pub fn check_options(options: &Options, arguments: &Arguments) -> Outcome {
    let wishes = [
        (options.language != Language::Pl0, "MiniJava"),
        (arguments.debug || arguments.settings.debug_info, "debug information"),
        (options.classic, "`--classic`"),
        (arguments.settings.build_dir.is_some(), "modules"),
    ];
    match wishes.into_iter().find(|&(is_wished, _)| is_wished) {
        Some((_, what)) => Err(terminal::refuse(format!(
            "the lecture's compiler has no {what}: leave out `--parser graphs`"
        ))),
        None => Ok(()),
    }
}

fn write_trace(
    source: &Source,
    word: WordSize,
    is_json: bool,
    out: &mut (dyn Write + Send),
) -> io::Result<()> {
    if is_json {
        let mut outcome = Ok(());
        let mut write = |event| {
            if outcome.is_ok() {
                outcome = writeln!(out, "{}", views::event_as_json(source, &event));
            }
        };
        _ = htw::compile(source, word, Some(&mut write));
        outcome
    } else {
        let mut printer = Printer::new(source, out);
        _ = htw::compile(source, word, Some(&mut |event| printer.show(source, event)));
        printer.finish()
    }
}
