//! Finds the instructions in what a compiler has printed. A listing may have numbers or not, and
//! may stand between source lines and a run's output. A first reading can skip this file.

use std::collections::{BTreeMap, HashSet};

use pl0_compiler::{Diagnostic, Source};

use super::instructions::{Op, TABLE};
use crate::shared::listing::{Listing, Word, Written, unknown_instruction};
use crate::shared::reader::without_comment;
use crate::shared::table;

/// A line of source, or a banner, can be one of these words with a number before it.
const KEYWORDS: [&str; 13] = [
    "begin",
    "end",
    "const",
    "var",
    "procedure",
    "if",
    "then",
    "else",
    "while",
    "do",
    "repeat",
    "until",
    "program",
];

/// What a line of the text is.
enum Kind {
    Instruction,
    /// A word and some numbers, as a misspelt instruction would be.
    Doubtful,
}

/// The lines that are, or may be meant as, instructions; and the labels.
struct Candidates<'t> {
    lines: Vec<(Kind, Written<'t>)>,
    /// Each with the number of instructions before it.
    labels: Vec<(Word<'t>, usize)>,
}

/// Whether the text has a listing: at least two instructions, and one that only P-code has.
pub(crate) fn has_listing(source: &Source) -> bool {
    let lines = candidates(source).lines;
    let whole: Vec<_> = lines
        .iter()
        .map(|(_, each)| each)
        .filter(|each| each.fits(TABLE) && each.operands.len() == 2)
        .collect();
    whole.len() >= 2
        && whole.iter().any(|each| each.is(Op::Opr) || each.is(Op::Int) || each.is(Op::Lit))
}

pub(crate) fn cut(source: &Source) -> Result<Listing<'_>, Diagnostic> {
    let Candidates { lines, labels } = candidates(source);
    refuse_misspelt(&lines)?;
    let instructions: Vec<_> = lines
        .into_iter()
        .filter(|(kind, _)| matches!(kind, Kind::Instruction))
        .map(|(_, each)| each)
        .collect();
    let is_numbered = labels.is_empty() && instructions.iter().any(|each| each.number().is_some());
    let mut listing = if is_numbered {
        by_number(instructions)?
    } else {
        Listing { instructions, labels, ..Listing::default() }
    };
    choose_first_number(&mut listing);
    Ok(listing)
}

fn candidates(source: &Source) -> Candidates<'_> {
    let (mut lines, mut labels, mut instructions) = (Vec::new(), Vec::new(), 0);
    for line in source.text().lines() {
        let code = without_comment(line).split([';', '#']).next().unwrap_or(line);
        let mut words = words_of(source, code);
        let numeral = words.first().filter(|word| word.number().is_some()).copied();
        words.drain(..usize::from(numeral.is_some()));
        let has_colon = |word: &Word<'_>| source.text()[word.span.range().end..].starts_with(':');
        let is_label =
            |word: &&Word<'_>| has_colon(word) && table::find(TABLE, word.text).is_none();
        let label = words.first().filter(is_label).copied();
        words.drain(..usize::from(label.is_some()));
        let Some((&mnemonic, operands)) = words.split_first() else {
            labels.extend(label.map(|label| (label, instructions)));
            continue;
        };
        let written = Written { numeral, mnemonic, operands: operands.to_vec() };
        let Some(kind) = kind_of(&written, code) else { continue };
        if matches!(kind, Kind::Instruction) {
            labels.extend(label.map(|label| (label, instructions)));
            instructions += 1;
        }
        lines.push((kind, written));
    }
    // A banner such as `PCODE:` is no label.
    let named: HashSet<&str> =
        lines.iter().flat_map(|(_, each)| &each.operands).map(|word| word.text).collect();
    labels.retain(|(label, _)| !label.is_number() && named.contains(label.text));
    Candidates { lines, labels }
}

/// Splits at white space and punctuation, and where a number runs into a mnemonic: `12LIT`.
fn words_of<'t>(source: &'t Source, line: &'t str) -> Vec<Word<'t>> {
    let is_separator =
        |character: char| character.is_whitespace() || ",:()[]{}<>|\"".contains(character);
    let mut words: Vec<&str> = line.split(is_separator).filter(|word| !word.is_empty()).collect();
    if let Some(&first) = words.first() {
        let (digits, rest) = first.split_at(first.bytes().take_while(u8::is_ascii_digit).count());
        if !digits.is_empty() {
            words.splice(
                ..1,
                [digits, rest.trim_start_matches('.')].into_iter().filter(|word| !word.is_empty()),
            );
        }
    }
    words.into_iter().map(|word| Word::of(source, word)).collect()
}

/// `call p`, `int x, y` and `inc(x, 1)` start with a mnemonic, but are source.
fn kind_of(written: &Written<'_>, line: &str) -> Option<Kind> {
    let Written { mnemonic, operands, .. } = written;
    let is_named =
        |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(mnemonic.text));
    if table::find(TABLE, mnemonic.text).is_some() {
        let is_source = is_named(&["call", "int", "inc"])
            && !operands.first().is_some_and(|word| word.is_number());
        let is_code = operands.iter().any(|word| word.is_number())
            || operands.is_empty()
            || written.is(Op::Jmp);
        return (is_code && !is_source && !line.contains('=')).then_some(Kind::Instruction);
    }
    let is_word = mnemonic.text.chars().all(char::is_alphabetic) && !is_named(&KEYWORDS);
    let is_plain = !line.contains(['(', ':']) || operands.len() == 2;
    (is_word && is_plain && operands.iter().all(|word| word.is_number())).then_some(Kind::Doubtful)
}

/// A doubtful line is an error if it has an instruction's place in the listing.
fn refuse_misspelt(lines: &[(Kind, Written<'_>)]) -> Result<(), Diagnostic> {
    let is_instruction = |(kind, _): &(Kind, Written<'_>)| matches!(kind, Kind::Instruction);
    let (first, last) =
        (lines.iter().position(is_instruction), lines.iter().rposition(is_instruction));
    let numbers: HashSet<i32> = lines
        .iter()
        .filter(|line| is_instruction(line))
        .filter_map(|(_, each)| each.number())
        .collect();
    for (index, (kind, written)) in lines.iter().enumerate() {
        let is_inside = first.is_none() || (first < Some(index) && Some(index) < last);
        let has_place = match written.number() {
            Some(number) => !numbers.contains(&number) && (first.is_none() || !numbers.is_empty()),
            None => numbers.is_empty(),
        };
        let is_beside = first == Some(index + 1) || last.map(|last| last + 1) == Some(index);
        let has_form = written.operands.len() == 2 && (is_inside || is_beside);
        if matches!(kind, Kind::Doubtful)
            && has_place
            && (has_form || (is_inside && written.number().is_none()))
        {
            return Err(unknown_instruction(written.mnemonic, TABLE));
        }
    }
    Ok(())
}

/// Sorts a numbered listing, and restores the `jmp` of each block, which Wirth's listing leaves out.
fn by_number(instructions: Vec<Written<'_>>) -> Result<Listing<'_>, Diagnostic> {
    let mut sorted: BTreeMap<i32, Written<'_>> = BTreeMap::new();
    for written in instructions {
        let Some(number @ 0..) = written.number() else {
            return Err(Diagnostic::error(
                written.span(),
                "this instruction has no number, but others have",
            ));
        };
        // Some compilers list the code twice. The second time, its jumps have been patched.
        if let Some(earlier) = sorted.get(&number)
            && !is_repetition(earlier, &written)
        {
            let error =
                Diagnostic::error(written.span(), format!("the number {number} is repeated"));
            return Err(error.note(earlier.span(), "it first appears here"));
        }
        sorted.insert(number, written);
    }
    // The gaps in the numbering pair with the starts of blocks, as brackets do.
    let (mut gaps, mut next, mut restored) = (Vec::new(), 0, Vec::new());
    let mut may_start_block = true;
    for (&number, written) in &sorted {
        if (number - next) as usize > sorted.len() {
            return Err(missing(next, written));
        }
        gaps.extend((next..number).map(|gap| (gap, written)));
        if written.is(Op::Int) && (may_start_block || next < number) {
            restored.extend(gaps.pop().map(|(gap, _)| jump_to(written, gap)));
        }
        may_start_block =
            written.is(Op::Ret) || (written.is(Op::Opr) && target_of(written) == Some(0));
        next = number.saturating_add(1);
    }
    // One gap may stay, if the listing counts from 1.
    let first = match gaps[..] {
        [] => 0,
        [(0, _)] => 1,
        [.., (gap, after)] => return Err(missing(gap, after)),
    };
    sorted.extend(restored);
    Ok(Listing { instructions: sorted.into_values().collect(), first, ..Listing::default() })
}

fn is_repetition(earlier: &Written<'_>, later: &Written<'_>) -> bool {
    let numbers =
        |written: &Written<'_>| Vec::from_iter(written.operands.iter().map(|word| word.number()));
    let was_open = target_of(earlier) == Some(0)
        && [Op::Jmp, Op::Jpc, Op::Cal].iter().any(|&op| earlier.is(op));
    earlier.mnemonic.text.eq_ignore_ascii_case(later.mnemonic.text)
        && (was_open || numbers(earlier) == numbers(later))
}

fn missing(number: i32, after: &Written<'_>) -> Diagnostic {
    Diagnostic::error(
        after.span(),
        format!("the instruction with the number {number} is missing before this one"),
    )
}

/// The `jmp` with the number `gap`, which leads to `int`. Its words borrow their span from `int`.
fn jump_to<'t>(int: &Written<'t>, gap: i32) -> (i32, Written<'t>) {
    let word = |text| Word { text, span: int.span() };
    let target = word(int.numeral.map_or("0", |numeral| numeral.text));
    (gap, Written { numeral: None, mnemonic: word("jmp"), operands: vec![word("0"), target] })
}

fn target_of(written: &Written<'_>) -> Option<i32> {
    written.operands.get(1)?.number()
}

/// The targets may count from 0 or from 1, whatever the lines' numbers do. The first `jmp` tells,
/// because it leads to the main program's `int`.
fn choose_first_number(listing: &mut Listing<'_>) {
    let Some(target) =
        listing.instructions.first().filter(|first| first.is(Op::Jmp)).and_then(target_of)
    else {
        return;
    };
    let leads_to_int = |first: &i32| {
        let index = usize::try_from(i64::from(target) - i64::from(*first)).ok();
        index.and_then(|index| listing.instructions.get(index)).is_some_and(|each| each.is(Op::Int))
    };
    listing.first =
        [listing.first, 1 - listing.first].into_iter().find(leads_to_int).unwrap_or(listing.first);
}
