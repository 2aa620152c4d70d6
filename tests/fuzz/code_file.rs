//! Fuzzes the reader, the verifier, the listing and the engines.

#![no_main]

use pl0_format::{CodeFile, Opcode};
use pl0_vm::{Engine, Machine, Options, Program};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = CodeFile::read(bytes, None);
    for index in 0..file.instructions().len() {
        std::hint::black_box((file.instruction_text(index), file.instruction_comment(index)));
    }
    if let Ok(program) = Program::new(file) {
        run_everywhere(&program);
    }
});

fn run_everywhere(program: &Program) {
    let mut options = Options::default();
    (options.memory, options.max_steps) = (1 << 14, Some(5000));
    options.trap_overflow = program.file().instructions().len() % 4 == 0;
    let reference = run(program, &options);
    // An endless loop would never come back from the other engines.
    if reference.1.contains("steps") {
        return;
    }
    options.max_steps = None;
    for engine in [Engine::Interpreter, Engine::Jit] {
        options.engine = engine;
        let observed = run(program, &options);
        assert!(
            observed == reference || may_stray(program),
            "{engine:?}: {observed:?}, not {reference:?}"
        );
    }
}

fn run(program: &Program, options: &Options) -> (Vec<u8>, String) {
    let mut output = Vec::new();
    let machine = Machine::new(program, options, "3 -7 0 12".as_bytes(), &mut output);
    let outcome = machine.and_then(|mut machine| machine.run());
    (output, outcome.err().map(|error| error.to_string()).unwrap_or_default())
}

/// Whether it can read through a stray pointer, with a result that is unspecified.
fn may_stray(program: &Program) -> bool {
    let opcodes = || program.file().instructions().iter().map(|instruction| instruction.opcode());
    let stores =
        opcodes().filter(|opcode| matches!(opcode, Opcode::StoreVal | Opcode::GetVal)).count();
    let addresses = opcodes().filter(|opcode| opcode.name().starts_with("PushAdr")).count();
    !program.file().problems().is_empty()
        || stores != addresses
        || opcodes().any(|opcode| matches!(opcode, Opcode::Swap | Opcode::Copy | Opcode::Clear))
}
