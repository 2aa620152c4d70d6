//! pl0c: the compiler's command.

mod formatting;
mod trace;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Parser, ValueEnum};
use pl0_compiler::modules::{self, Build};
use pl0_compiler::{Encoding, Language, Options, Source, Warning, WordSize};
use pl0_terminal::folders::Folders;
use pl0_terminal::running::{self, Mode};
use pl0_terminal::{self as terminal, Outcome, Settings, Status, dap, files, lsp};
use pl0_tools::views::{self, MessageFormat};
use pl0_vm::Program;

const EXAMPLES: &str = "\
Examples:
  pl0c prog.pl0                     write prog.cl0
  pl0c --run prog.pl0               compile and run, writing nothing
  pl0c --debug prog.pl0             compile and step through it
  pl0c --classic prog.pl0 -o a.cl0  write a file for the course's VM
  pl0c --trace --check prog.pl0     watch the compiler at work
  pl0c --build-dir out -v main.pl0  compile only the modules that have changed
  pl0c -g prog.mj                   compile MiniJava, with debug information

Exit status: 0 success, 1 errors in the source, 2 usage or files, 3 run-time error";

const NOT_FOR_A_SERVER: [&str; 7] =
    ["file", "output", "runs", "check", "trace", "trace_json", "build_dir"];

/// Compile PL/0 or MiniJava to a .cl0 code file
#[derive(Debug, Parser)]
#[command(name = "pl0c", version, after_help = EXAMPLES)]
#[command(group = ArgGroup::new("runs").args(["run", "debug"]).multiple(true))]
#[command(group = ArgGroup::new("server").args(["lsp", "dap"]).conflicts_with_all(NOT_FOR_A_SERVER))]
#[command(mut_group("running", |flags| flags.requires("runs")))]
struct Arguments {
    /// The source, or - for standard input
    #[arg(required_unless_present_any = ["server", "completions"])]
    file: Option<PathBuf>,

    /// Where to write, or - for standard output [default: FILE with the ending .cl0, or .cm0 for a module]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Compile with debug information and run; write a file only with -o
    #[arg(long)]
    run: bool,

    /// The same, in the debugger
    #[arg(long, conflicts_with_all = ["state", "profile", "sanitize"])]
    debug: bool,

    /// Report errors and write nothing
    #[arg(long, conflicts_with = "runs")]
    check: bool,

    /// Rewrite the source's indentation and spacing; with --check, only say if that is needed
    #[arg(long, conflicts_with_all = ["output", "runs", "trace", "trace_json", "build_dir", "server"])]
    format: bool,

    /// Append debug information: the source, its lines and its names
    #[arg(short = 'g')]
    debug_info: bool,

    /// Look for modules in DIR too; may be repeated
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,

    /// Keep each module's file in DIR, and compile it again only after a change
    #[arg(long, value_name = "DIR")]
    build_dir: Option<PathBuf>,

    /// Say which modules are compiled, and why, on standard error
    #[arg(short, long)]
    verbose: bool,

    /// Bytes in an integer: 2, 4 or 8
    #[arg(long, value_name = "BYTES", default_value = "4", value_parser = terminal::word_size)]
    word_size: WordSize,

    /// Write version 0, which the course's VM runs, or fail; array indexes go unchecked
    #[arg(long)]
    classic: bool,

    /// Accept only Wirth's grammar, with ? and !
    #[arg(long)]
    strict: bool,

    /// Make names that differ only in letter case the same name
    #[arg(long)]
    ignore_case: bool,

    /// The syntax [default: minijava for the ending .mj, else pl0]
    #[arg(long)]
    lang: Option<Syntax>,

    /// The source's encoding, such as utf-8, utf-16, windows-1252 or gbk [default: guessed]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,

    /// Leave out the warning of this name; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = warning())]
    #[arg(hide_possible_values = true)]
    allow: Vec<Warning>,

    /// Make errors of all other warnings
    #[arg(long)]
    deny_warnings: bool,

    /// How to write errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: Format,

    /// Show each hook, the name stack, and each instruction as it is emitted and patched
    #[arg(long)]
    trace: bool,

    /// Write each event of the compile as a JSON object on a line
    #[arg(long, conflicts_with = "trace")]
    trace_json: bool,

    /// Serve the Language Server Protocol on standard input and output
    #[arg(long)]
    lsp: bool,

    /// The same for the Debug Adapter Protocol
    #[arg(long)]
    dap: bool,

    /// Editors add this, and the next. A server ends when its input does, so it needs neither
    #[arg(long, hide = true, requires = "server")]
    stdio: bool,

    #[arg(long = "clientProcessId", value_name = "ID", hide = true, requires = "server")]
    client_process_id: Option<String>,

    #[command(flatten)]
    common: terminal::Common,

    #[command(flatten, next_help_heading = "With --run or --debug")]
    running: running::Flags,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Syntax {
    Pl0,
    Minijava,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    /// With the source line, a caret and a fix
    Human,
    /// file:line:column: error: text
    Short,
    /// An object a line
    Json,
}

impl From<Format> for MessageFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::Human => Self::Human,
            Format::Short => Self::Short,
            Format::Json => Self::Json,
        }
    }
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("there is no such encoding; try utf-8, utf-16, windows-1252 or gbk")
}

fn warning() -> impl TypedValueParser<Value = Warning> {
    let kinds = || Warning::ALL.iter().copied();
    PossibleValuesParser::new(kinds().map(Warning::name))
        .try_map(move |name| kinds().find(|kind| kind.name() == name).ok_or("no such warning"))
}

impl Settings for Arguments {
    fn options(&self, path: &Path) -> Options {
        let mut options = Options::default();
        options.language = match self.lang {
            Some(Syntax::Pl0) => Language::Pl0,
            Some(Syntax::Minijava) => Language::MiniJava,
            None => Language::of_path(path),
        };
        options.word = self.word_size;
        options.debug = self.debug_info || self.runs();
        options.classic = self.classic;
        options.strict = self.strict;
        options.ignore_case = self.ignore_case;
        options.allowed = self.allow.clone();
        options.deny_warnings = self.deny_warnings;
        options
    }

    fn folders(&self) -> Folders {
        let mut folders = Folders::default();
        (folders.searched, folders.build) = (self.include.clone(), self.build_dir.clone());
        (folders.encoding, folders.keeps_nothing) = (self.encoding, self.check);
        folders
    }
}

impl Arguments {
    fn runs(&self) -> bool {
        self.run || self.debug
    }

    fn destination(&self, source: &Path, ending: &str) -> Option<PathBuf> {
        let beside_source = || {
            if terminal::is_standard(source) {
                source.to_owned()
            } else {
                source.with_extension(ending)
            }
        };
        self.output.clone().or_else(|| (!self.runs()).then(beside_source)).filter(|_| !self.check)
    }
}

fn main() -> ExitCode {
    terminal::main(|arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments) -> Outcome {
    let Some(path) = &arguments.file else {
        return if arguments.dap { dap::serve(arguments) } else { lsp::serve(arguments) };
    };
    if arguments.format {
        return formatting::format(
            path,
            arguments,
            arguments.check,
            arguments.message_format.into(),
        );
    }
    let Build { compilation, is_module, .. } = build(arguments, path)?;
    let code = compilation.code.ok_or(Status::Invalid)?;
    if is_module && arguments.runs() {
        let message = format!(
            "{} is a module, and no program: run one that imports it",
            terminal::name_of(path)
        );
        return Err(terminal::fail(Status::Usage, message));
    }
    if let Some(destination) = arguments.destination(path, if is_module { "cm0" } else { "cl0" }) {
        files::write_code(&destination, path, &code)?;
    }
    if !arguments.runs() {
        return Ok(());
    }
    let program =
        Program::load(&code, None).map_err(|fault| terminal::fail(Status::Invalid, fault))?;
    running::run(
        program,
        &arguments.running,
        if arguments.debug { Mode::Debug } else { Mode::Plain },
    )
}

/// Compiles the file with its modules, and says what there is to say.
fn build(arguments: &Arguments, path: &Path) -> Outcome<Build> {
    let (options, mut folders) = (arguments.options(path), arguments.folders());
    if options.strict && options.language != Language::Pl0 {
        return Err(terminal::fail(
            Status::Usage,
            "`--strict` is Wirth's PL/0, and this file is MiniJava",
        ));
    }
    let bytes = files::read(path).map_err(|error| terminal::cannot_read(path, &error))?;
    let source = Source::decode(folders.name(path), bytes, arguments.encoding);
    if let Some(folder) = arguments.build_dir.as_ref().filter(|_| !arguments.check) {
        std::fs::create_dir_all(folder)
            .map_err(|error| terminal::cannot_write(&terminal::name_of(folder), &error))?;
    }
    let build = if arguments.trace || arguments.trace_json {
        let is_output_taken = arguments.runs()
            || arguments.destination(path, "cl0").as_deref().is_some_and(files::is_standard_output);
        trace::compile(&source, &options, &mut folders, arguments.trace_json, is_output_taken)?
    } else {
        modules::build(&source, &options, &mut folders)
    };
    views::messages_of_build(&source, &build, arguments.message_format.into(), arguments.verbose)
        .into_iter()
        .for_each(terminal::tell);
    match folders.failure {
        Some((path, error)) => Err(terminal::cannot_write(&terminal::name_of(&path), &error)),
        None => Ok(build),
    }
}
