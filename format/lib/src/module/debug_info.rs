//! Joins the debug information of a program and its modules.

use super::interface::{Export, Item};
use super::relocation::{Relocation, Target};
use super::unit::Module;
use crate::debug::{DebugInfo, Definition, ModuleSource, Procedure, Type, Variable};

/// How many lines a source is counted for.
pub(super) fn lines_of(source: &str) -> u32 {
    source.bytes().filter(|&byte| byte == b'\n').count() as u32 + 1
}

/// Adds a module's debug information to `whole`. `own` has its procedures' numbers in the module.
/// Its outermost names go to main as `Module.name`, because its variables are in main's frame.
pub(super) fn add(
    whole: &mut DebugInfo,
    module: &Module,
    part: Option<DebugInfo>,
    relocation: &Relocation,
    own: impl Iterator<Item = usize>,
) {
    let has_source = part.is_some();
    let mut part = part.unwrap_or_default();
    let first_type = whole.types.len();
    whole.types.extend(part.types.drain(..).map(|each| shifted(each, first_type)));
    let prefixed = |name: &str| {
        if module.name.is_empty() { name.to_owned() } else { format!("{}.{name}", module.name) }
    };
    let number_of = |own: usize| match relocation.targets.get(own) {
        Some(&Target::Procedure(number)) => number as usize,
        _ => 0,
    };
    for number in own {
        let mut procedure = match part.procedures.get_mut(number) {
            Some(known) => std::mem::take(known),
            None => Procedure { name: exported_name(module, number), ..Procedure::default() },
        };
        procedure.variables.iter_mut().for_each(|variable| variable.type_index += first_type);
        procedure.definitions.iter_mut().for_each(|definition| definition.type_index += first_type);
        procedure.result_type = procedure.result_type.map(|index| index + first_type);
        if number == 0 {
            let main = &mut whole.procedures[0];
            main.variables.extend(procedure.variables.drain(..).map(|variable| Variable {
                name: prefixed(&variable.name),
                displacement: variable.displacement.wrapping_add(relocation.displacement),
                ..variable
            }));
            for (name, value) in procedure.constants.drain(..) {
                main.constants.push((prefixed(&name), value));
            }
            for definition in procedure.definitions.drain(..) {
                main.definitions
                    .push(Definition { name: prefixed(&definition.name), ..definition });
            }
        }
        procedure.name = if number == 0 { module.name.clone() } else { prefixed(&procedure.name) };
        procedure.parent = if procedure.parent == 0 { 0 } else { number_of(procedure.parent) };
        if number_of(number) != 0 {
            whole.procedures.push(procedure);
        }
    }
    if module.name.is_empty() {
        whole.source_name = part.source_name;
        whole.source = part.source;
    } else if has_source {
        whole.modules.push(ModuleSource {
            module: module.name.clone(),
            name: part.source_name,
            text: part.source,
            lines_before: relocation.lines_before,
            ..ModuleSource::default()
        });
    }
}

/// What a procedure is called without debug information.
fn exported_name(module: &Module, number: usize) -> String {
    let linked = module.interface.exports.iter().filter(|export| export.item.is_linked());
    let is_it = |&(export, &place): &(&Export, &u32)| {
        matches!(export.item, Item::Procedure(..)) && place as usize == number
    };
    match linked.zip(&module.places).find(is_it).and_then(|(export, _)| export.name.split_once('.'))
    {
        Some((_, name)) => name.to_owned(),
        None => format!("procedure {number}"),
    }
}

fn shifted(each: Type, by: usize) -> Type {
    match each {
        Type::Pointer(target) => Type::Pointer(target + by),
        Type::Object(target) => Type::Object(target + by),
        Type::Array { low, count, element } => Type::Array { low, count, element: element + by },
        Type::Record(fields) => {
            Type::Record(fields.into_iter().map(|(name, field)| (name, field + by)).collect())
        }
        scalar => scalar,
    }
}
