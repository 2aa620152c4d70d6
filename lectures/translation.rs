//! Translates a source for a machine, and writes the code and its derivation as text.

use std::fmt::Write;
use std::io;

use pl0_compiler::tree::{self, Construct, NoTree, ProcedureId, Shape, Tree, TypeIndex};
use pl0_compiler::{Diagnostic, Options, Source, Span, Warning};
use pl0_format::limits;

use crate::program::Program;
use crate::shared::code::{Step, Translated};
use crate::shared::machines::{Machine, Variant};
use crate::shared::picture::Names;
use crate::shared::wording::excerpt;
use crate::shared::writer::text_of;
use crate::{cma, minijvm, pcode, z};

/// A source's code for one of the machines.
pub struct Translation {
    /// The code as text, named after the source.
    pub text: Source,
    /// The text, read back.
    pub program: Program,
    /// The symbol table or the address environment, in the lecture's notation.
    pub environment: Vec<String>,
    /// Each use of a scheme. A step comes before the steps inside it.
    pub derivation: Vec<Step>,
    pub warnings: Vec<Diagnostic>,
    pub(crate) tree: Tree,
    /// For each instruction: the step that has emitted it, and its procedure.
    origins: Vec<(usize, ProcedureId)>,
    pub(crate) addresses: Vec<i32>,
    pub(crate) first_free: i32,
}

/// A line of the derivation, by its index among the steps or among the instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Step(usize),
    Instruction(usize),
}

/// Fails with the source's errors. `options` must have words of 4 bytes.
pub fn translate(
    source: &Source,
    options: &Options,
    machine: Machine,
    variant: Option<Variant>,
) -> Result<Translation, Vec<Diagnostic>> {
    let variant = variant.unwrap_or(machine.variants()[0]);
    let refusal = |construct, tree| vec![cannot_express(construct, machine, variant, tree)];
    let (tree, mut warnings) = match tree::record(source, options) {
        Ok(recorded) => recorded,
        Err(NoTree::Errors(errors)) => return Err(errors),
        Err(NoTree::Unsupported(construct)) => return Err(refusal(construct, None)),
    };
    let mut translated = apply_schemes(&tree, machine, variant);
    if let Some(construct) = translated.code.refusal.take() {
        return Err(refusal(construct, Some(&tree)));
    }
    if machine == Machine::Cma && !options.allowed.contains(&Warning::EvaluationOrder) {
        warnings
            .extend(cma::evaluation_order::warnings(&tree).into_iter().take(limits::DIAGNOSTICS));
        warnings.sort_by_key(|warning| warning.span.range().start);
    }
    if options.deny_warnings && !warnings.is_empty() {
        warnings.iter_mut().for_each(|warning| warning.is_error = true);
        return Err(warnings);
    }
    let text = Source::new(source.name(), text_of(&translated, source, machine, variant));
    // Only a text that is too long can be refused here.
    let program = Program::read(&text, machine, Some(variant)).map_err(|error| vec![error])?;
    let Translated { code, addresses, first_free, environment } = translated;
    let origins = code.instructions.iter().map(|each| (each.step, each.procedure)).collect();
    Ok(Translation {
        text,
        program,
        environment,
        derivation: code.derivation,
        warnings,
        tree,
        origins,
        addresses,
        first_free,
    })
}

fn apply_schemes(tree: &Tree, machine: Machine, variant: Variant) -> Translated {
    match machine {
        Machine::MiniJvm => minijvm::translation::program(tree, variant),
        Machine::Cma => cma::translation::program(tree),
        Machine::Z => z::translation::program(tree),
        Machine::PCode => pcode::translation::program(tree, variant),
    }
}

/// The help names a variant or a machine that can express the whole program.
fn cannot_express(
    construct: Construct,
    machine: Machine,
    variant: Variant,
    tree: Option<&Tree>,
) -> Diagnostic {
    let can = |other: &Machine| {
        tree.is_some_and(|tree| {
            apply_schemes(tree, *other, other.variants()[0]).code.refusal.is_none()
        })
    };
    let (who, help) = match [machine].into_iter().chain(Machine::ALL).find(can) {
        Some(same) if same == machine => {
            let usual = machine.variants()[0].name();
            (format!("the variant `{}`", variant.name()), format!("`--variant {usual}` can"))
        }
        Some(other) => (
            machine.title().into(),
            format!("{} can: use `--machine {}`", other.title(), other.name()),
        ),
        None => (machine.title().into(), "the `.cl0` machine can: leave out `--machine`".into()),
    };
    Diagnostic::error(construct.span, format!("{who} cannot express {}", construct.name)).help(help)
}

impl Step {
    /// The scheme, applied to its phrase.
    fn text(&self, source: &Source) -> String {
        self.scheme.replacen('…', &excerpt(&source.text()[self.span.range()]), 1)
    }
}

impl Translation {
    /// The index in the derivation of the step that has emitted an instruction.
    pub fn step_of(&self, instruction: usize) -> Option<usize> {
        self.origins.get(instruction).map(|&(step, _)| step)
    }

    /// The phrase that an instruction comes from.
    pub fn span_of(&self, instruction: usize) -> Span {
        self.step_of(instruction).map(|step| self.derivation[step].span).unwrap_or_default()
    }

    /// The environment, and then the derivation with its instructions. A step is indented under the
    /// step that it lies in.
    pub fn write_trace(&self, source: &Source, out: &mut dyn io::Write) -> io::Result<()> {
        for line in &self.environment {
            writeln!(out, "{line}")?;
        }
        writeln!(out)?;
        for (depth, entry) in self.entries() {
            writeln!(out, "{}{}", "  ".repeat(depth), self.text_of(entry, source))?;
        }
        Ok(())
    }

    /// The lines of the derivation, each with the number of steps that it lies in.
    pub fn entries(&self) -> Vec<(usize, Entry)> {
        let (mut entries, mut steps) = (Vec::new(), self.derivation.iter().enumerate().peekable());
        for instruction in 0..=self.program.lines.len() {
            while let Some((index, step)) =
                steps.next_if(|(_, step)| step.code.start == instruction)
            {
                entries.push((step.depth, Entry::Step(index)));
            }
            if let Some(step) = self.step_of(instruction) {
                entries.push((self.derivation[step].depth + 1, Entry::Instruction(instruction)));
            }
        }
        entries
    }

    pub fn text_of(&self, entry: Entry, source: &Source) -> String {
        match entry {
            Entry::Step(index) => self.derivation[index].text(source),
            Entry::Instruction(index) => self.line_of(index),
        }
    }

    /// An instruction's line in the text, with its label or its number.
    fn line_of(&self, instruction: usize) -> String {
        let line = self.text.line_of(self.program.lines[instruction].span.range().start);
        excerpt(&self.text.text()[self.text.line_range(line)])
    }

    /// The name of the cell at `offset` in something of a type, such as `[2].key`.
    fn part_of(
        &self,
        mut name: String,
        mut type_index: TypeIndex,
        mut offset: i32,
    ) -> (String, bool) {
        loop {
            match &self.tree.types[type_index].shape {
                &Shape::Array { low, element, .. } => {
                    let size = self.tree.types[element].cells.max(1);
                    _ = write!(name, "[{}]", low + offset / size);
                    type_index = element;
                    offset %= size;
                }
                Shape::Record(fields)
                    if let Some(field) = fields.iter().rfind(|field| field.offset <= offset) =>
                {
                    _ = write!(name, ".{}", field.name);
                    type_index = field.type_index;
                    offset -= field.offset;
                }
                other => return (name, matches!(other, Shape::Pointer)),
            }
        }
    }
}

impl Names for Translation {
    fn cell(&self, pc: Option<usize>, address: i32) -> Option<(String, bool)> {
        let id = match pc {
            Some(pc) => self.origins.get(pc)?.1,
            None => 0,
        };
        let procedure = &self.tree.procedures[id];
        procedure.parameters.iter().chain(&procedure.variables).find_map(|&id| {
            let (variable, offset) =
                (&self.tree.variables[id], address.checked_sub(self.addresses[id])?);
            let name = if variable.name.is_empty() { "(bound of a for)" } else { &variable.name };
            let is_inside = (0..self.tree.types[variable.type_index].cells).contains(&offset);
            is_inside.then(|| self.part_of(name.to_owned(), variable.type_index, offset))
        })
    }

    fn procedure(&self, pc: usize) -> Option<String> {
        Some(self.tree.procedures[self.origins.get(pc)?.1].name.clone())
    }
}
