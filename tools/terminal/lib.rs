//! What the commands share: their common flags and messages, files, running a program, and the
//! debugger at a terminal. The language server and the debug adapter are modules of this crate too.
//!
//! Only the commands may use this crate. It can change in any release.

#![doc(hidden)]

pub mod code_file;
#[path = "../dap/mod.rs"]
pub mod dap;
mod debugger;
pub mod files;
pub mod folders;
pub mod interrupt;
#[path = "../lsp/mod.rs"]
pub mod lsp;
pub mod machines;
mod output_buffer;
pub mod running;
mod screen;
mod settings;
mod status;
mod streams;
mod tracer;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ColorChoice, Parser};
use pl0_format::WordSize;
pub use settings::{Settings, named};
pub use status::{Outcome, Status, exit_code};
pub use streams::{
    cannot_read, cannot_write, cannot_write_file, fail, is_standard, name_of, print,
    print_coloured, refuse, report, report_in_json, tell,
};

#[derive(clap::Args, Debug)]
pub struct Common {
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", display_order = 90)]
    color: ColorChoice,

    /// Print a completion script for SHELL
    #[arg(long, value_name = "SHELL", exclusive = true, display_order = 91)]
    completions: Option<clap_complete::Shell>,

    /// For a release: write the man pages into DIR
    #[arg(long, value_name = "DIR", exclusive = true, hide = true)]
    man_pages: Option<PathBuf>,
}

/// The value of `--word-size`.
pub fn word_size(text: &str) -> Result<WordSize, &'static str> {
    text.parse().ok().and_then(WordSize::from_bytes).ok_or("a word has 2, 4 or 8 bytes")
}

impl Common {
    pub fn choose_colours(&self) {
        match self.color {
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
            ColorChoice::Auto => {}
        }
    }

    /// Writes the man pages or the completion script of the command whose arguments are `A`.
    pub fn describe_command<A: Parser>(&self) -> Outcome {
        let (mut command, mut script) = (A::command(), Vec::new());
        if let Some(folder) = &self.man_pages {
            return clap_mangen::generate_to(command, folder)
                .map_err(|error| cannot_write_file(folder, &error));
        } else if let Some(shell) = self.completions {
            let name = command.get_name().to_owned();
            clap_complete::generate(shell, &mut command, name, &mut script);
        }
        print(|out| out.write_all(&script))
    }
}

/// Reads the command line, and calls `run` with it.
pub fn main<A: Parser>(common: fn(&A) -> &Common, run: fn(&A) -> Outcome) -> ExitCode {
    let arguments = A::parse();
    let common = common(&arguments);
    common.choose_colours();
    let describes = common.completions.is_some() || common.man_pages.is_some();
    exit_code(if describes { common.describe_command::<A>() } else { run(&arguments) })
}
