//! Finds the instructions that a line, a name or an offset stands for.

use std::path::Path;

use pl0_compiler::closest;
use pl0_format::{CodeFile, escape};

use super::scope::last_name;
use crate::Refusal;

/// A place in a program, as a user names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location<'a> {
    /// A line of the program's own source or, if that has no code, the next that has.
    Line(u32),
    /// The same in the file of this name, which may lack its folders and its ending.
    LineOf(&'a str, u32),
    /// The start of each procedure with this name, or of `procedure N`.
    Procedure(&'a str),
    /// The instruction at this offset in the listing.
    Offset(usize),
}

impl Location<'_> {
    /// The indexes of its instructions in `file`: at least one, and at most one in a procedure.
    ///
    /// # Errors
    /// If it has none.
    pub fn instructions(self, file: &CodeFile) -> Result<Vec<usize>, Refusal> {
        match self {
            Self::Line(line) => starts_of_line(file, 0, line),
            Self::LineOf(name, line) => starts_of_line(file, lines_before(file, name)?, line),
            Self::Procedure(name) => starts_of_procedures(file, name),
            Self::Offset(offset) => {
                let found = file.instructions().binary_search_by_key(&offset, |at| at.offset());
                let reason = format!("No instruction starts at the offset `{offset:X}`, in hex.");
                Ok(vec![found.or(Err(Refusal(reason)))?])
            }
        }
    }
}

/// How many lines are counted before the file of this name. A program of one file answers to any.
fn lines_before(file: &CodeFile, wanted: &str) -> Result<u32, Refusal> {
    let Some(debug) = file.debug().filter(|debug| !debug.modules.is_empty()) else { return Ok(0) };
    let modules = debug.modules.iter().map(|module| (module.name.as_str(), module.lines_before));
    let files: Vec<(&str, u32)> =
        std::iter::once((debug.source_name.as_str(), 0)).chain(modules).collect();
    let stem = |name| Path::new(name).file_stem().unwrap_or_default();
    let exact = files.iter().find(|&&(name, _)| name == wanted);
    let found = exact
        .or_else(|| files.iter().find(|&&(name, _)| stem(name).eq_ignore_ascii_case(stem(wanted))));
    found.map(|&(_, lines)| lines).ok_or_else(|| {
        let refusal = Refusal(format!("The program has no source `{}`.", escape(wanted)));
        refusal.suggesting(closest(wanted, files.iter().map(|&(name, _)| name)))
    })
}

fn starts_of_line(file: &CodeFile, before: u32, wanted: u32) -> Result<Vec<usize>, Refusal> {
    let Some(debug) = file.debug() else {
        let reason =
            "The file has no lines: compile it with `-g`, or name `procedure N` or *OFFSET.";
        return Err(Refusal::new(reason));
    };
    let bodies =
        || file.procedures().iter().map(|procedure| procedure.instructions.clone().skip(1));
    let lines = bodies().flatten().filter_map(|index| file.instruction_line(index));
    let is_candidate = |&line: &u32| {
        let own = debug.place(line).1;
        line - own == before && own >= wanted && wanted > 0
    };
    let Some(line) = lines.filter(is_candidate).min() else {
        return Err(Refusal(format!("There is no code at line {wanted}, nor after it.")));
    };
    let is_on_line = |&index: &usize| file.instruction_line(index) == Some(line);
    Ok(bodies().filter_map(|mut body| body.find(is_on_line)).collect())
}

fn starts_of_procedures(file: &CodeFile, name: &str) -> Result<Vec<usize>, Refusal> {
    let names: Vec<String> =
        file.procedures().iter().map(|procedure| file.procedure_name(procedure.number)).collect();
    let matching = |is_meant: &dyn Fn(&str) -> bool| -> Vec<usize> {
        let named = file.procedures().iter().zip(&names).filter(|(procedure, own)| {
            is_meant(own)
                || is_meant(last_name(own))
                || name == format!("procedure {}", procedure.number)
        });
        named.map(|(procedure, _)| procedure.instructions.start + 1).collect()
    };
    let matches = [matching(&|own| own == name), matching(&|own| own.eq_ignore_ascii_case(name))];
    matches.into_iter().find(|found| !found.is_empty()).ok_or_else(|| {
        let refusal = Refusal(format!("There is no procedure `{}`.", escape(name)));
        refusal.suggesting(closest(name, names.iter().map(|own| last_name(own))))
    })
}
