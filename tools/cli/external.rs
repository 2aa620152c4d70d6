//! The examined command as the examiner's subject. Each run has a folder of its own.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use pl0_format::{CodeFile, escape};
use pl0_terminal::{files, interrupt};
use pl0_tools::examiner::{Ending, Reply, Role, Subject, has_pcode};
use regex_lite::Regex;

use crate::arguments::Examination;
use crate::command_line::CommandLine;
use crate::process;

pub struct External {
    pub command: CommandLine,
    pub role: Role,
    timeout: Duration,
    ignored: Vec<Regex>,
    preamble_end: Option<Regex>,
    is_interrupted: Arc<AtomicBool>,
    /// Why it could not be run, which is no fault of the examined program.
    start_error: OnceLock<String>,
    has_run: AtomicBool,
}

impl External {
    pub fn new(
        command: CommandLine,
        role: Role,
        flags: &Examination,
        is_interrupted: &Arc<AtomicBool>,
    ) -> Self {
        Self {
            command,
            role,
            timeout: flags.timeout,
            ignored: flags.ignore.clone(),
            preamble_end: flags.after.clone(),
            is_interrupted: Arc::clone(is_interrupted),
            start_error: OnceLock::new(),
            has_run: AtomicBool::new(false),
        }
    }

    /// After the last run: whether the results count.
    pub fn conclude(&self) -> Result<(), String> {
        interrupt::pass_on(&self.is_interrupted);
        self.start_error.get().cloned().map_or(Ok(()), Err)
    }

    fn try_to_run(&self, file: &[u8], input: &str, time: Duration) -> io::Result<Reply> {
        // Some compilers cut a path at its first dot, so the folder's name has none.
        let folder = tempfile::Builder::new().prefix("pl0test-").tempdir()?;
        let (folder_path, name) = (folder.path(), folder.path().join("test"));
        let given = name.with_extension(if self.role == Role::Machine { "cl0" } else { "pl0" });
        let [stdin, stdout, stderr] =
            ["stdin", "stdout", "stderr"].map(|stream| folder_path.join(format!(".{stream}")));
        fs::write(&given, file)?;
        fs::write(&stdin, input)?;
        let words = self.command.words(&name);
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(folder_path);
        command
            .stdin(File::open(&stdin)?)
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?);
        let mut reply = Reply::default();
        reply.ending = process::run(&mut command, folder_path, time, &self.is_interrupted)?;
        let mut files = process::files_under(folder_path);
        if process::are_too_much(&files) {
            reply.ending = Ending::Flood;
            return Ok(reply);
        }
        // The command may have removed them.
        let read = |path: &PathBuf| {
            let has_content = files.iter().any(|(own, bytes)| own == path && *bytes > 0);
            if has_content { fs::read(path).unwrap_or_default() } else { Vec::new() }
        };
        let printed = read(&stdout);
        reply.output = self.without_banners(&String::from_utf8_lossy(&printed));
        reply.messages = String::from_utf8_lossy(&read(&stderr)).into_owned();
        if self.role == Role::Compiler {
            files.retain(|(path, _)| ![&given, &stdin, &stdout, &stderr].contains(&path));
            reply.code = code_among(files, &name).or(is_code(&printed).then_some(printed));
        }
        Ok(reply)
    }

    fn without_banners(&self, output: &str) -> String {
        let mut rest = match &self.preamble_end {
            Some(end) => end.find(output).map_or("", |found| &output[found.end()..]).to_owned(),
            None => output.to_owned(),
        };
        for pattern in &self.ignored {
            rest = pattern.replace_all(&rest, " ").into_owned();
        }
        rest
    }
}

impl Subject for External {
    fn run(&self, file: &[u8], input: &str, patience: Option<Duration>) -> Reply {
        let mut abandoned = Reply::default();
        abandoned.ending = Ending::TimeOut;
        if self.start_error.get().is_some() || self.is_interrupted.load(Relaxed) {
            return abandoned;
        }
        let program = escape(self.command.program());
        let time = patience.unwrap_or(self.timeout).min(self.timeout);
        let why = match self.try_to_run(file, input, time) {
            // So a shell tells that its script has named a command which cannot be run.
            Ok(reply)
                if matches!(reply.ending, Ending::Status(126 | 127))
                    && !self.has_run.load(Relaxed) =>
            {
                format!(
                    "`{program}` cannot start something: {}. It runs in a folder of its own, so a script needs whole paths",
                    escape(reply.messages.lines().next().unwrap_or("it ends with status 127"))
                )
            }
            Ok(reply) => {
                self.has_run.store(true, Relaxed);
                return reply;
            }
            Err(error) => format!("cannot run `{program}`: {error}"),
        };
        self.start_error.get_or_init(|| why);
        abandoned
    }
}

/// The code file among those that a compiler has left: the one that it was told to write, or else
/// any with the right ending, or else any that holds code.
fn code_among(mut files: Vec<(PathBuf, u64)>, name: &Path) -> Option<Vec<u8>> {
    let has_ending = |path: &Path| files::has_ending(path, &["cl0"]);
    files.sort_by_key(|(path, _)| {
        (*path != name.with_extension("cl0"), !has_ending(path), path.clone())
    });
    files.into_iter().find_map(|(path, _)| {
        fs::read(&path).ok().filter(|bytes| has_ending(&path) || is_code(bytes))
    })
}

fn is_code(bytes: &[u8]) -> bool {
    !CodeFile::read(bytes, None).procedures().is_empty() || has_pcode(bytes)
}
