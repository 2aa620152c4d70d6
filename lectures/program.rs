//! Recognises a machine's text, and checks it.

use std::path::Path;

use pl0_compiler::{Diagnostic, Source, Span};
use pl0_format::limits;

use crate::pcode::instructions::Operation;
use crate::shared::listing::{Line, Listing};
use crate::shared::machines::{Machine, Variant};
use crate::shared::processor::{Processor, Stop};
use crate::shared::reader::{self, Semicolon};
use crate::shared::table::Row;
use crate::shared::wording::{excerpt, joined};
use crate::{cma, minijvm, pcode, z};

/// A text for one of the machines, which has been checked.
#[derive(Clone, Debug)]
pub struct Program {
    pub machine: Machine,
    pub variant: Variant,
    pub lines: Vec<Line>,
    /// The number of the first instruction.
    pub first: i32,
    pub warnings: Vec<Diagnostic>,
    /// For Z: where the heap starts, if the text says so.
    pub(crate) first_free: Option<i32>,
}

/// The machine that a text is for: by the ending of its name, or else by its content.
pub fn recognise(source: &Source) -> Option<Machine> {
    let ending =
        Path::new(source.name()).extension().and_then(|ending| ending.to_str()).unwrap_or("");
    let by_ending =
        Machine::ALL.into_iter().find(|machine| machine.ending().eq_ignore_ascii_case(ending));
    by_ending.or_else(|| by_content(source))
}

fn by_content(source: &Source) -> Option<Machine> {
    if source.text().len() > limits::MACHINE_TEXT_BYTES {
        return None;
    } else if let Some(machine) =
        reader::setting(source, "machine").and_then(|word| Machine::named(word.text))
    {
        return Some(machine);
    } else if pcode::reader::has_listing(source) {
        return Some(Machine::PCode);
    }
    // Most of the text must fit. Of equal counts the last wins.
    let fitting = |machine| {
        let instructions = cut(source, machine).instructions;
        let count = instructions.iter().filter(|each| each.fits(table_of(machine))).count();
        (2 * count > instructions.len()).then_some((machine, count))
    };
    let counts = [Machine::Z, Machine::Cma, Machine::MiniJvm].into_iter().filter_map(fitting);
    counts.max_by_key(|&(_, count)| count).map(|(machine, _)| machine)
}

fn table_of(machine: Machine) -> &'static [Row] {
    match machine {
        Machine::MiniJvm => minijvm::instructions::TABLE,
        Machine::Cma => cma::instructions::TABLE,
        Machine::Z => z::instructions::TABLE,
        Machine::PCode => pcode::instructions::TABLE,
    }
}

fn cut(source: &Source, machine: Machine) -> Listing<'_> {
    let semicolon =
        if machine == Machine::Z { Semicolon::EndsInstruction } else { Semicolon::StartsComment };
    reader::cut(source, semicolon, table_of(machine))
}

impl Program {
    /// Without a `variant`, the text's comment `// variant NAME` counts, and otherwise a guess.
    pub fn read(
        source: &Source,
        machine: Machine,
        variant: Option<Variant>,
    ) -> Result<Self, Diagnostic> {
        if let Some(refusal) = source.refusal() {
            return Err(Diagnostic::error(Span::default(), refusal));
        } else if source.text().len() > limits::MACHINE_TEXT_BYTES {
            let limit = limits::MACHINE_TEXT_BYTES >> 20;
            let message = format!("the machine's text is longer than the limit of {limit} MiB");
            return Err(Diagnostic::error(Span::default(), message));
        }
        let chosen = if variant.is_some() { variant } else { stated_variant(source)? };
        check_variant(machine, chosen)
            .map_err(|message| Diagnostic::error(Span::default(), message))?;
        let mut listing = if machine == Machine::PCode {
            pcode::reader::cut(source)?
        } else {
            cut(source, machine)
        };
        if machine != Machine::PCode {
            reader::put_in_order(&mut listing, (machine == Machine::Z).into())?;
        }
        if machine == Machine::Cma {
            cma::instructions::refuse_older_edition(&listing)?;
        }
        let mut lines = listing.resolve(table_of(machine))?;
        // Z has no frame, so its code for an empty program is empty.
        if lines.is_empty() && reader::setting(source, "machine").is_none() {
            let message = format!("this text has no instruction for {}", machine.title());
            return Err(Diagnostic::error(Span::default(), message));
        }
        let (mut variant, mut first_free) = (Variant::Lecture, None);
        match machine {
            Machine::MiniJvm => {
                variant = minijvm::instructions::variant_of(source, &lines, chosen)?
            }
            Machine::Cma => {}
            Machine::Z => first_free = z::instructions::stated_first_free(source)?,
            Machine::PCode => {
                variant = chosen.unwrap_or_else(|| pcode::variants::guess(&listing, &lines));
                pcode::variants::check(&mut lines, variant, chosen.is_none())?;
            }
        }
        Ok(Self {
            machine,
            variant,
            lines,
            first: listing.first,
            warnings: listing.warnings,
            first_free,
        })
    }

    /// For Z, if the text does not say where the heap starts: a warning that tells the guess.
    pub fn guess_of_memory(&self) -> Option<Diagnostic> {
        let first_line = self.lines.first()?;
        (self.machine == Machine::Z && self.first_free.is_none()).then(|| {
            let first_free = z::instructions::guessed_first_free(&self.lines);
            let message = format!("the heap is taken to start at {first_free}, after the last cell that the code is seen to use");
            Diagnostic::remark(first_line.span, message).help(format!("a line `// memory {first_free}` states that"))
        })
    }

    pub fn reads_input(&self) -> bool {
        self.lines.iter().any(|line| match line.row.name() {
            "opr" => Operation::numbered(line.operands[1], self.variant) == Some(Operation::Read),
            name => ["READ", "read", "red", "rea"].contains(&name),
        })
    }

    /// For P-code: whether the main program has a return. Its first instruction leads to it.
    pub fn has_end(&self) -> bool {
        let main = self.lines.first().and_then(|first| first.target).unwrap_or(0);
        self.lines[main..].iter().any(|line| line.change_of_depth() < 0)
    }

    /// A machine in its first state, with a memory of this many cells.
    pub(crate) fn load(&self, cells: usize) -> Result<Box<dyn Processor>, Stop> {
        let Self { lines, variant, .. } = self;
        Ok(match self.machine {
            Machine::MiniJvm => Box::new(minijvm::machine::MiniJvm::new(lines, *variant, cells)),
            Machine::Cma => Box::new(cma::machine::Cma::new(lines, cells)),
            Machine::Z => {
                let first_free =
                    self.first_free.unwrap_or_else(|| z::instructions::guessed_first_free(lines));
                Box::new(z::machine::Z::new(lines, first_free, cells)?)
            }
            Machine::PCode => {
                Box::new(pcode::machine::PCode::new(lines, *variant, self.first, cells))
            }
        })
    }
}

fn stated_variant(source: &Source) -> Result<Option<Variant>, Diagnostic> {
    let Some(word) = reader::setting(source, "variant") else { return Ok(None) };
    let unknown = || word.error(format!("there is no variant `{}`", excerpt(word.text)));
    Variant::named(word.text).map(Some).ok_or_else(unknown)
}

impl Line {
    /// 1 for a call, −1 for a return, and otherwise 0.
    pub fn change_of_depth(&self) -> i32 {
        match (self.row.name(), self.operands) {
            ("call" | "cal", _) => 1,
            ("return" | "ret", _) | ("opr", [_, 0]) => -1,
            _ => 0,
        }
    }
}

/// Fails with a message if the machine has no such variant.
pub fn check_variant(machine: Machine, variant: Option<Variant>) -> Result<(), String> {
    match variant {
        Some(variant) if !machine.variants().contains(&variant) => {
            let known =
                joined(machine.variants().iter().map(|each| format!("`{}`", each.name())), ", ");
            Err(format!(
                "{} has no variant `{}`, but only {known}",
                machine.title(),
                variant.name()
            ))
        }
        _ => Ok(()),
    }
}
