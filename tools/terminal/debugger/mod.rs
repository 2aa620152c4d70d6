//! `--debug`: the debugger at a terminal or in a pipe. It reads commands as gdb does, and puts into
//! words what the library gives.

mod commands;
mod console;
mod motion;
mod prompt;
mod stops;
mod views;

use std::fs::File;

use console::{Console, Typed};
use pl0_tools::debugger::Debugger;
use pl0_vm::{Options, Program};
use prompt::Prompt;

use crate::status::Outcome;
use crate::streams::cannot_run;

/// Without an `input`, the program reads its lines from between the commands.
pub(crate) fn run(program: Program, options: &Options, input: Option<File>) -> Outcome {
    let debugger = Debugger::new(program, options).map_err(cannot_run)?;
    let mut prompt = Prompt::new(debugger, Console::new(), input);
    if prompt.console.is_terminal() {
        prompt.console.say("Type `help` for the commands.")?;
    }
    let mut reply = prompt.position();
    let mut last = String::new();
    while !prompt.wants_to_quit {
        prompt.console.say(&std::mem::take(&mut reply))?;
        let line = match prompt.console.read_command()? {
            Typed::Line(line) => {
                String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}').to_owned()
            }
            Typed::Interrupt => continue,
            Typed::End => break,
        };
        // At a terminal, Enter alone repeats the last command.
        if !line.trim().is_empty() || !prompt.console.is_terminal() {
            last = line;
        }
        reply = prompt.handle_line(&last).or_else(|failure| failure.into_text())?;
    }
    Ok(())
}
