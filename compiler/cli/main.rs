//! pl0c: the compiler's command. It reads a file, hands it to the library, and writes the result.

mod arguments;
mod formatting;
mod front_end;
mod graphs;
mod lectures;
mod trace;

use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, ParserKind, Shown};
use clap::Parser;
use pl0_compiler::Language;
use pl0_compiler::modules;
use pl0_terminal::folders::Folders;
use pl0_terminal::running::{self, Mode};
use pl0_terminal::{self as terminal, Outcome, Status, dap, files, lsp};
use pl0_tools::views;
use pl0_vm::Program;

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    arguments.common.choose_colours();
    let outcome = match &arguments.file {
        _ if arguments.show == Some(Shown::Graphs) => front_end::show_graphs(&arguments),
        Some(path) if !arguments.format => compile_file(path, &arguments),
        Some(path) => formatting::format(path, &arguments),
        None if arguments.show.is_some() => Err(terminal::refuse("`--show` needs a source FILE")),
        None if arguments.lsp => lsp::serve(&arguments.settings),
        None if arguments.dap => dap::serve(&arguments.settings),
        None => arguments.common.describe_command::<Arguments>(),
    };
    terminal::exit_code(outcome)
}

fn compile_file(path: &Path, arguments: &Arguments) -> Outcome {
    let settings = &arguments.settings;
    let mut options = settings.options(path);
    options.debug |= arguments.runs();
    if options.strict && options.language != Language::Pl0 {
        return Err(terminal::refuse("`--strict` is Wirth's PL/0, and this file is MiniJava"));
    }
    let mut folders = Folders::new(settings);
    let bytes = files::read(path).map_err(|error| terminal::cannot_read(path, &error))?;
    let source = folders.decode(path, bytes);
    if let Some(machine) = arguments.lecture.machine {
        return lectures::translate(&source, path, &options, machine, arguments);
    } else if arguments.show == Some(Shown::Semantics) {
        return lectures::show_semantics(&source, &options, arguments);
    } else if let Some(view) = arguments.show {
        return front_end::show(view, &source, options, &mut folders, arguments);
    } else if arguments.parser == Some(ParserKind::Graphs) {
        let code = graphs::compile(&source, &options, path, arguments)?;
        return write_and_run(code, false, path, arguments);
    }
    if !arguments.check {
        folders.keep_module_files()?;
    }

    let build = if !arguments.trace && !arguments.trace_json {
        modules::build(&source, &options, &mut folders)
    } else {
        trace::build(&source, &options, &mut folders, path, arguments)?
    };

    let format = arguments.message_format.into();
    for message in views::messages_of_build(&source, &build, format, settings.verbose) {
        terminal::tell(message);
    }
    if let Some((file, error)) = folders.failure {
        return Err(terminal::cannot_write_file(&file, &error));
    }
    let code = build.compilation.code.ok_or(Status::Invalid)?;
    write_and_run(code, build.is_module, path, arguments)
}

/// Writes the code of the source at `path`, or runs it, or does both.
fn write_and_run(code: Vec<u8>, is_module: bool, path: &Path, arguments: &Arguments) -> Outcome {
    if is_module && arguments.runs() {
        return Err(terminal::refuse(running::module_cannot_run(&terminal::name_of(path))));
    }
    let ending = if is_module { "cm0" } else { "cl0" };
    if let Some(destination) = arguments.destination(path, ending) {
        files::write_code(&destination, path, &code)?;
    }
    if !arguments.runs() {
        return Ok(());
    }
    let program =
        Program::load(&code, None).map_err(|fault| terminal::fail(Status::Invalid, fault))?;
    let mode = if arguments.debug { Mode::Debug } else { Mode::Plain };
    running::run(program, &arguments.running, mode)
}
