//! Writes the code that the schemes have emitted as text, in the form that its lecture uses.

use std::fmt::Write;

use pl0_compiler::{Source, Span};

use super::code::{Code, Emitted, Label, Translated};
use super::machines::{Machine, Variant};
use super::wording::{excerpt, joined};

/// An instruction a line. Before the code of each source line, a comment shows that line.
pub(crate) fn text_of(
    translated: &Translated,
    source: &Source,
    machine: Machine,
    variant: Variant,
) -> String {
    let code = &translated.code;
    let mut text = format!("// machine {}", machine.name());
    if machine.variants().len() > 1 {
        _ = write!(text, ", variant {}", variant.name());
    }
    if machine == Machine::Z {
        _ = write!(text, "\n// memory {}", translated.first_free);
    }
    let names = names_of_labels(code, machine);
    let mut shown_line = None;
    for (index, instruction) in code.instructions.iter().enumerate() {
        let step = &code.derivation[instruction.step];
        let line = source.line_of(step.span.range().start);
        // The jump at a loop's end belongs to the loop's first line, which is not shown again.
        let begins_phrase = shown_line < Some(line) || step.code.start == index;
        if step.span != Span::default() && shown_line != Some(line) && begins_phrase {
            _ = write!(text, "\n// {line}: {}", excerpt(&source.text()[source.line_range(line)]));
            shown_line = Some(line);
        }
        let words = words_of(instruction, |label| names[code.labels[label.0].index].clone());
        _ = match (machine, &names[index]) {
            (Machine::Z, number) => write!(text, "\n{number}: {words};"),
            (Machine::PCode, number) => write!(text, "\n{number} {words}"),
            (_, label) if label.is_empty() => write!(text, "\n    {words}"),
            (_, label) if label.len() < 3 => write!(text, "\n{:4}{words}", format!("{label}:")),
            (_, label) => write!(text, "\n{label}:\n    {words}"),
        };
    }
    if matches!(machine, Machine::MiniJvm | Machine::Cma) && !names[code.here()].is_empty() {
        _ = write!(text, "\n{}:", names[code.here()]);
    }
    text + "\n"
}

/// For each position in the code: its number, or on a machine with labels its label, if it needs one.
fn names_of_labels(code: &Code, machine: Machine) -> Vec<String> {
    match machine {
        Machine::Z => return (1..=code.here() + 1).map(|number| number.to_string()).collect(),
        Machine::PCode => return (0..=code.here()).map(|number| number.to_string()).collect(),
        Machine::MiniJvm | Machine::Cma => {}
    }
    let mut names = vec![String::new(); code.here() + 1];
    for position in &code.labels {
        if let Some(name) = &position.name {
            names[position.index] = name.clone();
        }
    }
    let labels = code.instructions.iter().filter_map(|each| each.label);
    let mut targets: Vec<usize> = labels
        .map(|label| code.labels[label.0].index)
        .filter(|&index| names[index].is_empty())
        .collect();
    targets.sort_unstable();
    targets.dedup();
    // A to Z, then A1 to Z1, and so on.
    for (count, index) in targets.into_iter().enumerate() {
        let letter = char::from(b'A' + (count % 26) as u8);
        names[index] = if count < 26 { letter.into() } else { format!("{letter}{}", count / 26) };
    }
    names
}

fn words_of(instruction: &Emitted, name_of: impl Fn(Label) -> String) -> String {
    let numbers = instruction.numbers.iter().map(i32::to_string);
    let operands = numbers.chain(instruction.label.map(name_of));
    joined(std::iter::once(instruction.row.name().to_owned()).chain(operands), " ")
}
