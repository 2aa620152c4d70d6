//! Tests as files: `name.pl0`, with its input in `name.in` and its right output in `name.out`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use pl0_compiler::Source;
use pl0_terminal::{self as terminal, Outcome, files};
use pl0_tools::examiner::{self, Plan, Role, Test};

pub fn read_tests(folder: &Path, role: Role) -> Outcome<Vec<Test>> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut sources: Vec<PathBuf> =
        entries.map_err(|error| terminal::cannot_read(folder, &error))?;
    sources.retain(|path| files::has_ending(path, &["pl0"]));
    sources.sort();
    if sources.is_empty() {
        return Err(terminal::refuse(format!("{} has no .pl0 file", terminal::name_of(folder))));
    }
    let mut tests =
        sources.iter().map(|path| read_test(path, role)).collect::<Outcome<Vec<Test>>>()?;
    // A VM never sees an invalid program.
    tests.retain(|test| role != Role::Machine || test.expected.is_some());
    Ok(tests)
}

fn read_test(path: &Path, role: Role) -> Outcome<Test> {
    let refuse =
        |why: &str| terminal::refuse(format!("{} is no test: {why}", terminal::name_of(path)));
    let text_of = |path: &Path| match fs::read(path).map(|bytes| Source::decode("", bytes, None)) {
        Ok(source) => {
            source.refusal().map_or(Ok(Some(source.text().to_owned())), |why| Err(refuse(why)))
        }
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(terminal::cannot_read(path, &error)),
    };
    let program = text_of(path)?.ok_or_else(|| refuse("it is a link to nothing"))?;
    let (input, expected) =
        (text_of(&path.with_extension("in"))?, text_of(&path.with_extension("out"))?);
    let compiles =
        || pl0_compiler::compile(&Source::new("", &program), &Default::default()).code.is_some();
    if role == Role::Machine && expected.is_some() && !compiles() {
        return Err(refuse("pl0c does not compile it"));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Test::own(&name, program, input.unwrap_or_default(), expected)
        .map_err(|why| refuse(&format!("it has no .out, and fails here: {why}")))
}

/// An invalid program gets no `.out`.
pub fn write_tests(folder: &Path, plan: &Plan) -> Outcome {
    let (tests, mut files) = (examiner::tests(plan), Vec::new());
    for stage in tests.chunk_by(|one, next| one.stage == next.stage) {
        for (test, number) in stage.iter().zip(1..) {
            let name = folder.join(format!("{}-{number:03}", test.stage.name()));
            files.push((name.with_extension("pl0"), plan.source_of(test)));
            if !test.input.is_empty() {
                files.push((name.with_extension("in"), test.input.clone()));
            }
            if let Some(expected) = &test.expected {
                files.push((name.with_extension("out"), expected.clone()));
            }
        }
    }
    for (path, text) in &files {
        if fs::read(path).is_ok_and(|old| old != text.as_bytes()) {
            let name = terminal::name_of(path);
            let why =
                format!("{name} is there already, and is not written over: name a new folder");
            return Err(terminal::refuse(why));
        }
    }
    fs::create_dir_all(folder).map_err(|error| terminal::cannot_write_file(folder, &error))?;
    for (path, text) in files {
        fs::write(&path, text).map_err(|error| terminal::cannot_write_file(&path, &error))?;
    }
    terminal::print(|out| {
        writeln!(out, "{} programs are in {}", tests.len(), terminal::name_of(folder))
    })
}
