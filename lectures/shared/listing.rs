//! A text that has been cut into instructions, and the step that turns its labels into numbers.

use std::collections::HashMap;

use pl0_compiler::{Diagnostic, Source, Span, closest};

use super::table::{self, Operand, Row};
use super::wording::{count, excerpt, joined};

/// A word of a text, and where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word<'t> {
    pub(crate) text: &'t str,
    pub(crate) span: Span,
}

/// An instruction as it is written.
#[derive(Clone, Debug)]
pub(crate) struct Written<'t> {
    /// The number that stands before it.
    pub(crate) numeral: Option<Word<'t>>,
    pub(crate) mnemonic: Word<'t>,
    pub(crate) operands: Vec<Word<'t>>,
}

/// An instruction that has been checked.
#[derive(Clone, Debug)]
pub struct Line {
    /// Where it stands in the text.
    pub span: Span,
    /// Its mnemonic and its operands.
    pub text: String,
    /// The index of the instruction that it names.
    pub target: Option<usize>,
    /// What it does, in a sentence.
    pub purpose: &'static str,
    pub(crate) row: &'static Row,
    /// A target is an index here too.
    pub(crate) operands: [i32; 2],
}

/// The instructions of a text, in their order.
#[derive(Debug, Default)]
pub(crate) struct Listing<'t> {
    pub(crate) instructions: Vec<Written<'t>>,
    /// Each label, with the index of the instruction after it.
    pub(crate) labels: Vec<(Word<'t>, usize)>,
    /// The number of the first instruction.
    pub(crate) first: i32,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl<'t> Word<'t> {
    /// `text` is a part of the source's text.
    pub(crate) fn of(source: &'t Source, text: &'t str) -> Self {
        let start = text.as_ptr().addr() - source.text().as_ptr().addr();
        Self { text, span: Span::new(start, start + text.len()) }
    }

    pub(crate) fn is_number(self) -> bool {
        let digits = self.text.strip_prefix(['-', '+', '−', '–']).unwrap_or(self.text);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// Slides and word processors write a minus as `−` or `–`.
    pub(crate) fn number(self) -> Option<i32> {
        self.text.replacen(['−', '–'], "-", 1).parse().ok()
    }

    pub(crate) fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.span, message)
    }
}

impl Written<'_> {
    pub(crate) fn number(&self) -> Option<i32> {
        self.numeral?.number()
    }

    pub(crate) fn span(&self) -> Span {
        let last = self.operands.last().unwrap_or(&self.mnemonic);
        Span::new(self.mnemonic.span.range().start, last.span.range().end)
    }

    pub(crate) fn is(&self, row: impl Into<&'static Row>) -> bool {
        row.into().names.iter().any(|name| name.eq_ignore_ascii_case(self.mnemonic.text))
    }

    /// Whether it has a mnemonic of the table, and a number of operands that suits it.
    pub(crate) fn fits(&self, table: &'static [Row]) -> bool {
        table::find(table, self.mnemonic.text)
            .is_some_and(|row| (row.required()..=row.operands.len()).contains(&self.operands.len()))
    }
}

impl Listing<'_> {
    /// Checks each instruction against the `table`, and looks up its labels.
    pub(crate) fn resolve(&self, table: &'static [Row]) -> Result<Vec<Line>, Diagnostic> {
        let mut labels = HashMap::new();
        for &(label, index) in &self.labels {
            if let Some((first, _)) = labels.insert(label.text, (label, index)) {
                let error = label.error(format!("the label `{}` is repeated", excerpt(label.text)));
                return Err(error.note(first.span, "it first appears here"));
            }
        }
        let index_of = |name: &str| labels.get(name).map(|&(_, index)| index);
        self.instructions.iter().map(|written| self.check(written, table, &index_of)).collect()
    }

    fn check(
        &self,
        written: &Written<'_>,
        table: &'static [Row],
        index_of: &dyn Fn(&str) -> Option<usize>,
    ) -> Result<Line, Diagnostic> {
        let row = table::find(table, written.mnemonic.text)
            .ok_or_else(|| unknown_instruction(written.mnemonic, table))?;
        let words = std::iter::once(&written.mnemonic).chain(&written.operands);
        let text = excerpt(&joined(words.map(|word| word.text), " "));
        let mut line = Line {
            span: written.span(),
            text,
            target: None,
            purpose: row.purpose,
            row,
            operands: [0; 2],
        };
        if let Some(extra) = written.operands.get(row.operands.len()) {
            let most = count(row.operands.len(), "operand").replace('0', "no");
            return Err(extra.error(format!("`{}` takes {most}", row.name())));
        }
        for (position, &kind) in row.operands.iter().enumerate() {
            line.operands[position] = match (written.operands.get(position), kind) {
                (None, Operand::Optional(usual)) => usual,
                (None, _) => {
                    let wanted = count(row.required(), "operand");
                    let message = format!("an operand is missing: `{}` takes {wanted}", row.name());
                    return Err(Diagnostic::error(line.span, message).help(row.purpose));
                }
                (Some(&word), Operand::Target | Operand::Value)
                    if kind == Operand::Target || !word.is_number() =>
                {
                    let index = index_of(word.text).map_or_else(|| self.numbered(word), Ok)?;
                    line.target = Some(index);
                    index as i32
                }
                (Some(&word), _) => number(word, kind, row)?,
            };
        }
        Ok(line)
    }

    /// The index of the instruction with this number. The end of the code is a target too.
    fn numbered(&self, target: Word<'_>) -> Result<usize, Diagnostic> {
        if !target.is_number() {
            let error = target.error(format!("there is no label `{}`", excerpt(target.text)));
            return Err(suggest(error, target, self.labels.iter().map(|(label, _)| label.text)));
        }
        let index = target.number().map(|number| i64::from(number) - i64::from(self.first));
        let length = self.instructions.len() as i64;
        index.filter(|index| (0..=length).contains(index)).map(|index| index as usize).ok_or_else(|| {
            let (first, last) = (self.first, i64::from(self.first) + length - 1);
            let target_text = excerpt(target.text);
            target.error(format!(
                "the target {target_text} is outside the code, whose instructions are {first} to {last}"
            ))
        })
    }
}

fn number(word: Word<'_>, kind: Operand, row: &Row) -> Result<i32, Diagnostic> {
    let (name, text) = (row.name(), excerpt(word.text));
    match word.number() {
        Some(value) if value >= 0 || matches!(kind, Operand::Number | Operand::Value) => Ok(value),
        Some(_) => Err(word.error(format!("this operand of `{name}` cannot be negative"))),
        None if word.is_number() => {
            Err(word.error(format!("{text} does not fit a word of 32 bits")))
        }
        None => Err(word.error(format!("`{name}` needs a number here, but has `{text}`"))),
    }
}

pub(crate) fn unknown_instruction(mnemonic: Word<'_>, table: &'static [Row]) -> Diagnostic {
    let error = mnemonic.error(format!("there is no instruction `{}`", excerpt(mnemonic.text)));
    match mnemonic.text {
        "check" => error.help("on the slides it is an abbreviation: write out its instructions"),
        "..." | "…" => error.help("leave it out: a label may stand alone"),
        _ => suggest(error, mnemonic, table.iter().map(Row::name)),
    }
}

fn suggest<'n>(
    error: Diagnostic,
    word: Word<'_>,
    known: impl Iterator<Item = &'n str>,
) -> Diagnostic {
    match closest(word.text, known) {
        Some(name) => error.help(format!("did you mean `{}`?", excerpt(name))),
        None => error,
    }
}
