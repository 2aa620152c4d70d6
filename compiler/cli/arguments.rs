//! The command line. `Settings` has the flags that say how to compile.

use std::path::{Path, PathBuf};

use clap::{ArgGroup, Parser, ValueEnum};
use pl0_terminal::{self as terminal, Settings, machines, running};
use pl0_tools::views::MessageFormat;

const EXAMPLES: &str = "\
Examples:
  pl0c prog.pl0                     write prog.cl0
  pl0c --run prog.pl0               compile and run, writing nothing
  pl0c --debug prog.pl0             compile and step through it
  pl0c --classic prog.pl0 -o a.cl0  write a file for the course's VM
  pl0c --trace --check prog.pl0     watch the compiler at work
  pl0c --show tree prog.pl0         print the parse tree
  pl0c --build-dir out -v main.pl0  compile only the modules that have changed
  pl0c --machine cma prog.mj        write prog.cma, as the lecture translates it
  pl0c -g prog.mj                   compile MiniJava, with debug information

Exit status: 0 success, 1 errors in the source, 2 usage or files, 3 run-time error";

const NOT_FOR_A_SERVER: [&str; 8] =
    ["file", "output", "runs", "check", "trace", "trace_json", "build_dir", "machine"];
const ONLY_FOR_CODE_FILES: [&str; 6] =
    ["debug", "debug_info", "classic", "trace_json", "build_dir", "format"];

/// Compile PL/0 or MiniJava to a .cl0 code file
#[derive(Debug, Parser)]
#[command(name = "pl0c", version, after_help = EXAMPLES)]
#[command(group = ArgGroup::new("runs").args(["run", "debug", "show"]).multiple(true))]
#[command(group = ArgGroup::new("server").args(["lsp", "dap"]).conflicts_with_all(NOT_FOR_A_SERVER))]
#[command(mut_arg("machine", |machine| machine.conflicts_with_all(ONLY_FOR_CODE_FILES)))]
#[command(mut_arg("variant", |variant| variant.requires("machine")))]
#[command(mut_group("running", |flags| flags.requires("runs")))]
pub struct Arguments {
    /// The source, or - for standard input
    #[arg(required_unless_present_any = ["server", "completions", "show"])]
    pub file: Option<PathBuf>,

    /// Where to write, or - for standard output [default: FILE with the ending .cl0, or .cm0 for a module]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,

    /// Compile with debug information and run; write a file only with -o
    #[arg(long)]
    run: bool,

    /// Like --run, but in the debugger
    #[arg(long, conflicts_with_all = ["state", "profile", "sanitize"])]
    pub debug: bool,

    /// Report errors and write nothing
    #[arg(long, conflicts_with = "runs")]
    pub check: bool,

    /// Rewrite the source's indentation and spacing; with --check, only say if that is needed
    #[arg(long, conflicts_with_all = ["output", "runs", "trace", "trace_json", "build_dir", "server"])]
    pub format: bool,

    /// Print something about the program, and write no file
    #[arg(long, value_name = "WHAT", conflicts_with_all = ONLY_FOR_CODE_FILES)]
    #[arg(conflicts_with_all = ["output", "run", "trace", "machine", "state", "memory"])]
    pub show: Option<Shown>,

    /// The form of --show [default: text, or dot for graphs]
    #[arg(long, value_name = "FORM", requires = "show")]
    pub show_format: Option<ShowFormat>,

    /// Which compiler [default: descent]
    #[arg(long, value_name = "KIND", conflicts_with_all = ["machine", "format", "server"])]
    pub parser: Option<ParserKind>,

    #[command(flatten)]
    pub lecture: machines::Choice,

    #[command(flatten)]
    pub settings: Settings,

    /// How to write errors and warnings
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    pub message_format: Format,

    /// Show each hook, the name stack, and each instruction as it is emitted and patched; with --machine, each scheme
    #[arg(long)]
    pub trace: bool,

    /// Write each event of the compile as a JSON object on a line
    #[arg(long, conflicts_with = "trace")]
    pub trace_json: bool,

    /// Serve the Language Server Protocol on standard input and output
    #[arg(long)]
    pub lsp: bool,

    /// Serve the Debug Adapter Protocol on standard input and output
    #[arg(long)]
    pub dap: bool,

    /// Editors add this flag and the next. Both are ignored: a server ends when its input ends
    #[arg(long, hide = true, requires = "server")]
    stdio: bool,

    #[arg(long = "clientProcessId", value_name = "ID", hide = true, requires = "server")]
    client_process_id: Option<String>,

    #[command(flatten)]
    pub common: terminal::Common,

    #[command(flatten, next_help_heading = "With --run or --debug")]
    pub running: running::Flags,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum ShowFormat {
    Text,
    Json,
    /// For Graphviz
    Dot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum ParserKind {
    /// Recursive descent, for the whole language
    Descent,
    /// The compiler of the HTW lecture, which walks syntax graphs. It has only Wirth's grammar
    Graphs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Shown {
    /// A token a line. The source needs no valid syntax
    Tokens,
    /// The parse tree
    Tree,
    /// Each procedure's name list, the types, and the constant block
    Names,
    /// The syntax graphs of `--parser graphs`. It needs no FILE
    Graphs,
    /// PSA's environment after each declaration, and its state after each assignment
    Semantics,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum Format {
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

impl Arguments {
    pub fn runs(&self) -> bool {
        self.run || self.debug
    }

    /// Where the code is written, if anywhere.
    pub fn destination(&self, source: &Path, ending: &str) -> Option<PathBuf> {
        if self.check {
            None
        } else if self.output.is_some() || self.runs() {
            self.output.clone()
        } else if terminal::is_standard(source) {
            Some(source.to_owned())
        } else {
            Some(source.with_extension(ending))
        }
    }
}
