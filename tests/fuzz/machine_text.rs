//! Any bytes give either an error at a real place, or a program that runs, is drawn and is judged.

#![no_main]

use pl0_compiler::{Language, Options, Source};
use pl0_lectures::judge::{Exercise, judge};
use pl0_lectures::{Machine, Program, Run, recognise};
use pl0_vm::Streams;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = Source::decode("fuzz", bytes.to_vec(), None);
    let machine = recognise(&text).unwrap_or(Machine::ALL[bytes.len() % 4]);
    let program = match Program::read(&text, machine, None) {
        Ok(program) => program,
        Err(error) => return assert!(text.text().get(error.span.range()).is_some()),
    };
    if let Ok(mut run) = Run::new(&program, 500, Streams::held(b"3 -1 0", true)) {
        while run.steps < 200 && run.advance(7).is_none() {
            _ = (run.trace_line(&program), run.picture(None));
        }
        _ = (run.trace_line(&program), run.picture(None), run.state());
    }
    if bytes.len() % 8 == 0 {
        let source = &Source::new("a.mj", "int x, y; if (x < 2) y = x - 1; else x = 3;");
        let mut options = Options::default();
        options.language = Language::MiniJava;
        let (text, options) = (&text, &options);
        _ = judge(&Exercise {
            text,
            machine,
            variant: None,
            source,
            options,
            input: b"",
            max_steps: 1000,
        });
    }
});
