//! Each procedure's name list, the members of each type, and the constant block.

use std::io::{self, Write};

use pl0_compiler::Source;
use pl0_compiler::outline::{Facts, NameEntry, NameList, NameLists, SymbolKind};
use pl0_format::escape;
use serde_json::{Value, json};

use super::format::{Format, label};
use crate::views::position::located;

pub fn write(
    lists: &NameLists,
    source: &Source,
    format: Format,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Text => write_text(lists, source, out),
        Format::Json => writeln!(out, "{:#}", as_json(lists, source)),
        Format::Dot => write_dot(lists, source, out),
    }
}

fn kind_name(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Constant => "constant",
        SymbolKind::Parameter => "parameter",
        SymbolKind::Field => "field",
        SymbolKind::Type => "type",
        SymbolKind::Procedure => "procedure",
        SymbolKind::Module => "module",
        _ => "variable",
    }
}

fn spelt(facts: &Facts) -> String {
    Vec::from_iter(facts.iter().map(|(name, number)| format!("{name} {number}"))).join(", ")
}

/// Each list, after the word for what it belongs to.
fn titled(lists: &NameLists) -> impl Iterator<Item = (&'static str, &NameList)> {
    let procedures = lists.procedures.iter().map(|list| ("procedure", list));
    procedures.chain(lists.types.iter().map(|list| ("type", list)))
}

fn write_text(lists: &NameLists, source: &Source, out: &mut dyn Write) -> io::Result<()> {
    for (word, list) in titled(lists) {
        writeln!(out, "{word} {}: {}", escape(&list.name), spelt(&list.facts))?;
        for NameEntry { span, kind, type_name, facts } in &list.entries {
            let (name, kind) = (escape(&source.text()[span.range()]), kind_name(*kind));
            let type_name = type_name.as_ref().map(escape).unwrap_or_default();
            writeln!(
                out,
                "{}",
                format!("  {name:<12} {kind:<9} {type_name:<9} {}", spelt(facts)).trim_end()
            )?;
        }
        writeln!(out)?;
    }
    writeln!(out, "constant block")?;
    let mut constants = lists.constants.iter().enumerate();
    constants.try_for_each(|(index, value)| writeln!(out, "  {index}: {value}"))
}

fn as_json(lists: &NameLists, source: &Source) -> Value {
    let with_facts = |mut object: Value, facts: &Facts| {
        facts.iter().for_each(|&(name, number)| object[name] = number.into());
        object
    };
    let entry = |NameEntry { span, kind, type_name, facts }: &NameEntry| {
        let object = json!({"name": source.text()[span.range()], "kind": kind_name(*kind), "type": type_name});
        located(source, *span, with_facts(object, facts))
    };
    let list = |list: &NameList| {
        let names = Value::from_iter(list.entries.iter().map(entry));
        with_facts(json!({"name": list.name, "names": names}), &list.facts)
    };
    json!({
        "procedures": Value::from_iter(lists.procedures.iter().map(list)),
        "types": Value::from_iter(lists.types.iter().map(list)),
        "constants": lists.constants,
    })
}

/// Each list is a chain of boxes. A dashed arrow leads from a procedure to its parent.
fn write_dot(lists: &NameLists, source: &Source, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph names {{\n  rankdir=LR;\n  node [shape=box];")?;
    for (index, (word, list)) in titled(lists).enumerate() {
        let fact = |wanted| {
            list.facts.iter().find(|&&(name, _)| name == wanted).map(|&(_, number)| number)
        };
        let id = format!("{word}{}", fact("number").unwrap_or(index as i64));
        let title = format!("{word} {}\\n{}", label(&list.name), spelt(&list.facts));
        let entries = list.entries.iter().map(|NameEntry { span, kind, type_name, facts }| {
            let (name, type_name) =
                (label(&source.text()[span.range()]), type_name.as_deref().map(label));
            format!(
                "{name}\\n{} {}\\n{}",
                kind_name(*kind),
                type_name.unwrap_or_default(),
                spelt(facts)
            )
        });
        write_chain(&id, &title, entries, out)?;
        if let Some(parent) = fact("parent") {
            writeln!(out, "  {id} -> procedure{parent} [style=dashed, constraint=false];")?;
        }
    }
    let constants =
        lists.constants.iter().enumerate().map(|(index, value)| format!("{index}: {value}"));
    write_chain("constants", "constant block", constants, out)?;
    writeln!(out, "}}")
}

fn write_chain(
    id: &str,
    title: &str,
    labels: impl Iterator<Item = String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "  {id} [style=bold, label=\"{title}\"];")?;
    let mut before = id.to_owned();
    for (index, text) in labels.enumerate() {
        let own = format!("{id}_{index}");
        writeln!(out, "  {own} [label=\"{text}\"];\n  {before} -> {own};")?;
        before = own;
    }
    Ok(())
}
