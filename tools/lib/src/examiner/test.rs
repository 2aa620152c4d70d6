//! A program, and what must come of it.

use pl0_format::WordSize;

use super::reference::{self, RunError, Strictness};
use crate::Refusal;

/// A group of tests. They come in the order in which a compiler is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Stage {
    /// Whether the command works at all.
    SetUp,
    /// For a VM, each instruction.
    Opcodes,
    /// Numbers, and blocks of output statements.
    Output,
    /// Arithmetic.
    Expressions,
    /// Variables, constants and input.
    Variables,
    /// Comparisons and `if`.
    Conditions,
    /// `while`.
    Loops,
    /// Procedures of main, and their scopes.
    Procedures,
    /// Procedures inside others, and recursion.
    Nesting,
    /// Programs with one fault each.
    Invalid,
    /// Programs that outgrow small tables.
    Large,
    /// Seeded programs.
    Random,
    /// A teacher's.
    Own,
}

impl Stage {
    /// Each that can be chosen, with its name.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Opcodes, "opcodes"),
        (Self::Output, "output"),
        (Self::Expressions, "expressions"),
        (Self::Variables, "variables"),
        (Self::Conditions, "conditions"),
        (Self::Loops, "loops"),
        (Self::Procedures, "procedures"),
        (Self::Nesting, "nesting"),
        (Self::Invalid, "invalid"),
        (Self::Large, "large"),
        (Self::Random, "random"),
        (Self::Own, "own"),
    ];

    /// Its name, such as `loops`.
    pub fn name(self) -> &'static str {
        Self::ALL.iter().find(|(stage, _)| *stage == self).map_or("set-up", |(_, name)| name)
    }
}

/// One test.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Test {
    /// Its stage.
    pub stage: Stage,
    /// What it tries, such as "a row of subtractions".
    pub about: String,
    /// Its source, in the usual spelling unless it is a teacher's.
    pub program: String,
    /// Its input.
    pub input: String,
    /// Its output, or None if it must be refused.
    pub expected: Option<String>,
    /// Wrong results that a well-known mistake gives, each with that mistake.
    pub(super) known_mistakes: Vec<(&'static str, &'static str)>,
}

impl Test {
    pub(super) fn new(stage: Stage, about: impl Into<String>, program: impl Into<String>) -> Self {
        let (about, program) = (about.into(), program.into());
        Self {
            stage,
            about,
            program,
            input: String::new(),
            expected: None,
            known_mistakes: Vec::new(),
        }
    }

    /// A teacher's test. Without an `expected` output, it must do what it does here: print the same,
    /// or be refused.
    ///
    /// # Errors
    /// If it has no `expected` output, and does not reach its end here.
    pub fn own(
        name: &str,
        program: String,
        input: String,
        expected: Option<String>,
    ) -> Result<Self, Refusal> {
        let test = Self { input, expected, ..Self::new(Stage::Own, name, program) };
        if test.expected.is_some() {
            return Ok(test);
        }
        match reference::run(&test.program, &test.input, WordSize::Four, Strictness::Lenient) {
            Ok(run) => Ok(Self { expected: Some(run.output), ..test }),
            Err(RunError::Invalid) => Ok(test),
            Err(RunError::Fails(why)) => Err(Refusal::new(why)),
        }
    }
}

/// A line for each word.
pub(super) fn lines_of<T: ToString>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().map(|word| word.to_string() + "\n").collect()
}
