//! What the page can ask.

use std::collections::HashMap;

use pl0_compiler::{Language, WordSize};
use pl0_tools::debugger::{Journey, Motion};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Request {
    Compile { files: Vec<File>, shown: usize, flags: Flags, keeps_code: bool },
    Show { shown: usize },
    Decode { bytes: Vec<u8> },
    Highlights { from: usize, to: usize },
    Hover { at: usize },
    Complete { at: usize },

    LoadFile { bytes: Option<Vec<u8>> },
    CodeBytes,
    Rows { table: Table, from: usize, to: usize },
    Locate { line: Option<u32>, row: Option<usize> },

    Scene { from: usize, journey: Trip, breakpoints: Vec<usize> },

    Start { input: Vec<String> },
    Begin { journey: Trip, breakpoints: Vec<Vec<u32>> },
    Advance { steps: u64 },
    Explore { steps: u64 },
    Type { line: Option<String> },
    ClearInput,
    Machine { unfolded: Unfolded },
}

/// A source. The first of a program's is the program itself, and the others are modules.
#[derive(Deserialize)]
pub struct File {
    pub name: String,
    pub text: String,
}

/// For each list that the user has unfolded, how many times.
pub type Unfolded = HashMap<String, u32>;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Table {
    Listing,
    Bytes,
    Comparison,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Flags {
    is_minijava: bool,
    word_size: usize,
    classic: bool,
    strict: bool,
    ignore_case: bool,
    pub debug_info: bool,
    trap_overflow: bool,
    memory: u64,
}

impl Flags {
    /// The page always needs debug information, even if the file that it shows has none.
    pub fn for_compiler(self) -> pl0_compiler::Options {
        let mut options = pl0_compiler::Options::default();
        options.language = if self.is_minijava { Language::MiniJava } else { Language::Pl0 };
        options.word = WordSize::from_bytes(self.word_size).unwrap_or_default();
        options.debug = true;
        options.classic = self.classic;
        options.strict = self.strict;
        options.ignore_case = self.ignore_case;
        options
    }

    pub fn for_machine(self) -> pl0_vm::Options {
        let mut options = pl0_vm::Options::default();
        options.memory = self.memory;
        options.trap_overflow = self.trap_overflow;
        options
    }
}

/// A [`Journey`], as JSON has it.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Trip {
    Forward(#[serde(with = "MotionName")] Motion),
    Backward(#[serde(with = "MotionName")] Motion),
    To(u64),
}

#[derive(Deserialize)]
#[serde(remote = "Motion", rename_all = "camelCase")]
enum MotionName {
    Instruction,
    Line,
    Over,
    Out,
    Continue,
}

impl From<Trip> for Journey {
    fn from(trip: Trip) -> Self {
        match trip {
            Trip::Forward(motion) => Self::Forward(motion),
            Trip::Backward(motion) => Self::Backward(motion),
            Trip::To(time) => Self::To(time),
        }
    }
}
