//! Runs one test, and says how it has failed. Only behaviour counts: different but right code
//! passes, and the wording of a message is never looked at.

use std::time::Duration;

use pl0_format::CodeFile;
use pl0_vm::Program;

use super::pcode::{self, Listing};
use super::plan::{Plan, Role};
use super::reference::{self, FEW_STEPS, MANY_STEPS, Strictness};
use super::subject::{Ending, Reply, Subject};
use super::suite::MARKER;
use super::test::{Stage, Test};

/// A way to fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symptom {
    /// A valid program is refused.
    Refused,
    /// An invalid one is not.
    Accepted,
    /// The command dies of a signal.
    Crash,
    /// It does not end in time.
    TimeOut,
    /// It writes too much.
    Flood,
    /// The compiler ends well, and leaves no file.
    NoCode,
    /// Its file fails verification, or reserves too little room for variables.
    BrokenCode,
    /// Its file stops with an error, or never does.
    RunTimeError,
    /// The program prints something else than it should.
    WrongOutput,
}

impl Symptom {
    /// Its name, such as `wrong-output`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Refused => "refused",
            Self::Accepted => "accepted",
            Self::Crash => "crash",
            Self::TimeOut => "time-out",
            Self::Flood => "flood",
            Self::NoCode => "no-code",
            Self::BrokenCode => "broken-code",
            Self::RunTimeError => "run-time-error",
            Self::WrongOutput => "wrong-output",
        }
    }
}

/// How a test has failed.
#[derive(Clone)]
pub(super) struct Verdict {
    pub(super) symptom: Symptom,
    /// What the program has printed.
    pub(super) actual: String,
    /// The status, the signal, the verifier's fault or the run-time error.
    pub(super) particulars: String,
    pub(super) reply: Reply,
}

pub(super) struct Judge<'j> {
    pub(super) plan: Plan,
    pub(super) subject: &'j dyn Subject,
    /// The status with which the command ends well, once that is known. The course's VM has 1.
    pub(super) success: Option<i32>,
}

type Finding = Option<(Symptom, String)>;

/// What a compiler has written.
enum Code {
    Cl0(Box<Program>),
    PCode(pl0_lectures::Program),
}

impl Judge<'_> {
    /// The reply if the test passes.
    pub(super) fn try_test(
        &self,
        test: &Test,
        patience: Option<Duration>,
    ) -> Result<Reply, Box<Verdict>> {
        let file = match self.plan.role {
            Role::Machine => reference::code_of(&test.program, self.plan.word).unwrap_or_default(),
            _ => self.plan.source_of(test).into_bytes(),
        };
        let is_compiler = self.plan.role == Role::Compiler;
        let reply = self.subject.run(&file, if is_compiler { "" } else { &test.input }, patience);
        let mut actual = if is_compiler { String::new() } else { reply.output.clone() };
        let finding = match (&reply.ending, &test.expected) {
            (Ending::Crash(signal), _) => Some((Symptom::Crash, signal.clone())),
            (Ending::TimeOut, _) => Some((Symptom::TimeOut, String::new())),
            (Ending::Flood, _) => Some((Symptom::Flood, String::new())),
            (&Ending::Status(status), None) => self
                .is_accepted(test, status, &reply)
                .then(|| (Symptom::Accepted, format!("status {status}"))),
            (&Ending::Status(status), Some(expected)) if is_compiler => {
                self.judge_code(test, expected, status, &reply, &mut actual)
            }
            (&Ending::Status(status), Some(expected)) => {
                self.judge_output(expected, status, &reply)
            }
        };
        match finding {
            Some((symptom, particulars)) => {
                Err(Box::new(Verdict { symptom, actual, particulars, reply }))
            }
            None => Ok(reply),
        }
    }

    /// Many compilers end with status 0 whatever happens, and leave half a file behind.
    fn is_accepted(&self, test: &Test, status: i32, reply: &Reply) -> bool {
        let is_whole = |code: &Vec<u8>| match Listing::of(code) {
            Some(listing) => listing.is_whole(self.plan.variant),
            None => CodeFile::read(code, None).with_barriers().is_some(),
        };
        self.success == Some(status)
            && match self.plan.role {
                Role::Compiler => reply.code.as_ref().is_some_and(is_whole),
                _ if test.stage == Stage::Own => reply.messages.trim().is_empty(),
                _ => numbers_in(&reply.output).contains(&MARKER),
            }
    }

    fn judge_code(
        &self,
        test: &Test,
        expected: &str,
        status: i32,
        reply: &Reply,
        actual: &mut String,
    ) -> Finding {
        let program = reply.code.as_ref().map(|code| match Listing::of(code) {
            Some(listing) => listing.read(self.plan.variant).map(Code::PCode),
            None => Program::load(code, None)
                .map(|program| Code::Cl0(program.into()))
                .map_err(|fault| fault.message),
        });
        let is_sound = matches!(program, Some(Ok(_)));
        // A status other than 0 that comes with sound code may be any number, as from `void main`.
        let complains =
            status != self.success.unwrap_or(0) && (self.success == Some(0) || !is_sound);
        let program = match program {
            _ if complains => return Some((Symptom::Refused, format!("status {status}"))),
            None => return Some((Symptom::NoCode, format!("status {status}"))),
            Some(Err(fault)) => return Some((Symptom::BrokenCode, fault)),
            Some(Ok(program)) => program,
        };
        let (output, failure, lacks_room) = match program {
            Code::PCode(program) => {
                let (output, failure) = pcode::execute(&program, &test.input, most_steps(test));
                (output, failure, false)
            }
            Code::Cl0(program) => {
                let (run, failure) = reference::execute(
                    &program,
                    &test.input,
                    Strictness::Lenient,
                    most_steps(test),
                );
                // This VM makes room for variables that `entryProc` has left out. No other does.
                let mut procedures = program.file().procedures().iter();
                (run.output, failure, procedures.any(|each| each.frame_bytes > each.variable_bytes))
            }
        };
        *actual = output;
        let is_right = actual.split_whitespace().eq(expected.split_whitespace());
        match failure {
            Some(why) => Some((Symptom::RunTimeError, why)),
            None if !is_right => Some((Symptom::WrongOutput, String::new())),
            None => lacks_room.then(|| (Symptom::BrokenCode, "a frame is too small".to_owned())),
        }
    }

    fn judge_output(&self, expected: &str, status: i32, reply: &Reply) -> Finding {
        // The expected strings must come in this order, with anything between them.
        let mut unread = Some(reply.output.as_str());
        for string in expected.split_whitespace().filter(|word| numbers_in(word).is_empty()) {
            unread = unread.and_then(|rest| Some(rest.split_once(string)?.1));
        }
        let is_right = unread.is_some() && numbers_in(&reply.output) == numbers_in(expected);
        let ends_well = status == 0
            || self.success.map_or(is_right, |success| status == success)
            || (is_right && status == 1);
        match (ends_well, is_right) {
            (true, true) => None,
            (true, false) => Some((Symptom::WrongOutput, String::new())),
            (false, _) => Some((Symptom::Refused, format!("status {status}"))),
        }
    }
}

pub(super) fn most_steps(test: &Test) -> u64 {
    if test.stage == Stage::Own { MANY_STEPS } else { FEW_STEPS }
}

/// The numbers in any output, each with its minus sign. Digits that continue a word are none.
pub(super) fn numbers_in(output: &str) -> Vec<&str> {
    let words = output.split(|own: char| !own.is_alphanumeric() && own != '-');
    let number = |word: &'_ str| {
        let digits = word.trim_start_matches('-');
        let is_number = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_number.then(|| (word.len() - digits.len()).saturating_sub(1))
    };
    words.filter_map(|word| Some(&word[number(word)?..])).collect()
}
