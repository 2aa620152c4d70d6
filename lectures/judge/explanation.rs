//! Puts a verdict into a teacher's words.

use std::ops::Range;

use pl0_compiler::{Source, Span};

use super::alignment::{Alignment, Difference, gists_of, is_frame, is_permutation};
use super::cases::{self, Case};
use super::first_difference::{self, FirstDifference, Moment};
use super::trial::{Finding, Trial};
use super::{Grade, Verdict};
use crate::program::Program;
use crate::shared::listing::Line;
use crate::shared::machines::Machine;
use crate::shared::wording::{excerpt, joined};
use crate::translation::Translation;

/// Of a long phrase, this many instructions are shown on either side of the difference.
const CONTEXT: usize = 6;

pub(super) struct Explainer<'e> {
    pub(super) text: &'e Source,
    pub(super) source: &'e Source,
    pub(super) mine: &'e Program,
    pub(super) scheme: &'e Translation,
    pub(super) alignment: &'e Alignment,
}

impl Explainer<'_> {
    pub(super) fn wrong(&self, trial: &Trial<'_>, case: &Case, what: &str) -> Verdict {
        let mut paragraphs = vec![format!("Wrong: {}{what}.", circumstances(trial, case))];
        let first = first_difference::find(trial, case);
        paragraphs.extend(first.as_ref().map(|first| self.states(first)));
        let culprit = first.and_then(|first| self.culprit(&first));
        if self.alignment.is_exact() {
            paragraphs.push(self.frame());
        }
        self.verdict(Grade::Wrong, paragraphs, culprit.or(self.alignment.differences.first()))
    }

    pub(super) fn equivalent(
        &self,
        headline: String,
        remark: Option<String>,
        trial: &mut Trial<'_>,
    ) -> Verdict {
        let mut paragraphs = vec![headline];
        paragraphs.extend(remark.map(|remark| format!("The output is right, but {remark}.")));
        let mut shown = self.alignment.differences.first();
        if let Some((case, what, first)) = with_other_start(trial) {
            if trial.is_fragment() {
                return self.wrong(trial, &case, &what);
            }
            let circumstances = circumstances(trial, &case);
            paragraphs.push(format!(
                "But that is only because variables start at 0: {circumstances}{what}."
            ));
            shown = self.culprit(&first).or(shown);
        } else if let Some(untested) = self.untested(trial) {
            paragraphs.push(format!(
                "No input has led to {}, so that is untested.",
                self.place(untested)
            ));
        }
        self.verdict(Grade::Equivalent, paragraphs, shown)
    }

    /// The first size of a frame that differs is pointed out, though it does not count.
    pub(super) fn exact(&self) -> Verdict {
        let sizes = |program: &Program, name: &str| {
            let is_size = |line: &&Line| line.row.name() == name && line.operands != [0, 0];
            Vec::from_iter(program.lines.iter().filter(is_size).cloned())
        };
        let mut paragraphs = vec!["Right: this is the scheme's code.".to_owned()];
        let kinds = ["ALLOC", "alloc", "int", "enter"].into_iter();
        let other_size = kinds
            .map(|name| (sizes(&self.scheme.program, name), sizes(self.mine, name)))
            // Code that lacks the main program's frame lacks the first of each kind.
            .flat_map(|(right, own)| right.into_iter().rev().zip(own.into_iter().rev()))
            .find(|(right, own)| right.operands != own.operands);
        paragraphs.extend(other_size.map(|(right, own)| {
            format!(
                "Only a size differs: you have `{}`, and the scheme has `{}`.",
                own.text, right.text
            )
        }));
        self.verdict(Grade::Scheme, paragraphs, None)
    }

    pub(super) fn undecided(&self, reason: &str) -> Verdict {
        let headline = format!("Undecided: this is not the scheme's code, and {reason}.");
        self.verdict(Grade::Undecided, vec![headline], self.alignment.differences.first())
    }

    fn verdict(
        &self,
        grade: Grade,
        mut paragraphs: Vec<String>,
        difference: Option<&Difference>,
    ) -> Verdict {
        for warning in &self.mine.warnings {
            let (line, text) =
                (warning.span.range().start, &self.text.text()[warning.span.range()]);
            let (line, text) = (self.text.line_of(line), excerpt(text));
            paragraphs.insert(1, format!("Look at `{text}` in line {line}: {}.", warning.message));
        }
        let mut departure = None;
        if let Some(difference) = difference {
            let (span, code) = self.phrase(difference);
            paragraphs.push(self.side_by_side(span, &code, difference));
            if grade == Grade::Wrong {
                paragraphs.extend(self.hint(difference, code));
            }
            let line = self.mine.lines.get(difference.mine.start).or(self.mine.lines.last());
            departure = line.map(|line| (line.span, span));
        }
        Verdict { grade, report: paragraphs.join("\n\n") + "\n", departure }
    }

    fn states(&self, first: &FirstDifference) -> String {
        let lines =
            |who: &str, moment: &Moment| format!("\n  {who} {}\n    {}", moment.deed, moment.state);
        let (step, place) = (first.mine.step, self.place(first.mine.instruction));
        let (mine, scheme) =
            (lines("your code", &first.mine), lines("the scheme's code", &first.scheme));
        format!("The first wrong state comes with step {step}, at {place}:{mine}{scheme}")
    }

    /// The difference that the run has met first since it was last right, or else most recently.
    fn culprit(&self, first: &FirstDifference) -> Option<&Difference> {
        let met = self.alignment.differences.iter().filter_map(|difference| {
            // An extra instruction may be reached from before it, or by a jump to what follows it.
            let Range { start, end } = difference.scheme;
            let around = if start == end { start.saturating_sub(1)..end + 1 } else { start..end };
            let step = *first.last_executed.get(around)?.iter().max()?;
            (step > 0).then_some((step, difference))
        });
        let (recent, earlier): (Vec<_>, Vec<_>) =
            met.partition(|&(step, _)| step > first.agreed_until);
        let chosen = recent.into_iter().min_by_key(|&(step, _)| step);
        chosen
            .or(earlier.into_iter().max_by_key(|&(step, _)| step))
            .map(|(_, difference)| difference)
    }

    /// The smallest phrase that has the difference and is more than a name or a number, and its code.
    fn phrase(&self, difference: &Difference) -> (Span, Range<usize>) {
        let Range { start, end } = difference.scheme;
        // An extra instruction counts with the one before it.
        let start = if start == end { start.saturating_sub(1) } else { start };
        let covering = self
            .scheme
            .derivation
            .iter()
            .filter(|step| step.code.start <= start && end <= step.code.end);
        let step =
            covering.rev().find(|step| step.code.len() > 1).unwrap_or(&self.scheme.derivation[0]);
        let (from, to) = (start.saturating_sub(CONTEXT), end.min(start + CONTEXT) + CONTEXT);
        (step.span, step.code.start.max(from)..step.code.end.min(to))
    }

    /// What stands in place of the scheme's `code`, without other differences that only border on it.
    fn mine_for(&self, code: &Range<usize>, shown: &Difference) -> Range<usize> {
        let Range { mut start, mut end } = self.alignment.mine_for(code.clone());
        for other in self.alignment.differences.iter().filter(|&other| other != shown) {
            if other.scheme.end <= code.start {
                start = start.max(other.mine.end);
            } else if other.scheme.start >= code.end {
                end = end.min(other.mine.start);
            }
        }
        start..end
    }

    fn side_by_side(&self, span: Span, code: &Range<usize>, difference: &Difference) -> String {
        let differences = &self.alignment.differences;
        let column = |program: &Program,
                      text: &Source,
                      lines: Range<usize>,
                      side: fn(&Difference) -> &Range<usize>| {
            let shown =
                lines.filter(|&index| !is_frame(program, index)).take(3 * CONTEXT).map(|index| {
                    let is_marked = differences.iter().any(|each| side(each).contains(&index));
                    format!(
                        "{} {}",
                        if is_marked { '>' } else { ' ' },
                        spelling(program, text, index)
                    )
                });
            Vec::from_iter(shown)
        };
        let left =
            column(&self.scheme.program, &self.scheme.text, code.clone(), |each| &each.scheme);
        let right =
            column(self.mine, self.text, self.mine_for(code, difference), |each| &each.mine);
        let (phrase, place) = (self.quote(span), self.place(difference.mine.start));
        let mut table = format!("At {place}, your code departs from the scheme for {phrase}:");
        table += &format!("\n    {:24}your code", "the scheme's code");
        for row in 0..left.len().max(right.len()) {
            let [left, right] =
                [&left, &right].map(|column| column.get(row).map_or("", String::as_str));
            table += format!("\n  {left:23} {right}").trim_end();
        }
        table
    }

    fn hint(&self, difference: &Difference, code: Range<usize>) -> Option<String> {
        let (right, own) = (
            &self.scheme.program.lines[difference.scheme.clone()],
            &self.mine.lines[difference.mine.clone()],
        );
        Some(match (right, own) {
            ([right], [own]) if difference.is_target => {
                format!("`{}` must lead to {}.", own.text, self.destination(right.target?))
            }
            _ if self.is_reordered(code.clone(), self.mine_for(&code, difference)) => {
                "The instructions are right, but their order is not.".into()
            }
            ([right], [own]) => {
                let phrase = self.quote(self.scheme.span_of(difference.scheme.start));
                let mut hint = format!(
                    "The code for {phrase} needs `{}`, and not `{}`.",
                    right.text, own.text
                );
                if right.purpose != own.purpose {
                    for line in [right, own] {
                        hint += &format!("\n  {}: {}", line.text, line.purpose);
                    }
                }
                hint
            }
            ([missing], []) if let Some(target) = missing.target => {
                format!("A `{}` to {} is missing.", missing.row.name(), self.destination(target))
            }
            ([missing], []) => format!("`{}` is missing. {}", missing.text, missing.purpose),
            ([], [extra]) => format!("`{}` is one too many. {}", extra.text, extra.purpose),
            _ => return None,
        })
    }

    fn is_reordered(&self, code: Range<usize>, mine: Range<usize>) -> bool {
        let gists = |program: &Program, lines: Range<usize>| {
            let lines = lines.filter(|&index| !is_frame(program, index));
            Vec::from_iter(lines.flat_map(|index| gists_of(&program.lines[index], program.machine)))
        };
        is_permutation(&gists(self.mine, mine), &gists(&self.scheme.program, code))
    }

    /// The largest phrase whose code starts with this instruction of the scheme.
    fn destination(&self, target: usize) -> String {
        let mut steps = self.scheme.derivation.iter().filter(|step| step.span != Span::default());
        match (steps.find(|step| step.code.start == target), self.scheme.program.lines.get(target))
        {
            (Some(step), _) => format!("the start of the code for {}", self.quote(step.span)),
            (None, Some(line)) if !is_frame(&self.scheme.program, target) => {
                format!("the scheme's `{}`", line.text)
            }
            _ => "the end of the program".into(),
        }
    }

    /// Only the frame can be wrong, if all else is the scheme's code.
    fn frame(&self) -> String {
        let program = &self.scheme.program;
        let frame = (0..program.lines.len()).filter(|&index| is_frame(program, index));
        let frame = match program.machine {
            Machine::Z => format!("// memory {}", self.scheme.first_free),
            _ => joined(frame.map(|index| &program.lines[index].text), "`, `"),
        };
        format!(
            "The statements have the scheme's code, but the frame around them differs. The scheme has `{frame}`."
        )
    }

    /// An instruction that differs from the scheme's, and has never run.
    fn untested(&self, trial: &Trial<'_>) -> Option<usize> {
        let has_run = trial.has_run.as_ref()?;
        self.alignment
            .differences
            .iter()
            .flat_map(|each| each.mine.clone())
            .find(|&index| !has_run[index] && !is_frame(self.mine, index))
    }

    /// Where an instruction of the code made by hand stands. In the playground, that has no name.
    fn place(&self, instruction: usize) -> String {
        let Some(line) = self.mine.lines.get(instruction) else { return "its end".into() };
        match (self.text.name(), self.text.line_of(line.span.range().start)) {
            ("", number) => format!("line {number}"),
            (name, number) => format!("{name}:{number}"),
        }
    }

    fn quote(&self, span: Span) -> String {
        if span == Span::default() {
            return "the main program".into();
        }
        let line = self.source.line_of(span.range().start);
        format!("`{}` ({}:{line})", excerpt(&self.source.text()[span.range()]), self.source.name())
    }
}

/// A case with other first values on which the code is wrong, and not just because it clears them.
fn with_other_start(trial: &mut Trial<'_>) -> Option<(Case, String, FirstDifference)> {
    for case in cases::of_other_starts(trial.scheme) {
        if let Finding::Wrong(what) = trial.compare(&case) {
            let first = first_difference::find(trial, &case)?;
            return (!first.is_clearing).then_some((case, what, first));
        }
    }
    None
}

/// The part of a case that the runs have used, as the start of a sentence.
fn circumstances(trial: &Trial<'_>, case: &Case) -> String {
    let input = excerpt(&String::from_utf8_lossy(&case.input[..trial.bytes_read]));
    let values =
        case.start.iter().map(|&(address, value)| format!("{} = {value}", trial.name_of(address)));
    let parts: Vec<String> =
        values.chain((!input.is_empty()).then(|| format!("the input {input}"))).collect();
    if parts.is_empty() { String::new() } else { format!("with {}, ", parts.join(" and ")) }
}

/// An instruction with its number, or with the label on its line.
fn spelling(program: &Program, text: &Source, index: usize) -> String {
    let line = &program.lines[index];
    if matches!(program.machine, Machine::Z | Machine::PCode) {
        return format!("{} {}", index as i64 + i64::from(program.first), line.text);
    }
    let start = text.line_range(text.line_of(line.span.range().start)).start;
    excerpt(&text.text()[start..line.span.range().end])
}
