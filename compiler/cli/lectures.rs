//! `--machine` and `--show semantics`: the lectures' own translations.

use std::path::Path;

use pl0_compiler::{Options, Source, WordSize};
use pl0_lectures::{Machine, Translation, psa};
use pl0_terminal::machines::{self, Reporter};
use pl0_terminal::{self as terminal, Outcome, files};

use crate::arguments::Arguments;

pub fn translate(
    source: &Source,
    path: &Path,
    options: &Options,
    machine: Machine,
    arguments: &Arguments,
) -> Outcome {
    let (variant, reporter) = (arguments.lecture.variant, reporter(source, options, arguments)?);
    pl0_lectures::check_variant(machine, variant).map_err(terminal::refuse)?;
    let translation = pl0_lectures::translate(source, options, machine, variant)
        .map_err(|errors| reporter.refuse(&errors))?;
    reporter.tell(&translation.warnings);
    let destination = arguments.destination(path, machine.ending());
    if arguments.trace {
        crate::trace::write(path, arguments, |out| translation.write_trace(source, out))?;
    }
    if let Some(destination) = destination {
        write(&translation, &destination, path, arguments.output.is_some())?;
    }
    if !arguments.runs() {
        return Ok(());
    }
    machines::run(&translation.program, &arguments.running, false, reporter, |index| {
        translation.span_of(index)
    })
}

fn write(translation: &Translation, destination: &Path, source: &Path, is_named: bool) -> Outcome {
    let text = translation.text.text();
    if files::is_standard_output(destination) {
        return terminal::print(|out| out.write_all(text.as_bytes()));
    }
    // A student's own translation is likely to have just this name.
    let is_by_hand = |old: Vec<u8>| !old.is_empty() && !old.starts_with(b"// machine ");
    if !is_named && destination.is_file() && files::read(destination).is_ok_and(is_by_hand) {
        let name = terminal::name_of(destination);
        return Err(terminal::refuse(format!(
            "pl0c has not written {name}, and does not write over it: name a file with `-o`"
        )));
    }
    files::write_code(destination, source, text.as_bytes())
}

pub fn show_semantics(source: &Source, options: &Options, arguments: &Arguments) -> Outcome {
    if arguments.show_format.is_some() || arguments.parser.is_some() {
        return Err(terminal::refuse(
            "`--show semantics` takes neither `--show-format` nor `--parser`",
        ));
    }
    let reporter = reporter(source, options, arguments)?;
    let program = psa::Program::read(source, options).map_err(|errors| reporter.refuse(&errors))?;
    reporter.tell(&program.warnings);
    machines::show_semantics(&program, &arguments.running, reporter)
}

/// Fails if the options ask for something that only `.cl0` has.
fn reporter<'s>(
    source: &'s Source,
    options: &Options,
    arguments: &Arguments,
) -> Outcome<Reporter<'s>> {
    if options.word != WordSize::Four {
        return Err(machines::only_for_code_files("--word-size"));
    }
    Ok(Reporter { source, format: arguments.message_format.into() })
}
