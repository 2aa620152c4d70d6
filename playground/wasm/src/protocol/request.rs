//! What the page can ask.

use std::collections::HashMap;

use pl0_compiler::{Language, WordSize};
use pl0_tools::debugger::{self, Journey};

/// For each list that the user has unfolded, how many times.
pub type Unfolded = HashMap<String, u32>;

protocol! { Deserialize:
    #[serde(tag = "type", rename_all_fields = "camelCase")]
    pub enum Request {
        /// The first file is the program, and the others are modules. On a lecture's machine,
        /// `own_text` runs in place of the program's translation.
        Compile {
            files: Vec<File>,
            shown: usize,
            flags: Flags,
            own_text: Option<String>,
            keeps_code: bool,
        },
        Show { shown: usize },
        Decode { name: String, bytes: Vec<u8> },
        Highlights { from: usize, to: usize },
        Hover { at: usize },
        Complete { at: usize },

        LoadFile { bytes: Option<Vec<u8>> },
        CodeBytes,
        Listing { from: usize, to: usize },
        Bytes { from: usize, to: usize },
        Comparison { from: usize, to: usize },
        Locate { line: Option<u32>, row: Option<usize> },

        Derivation { from: usize, to: usize },
        LocateEntry { entry: usize },
        Judge { input: Vec<String> },

        /// A tree shows the last `leaves` tokens.
        Scene { from: usize, command: Command, breakpoints: Vec<usize>, view: View, leaves: usize },
        Tokens { from: usize, to: usize },

        Start { input: Vec<String> },
        /// Each file has a list of breakpoints.
        Begin { command: Command, breakpoints: Vec<Vec<u32>> },
        Advance { steps: u64 },
        Explore { steps: u64 },
        /// None ends the input.
        Type { line: Option<String> },
        ClearInput,
        Machine { unfolded: Unfolded },
    }

    pub struct File { pub name: String, pub text: String }

    #[derive(Default)]
    pub struct Flags {
        /// `cl0`, or the name of a lecture's machine.
        pub machine: String,
        /// Empty for the usual one.
        pub variant: String,
        /// The memory of a lecture's machine.
        pub cells: usize,
        is_minijava: bool,
        /// The lecture's compiler is shown, if the source is PL/0 for `.cl0`.
        graphs: bool,
        word_size: usize,
        classic: bool,
        strict: bool,
        ignore_case: bool,
        pub debug_info: bool,
        trap_overflow: bool,
        memory: u64,
    }

    /// A command for the debugger, or for the replay of a compile.
    pub enum Command { Forward(Motion), Backward(Motion), To(u64) }

    /// What the page shows of a compile. `Follow` is the view that each step belongs to.
    #[derive(Copy, PartialEq, Eq)]
    pub enum View { Code, Tokens, Tree, Automaton, Graph, Names, Follow }

    pub enum Motion { Instruction, Line, Over, Out, Continue }
}

impl Flags {
    pub fn shows_graphs(&self) -> bool {
        self.graphs && !self.is_minijava && self.machine == "cl0"
    }

    /// The page always needs debug information, even if the file that it shows has none.
    pub fn for_compiler(&self) -> pl0_compiler::Options {
        let mut options = pl0_compiler::Options::default();
        options.language = if self.is_minijava { Language::MiniJava } else { Language::Pl0 };
        options.debug = true;
        if pl0_lectures::Machine::named(&self.machine).is_none() {
            options.word = WordSize::from_bytes(self.word_size).unwrap_or_default();
            options.classic = self.classic;
        }
        options.strict = self.strict;
        options.ignore_case = self.ignore_case || self.shows_graphs();
        options
    }

    pub fn for_machine(&self) -> pl0_vm::Options {
        let mut options = pl0_vm::Options::default();
        options.memory = self.memory;
        options.trap_overflow = self.trap_overflow;
        options
    }
}

impl From<Command> for Journey {
    fn from(command: Command) -> Self {
        let convert = |motion| match motion {
            Motion::Instruction => debugger::Motion::Instruction,
            Motion::Line => debugger::Motion::Line,
            Motion::Over => debugger::Motion::Over,
            Motion::Out => debugger::Motion::Out,
            Motion::Continue => debugger::Motion::Continue,
        };
        match command {
            Command::Forward(motion) => Self::Forward(convert(motion)),
            Command::Backward(motion) => Self::Backward(convert(motion)),
            Command::To(time) => Self::To(time),
        }
    }
}
