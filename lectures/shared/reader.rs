//! Cuts a text for the MiniJVM, the CMa or Z into labels and instructions.
//!
//! ```text
//! line = { label ":" } [ number ] [ mnemonic { operand } ] [ comment ]
//! ```

use pl0_compiler::{Diagnostic, Source};

use super::listing::{Listing, Word, Written};
use super::table::Row;

/// What a `;` means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Semicolon {
    StartsComment,
    EndsInstruction,
}

/// A line's text before its `//`.
pub(crate) fn without_comment(line: &str) -> &str {
    line.split("//").next().unwrap_or(line)
}

/// Cuts the text up, and does not look at the mnemonics yet.
pub(crate) fn cut<'t>(
    source: &'t Source,
    semicolon: Semicolon,
    table: &'static [Row],
) -> Listing<'t> {
    let mut listing = Listing::default();
    let mut number = None;
    for line in source.text().lines() {
        let mut pieces = without_comment(line).split(';');
        add(source, pieces.next().unwrap_or(line), &mut number, &mut listing);
        if semicolon == Semicolon::EndsInstruction {
            pieces.for_each(|piece| add(source, piece, &mut number, &mut listing));
        } else if listing.warnings.is_empty() {
            listing
                .warnings
                .extend(pieces.next().and_then(|next| lost_instruction(source, next, line, table)));
        }
    }
    listing
}

/// Adds the labels and the instruction of a `piece`. A `number` waits for the next instruction.
fn add<'t>(
    source: &'t Source,
    piece: &'t str,
    number: &mut Option<Word<'t>>,
    listing: &mut Listing<'t>,
) {
    let is_separator =
        |character: char| character.is_whitespace() || matches!(character, ',' | '|');
    let mut rest = piece;
    while let Some((before, after)) = rest.split_once(':')
        && let label = before.trim_matches(is_separator)
        && !label.is_empty()
        && !label.contains(is_separator)
    {
        let label = Word::of(source, label);
        if label.is_number() {
            *number = Some(label);
        }
        listing.labels.push((label, listing.instructions.len()));
        rest = after;
    }
    let words = rest.split(is_separator).filter(|word| !word.is_empty());
    let mut words: Vec<Word<'_>> = words.map(|word| Word::of(source, word)).collect();
    if words.len() > 1 && words[0].is_number() {
        let label = words.remove(0);
        *number = Some(label);
        listing.labels.push((label, listing.instructions.len()));
    }
    if !words.is_empty() {
        let mnemonic = words.remove(0);
        listing.instructions.push(Written { numeral: number.take(), mnemonic, operands: words });
    }
}

/// Warns if the `comment` after an instruction looks like another instruction.
fn lost_instruction(
    source: &Source,
    comment: &str,
    line: &str,
    table: &'static [Row],
) -> Option<Diagnostic> {
    let mut listing = Listing::default();
    add(source, comment, &mut None, &mut listing);
    let written = listing.instructions.pop()?;
    let has_numbers =
        !written.operands.is_empty() && written.operands.iter().all(|word| word.is_number());
    let is_list = has_numbers || line.matches(';').count() > 1;
    (written.fits(table) && is_list && !line.trim_start().starts_with(';')).then(|| {
        let message = "this is a comment, because `;` starts one";
        Diagnostic::remark(written.span(), message).help("give each instruction a line of its own")
    })
}

/// If each instruction has a number, puts them in that order: slides print code in columns.
/// Otherwise a number is only a label, and the instructions count from `first`.
pub(crate) fn put_in_order(listing: &mut Listing<'_>, first: i32) -> Result<(), Diagnostic> {
    listing.first = first;
    let numbers: Option<Vec<i32>> = listing.instructions.iter().map(|each| each.number()).collect();
    let Some((&lowest, numbers)) = numbers.as_ref().and_then(|all| Some((all.iter().min()?, all)))
    else {
        return Ok(());
    };
    listing.first = lowest;
    listing.instructions.sort_by_key(|each| each.number());
    for pair in listing.instructions.windows(2) {
        let (before, number) = (pair[0].number().unwrap_or(0), pair[1].number().unwrap_or(0));
        if number == before {
            let error =
                Diagnostic::error(pair[1].span(), format!("the number {number} is repeated"));
            return Err(error.note(pair[0].span(), "it first appears here"));
        } else if number - 1 != before {
            let message = format!(
                "this is instruction {number}, but there is none with the number {}",
                before + 1
            );
            return Err(Diagnostic::error(pair[1].span(), message));
        }
    }
    for (_, index) in &mut listing.labels {
        *index = numbers.get(*index).map_or(*index, |number| (number - lowest) as usize);
    }
    Ok(())
}

/// The word after `key` in a comment such as `// memory 8` or `// machine pcode, variant pilsen`.
pub(crate) fn setting<'t>(source: &'t Source, key: &str) -> Option<Word<'t>> {
    let comments = source.text().lines().filter_map(|line| line.trim_start().strip_prefix("//"));
    comments.flat_map(|comment| comment.split(',')).find_map(|part| {
        let mut words = part.split_whitespace();
        match (words.next(), words.next(), words.next()) {
            (Some(first), Some(value), None) if first.eq_ignore_ascii_case(key) => {
                Some(Word::of(source, value))
            }
            _ => None,
        }
    })
}
