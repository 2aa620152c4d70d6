//! Going back in time. A program does the same each time that it gets the same input, so the
//! debugger keeps the input and runs the program again, silently, up to an earlier step.

use std::fs::File;
use std::io::{self, BufRead, Read, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pl0_vm::{Error, Machine, Options, Program};

pub(super) struct Replay {
    options: Options,
    tape: Tape,
}

#[derive(Clone)]
struct Tape(Arc<Mutex<Recording>>);

struct Recording {
    /// None for standard input.
    file: Option<File>,
    input: Vec<u8>,
    /// How much of it the current machine has read.
    position: usize,
    is_silent: bool,
    /// The program's output has stopped in the middle of a line.
    is_mid_line: bool,
}

impl Replay {
    pub(super) fn new(mut options: Options, file: Option<File>) -> Self {
        options.flush_lines = true;
        let recording = Recording {
            file,
            input: Vec::new(),
            position: 0,
            is_silent: false,
            is_mid_line: false,
        };
        Self { options, tape: Tape(Arc::new(Mutex::new(recording))) }
    }

    /// A machine at the first instruction, whose input starts with all that has been read before.
    pub(super) fn start<'a>(&self, program: &'a Program) -> Result<Machine<'a>, Error> {
        self.tape.recording().position = 0;
        Machine::new(program, &self.options, self.tape.clone(), self.tape.clone())
    }

    pub(super) fn silence(&self, is_silent: bool) {
        self.tape.recording().is_silent = is_silent;
    }

    pub(super) fn forget_what_was_typed_later(&self) {
        if let Recording { file: None, input, position, .. } = &mut *self.tape.recording() {
            input.truncate(*position);
        }
    }

    /// What the debugger must print first, to start on a line of its own.
    pub(super) fn fresh_line(&self) -> &'static str {
        if std::mem::take(&mut self.tape.recording().is_mid_line) { "\n" } else { "" }
    }
}

impl Tape {
    fn recording(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for Tape {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Recording { file, input, position, .. } = &mut *self.recording();
        if *position == input.len() {
            match file {
                Some(file) => file.take(buffer.len() as u64).read_to_end(input)?,
                // One line only: the next may be a command.
                None => io::stdin().lock().read_until(b'\n', input)?,
            };
        }
        let line = input[*position..].split_inclusive(|&byte| byte == b'\n').next();
        let length = line.unwrap_or_default().read(buffer)?;
        *position += length;
        Ok(length)
    }
}

impl Write for Tape {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut recording = self.recording();
        if !recording.is_silent {
            recording.is_mid_line = !bytes.ends_with(b"\n");
            io::stdout().write_all(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}
