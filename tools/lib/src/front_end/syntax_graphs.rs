//! The lecture's syntax graphs as nodes and arrows, made from the tables that its parser walks.

use std::io::{self, Write};

use pl0_lectures::htw::graphs::{ALL, Graph, Matches};
use serde_json::{Value, json};

use super::format::{Format, label};

/// An arc as it is drawn. A node has the number of the first arc that leaves it.
pub struct Arrow {
    pub from: usize,
    /// An end arc leads to a node of its own, whose number is that of no arc.
    pub to: usize,
    pub kind: &'static str,
    pub label: &'static str,
    pub routine: Option<&'static str>,
}

/// In the order of the graph's arcs.
pub fn arrows(graph: &Graph) -> Vec<Arrow> {
    let before = |&index: &usize| graph.arcs.iter().position(|arc| arc.alternative == Some(index));
    let arrows = graph.arcs.iter().enumerate().map(|(index, arc)| Arrow {
        from: std::iter::successors(Some(index), before).last().unwrap_or(index),
        to: if let Matches::End = arc.matches { graph.arcs.len() } else { arc.next },
        kind: match arc.matches {
            Matches::Nil => "nil",
            Matches::Symbol(_) => "symbol",
            Matches::Class(_) => "class",
            Matches::Walk(_) => "graph",
            Matches::End => "end",
        },
        label: arc.matches.label(),
        routine: arc.routine.map(|routine| routine.name),
    });
    arrows.collect()
}

pub fn write(format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Text => ALL.iter().try_for_each(|graph| write_table(graph, out)),
        Format::Json => writeln!(out, "{:#}", Value::from_iter(ALL.map(as_json))),
        Format::Dot => {
            writeln!(
                out,
                "digraph syntax {{\n  rankdir=LR;\n  node [shape=circle, width=0.2, label=\"\"];"
            )?;
            // Graphviz puts the first cluster at the bottom.
            ALL.iter().rev().try_for_each(|graph| write_cluster(graph, out))?;
            writeln!(out, "}}")
        }
    }
}

fn write_table(graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{:<11} kind    matches     routine  next  alternative", graph.name)?;
    for (index, (arc, Arrow { kind, label, routine, .. })) in
        graph.arcs.iter().zip(arrows(graph)).enumerate()
    {
        let next = if kind == "end" { String::new() } else { arc.next.to_string() };
        let alternative = arc.alternative.map(|other| other.to_string()).unwrap_or_default();
        let row = format!(
            "{index:>10}  {kind:<7} {label:<11} {:<8} {next:<5} {alternative}",
            routine.unwrap_or("")
        );
        writeln!(out, "{}", row.trim_end())?;
    }
    Ok(())
}

fn as_json(graph: &Graph) -> Value {
    let arcs = graph.arcs.iter().zip(arrows(graph)).map(|(arc, Arrow { kind, label, routine, .. })| {
        let next = (kind != "end").then_some(arc.next);
        json!({"kind": kind, "matches": label, "routine": routine, "next": next, "alternative": arc.alternative})
    });
    json!({"name": graph.name, "arcs": Value::from_iter(arcs)})
}

fn write_cluster(graph: &Graph, out: &mut dyn Write) -> io::Result<()> {
    let name = graph.name;
    writeln!(out, "  subgraph cluster_{name} {{\n    label=\"{name}\";")?;
    writeln!(out, "    {name}{} [shape=doublecircle, width=0.1];", graph.arcs.len())?;
    for Arrow { from, to, kind, label: text, routine } in arrows(graph) {
        let text = if kind == "symbol" { label(&format!("\"{text}\"")) } else { text.into() };
        let routine = routine.map(|routine| format!("\\n[{routine}]")).unwrap_or_default();
        writeln!(out, "    {name}{from} -> {name}{to} [label=\"{text}{routine}\"];")?;
    }
    writeln!(out, "  }}")
}
