//! Programs that carry their expectations in comments, run on every engine.
//!
//! | Comment | Meaning |
//! |---|---|
//! | `// flags: …`, `// vm: …` | flags for pl0c and for pl0vm |
//! | `// input: …` | a line of input |
//! | `// out: …` | a line of output |
//! | `// lines: a b c` | a line of output for each word |
//! | `// state: …` | a line that `--state` prints |
//! | `// fails: …` | part of the run-time error |
//! | `// status: …` | the status that the program halts with |
//! | `// error: …`, `// warning: …` | part of a diagnostic for the comment's line. No other error may occur, and in `lints` no other warning |
//! | `// version: …` | the version of the code file |
//! | `// machine: …` | a lecture's machine, and perhaps its flags. The program must print the same there |
//! | `// code: …` | instructions that follow each other in that machine's code, separated by `;` |
//!
//! A file whose name starts with a capital is a module, for the programs beside it.

use std::fs;
use std::path::Path;

use crate::support::{ENGINES, Folder, files_in};

struct Expectations(String);

impl Expectations {
    /// The line and the text of each comment with this key.
    fn all(&self, key: &str) -> impl Iterator<Item = (usize, &str)> {
        let marker = format!("// {key}:");
        self.0.lines().zip(1..).filter_map(move |(line, number)| {
            let text = line.split_once(&marker)?.1;
            Some((number, text.strip_prefix(' ').unwrap_or(text)))
        })
    }

    fn joined(&self, key: &str, end: &str) -> String {
        self.all(key).map(|(_, text)| format!("{text}{end}")).collect()
    }

    fn status(&self) -> i32 {
        let halts = self.all("status").map(|(_, status)| status.parse().unwrap());
        halts.chain(self.all("fails").map(|_| 3)).next().unwrap_or(0)
    }

    fn output(&self) -> String {
        let words = self
            .all("lines")
            .flat_map(|(line, text)| text.split(' ').map(move |word| (line, word)));
        let mut lines: Vec<_> = self.all("out").chain(words).collect();
        lines.sort_by_key(|&(line, _)| line);
        lines.into_iter().map(|(_, text)| format!("{text}\n")).collect()
    }
}

fn check(path: &Path) {
    let name = path.file_name().unwrap().to_str().unwrap();
    let expected = Expectations(fs::read_to_string(path).unwrap());
    let folder = Folder::with(name, &expected.0);
    for module in
        files_in(path.parent().unwrap(), &["pl0", "mj"]).iter().filter(|path| is_module(path))
    {
        fs::copy(module, folder.path("").join(module.file_name().unwrap())).unwrap();
    }
    let compiled = folder.run(&format!(
        "pl0c -g -o code.cl0 --message-format short {name} {}",
        expected.joined("flags", " ")
    ));
    for severity in ["error", "warning"] {
        for (line, text) in expected.all(severity) {
            let is_it = |message: &str| {
                message.starts_with(&format!("{name}:{line}:"))
                    && message.contains(&format!(": {severity}: "))
                    && message.contains(text)
            };
            assert!(
                compiled.stderr.lines().any(is_it),
                "{name}:{line} lacks the {severity} {text:?}:\n{}",
                compiled.stderr
            );
        }
    }
    let errors = expected.all("error").count();
    assert_eq!(
        (compiled.stderr.matches(": error: ").count(), compiled.status),
        (errors, i32::from(errors > 0)),
        "{name}:\n{}",
        compiled.stderr
    );
    if path.parent().unwrap().ends_with("lints") {
        let warnings = compiled.stderr.matches(": warning: ").count();
        assert_eq!(warnings, expected.all("warning").count(), "{name}:\n{}", compiled.stderr);
    }
    if errors == 0 {
        expected.all("version").for_each(|(_, version)| {
            assert_eq!(folder.read("code.cl0")[3].to_string(), version, "{name}")
        });
        ENGINES.into_iter().for_each(|engine| check_run(name, &folder, &expected, engine));
        expected
            .all("machine")
            .for_each(|(_, machine)| check_machine(name, &folder, &expected, machine));
    }
}

fn check_run(name: &str, folder: &Folder, expected: &Expectations, engine: &str) {
    let state = expected.joined("state", "\n");
    let flags = expected.joined("vm", " ") + if state.is_empty() { "" } else { "--state" };
    let ran = folder
        .feed(&format!("pl0vm --engine {engine} {flags} code.cl0"), expected.joined("input", "\n"));
    assert_eq!(ran.stdout, expected.output() + &state, "{name} on {engine}: {}", ran.stderr);
    assert_eq!(ran.status, expected.status(), "{name} on {engine}: {}", ran.stderr);
    expected.all("fails").for_each(|(_, text)| ran.assert_fails(3, text));
}

fn check_machine(name: &str, folder: &Folder, expected: &Expectations, machine: &str) {
    let text = folder.run(&format!("pl0c --machine {machine} {name} -o -")).output();
    let lines = text.lines().filter(|line| !line.starts_with("//"));
    let code = Vec::from_iter(lines.map(|line| line.trim_matches([' ', ';']))).join("; ") + ";";
    let code = Vec::from_iter(code.split_whitespace()).join(" ");
    for (line, part) in expected.all("code") {
        assert!(code.contains(&format!("{part};")), "{name}:{line} is not in {code}");
    }
    folder.write("code.txt", text);
    let ran = folder.feed("pl0vm code.txt", expected.joined("input", "\n"));
    let words = |output: &str| Vec::from_iter(output.split_whitespace()).join(" ");
    assert_eq!(
        words(&ran.stdout),
        words(&expected.output()),
        "{name} on {machine}: {}",
        ran.stderr
    );
    assert_eq!(ran.status, expected.status(), "{name} on {machine}: {}", ran.stderr);
    expected.all("fails").for_each(|(_, text)| ran.assert_fails(3, text));
}

fn is_module(path: &Path) -> bool {
    path.file_name().unwrap().to_str().unwrap().starts_with(char::is_uppercase)
}

fn check_all(folder: &str) {
    let mut programs = files_in(folder, &["pl0", "mj"]);
    programs.retain(|path| !is_module(path));
    assert!(!programs.is_empty(), "{folder}");
    programs.iter().for_each(|path| check(path));
}

#[test]
fn words() {
    check_all("tests/programs/words");
}

#[test]
fn grammar() {
    check_all("tests/programs/grammar");
}

#[test]
fn meaning() {
    check_all("tests/programs/meaning");
}

#[test]
fn dialects() {
    check_all("tests/programs/dialects");
}

#[test]
fn running() {
    check_all("tests/programs/running");
}

#[test]
fn optimiser() {
    check_all("tests/programs/optimiser");
}

#[test]
fn minijava() {
    check_all("tests/programs/minijava");
}

#[test]
fn modules() {
    check_all("tests/programs/modules");
}

#[test]
fn lints() {
    check_all("tests/programs/lints");
}

#[test]
fn schemes() {
    check_all("tests/programs/schemes");
}

#[test]
fn samples() {
    check_all("samples/lectures");
    check_all("samples");
    check_all("samples/modules");
}

/// The exercises of `docs/reading.md`. Each fails until a reader has solved it.
mod exercise {
    macro_rules! exercises {
        ($($name:ident)*) => {$(
            #[test]
            #[ignore = "an exercise"]
            fn $name() {
                let path = format!("tests/exercises/{}.pl0", stringify!($name));
                super::check(&crate::support::root().join(path));
            }
        )*};
    }
    exercises!(rem even unless avg swap division_by_zero times pow);
}

#[test]
fn samples_and_benchmarks_compile_without_a_word() {
    for path in
        ["samples", "samples/bench", "samples/lectures", "samples/compiler", "samples/modules"]
            .map(|folder| files_in(folder, &["pl0", "mj"]))
            .concat()
    {
        let checked = Folder::new().run_words(&["pl0c", "--check", path.to_str().unwrap()], b"");
        assert_eq!((checked.status, checked.stderr.as_str()), (0, ""));
    }
    // The benchmark's runner adds the call to these.
    for path in files_in("samples/bench/larger", &["mj"]) {
        let source = std::fs::read_to_string(&path).unwrap() + "run(read());";
        let checked = Folder::with("a.mj", source).run("pl0c --check a.mj");
        assert_eq!((checked.status, checked.stderr.as_str()), (0, ""), "{path:?}");
    }
}
