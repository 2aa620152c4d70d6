//! Judges a translation made by hand against the one that the schemes give.
//!
//! ```text
//! cases → trial: do both behave alike?
//!           yes → alignment: is it the scheme's code?
//!           no  → first_difference → alignment → explanation
//! ```

mod alignment;
mod cases;
mod explanation;
mod first_difference;
mod trial;

use pl0_compiler::{Diagnostic, Options, Source, Span};

use crate::program::Program;
use crate::shared::control::final_expression;
use crate::shared::machines::{Machine, Variant};
use crate::shared::wording::count;
use crate::translation::translate;
use alignment::Alignment;
use explanation::Explainer;
use trial::{Finding, Trial};

/// What is to be judged.
pub struct Exercise<'e> {
    /// The code made by hand.
    pub text: &'e Source,
    pub machine: Machine,
    pub variant: Option<Variant>,
    /// The program that it should be a translation of.
    pub source: &'e Source,
    pub options: &'e Options,
    /// It is tried first. Generated inputs follow.
    pub input: &'e [u8],
    /// The limit for the run on that input.
    pub max_steps: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    /// The scheme's code, but for labels, short forms and the frame of a whole program.
    Scheme,
    /// Other code, which has behaved alike on each input.
    Equivalent,
    Wrong,
    /// The code cannot be tried: the source's own run does not end, or calls none of its procedures.
    Undecided,
}

#[derive(Debug)]
pub struct Verdict {
    pub grade: Grade,
    /// For the student. Its first line is the verdict, and an empty line ends each paragraph.
    pub report: String,
    /// Where the code departs from the scheme: in the text, and in the source.
    pub departure: Option<(Span, Span)>,
}

/// Why nothing can be judged.
#[derive(Debug)]
pub enum Refusal {
    InText(Box<Diagnostic>),
    InSource(Vec<Diagnostic>),
}

pub fn judge(exercise: &Exercise<'_>) -> Result<Verdict, Refusal> {
    let (mut verdict, variant) = judge_as(exercise, exercise.variant)?;
    if exercise.variant.is_none() && variant == Variant::Pingu {
        verdict.report += "\nYour code was read as the variant `pingu`, which computes y op x. Only that variant has `DUP`, `SWAP` and `POP`.\n";
    }
    // A text does not always give its variant away.
    if verdict.grade == Grade::Wrong && exercise.variant.is_none() {
        let is_right =
            |other| judge_as(exercise, Some(other)).is_ok_and(|(own, _)| own.grade != Grade::Wrong);
        let twin = match variant {
            Variant::Lecture if exercise.machine == Machine::MiniJvm => Some(Variant::Pingu),
            Variant::RedWrt => Some(Variant::RedWrt7),
            _ => None,
        };
        if let Some(name) = twin.filter(|&twin| is_right(twin)).map(Variant::name) {
            verdict.report += &format!(
                "\nIn the variant `{name}` it would be right. A line `// variant {name}` chooses that.\n"
            );
        }
    }
    Ok(verdict)
}

fn judge_as(
    exercise: &Exercise<'_>,
    variant: Option<Variant>,
) -> Result<(Verdict, Variant), Refusal> {
    let Exercise { text, machine, source, options, .. } = *exercise;
    let mut mine = read(text, machine, variant).map_err(|error| Refusal::InText(error.into()))?;
    // Code that has no output is not meant to print each value that it stores.
    if variant.is_none() && mine.variant == Variant::Wirth76 {
        mine.variant = Variant::Wirth84;
    }
    let scheme =
        translate(source, options, machine, Some(mine.variant)).map_err(Refusal::InSource)?;
    if final_expression(&scheme.tree).is_some() {
        keep_the_result(&mut mine);
    }
    let alignment = Alignment::new(&scheme.program, &mine);
    let explainer = Explainer { text, source, mine: &mine, scheme: &scheme, alignment: &alignment };
    let mut trial = Trial::new(&scheme, &mine);
    let (mut agreed, mut remark) = (0, None);
    let has_only_procedures =
        matches!(&scheme.tree.procedures[..], [main, _, ..] if main.body.is_empty());
    let cases = match has_only_procedures {
        true => Vec::new(),
        false => cases::of_inputs(exercise.input, exercise.max_steps, &scheme),
    };
    for case in cases {
        match trial.compare(&case) {
            Finding::Wrong(what) => {
                return Ok((explainer.wrong(&trial, &case, &what), mine.variant));
            }
            Finding::Alike(own_remark) => {
                agreed += 1;
                remark = remark.or(own_remark);
            }
            Finding::Undecided => {}
        }
    }
    let verdict = if alignment.is_exact() {
        explainer.exact()
    } else if has_only_procedures {
        explainer
            .undecided("the main program calls nothing. Add a call to both, so that it can be run")
    } else if agreed == 0 {
        explainer
            .undecided(&format!("that code does not end well within {} steps", exercise.max_steps))
    } else {
        let runs =
            if agreed == 1 { String::new() } else { format!(" on {}", count(agreed, "input")) };
        let headline =
            format!("Right: this is not the scheme's code, but it behaves the same{runs}.");
        explainer.equivalent(headline, remark, &mut trial)
    };
    Ok((verdict, mine.variant))
}

/// P-code whose stack does not add up has no variant to be guessed, but it can still be judged.
fn read(text: &Source, machine: Machine, variant: Option<Variant>) -> Result<Program, Diagnostic> {
    let reading = Program::read(text, machine, variant);
    if reading.is_ok() || machine != Machine::PCode || variant.is_some() {
        return reading;
    }
    let mut readings =
        machine.variants().iter().map(|&each| Program::read(text, machine, Some(each)));
    readings.find(Result::is_ok).unwrap_or(reading)
}

/// For a final `e;`, the CMa's code may be that of the statement, which ends with `pop`.
fn keep_the_result(mine: &mut Program) {
    let last = mine.lines.iter_mut().rfind(|line| line.row.name() != "halt");
    if let Some(pop) = last.filter(|line| line.row.name() == "pop") {
        pop.operands[0] = 0;
    }
}
