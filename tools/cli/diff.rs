//! `pl0test diff`: two code files side by side, or a translation made by hand beside its source.

use std::io::{self, IsTerminal};
use std::path::Path;

use pl0_compiler::{Language, Options, Source};
use pl0_format::CodeFile;
use pl0_lectures::Machine;
use pl0_lectures::judge::{self, Exercise, Grade, Refusal};
use pl0_terminal::machines::Reporter;
use pl0_terminal::{self as terminal, Outcome, Status, code_file, files};
use pl0_tools::examiner::{Agreement, Deed, run_side_by_side};
use pl0_tools::views::{self, MessageFormat};
use pl0_vm::Program;

use crate::arguments::Files;

/// Both runs need the whole input, so it is read first.
const LONGEST_INPUT: usize = 64 << 20;

pub fn run(files: &Files) -> Outcome {
    let bytes = code_file::open(&files.mine)?.to_vec();
    if !files::has_ending(&files.mine, files::SOURCES)
        && let Some((text, machine)) =
            files.lecture.recognise(&files.mine, &bytes, &CodeFile::read(&bytes, None))?
    {
        return judge(&text, machine, files);
    }
    let mine = load(&files.mine, bytes)?;
    let reference = load(&files.reference, code_file::open(&files.reference)?.to_vec())?;
    let reads = |program: &Program| {
        program.file().instructions().iter().any(|each| each.opcode().reads_input())
    };
    let input =
        if reads(&mine) || reads(&reference) { read_input(&files.input)? } else { Vec::new() };
    let agreement = run_side_by_side([&mine, &reference], &input, files.max_steps)
        .map_err(|error| terminal::fail(Status::Runtime, error))?;
    let names = [&files.mine, &files.reference].map(|path| terminal::name_of(path));
    let both = |deeds: &[Deed; 2]| -> String {
        let lines = |(name, deed): (&String, &Deed)| {
            format!("  {name} {}\n    {}\n    {}\n", deed.what, deed.instruction, deed.place)
        };
        names.iter().zip(deeds).map(lines).collect()
    };
    let (text, outcome) = match agreement {
        Agreement::Same(count) => {
            (format!("The runs agree, in all {count} stores and outputs.\n"), Ok(()))
        }
        Agreement::Differ { first, output, print_alike } => {
            let later = match output {
                Some(output) => format!("The first difference in output:\n{}", both(&output)),
                None if print_alike => "The outputs are the same.\n".to_owned(),
                None => String::new(),
            };
            (format!("The first difference:\n{}{later}", both(&first)), Err(Status::Invalid))
        }
        _ => {
            let message = format!(
                "the runs agree for {} steps, and have not ended: `--max-steps` sets that limit",
                files.max_steps
            );
            return Err(terminal::fail(Status::Runtime, message));
        }
    };
    terminal::print(|out| out.write_all(text.as_bytes())).and(outcome)
}

/// Judges a `text` for one of the lectures' machines.
fn judge(text: &Source, machine: Machine, files: &Files) -> Outcome {
    let path = &files.reference;
    let bytes = files::read(path).map_err(|error| terminal::cannot_read(path, &error))?;
    let source = &Source::decode(terminal::name_of(path), bytes, None);
    if !files::has_ending(path, files::SOURCES) && pl0_lectures::recognise(source).is_some() {
        let name = source.name();
        return Err(terminal::refuse(format!(
            "{name} is a machine's text too: name the source that was translated"
        )));
    }
    let mut options = Options::default();
    options.language = Language::of_path(path);
    let variant = files.lecture.variant;
    // Inputs are generated, so nobody is made to type one.
    let is_typed = terminal::is_standard(&files.input) && io::stdin().is_terminal();
    let reads =
        pl0_lectures::Program::read(text, machine, variant).is_ok_and(|mine| mine.reads_input());
    let input = &if reads && !is_typed { read_input(&files.input)? } else { Vec::new() };
    let exercise = Exercise {
        text,
        machine,
        variant,
        source,
        options: &options,
        input,
        max_steps: files.max_steps,
    };
    let format = MessageFormat::Human;
    let verdict = judge::judge(&exercise).map_err(|refusal| match refusal {
        Refusal::InText(error) => Reporter { source: text, format }.refuse(&[*error]),
        // Status 1 would say that the translation is wrong.
        Refusal::InSource(errors) => {
            Reporter { source, format }.tell(&errors);
            Status::Usage
        }
    })?;
    terminal::print(|out| out.write_all(verdict.report.as_bytes()))?;
    match verdict.grade {
        Grade::Scheme | Grade::Equivalent => Ok(()),
        Grade::Wrong => Err(Status::Invalid),
        Grade::Undecided => Err(Status::Runtime),
    }
}

/// A code file or, by its ending, a source.
fn load(path: &Path, mut bytes: Vec<u8>) -> Outcome<Program> {
    if files::has_ending(path, files::SOURCES) {
        let source = Source::decode(terminal::name_of(path), bytes, None);
        let mut options = Options::default();
        options.language = Language::of_path(path);
        options.debug = true;
        let compilation = pl0_compiler::compile(&source, &options);
        if compilation.code.is_none() {
            views::messages(&source, &compilation, MessageFormat::Human)
                .into_iter()
                .for_each(terminal::tell);
        }
        bytes = compilation.code.ok_or(Status::Invalid)?;
    }
    let file = CodeFile::read(&bytes, None);
    code_file::report_problems(path, &file, false)?;
    Program::new(file).map_err(|_| Status::Invalid)
}

fn read_input(path: &Path) -> Outcome<Vec<u8>> {
    files::read_whole(path, LONGEST_INPUT).map_err(|error| terminal::cannot_read(path, &error))
}
