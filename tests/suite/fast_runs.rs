//! A fast run leads to the same state as the same number of single steps, and can be undone.

use fastrand::Rng;
use pl0_compiler::WordSize;
use pl0_tools::examiner::{Recipe, random_program};
use pl0_vm::{InteractiveMachine, Options, Program, Progress};

use crate::generate::{self, pick};
use crate::support::{compile, options_for, samples};

fn machine(code: &[u8]) -> InteractiveMachine {
    let mut options = Options::default();
    options.memory = 1 << 20;
    let mut machine =
        InteractiveMachine::new(Program::load(code, None).unwrap(), &options).unwrap();
    machine.feed("3 7 100 0 12 ".repeat(200).as_bytes());
    machine
}

/// All that a program can see: its calls, their variables and operands, and its heap.
fn state(machine: &InteractiveMachine) -> String {
    let seen = machine.machine();
    let (program, word) = (seen.program(), seen.program().file().word().bytes());
    let record = program.file().call_record().bytes(program.file().word()) as u64;
    let mut end = seen.current().frame
        + (program.procedure(seen.current().procedure).unwrap().frame_bytes
            + seen.operand_stack().len() * word) as u64;
    let frames =
        seen.activations().map(|call| call.frame..std::mem::replace(&mut end, call.frame - record));
    let addresses = frames.chain(seen.blocks(usize::MAX)).flat_map(|range| range.step_by(word));
    let words: Vec<_> = addresses.map(|address| seen.word_at(address)).collect();
    let calls: Vec<_> = seen.activations().collect();
    let progress = (machine.time(), machine.last_instruction(), machine.input().0.len());
    format!("{progress:?} {} {calls:?} {words:?}", machine.output_length())
}

/// Gives how many steps the program has made.
fn compare(code: &[u8], rng: &mut Rng, name: &str) -> u64 {
    let (mut slow, mut fast, mut moments) = (machine(code), machine(code), Vec::new());
    for steps in [10, 100, 1000, 10_000, 100_000, 1_000_000].map(|most| rng.u64(1..most)) {
        let stop =
            (0..steps).map(|_| slow.step()).find(|step| !matches!(step, Ok(Progress::Stepped)));
        let expected = stop.unwrap_or(Ok(Progress::Stepped)).map_err(|error| error.to_string());
        assert_eq!(fast.sprint(steps).map_err(|error| error.to_string()), expected, "{name}");
        assert!(state(&fast) == state(&slow) && fast.take_output() == slow.take_output(), "{name}");
        moments.push((slow.time(), state(&slow)));
    }
    for (time, expected) in moments.into_iter().rev() {
        fast.skip_towards(time);
        let _ = fast.sprint(time - fast.time());
        assert!(state(&fast) == expected, "{name}, back at {time}");
    }
    slow.time()
}

#[test]
fn on_generated_programs() {
    let mut steps = 0;
    for seed in generate::seeds(150) {
        let mut rng = Rng::with_seed(seed);
        let mut options = pl0_compiler::Options::default();
        options.word = pick(&mut rng, &[WordSize::Two, WordSize::Four, WordSize::Eight]);
        let source = random_program(seed, Recipe::Wild(options.word));
        steps += compare(&compile(&source, &options), &mut rng, &format!("seed {seed}"));
    }
    assert!(steps > 1_000_000);
}

#[test]
fn on_the_samples_and_on_a_late_error() {
    let late_error = "var i, a[9]; function f(n); if n > 0 then f := 1 + f(n - 1);
        while 1 = 1 do begin i := i + 1; if i mod 99 = 0 then !i; a[i / 1000] := f(i mod 9) end.";
    for (path, text) in samples().into_iter().chain([("late.pl0".into(), late_error.into())]) {
        for seed in 0..4 {
            compare(
                &compile(&text, &options_for(&path)),
                &mut Rng::with_seed(seed),
                &format!("{path:?}"),
            );
        }
    }
}
