//! The engines agree with each other on generated programs, and with gcc on those that are also C.

use fastrand::Rng;
use pl0_compiler::WordSize;
use pl0_tools::examiner::{Extension, Recipe, random_program};
use pl0_vm::{Engine, Error, Machine, Options, Program, RuntimeError, Stress};

use crate::generate::{self, c_subset, pick};
use crate::support::{ENGINES, Folder, compile, is_installed};

const MOST_STEPS: u64 = 1_500_000;

#[derive(Debug, PartialEq)]
pub struct Observed {
    pub error: Option<RuntimeError>,
    /// The run would go on after it, with the right result. But the stepper never has one.
    pub jit_failure: Option<String>,
    /// Main's words, if the options promise them.
    state: Vec<i64>,
    pub output: String,
}

/// Also gives the JIT's log.
pub fn observe(program: &Program, options: &Options) -> (Observed, Vec<String>) {
    let (mut output, input) = (Vec::new(), "3 -7 100 0 12 ".repeat(200));
    let (mut state, mut log, mut jit_failure) = (Vec::new(), Vec::new(), None);
    let outcome =
        Machine::new(program, options, input.as_bytes(), &mut output).and_then(|mut machine| {
            let (frame, outcome) = (machine.current().frame, machine.run());
            let displacements = (0..program.procedure(0).unwrap().frame_bytes.min(4096) as u64)
                .step_by(program.file().word().bytes());
            state.extend(
                displacements
                    .filter_map(|displacement| machine.word_at(frame + displacement))
                    .filter(|_| options.keep_state),
            );
            log = machine.jit_log();
            jit_failure = machine.jit_failure();
            outcome
        });
    let error = outcome
        .err()
        .map(|error| if let Error::Runtime(error) = error { error } else { panic!("{error}") });
    (Observed { error, jit_failure, state, output: String::from_utf8_lossy(&output).into() }, log)
}

/// What the stepper alone makes of the program, and then each way to run it. None if it runs too long.
pub fn observe_all(
    program: &Program,
    options: Options,
    most_steps: u64,
    seed: u64,
) -> Option<(Observed, [(Options, Observed); 4])> {
    let mut counting = options.clone();
    counting.max_steps = Some(most_steps);
    let (reference, _) = observe(program, &counting);
    if reference.error.as_ref().is_some_and(|error| error.message.contains("steps")) {
        return None;
    }
    let others = ways_to_run(&options, seed).map(|options| {
        let (observed, _) = observe(program, &options);
        (options, observed)
    });
    Some((reference, others))
}

/// Asserts that each way to run the program gives what the stepper does. None if it runs too long.
/// A failure prints `origin`, which says how the program was made.
pub fn agreed_result(
    program: &Program,
    options: Options,
    most_steps: u64,
    seed: u64,
    origin: &str,
) -> Option<Observed> {
    let (reference, others) = observe_all(program, options, most_steps, seed)?;
    for (options, observed) in others {
        assert_eq!(observed, reference, "seed {seed} with {options:?}:\n{origin}");
    }
    Some(reference)
}

/// The options for each engine, and for the stress mode. That leaves out a pass for half the seeds.
pub fn ways_to_run(options: &Options, seed: u64) -> [Options; 4] {
    let mut ways = [Engine::Interpreter, Engine::Auto, Engine::Jit, Engine::Auto].map(|engine| {
        let mut options = options.clone();
        options.engine = engine;
        options
    });
    let (mut rng, mut passes) = (Rng::with_seed(seed), pl0_vm::pass_names());
    passes.retain(|pass| !["access_lowering", "ssa_construction"].contains(pass));
    let without_pass = passes.get(rng.usize(..=2 * passes.len())).copied();
    ways[3].stress = Some(Stress { seed: rng.u64(..), without_pass });
    ways
}

#[test]
fn all_engines_agree_on_generated_programs() {
    let (mut complete, mut failed) = (0, 0);
    for seed in generate::seeds(150) {
        let mut rng = Rng::with_seed(!seed);
        let mut compiling = pl0_compiler::Options::default();
        compiling.word =
            pick(&mut rng, &[WordSize::Two, WordSize::Four, WordSize::Four, WordSize::Eight]);
        compiling.classic = rng.u32(..5) == 0;
        compiling.debug = rng.bool();
        let recipe = match compiling.classic {
            true if rng.bool() => {
                Recipe::Tame(&[Extension::Else, Extension::Parameters, Extension::Arrays])
            }
            true => Recipe::Classic(compiling.word),
            false => Recipe::Wild(compiling.word),
        };
        let source = random_program(seed, recipe);
        let program = Program::load(&compile(&source, &compiling), None).unwrap();
        assert_eq!(program.file().problems(), [], "seed {seed}");

        let mut options = Options::default();
        options.trap_overflow = rng.u32(..6) == 0;
        options.keep_state = rng.bool();
        options.memory = if rng.u32(..4) == 0 {
            rng.u64(200..900) * compiling.word.bytes() as u64
        } else {
            1 << 20
        };
        let origin = format!("{compiling:?}\n{source}");
        let Some(reference) = agreed_result(&program, options, MOST_STEPS, seed, &origin) else {
            continue;
        };
        *if reference.error.is_some() { &mut failed } else { &mut complete } += 1;
    }
    println!("{complete} programs ran to their end, and {failed} to an error");
    assert!(complete > failed && failed > 0);
}

#[test]
fn minijava_agrees_with_gcc() {
    if !is_installed("gcc") {
        return;
    }
    for seed in generate::seeds(20) {
        let declarations = c_subset::declarations(seed);
        let folder = Folder::with("a.mj", format!("{declarations}run();"));
        folder.write("a.c", format!("#include <stdio.h>\n#define write(n) printf(\"%d\\n\", n)\n{declarations}int main() {{ run(); }}"));
        folder.run("gcc -w -fwrapv a.c -o native").output();
        let expected = folder.run_words(&[folder.path("native").to_str().unwrap()], b"").output();
        folder.run("pl0c a.mj").output();
        for engine in ENGINES {
            assert_eq!(
                folder.run(&format!("pl0vm --engine {engine} a.cl0")).output(),
                expected,
                "seed {seed} on {engine}:\n{declarations}"
            );
        }
    }
}
