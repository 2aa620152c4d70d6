//! What a module file holds besides its code.

use std::io::{self, Write};

use pl0_format::module::{Export, Field, Interface, Item, Module, Shape};
use pl0_format::{CodeFile, escape};
use serde_json::{Value, json};

/// A type is spelt out this deep, since pointers can run in circles.
const LEVELS: usize = 6;
/// How many fields of a record inside another type are shown.
const INNER_FIELDS: usize = 4;

/// Writes a module's name, imports and interface, as they come before the listing of its code.
pub fn write_module(module: &Module, out: &mut dyn Write) -> io::Result<()> {
    let (name, interface) = (escape(&module.name), &module.interface);
    writeln!(out, "module {name}, with {}-byte words", module.word.bytes())?;
    writeln!(out, "fingerprint {}", interface.fingerprint())?;
    for import in &module.imports {
        let name = escape(&import.name);
        writeln!(out, "import {name}, with the fingerprint {}", import.fingerprint)?;
    }
    for (export, place) in with_places(module) {
        let place = match (&export.item, place) {
            (Item::Variable(_), Some(place)) => format!("  ; displacement {place:04X}"),
            (_, Some(place)) => format!("  ; procedure {place:04X}"),
            _ => String::new(),
        };
        writeln!(out, "export {}{place}", escape(signature(interface, export)))?;
    }
    writeln!(out)
}

/// Writes the facts of its `code`, with those of the module under `module`.
pub fn write_module_facts(module: &Module, code: &CodeFile, out: &mut dyn Write) -> io::Result<()> {
    let imports = module
        .imports
        .iter()
        .map(|each| json!({"name": each.name, "fingerprint": each.fingerprint.to_string()}));
    let exports = with_places(module).map(|(each, place)| {
        json!({"name": each.name, "signature": signature(&module.interface, each), "place": place})
    });
    let mut facts = super::facts::facts(code);
    facts["module"] = json!({
        "name": module.name, "fingerprint": module.interface.fingerprint().to_string(),
        "imports": Value::from_iter(imports), "exports": Value::from_iter(exports),
    });
    writeln!(out, "{facts:#}")
}

fn with_places(module: &Module) -> impl Iterator<Item = (&Export, Option<u32>)> {
    let mut places = module.places.iter().copied();
    let exports = module.interface.exports.iter();
    exports.map(move |each| (each, if each.item.is_linked() { places.next() } else { None }))
}

fn signature(interface: &Interface, Export { name, item }: &Export) -> String {
    let spelt = |index| spell(interface, index, 1);
    match item {
        &Item::Constant(index, value) => format!("const {name}: {} = {value}", spelt(index)),
        &Item::Type(index) => format!("type {name} = {}", spell(interface, index, 0)),
        &Item::Variable(index) => format!("var {name}: {}", spelt(index)),
        Item::Procedure(None, parameters) => {
            format!("procedure {name}({})", list(interface, parameters, 1))
        }
        Item::Procedure(Some(result), parameters) => {
            format!("function {name}({}): {}", list(interface, parameters, 1), spelt(*result))
        }
        _ => name.clone(),
    }
}

fn list(interface: &Interface, fields: &[Field], level: usize) -> String {
    let field = |Field { name, type_index, is_reference }: &Field| {
        let mode = if *is_reference { "var " } else { "" };
        format!("{mode}{name}: {}", spell(interface, *type_index, level))
    };
    fields.iter().map(field).collect::<Vec<_>>().join("; ")
}

/// Below the outermost level, a type goes by its name if it has one.
fn spell(interface: &Interface, index: usize, level: usize) -> String {
    let own = &interface.types[index];
    match &own.shape {
        _ if level > 0 && !own.name.is_empty() => own.name.clone(),
        _ if level > LEVELS => "…".to_owned(),
        &Shape::Pointer(target) => format!("^{}", spell(interface, target, level + 1)),
        &Shape::Array { low, high, element } => {
            format!("array[{low}..{high}] of {}", spell(interface, element, level + 1))
        }
        Shape::Record { fields, .. } if level > 0 && fields.len() > INNER_FIELDS => {
            "record … end".to_owned()
        }
        Shape::Record { fields, .. } => {
            format!("record {} end", list(interface, fields, level + 1))
        }
        Shape::Char => "char".to_owned(),
        Shape::Boolean => "boolean".to_owned(),
        _ => "integer".to_owned(),
    }
}
