//! The keyboard and the screen, which the debugger shares with the program.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use crate::screen::Screen;
use crate::status::Outcome;
use crate::streams;

/// How much of an unfinished line of output is kept, to stand before what is typed.
const LONGEST_PROMPT: usize = 1000;

pub(super) struct Console {
    /// None if standard input is no terminal.
    editor: Option<DefaultEditor>,
    /// The lines after the first of something that was pasted.
    pasted: VecDeque<String>,
    /// What the program has printed since its last line end.
    unfinished_line: Vec<u8>,
    screen: Screen,
    is_interrupted: Arc<AtomicBool>,
}

pub(super) enum Typed {
    /// With its line end, if it has one.
    Line(Vec<u8>),
    /// Ctrl-C.
    Interrupt,
    End,
}

impl Console {
    pub(super) fn new() -> Self {
        let editor = io::stdin().is_terminal().then(DefaultEditor::new).and_then(Result::ok);
        let is_interrupted = Arc::default();
        if editor.is_some() {
            // However often it is pressed, Ctrl-C stops only the program.
            let _ = crate::interrupt::catch(&is_interrupted);
        }
        Self {
            editor,
            pasted: VecDeque::new(),
            unfinished_line: Vec::new(),
            screen: Screen::new(),
            is_interrupted,
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        self.editor.is_some()
    }

    /// Whether Ctrl-C has been pressed since this was last asked.
    pub(super) fn take_interrupt(&self) -> bool {
        self.is_interrupted.swap(false, Ordering::Relaxed)
    }

    pub(super) fn print_output(&mut self, bytes: &[u8]) -> Outcome {
        if bytes.is_empty() {
            return Ok(());
        }
        let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or(bytes);
        if last_line.len() < bytes.len() {
            self.unfinished_line.clear();
        }
        self.unfinished_line.extend_from_slice(last_line);
        self.unfinished_line.truncate(LONGEST_PROMPT);
        streams::print(|out| out.write_all(&self.screen.legible(bytes)))
    }

    /// Prints the debugger's own words, starting on a line of their own.
    pub(super) fn say(&mut self, text: &str) -> Outcome {
        if text.is_empty() {
            return Ok(());
        }
        let line_end = if self.unfinished_line.is_empty() { "" } else { "\n" };
        self.unfinished_line.clear();
        streams::print(|out| writeln!(out, "{line_end}{}", text.trim_end()))
    }

    pub(super) fn read_command(&mut self) -> Outcome<Typed> {
        let typed = self.read_line("(pl0) ")?;
        if let (Some(editor), Typed::Line(line)) = (&mut self.editor, &typed) {
            // The history is only a convenience.
            let _ = editor.add_history_entry(String::from_utf8_lossy(line).trim());
        }
        Ok(typed)
    }

    /// A line for the program. At a terminal it is typed after the program's own prompt.
    pub(super) fn read_input(&mut self) -> Outcome<Typed> {
        let own_prompt =
            if self.is_terminal() { std::mem::take(&mut self.unfinished_line) } else { Vec::new() };
        self.read_line(&String::from_utf8_lossy(&own_prompt))
    }

    fn read_line(&mut self, prompt: &str) -> Outcome<Typed> {
        let cannot_read = |error| streams::cannot_read(Path::new("-"), &error);
        let Some(editor) = &mut self.editor else {
            let mut line = Vec::new();
            let length = io::stdin().lock().read_until(b'\n', &mut line).map_err(cannot_read)?;
            return Ok(if length == 0 { Typed::End } else { Typed::Line(line) });
        };
        if self.pasted.is_empty() {
            match editor.readline(prompt) {
                Ok(text) => self.pasted.extend(
                    (text.trim_end().to_owned() + "\n").split_inclusive('\n').map(str::to_owned),
                ),
                Err(ReadlineError::Interrupted) => return Ok(Typed::Interrupt),
                Err(ReadlineError::Eof) => return Ok(Typed::End),
                Err(error) => return Err(cannot_read(io::Error::other(error))),
            }
        }
        Ok(Typed::Line(self.pasted.pop_front().unwrap_or_default().into_bytes()))
    }
}
