//! `--debug`: the debugger. It reads commands from a terminal, with line editing, or from a pipe.

mod commands;
mod motion;
mod paths;
mod replay;
mod stops;
mod views;

use std::fs::File;
use std::io::{self, BufRead, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use pl0_format::CodeFile;
use pl0_vm::{Machine, Options, Program};
use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use pl0_terminal::running;
use pl0_terminal::{self as terminal, Outcome};

/// What a command has to say, or why it has done nothing.
type Reply = Result<String, String>;

struct Debugger<'a> {
    file: &'a CodeFile,
    machine: Machine<'a>,
    /// How many instructions have run.
    time: u64,
    /// For each of the latest `step`s, `next`s and `stepi`s in a row, the time when it began.
    stepped_from: Vec<u64>,
    /// How many calls out from the running one `print`, `locals` and `list` look.
    selected: usize,
    /// The program has stopped with a run-time error.
    has_failed: bool,
    replay: replay::Replay,
    stops: stops::Stops,
    is_interrupted: Arc<AtomicBool>,
    wants_to_quit: bool,
}

/// Without an `input`, the program reads its lines from between the commands.
pub fn run(program: &Program, options: Options, input: Option<File>) -> Outcome {
    let replay = replay::Replay::new(options, input);
    let mut debugger = Debugger {
        file: program.file(),
        machine: replay.start(program).map_err(running::report)?,
        time: 0,
        stepped_from: Vec::new(),
        selected: 0,
        has_failed: false,
        replay,
        stops: stops::Stops::default(),
        is_interrupted: Arc::default(),
        wants_to_quit: false,
    };
    let mut editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
    if editor.is_some() {
        // If this fails, Ctrl-C ends the debugger rather than stops the program.
        let _ = signal_hook::flag::register(
            signal_hook::consts::SIGINT,
            Arc::clone(&debugger.is_interrupted),
        );
        say("Type `help` for the commands.")?;
    }
    say(&debugger.position())?;
    let mut last = String::new();
    while !debugger.wants_to_quit
        && let Some(line) = read_command(editor.as_mut())
            .map_err(|error| terminal::cannot_read(Path::new("-"), &error))?
    {
        // At a terminal, Enter alone repeats the last command.
        if !line.trim().is_empty() || editor.is_none() {
            last = line;
        }
        say(&debugger.obey(&last).unwrap_or_else(|refusal| refusal))?;
    }
    Ok(())
}

fn say(text: &str) -> Outcome {
    if text.is_empty() {
        Ok(())
    } else {
        terminal::print(|out| writeln!(out, "{}", text.trim_end()))
    }
}

fn read_command(editor: Option<&mut DefaultEditor>) -> io::Result<Option<String>> {
    let Some(editor) = editor else {
        let mut line = Vec::new();
        let length = io::stdin().lock().read_until(b'\n', &mut line)?;
        return Ok((length > 0)
            .then(|| String::from_utf8_lossy(&line).trim_start_matches('\u{FEFF}').to_owned()));
    };
    loop {
        match editor.readline("(pl0) ") {
            Ok(line) => {
                return editor
                    .add_history_entry(&line)
                    .map(|_| Some(line))
                    .map_err(io::Error::other);
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => return Ok(None),
            Err(error) => return Err(io::Error::other(error)),
        }
    }
}
