//! The names that an instruction can see, from the debug information.

use pl0_format::CodeFile;
use pl0_format::debug::{self, DebugInfo, Type};

use crate::inspect::is_visible;

/// What a name stands for. A variable is known by its index among those of its procedure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning<'a> {
    Constant(i64),
    Variable {
        procedure: usize,
        index: usize,
    },
    /// In a method, a field of the variable `this`.
    OwnField {
        procedure: usize,
        this: usize,
        field: &'a str,
    },
}

/// From the innermost scope out.
pub(super) fn names_in_scope(file: &CodeFile, instruction: usize) -> Vec<(&str, Meaning<'_>)> {
    let Some(debug) = file.debug() else { return Vec::new() };
    let line = file.instruction_line(instruction);
    let parent = |&number: &usize| {
        Some(debug.procedures.get(number)?.parent).filter(|&parent| parent < number)
    };
    let mut names = Vec::new();
    for procedure in std::iter::successors(Some(file.procedure_at(instruction).number), parent) {
        let Some(scope) = debug.procedures.get(procedure) else { continue };
        // Blocks end before their procedure does, so the innermost come first.
        let variables = scope.variables.iter().enumerate();
        for (index, variable) in variables.filter(|(_, variable)| is_visible(variable, line)) {
            names.push((variable.name.as_str(), Meaning::Variable { procedure, index }));
            for (field, _) in own_fields(debug, variable) {
                names.push((field, Meaning::OwnField { procedure, this: index, field }));
            }
        }
        for (name, value) in &scope.constants {
            names.push((name, Meaning::Constant(*value)));
        }
    }
    match line.and_then(|line| debug.module_at(line)) {
        Some(module) => as_seen_in_module(names, debug, &module.module),
        None => names,
    }
}

/// The linker has given main the names of all modules, as `Module.name`. In a module, its own need
/// no prefix, and come before the program's.
fn as_seen_in_module<'a>(
    mut names: Vec<(&'a str, Meaning<'a>)>,
    debug: &DebugInfo,
    module: &str,
) -> Vec<(&'a str, Meaning<'a>)> {
    let of_main =
        debug.procedures.first().map_or(0, |main| main.variables.len() + main.constants.len());
    let outermost = names.len().saturating_sub(of_main);
    let without_prefix = |&(name, meaning): &(&'a str, _)| {
        Some((name.strip_prefix(module)?.strip_prefix('.')?, meaning))
    };
    let own: Vec<_> = names[outermost..].iter().filter_map(without_prefix).collect();
    names.splice(outermost..outermost, own);
    names
}

/// The fields of a method's object, if `variable` is that object.
fn own_fields<'a>(debug: &'a DebugInfo, variable: &debug::Variable) -> &'a [(String, usize)] {
    if let Type::Object(record) = debug.types[variable.type_index]
        && let Type::Record(fields) = &debug.types[record]
        && variable.name == "this"
    {
        return fields;
    }
    &[]
}

/// The first with this name or, failing that, with this name in another letter case.
pub(super) fn pick<'c, T>(candidates: &'c [(impl AsRef<str>, T)], name: &str) -> Option<&'c T> {
    let exact = candidates.iter().find(|(own, _)| own.as_ref() == name);
    let alike =
        || candidates.iter().find(|(own, _)| own.as_ref().to_lowercase() == name.to_lowercase());
    exact.or_else(alike).map(|(_, found)| found)
}
