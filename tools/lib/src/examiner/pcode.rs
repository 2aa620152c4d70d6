//! A compiler that writes Wirth's P-code, and not `.cl0`.

use pl0_compiler::Source;
use pl0_format::{CodeFile, escape};
use pl0_lectures::judge::{self, Exercise};
use pl0_lectures::{DEFAULT_CELLS, Machine, Program, Run, Variant};
use pl0_vm::Streams;

use super::plan::Plan;
use super::test::{Stage, Test};

/// What a compiler has written, as text.
pub(super) struct Listing(Source);

/// Whether a file or an output has a listing of P-code in it. This is no public API.
#[doc(hidden)]
pub fn has_pcode(bytes: &[u8]) -> bool {
    Listing::of(bytes).is_some()
}

/// A program whose code tells all variants apart.
pub(super) fn probe() -> Test {
    Test::new(Stage::SetUp, "", "var x;\nbegin\n  ?x;\n  if x = 1 then !x\nend.\n")
}

impl Listing {
    pub(super) fn of(bytes: &[u8]) -> Option<Self> {
        if !CodeFile::read(bytes, None).procedures().is_empty() {
            return None;
        }
        let text = Source::decode("code", bytes.to_vec(), None);
        (pl0_lectures::recognise(&text) == Some(Machine::PCode)).then_some(Self(text))
    }

    /// Fails with what is wrong, and in which line.
    pub(super) fn read(&self, variant: Option<Variant>) -> Result<Program, String> {
        Program::read(&self.0, Machine::PCode, variant).map_err(|error| {
            let line = self.0.line_of(error.span.range().start);
            format!("{}, in line {line} of the P-code", error.message)
        })
    }

    /// Whether it goes on to the main program's return. A compiler that stops at an error has not.
    pub(super) fn is_whole(&self, variant: Option<Variant>) -> bool {
        self.read(variant).is_ok_and(|program| program.has_end())
    }

    /// How the code differs from Wirth's, as `pl0test diff` explains it.
    pub(super) fn explanation(&self, plan: &Plan, test: &Test, max_steps: u64) -> Vec<String> {
        let exercise = Exercise {
            text: &self.0,
            machine: Machine::PCode,
            variant: plan.variant,
            source: &Source::new("source", &test.program),
            options: &Default::default(),
            input: test.input.as_bytes(),
            max_steps,
        };
        let report = judge::judge(&exercise).map(|verdict| verdict.report).unwrap_or_default();
        // The failure has said what the headline says.
        report.lines().skip(1).filter(|line| !line.is_empty()).map(escape).collect()
    }
}

/// What the code prints, and why it has not reached its end if it has not.
pub(super) fn execute(program: &Program, input: &str, most_steps: u64) -> (String, Option<String>) {
    const LONGEST_OUTPUT: usize = 1 << 20;
    let mut run = match Run::new(program, DEFAULT_CELLS, Streams::held(input.as_bytes(), true)) {
        Ok(run) => run,
        Err(ending) => return (String::new(), ending.error()),
    };
    let mut output = Vec::new();
    let failure = loop {
        let ending = run.advance(LONGEST_OUTPUT as u64 / 16);
        output.extend(run.streams.take_output());
        match ending {
            Some(ending) => break ending.error(),
            None if output.len() > LONGEST_OUTPUT => break Some("it prints without end".into()),
            None if run.steps > most_steps => {
                break Some(format!("stopped at the limit of {most_steps} steps"));
            }
            None => {}
        }
    };
    (String::from_utf8_lossy(&output).into_owned(), failure)
}
