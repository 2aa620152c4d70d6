//! Opens a code file and reports its problems, for pl0vm and pl0dump.

use std::fs::{self, File};
use std::ops::Deref;
use std::path::Path;

use memmap2::Mmap;
use pl0_format::{CallRecord, CodeFile, Problem, WordSize, limits};
use pl0_tools::views;

use crate::status::{Outcome, Status};
use crate::{files, streams};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum RecordBytes {
    #[value(name = "12")]
    Twelve,
    #[value(name = "20")]
    Twenty,
}

#[derive(clap::Args, Debug)]
pub struct Layout {
    /// Bytes between the arguments and the variables of a call [default: guessed from the code]
    #[arg(long, value_name = "BYTES", display_order = 80)]
    call_record: Option<RecordBytes>,
}

impl Layout {
    pub fn call_record(&self) -> Option<CallRecord> {
        self.call_record.map(|bytes| match bytes {
            RecordBytes::Twelve => CallRecord::ThreeWords,
            RecordBytes::Twenty => CallRecord::FiveWords,
        })
    }

    pub fn check(&self, file: &CodeFile) -> Outcome {
        if self.call_record.is_some() && file.word() != WordSize::Four {
            let message =
                "`--call-record` is for files with 4-byte words: others have one layout only";
            return Err(streams::refuse(message));
        }
        Ok(())
    }
}

/// The file's bytes: mapped if it can be, and read if it is a pipe.
pub fn open(path: &Path) -> Outcome<Box<dyn Deref<Target = [u8]>>> {
    const LONGEST: usize = limits::CODE_BYTES + 2 * limits::SOURCE_BYTES;
    if let Some(mapping) = map(path) {
        return Ok(Box::new(mapping));
    }
    let bytes = files::read_whole(path, LONGEST);
    Ok(Box::new(bytes.map_err(|error| streams::cannot_read(path, &error))?))
}

fn map(path: &Path) -> Option<Mmap> {
    // Only a plain file is opened here: a named pipe must not be opened twice.
    let is_plain = fs::metadata(path).is_ok_and(|file| file.is_file() && file.len() > 0);
    if !is_plain || streams::is_standard(path) {
        return None;
    }
    let file = File::open(path).ok()?;
    // SAFETY: a mapping changes if its file does. It is dropped before the program starts, and
    // pl0c replaces a file rather than writes into it.
    #[allow(unsafe_code)]
    unsafe {
        Mmap::map(&file).ok()
    }
}

/// Reports `everything`, or else the first few faults and any damage. Fails if there is a fault.
pub fn report_problems(path: &Path, file: &CodeFile, everything: bool) -> Outcome {
    const FEW: usize = 5;
    let is_wanted = |problem: &&Problem| everything || problem.is_fault || problem.is_damage;
    let mut wanted: Vec<&Problem> = file.problems().iter().filter(is_wanted).collect();
    wanted.sort_by_key(|problem| !problem.is_damage);
    let (mut problems, name) = (wanted.into_iter(), streams::name_of(path));
    let most = if everything || streams::reports_in_json() { usize::MAX } else { FEW };
    for problem in problems.by_ref().take(most) {
        let mut facts = views::problem_as_json(problem);
        facts["file"] = name.as_str().into();
        streams::report_with(problem.is_fault, format_args!("{name}: {problem}"), facts);
    }
    if let more @ 1.. = problems.count() {
        streams::tell(format_args!("... and {more} more, which `pl0vm --verify` lists"));
    }
    if file.fault().is_some() { Err(Status::Invalid) } else { Ok(()) }
}
