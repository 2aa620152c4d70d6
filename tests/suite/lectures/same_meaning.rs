//! A program prints the same on a lecture's machine as on `.cl0`.

use std::fs;
use std::path::Path;

use pl0_compiler::{Source, Warning};
use pl0_lectures::{Machine, Run, Variant, psa, translate};
use pl0_vm::Streams;

use crate::generate::{lectures, seeds};
use crate::support::{compile, files_in, options_for, small_machine};

const STEPS: u64 = 50_000_000;

/// The words that are printed, and the error that ends the run.
type Behaviour = (Vec<String>, Option<String>);

fn words(output: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(output).split_whitespace().map(str::to_owned).collect()
}

fn on_cl0(source: &Source, input: &str) -> Behaviour {
    let code = compile(source.text(), &options_for(Path::new(source.name())));
    let (program, mut output) = (pl0_vm::Program::load(&code, None).unwrap(), Vec::new());
    let outcome = pl0_vm::Machine::new(&program, &small_machine(), input.as_bytes(), &mut output)
        .unwrap()
        .run();
    let error = outcome.err().map(|error| error.to_string().lines().next().unwrap().to_owned());
    (words(&output), error)
}

/// None if the translation warns that the machine's order of evaluation matters.
fn on_machine(
    source: &Source,
    input: &str,
    machine: Machine,
    variant: Variant,
) -> Result<Option<Behaviour>, String> {
    let options = options_for(Path::new(source.name()));
    let translation = translate(source, &options, machine, Some(variant))
        .map_err(|errors| errors[0].message.clone())?;
    if translation.warnings.iter().any(|each| each.warning == Some(Warning::EvaluationOrder)) {
        return Ok(None);
    }
    let mut run =
        Run::new(&translation.program, 1 << 20, Streams::held(input.as_bytes(), true)).unwrap();
    let ending = loop {
        // `enter` promises that the stack stays at or below EP.
        if let [_, ("SP", sp), _, ("EP", ep), _] = run.picture(Some(&translation)).registers[..] {
            assert!(sp <= ep, "{}", run.trace_line(&translation.program));
        }
        if let Some(ending) = run.advance(if run.steps < 2_000 { 7 } else { STEPS }) {
            break ending;
        }
        assert!(run.steps < STEPS, "it does not end:\n{}", source.text());
    };
    Ok(Some((words(&run.streams.take_output()), ending.error())))
}

fn check_generated(machine: Machine) {
    let input = "3 -7 0 12 100 5 -1 ".repeat(200);
    let has_numbers = |variant: &&Variant| !matches!(variant, Variant::Wirth76 | Variant::Pilsen);
    let variants: Vec<_> = machine.variants().iter().filter(has_numbers).collect();
    let (mut compared, mut ended) = (0, 0);
    for seed in seeds(150) {
        let (name, text) = lectures::program(seed, machine);
        let (source, variant) =
            (Source::new(name, &text), *variants[seed as usize % variants.len()]);
        let actual = on_machine(&source, &input, machine, variant)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}\n{text}"));
        if let Some(actual) = actual {
            assert_eq!(actual, on_cl0(&source, &input), "seed {seed}:\n{text}");
            compared += 1;
            ended += usize::from(actual.1.is_none());
        }
    }
    println!(
        "{machine:?}: {compared} programs were compared, and {ended} of them ran to their end"
    );
    assert!(ended > seeds(150).count() / 5);
}

#[test]
fn generated_programs_on_the_minijvm() {
    check_generated(Machine::MiniJvm);
}

#[test]
fn generated_programs_on_the_cma() {
    check_generated(Machine::Cma);
}

#[test]
fn generated_programs_on_z() {
    check_generated(Machine::Z);
}

#[test]
fn generated_programs_on_the_pcode_machine() {
    check_generated(Machine::PCode);
}

#[test]
fn psa_prints_what_generated_programs_print() {
    let input = "3 -7 0 12 100 5 -1 ".repeat(200);
    for seed in seeds(100) {
        let (name, text) = lectures::program(seed, Machine::MiniJvm);
        let (source, mut streams) =
            (Source::new(name, &text), Streams::held(input.as_bytes(), true));
        let program = psa::Program::read(&source, &options_for(Path::new(name))).unwrap();
        let error = program
            .run(&source, &mut streams, &Default::default())
            .err()
            .and_then(|(_, ending)| ending.error());
        let shown = String::from_utf8(streams.take_output()).unwrap();
        let printed = shown
            .lines()
            .filter_map(|line| line.split_once(" prints "))
            .flat_map(|(_, values)| words(values.as_bytes()));
        let expected = on_cl0(&source, &input);
        assert_eq!(error, expected.1, "seed {seed}:\n{text}");
        assert!(error.is_some() || printed.eq(expected.0), "seed {seed}:\n{text}");
    }
}

/// Each machine either names what it cannot express, or gives the program its usual meaning.
#[test]
fn the_test_programs_on_each_machine_that_takes_them() {
    let folders = ["grammar", "meaning", "dialects", "minijava", "optimiser", "lints"];
    let paths = folders
        .iter()
        .flat_map(|folder| files_in(format!("tests/programs/{folder}"), &["pl0", "mj"]));
    let mut compared = 0;
    for path in paths.chain(files_in("samples", &["pl0", "mj"])) {
        let source = Source::decode(path.to_str().unwrap(), fs::read(&path).unwrap(), None);
        // The CMa and Z check no pointer, and their addresses are other numbers.
        let keys = ["// flags:", "// vm:", "// fails:", "// error:"];
        if keys.iter().any(|key| source.text().contains(key))
            || path.ends_with("heap-cannot-be-corrupted.pl0")
        {
            continue;
        }
        let input =
            Vec::from_iter(source.text().lines().filter_map(|line| line.strip_prefix("// input:")))
                .join("\n");
        for machine in Machine::ALL {
            match on_machine(&source, &input, machine, machine.variants()[0]) {
                Ok(Some(actual)) => {
                    assert_eq!(actual, on_cl0(&source, &input), "{path:?} on {machine:?}");
                    compared += 1;
                }
                Ok(None) => {}
                Err(message) => assert!(
                    message.contains("cannot express") && !message.contains("this construct"),
                    "{path:?}: {message}"
                ),
            }
        }
    }
    assert!(compared > 50, "{compared}");
}
