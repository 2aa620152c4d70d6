//! pl0dump: shows what is in a code file.

mod hex;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use pl0_format::CodeFile;
use pl0_format::module::Module;
use pl0_terminal::{self as terminal, Outcome, Status, code_file};
use pl0_tools::views;

const EXAMPLES: &str = "\
Examples:
  pl0dump prog.cl0                             list the instructions
  pl0dump --hex prog.cl0                       show the bytes, section by section
  pl0dump --dot prog.cl0 | dot -Tsvg > cfg.svg draw the control flow
  diff <(pl0dump --bare mine.cl0) <(pl0dump --bare reference.cl0)

Exit status: 0 success, 1 the file is invalid, 2 usage or files";

/// Show what is in a .cl0 code file, even a broken one
#[derive(Debug, Parser)]
#[command(name = "pl0dump", version, after_help = EXAMPLES)]
struct Arguments {
    /// The code file or module file, or - for standard input
    #[arg(required_unless_present = "completions")]
    file: Option<PathBuf>,

    /// List without offsets and debug information, so that a diff shows only what differs
    #[arg(long, group = "view")]
    bare: bool,

    /// Show the bytes, section by section
    #[arg(long, group = "view")]
    hex: bool,

    /// Write the facts of the listing as JSON
    #[arg(long, group = "view")]
    json: bool,

    /// Write each procedure's control-flow graph, for Graphviz
    #[arg(long, group = "view")]
    dot: bool,

    #[command(flatten)]
    layout: code_file::Layout,

    #[command(flatten)]
    common: terminal::Common,
}

fn main() -> ExitCode {
    terminal::main(|arguments: &Arguments| &arguments.common, run)
}

fn run(arguments: &Arguments) -> Outcome {
    let path = arguments.file.clone().unwrap_or_default();
    let bytes = code_file::open(&path)?;
    let module =
        Module::is_meant_by(&bytes).then(|| Module::read(&bytes)).transpose().map_err(|fault| {
            terminal::fail(Status::Invalid, format_args!("{} {fault}", terminal::name_of(&path)))
        })?;
    let bytes: &[u8] = module.as_ref().map_or(&bytes, |module| &module.code);
    let mut file = CodeFile::read(bytes, arguments.layout.call_record());
    if module.is_none() {
        file.look_for_mistakes();
    }
    arguments.layout.check(&file)?;
    let print = if arguments.hex { terminal::print_coloured } else { terminal::print };
    print(|out: &mut dyn std::io::Write| match arguments {
        Arguments { hex: true, .. } => hex::write(&file, bytes, out),
        Arguments { json: true, .. } if let Some(module) = &module => {
            views::write_module_facts(module, &file, out)
        }
        Arguments { json: true, .. } => views::write_facts(&file, out),
        Arguments { dot: true, .. } => views::write_dot(&file, out),
        Arguments { bare, .. } => {
            module.iter().try_for_each(|module| views::write_module(module, out))?;
            views::write_listing(&file, bytes, *bare, out)
        }
    })?;
    code_file::report_problems(&path, &file, false)
}
