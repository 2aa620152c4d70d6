//! The names that an instruction can see, from the debug information.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use pl0_format::CodeFile;
use pl0_format::debug::{self, DebugInfo, Type};

use crate::inspect::{is_visible, result_displacement};

/// What a name stands for. A variable is known by its index among those of its procedure.
#[derive(Clone, Copy, Debug)]
pub(super) enum Meaning<'a> {
    Constant(i64, &'a Type),
    Variable {
        procedure: usize,
        index: usize,
    },
    /// The variable for a function's result, under another name than its own.
    Result {
        procedure: usize,
        index: usize,
    },
    /// In a method, a field of the variable `this`.
    OwnField {
        procedure: usize,
        this: usize,
        field: &'a str,
    },
    Type {
        words: usize,
    },
}

type Names<'a> = Vec<(&'a str, Meaning<'a>)>;

/// Each list goes from the innermost scope out.
pub(super) struct Scope<'a> {
    pub(super) file: &'a CodeFile,
    pub(super) values: Names<'a>,
    pub(super) types: Names<'a>,
    /// The numbers of the instruction's procedure, and of those around it.
    procedures: Vec<usize>,
    module: Option<&'a str>,
}

impl<'a> Scope<'a> {
    pub(super) fn at(file: &'a CodeFile, instruction: usize) -> Self {
        let mut scope = Self {
            file,
            values: Vec::new(),
            types: Vec::new(),
            procedures: Vec::new(),
            module: None,
        };
        let Some(debug) = file.debug() else { return scope };
        let line = file.instruction_line(instruction);
        scope.module =
            line.and_then(|line| debug.module_at(line)).map(|source| source.module.as_str());
        let mut procedure = file.procedure_at(instruction).number;
        while let Some(declarations) = debug.procedures.get(procedure) {
            scope.procedures.push(procedure);
            let names = names_of(debug, procedure, line);
            // The linker has given main the names of all modules, as `Module.name`. In a module, its
            // own need no prefix, and come before the program's.
            for &(name, meaning) in &names {
                if let Some(name) = scope.without_module(name) {
                    scope.add(name, meaning);
                }
            }
            for (name, meaning) in names {
                scope.add(name, meaning);
            }
            if procedure == 0 {
                break;
            }
            if let Some(result) = result_of(file, declarations, procedure) {
                scope.add(last_name(&declarations.name), result);
            }
            procedure = declarations.parent;
        }
        // Any declaration hides this keyword, so it comes last.
        if let Some(&own) = scope.procedures.first()
            && let Some(result) = result_of(file, &debug.procedures[own], own)
        {
            scope.add("return", result);
        }
        scope
    }

    fn add(&mut self, name: &'a str, meaning: Meaning<'a>) {
        match meaning {
            Meaning::Type { .. } => self.types.push((name, meaning)),
            _ => self.values.push((name, meaning)),
        }
    }

    fn without_module(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix(self.module?)?.strip_prefix('.')
    }

    /// The procedure around the instruction that has this name or this number.
    pub(super) fn enclosing(&self, name: &str) -> Option<(usize, &'a debug::Procedure)> {
        let debug = self.file.debug()?;
        let mut all = self.procedures.iter().map(|&number| (number, &debug.procedures[number]));
        all.find(|(number, own)| last_name(&own.name) == name || name.parse() == Ok(*number))
    }

    /// Whether a procedure of this name can be called here.
    pub(super) fn has_procedure(&self, name: &str) -> bool {
        let all = self.file.debug().into_iter().flat_map(|debug| debug.procedures.iter().skip(1));
        all.filter(|procedure| self.procedures.contains(&procedure.parent)).any(|procedure| {
            self.without_module(&procedure.name)
                .unwrap_or(&procedure.name)
                .eq_ignore_ascii_case(name)
        })
    }
}

/// The names of one procedure that `line` can see, with the innermost first.
fn names_of(debug: &DebugInfo, procedure: usize, line: Option<u32>) -> Names<'_> {
    let own = &debug.procedures[procedure];
    // With each goes the last line of its block. An inner block ends before an outer one.
    let mut declared: Vec<(u32, &String, Meaning<'_>)> = Vec::new();
    let mut declare = |name, meaning, block: &Option<RangeInclusive<u32>>| {
        if is_visible(block, line) {
            declared.push((block.as_ref().map_or(u32::MAX, |lines| *lines.end()), name, meaning));
        }
    };
    for (index, variable) in own.variables.iter().enumerate() {
        declare(&variable.name, Meaning::Variable { procedure, index }, &variable.block_lines);
    }
    // A constant that has a definition is among the constants too, and must count only once.
    let mut defined = HashMap::new();
    for definition in &own.definitions {
        let meaning = match definition.value {
            Some(value) => {
                *defined.entry((&definition.name, value)).or_insert(0) += 1;
                Meaning::Constant(value, &debug.types[definition.type_index])
            }
            None => Meaning::Type { words: debug.words_of(definition.type_index) },
        };
        declare(&definition.name, meaning, &definition.block_lines);
    }
    for (name, value) in &own.constants {
        match defined.get_mut(&(name, *value)) {
            Some(count @ 1..) => *count -= 1,
            _ => declare(name, Meaning::Constant(*value, &Type::Integer), &None),
        }
    }
    for (this, variable) in own.variables.iter().enumerate() {
        for (field, _) in own_fields(debug, variable) {
            declare(field, Meaning::OwnField { procedure, this, field }, &None);
        }
    }
    declared.sort_by_key(|&(end, _, _)| end);
    declared.into_iter().map(|(_, name, meaning)| (name.as_str(), meaning)).collect()
}

fn result_of<'a>(file: &CodeFile, own: &debug::Procedure, procedure: usize) -> Option<Meaning<'a>> {
    let displacement = result_displacement(file, procedure)?;
    let index = own.variables.iter().position(|variable| variable.displacement == displacement)?;
    Some(Meaning::Result { procedure, index })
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

/// A procedure's name without that of its class or its module.
pub(super) fn last_name(name: &str) -> &str {
    name.rsplit_once('.').map_or(name, |(_, last)| last)
}
