//! pl0c: the compiler's command.

mod files;
mod lsp;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use pl0_compiler::{Compilation, Encoding, Language, Options, Source, WordSize};
use pl0_terminal::{self as terminal, Outcome, Status, running};
use pl0_tools::views::{self, MessageFormat};
use pl0_vm::{Machine, Program};

const EXAMPLES: &str = "\
Examples:
  pl0c prog.pl0                     write prog.cl0
  pl0c --run prog.pl0               compile and run, writing nothing
  pl0c --classic prog.pl0 -o a.cl0  write a file for the course's VM
  pl0c --trace --check prog.pl0     watch the compiler at work
  pl0c -g prog.mj                   compile MiniJava, with debug information

Exit status: 0 success, 1 errors in the source, 2 usage or files, 3 run-time error";

/// Compile PL/0 or MiniJava to a .cl0 code file
#[derive(Debug, Parser)]
#[command(name = "pl0c", version, after_help = EXAMPLES)]
struct Arguments {
    /// The source, or - for standard input
    #[arg(required_unless_present_any = ["lsp", "completions"])]
    file: Option<PathBuf>,

    /// Where to write, or - for standard output [default: FILE with the ending .cl0]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Compile with debug information and run; write a file only with -o
    #[arg(long)]
    run: bool,

    /// Report errors and write nothing
    #[arg(long, conflicts_with = "run")]
    check: bool,

    /// Append debug information: the source, its lines and its names
    #[arg(short = 'g')]
    debug: bool,

    /// Bytes in an integer: 2, 4 or 8
    #[arg(long, value_name = "BYTES", default_value = "4", value_parser = word_size)]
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

    /// How to write errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    message_format: Format,

    /// Show each hook, the name stack, and each instruction as it is emitted and patched
    #[arg(long)]
    trace: bool,

    /// Serve the Language Server Protocol on standard input and output
    #[arg(long, conflicts_with_all = ["file", "output", "run", "check", "trace"])]
    lsp: bool,

    #[command(flatten)]
    common: terminal::Common,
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

fn word_size(text: &str) -> Result<WordSize, &'static str> {
    text.parse().ok().and_then(WordSize::from_bytes).ok_or("a word has 2, 4 or 8 bytes")
}

fn encoding(name: &str) -> Result<Encoding, &'static str> {
    Encoding::named(name).ok_or("there is no such encoding; try utf-8, utf-16, windows-1252 or gbk")
}

impl Arguments {
    fn options(&self, path: &Path) -> Options {
        let mut options = Options::default();
        options.language = match self.lang {
            Some(Syntax::Pl0) => Language::Pl0,
            Some(Syntax::Minijava) => Language::MiniJava,
            None => Language::of_path(path),
        };
        options.word = self.word_size;
        options.debug = self.debug || self.run;
        options.classic = self.classic;
        options.strict = self.strict;
        options.ignore_case = self.ignore_case;
        options
    }

    fn destination(&self, source: &Path) -> Option<PathBuf> {
        let beside_source = || {
            if terminal::is_standard(source) {
                source.to_owned()
            } else {
                source.with_extension("cl0")
            }
        };
        self.output.clone().or_else(|| (!self.run).then(beside_source)).filter(|_| !self.check)
    }
}

fn main() -> ExitCode {
    terminal::main(|arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments) -> Outcome {
    let Some(path) = &arguments.file else { return lsp::serve(&|path| arguments.options(path)) };
    let options = arguments.options(path);
    if options.strict && options.language != Language::Pl0 {
        return Err(terminal::fail(
            Status::Usage,
            "`--strict` is Wirth's PL/0, and this file is MiniJava",
        ));
    }
    let source =
        Source::decode(terminal::name_of(path), files::read_source(path)?, arguments.encoding);
    let destination = arguments.destination(path);
    let compilation = if arguments.trace {
        trace(
            &source,
            &options,
            arguments.run || destination.as_deref().is_some_and(terminal::is_standard),
        )?
    } else {
        pl0_compiler::compile(&source, &options)
    };
    let format = match arguments.message_format {
        Format::Human => MessageFormat::Human,
        Format::Short => MessageFormat::Short,
        Format::Json => MessageFormat::Json,
    };
    views::messages(&source, &compilation, format).into_iter().for_each(terminal::tell);
    let code = compilation.code.ok_or(Status::Invalid)?;
    if let Some(destination) = destination {
        files::write_code(&destination, path, &code)?;
    }
    if arguments.run { execute(&code) } else { Ok(()) }
}

/// The trace goes to standard output, unless that `is_taken`.
fn trace(source: &Source, options: &Options, is_taken: bool) -> Outcome<Compilation> {
    let stream: Box<dyn Write + Send> =
        if is_taken { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
    let mut out = io::BufWriter::new(stream);
    let traced = pl0_compiler::compile_traced(source, options, &mut out);
    match traced.and_then(|compilation| out.flush().map(|()| compilation)) {
        // Whoever stops reading the trace still wants the errors and the code.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {
            Ok(pl0_compiler::compile(source, options))
        }
        outcome => outcome.map_err(|error| terminal::cannot_write("the trace", &error)),
    }
}

fn execute(code: &[u8]) -> Outcome {
    let program =
        Program::load(code, None).map_err(|fault| terminal::fail(Status::Invalid, fault))?;
    let machine = Machine::new(&program, &running::default_options(), io::stdin(), io::stdout());
    machine.and_then(|mut machine| machine.run()).map_err(running::report)
}
