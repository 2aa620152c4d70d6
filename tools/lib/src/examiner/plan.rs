//! What is examined, and with which tests.

use pl0_format::WordSize;

use super::extension::Extension;
use super::spelling::Spelling;
use super::test::{Stage, Test};

/// What the examined command does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It turns a source into a code file.
    #[default]
    Compiler,
    /// It compiles a source in any way, and runs it.
    Toolchain,
    /// It runs a code file.
    Machine,
}

/// How to examine. Start from `Plan::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// What the command does.
    pub role: Role,
    /// What its language has besides the core.
    pub extensions: Vec<Extension>,
    /// How its language is spelt.
    pub spelling: Spelling,
    /// The size of its integers. A compiler's code files tell that themselves.
    pub word: WordSize,
    /// The stages to run, or none for all.
    pub stages: Vec<Stage>,
    /// The seed of the first random program.
    pub seed: u64,
    /// How many random programs there are.
    pub random_programs: usize,
    /// The tests of [`Stage::Own`].
    pub own_tests: Vec<Test>,
    /// How many tests run at once.
    pub jobs: usize,
    /// For a compiler that writes P-code. None has it found out. This is no public API.
    #[doc(hidden)]
    pub variant: Option<pl0_lectures::Variant>,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            role: Role::default(),
            extensions: Vec::new(),
            spelling: Spelling::default(),
            word: WordSize::default(),
            stages: Vec::new(),
            seed: 1,
            random_programs: 60,
            own_tests: Vec::new(),
            jobs: 1,
            variant: None,
        }
    }
}

impl Plan {
    pub(super) fn includes(&self, stage: Stage) -> bool {
        let applies = match stage {
            Stage::Opcodes => self.role == Role::Machine,
            Stage::Invalid => self.role != Role::Machine,
            _ => true,
        };
        applies && (self.stages.is_empty() || self.stages.contains(&stage))
    }

    /// The source of a test as the command gets it. A teacher's own is spelt rightly already.
    pub fn source_of(&self, test: &Test) -> String {
        if test.stage == Stage::Own {
            test.program.clone()
        } else {
            self.spelling.respell(&test.program)
        }
    }
}
