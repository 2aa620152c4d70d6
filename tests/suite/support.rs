//! Runs the commands and the libraries for the tests.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use pl0_compiler::{Language, Source};

pub const ENGINES: [&str; 3] = ["auto", "interpreter", "jit"];

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files directly in this folder of the project that have one of these endings, by name.
pub fn files_in(folder: impl AsRef<Path>, endings: &[&str]) -> Vec<PathBuf> {
    let paths = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> = paths
        .filter(|path| endings.iter().any(|ending| path.extension() == Some(ending.as_ref())))
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

pub fn samples() -> Vec<(PathBuf, String)> {
    files_in("samples", &["pl0", "mj"])
        .into_iter()
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

pub fn options_for(path: &Path) -> pl0_compiler::Options {
    let mut options = pl0_compiler::Options::default();
    options.language = Language::of_path(path);
    options
}

/// A test that lacks its tool is skipped, but never in CI.
pub fn is_installed(tool: &str) -> bool {
    let is_there = Command::new(tool).arg("--version").output().is_ok();
    if !is_there {
        assert!(std::env::var_os("CI").is_none(), "{tool} is not installed, and CI needs it");
        say_skipped(&format!("{tool} is not installed"));
    }
    is_there
}

pub fn say_skipped(reason: &str) {
    let test = std::thread::current();
    let line = format!("skipped {}: {reason}\n", test.name().unwrap_or("a test"));
    // Unlike `eprintln!`, this is not captured by the harness.
    std::io::stderr().write_all(line.as_bytes()).unwrap();
}

/// Under an emulator, reserving the default memory takes half a second.
pub fn small_machine() -> pl0_vm::Options {
    let mut options = pl0_vm::Options::default();
    options.memory = 1 << 20;
    options
}

#[track_caller]
pub fn compile(text: &str, options: &pl0_compiler::Options) -> Vec<u8> {
    let compilation = pl0_compiler::compile(&Source::new("test", text), options);
    compilation.code.unwrap_or_else(|| panic!("{:?} in\n{text}", compilation.diagnostics[0]))
}

#[track_caller]
pub fn assert_snapshot(name: &str, actual: &str) {
    let expected = snapbox::Data::read_from(&root().join("tests/snapshots").join(name), None).raw();
    snapbox::assert_data_eq!(actual, expected);
}

/// A code file of version 0 with 4-byte words. Each procedure is its variable bytes and its code in
/// hex, and they are numbered from 1 with main last.
pub fn assemble(word_byte: u8, procedures: &[(i16, &str)], constants: &[i32]) -> Vec<u8> {
    let mut file = vec![procedures.len() as u8, 0, word_byte, 0];
    for (index, &(variable_bytes, code)) in procedures.iter().enumerate() {
        let code = hex(code);
        file.push(0x1A);
        let number = (index + 1) % procedures.len();
        file.extend(
            [code.len() as i16 + 7, number as i16, variable_bytes]
                .into_iter()
                .flat_map(i16::to_le_bytes),
        );
        file.extend(code);
    }
    file.extend(constants.iter().flat_map(|constant| constant.to_le_bytes()));
    file
}

pub fn hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

#[derive(Debug, PartialEq, Eq)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// Its standard output, given that it has succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, 0, "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, message: &str) {
        assert!(
            self.status == status && self.stderr.contains(message),
            "expected status {status} and {message:?}: {self:?}"
        );
    }
}

/// A temporary folder to run commands in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = Self::new();
        folder.write(name, content);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Our commands come first on its `PATH`. Under an emulator, `PL0_COMMANDS` has scripts for them.
    pub fn command(&self, words: &[&str]) -> Command {
        let built = Path::new(env!("CARGO_BIN_EXE_pl0c")).parent().unwrap();
        let ours = std::env::var_os("PL0_COMMANDS").map_or(built.to_owned(), PathBuf::from);
        let others = std::env::var_os("PATH").unwrap_or_default();
        let path =
            std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others))).unwrap();
        let mut command = Command::new(words[0]);
        command
            .args(&words[1..])
            .current_dir(self.0.path())
            .env("PATH", path)
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        self.feed(line, "")
    }

    pub fn feed(&self, line: &str, input: impl AsRef<[u8]>) -> Ran {
        self.run_words(&line.split_whitespace().collect::<Vec<_>>(), input.as_ref())
    }

    /// What the command prints, which need not be text, given that it has succeeded.
    #[track_caller]
    pub fn bytes_of(&self, words: &[&str], input: &[u8]) -> Vec<u8> {
        let output = self.finish(words, input);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    fn finish(&self, words: &[&str], input: &[u8]) -> Output {
        let mut child = self.command(words).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A command need not read all its input.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        })
    }

    pub fn run_words(&self, words: &[&str], input: &[u8]) -> Ran {
        let output = self.finish(words, input);
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ran {
            status: output.status.code().unwrap_or(-1),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}
