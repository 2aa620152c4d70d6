//! Each procedure's control-flow graph, in the language of Graphviz.

use std::collections::BTreeSet;
use std::io::{self, Write};

use pl0_format::{CodeFile, Opcode, Procedure};

/// Writes each procedure's control-flow graph, for Graphviz.
pub fn write_dot(file: &CodeFile, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "digraph program {{")?;
    writeln!(out, "  node [shape=box, fontname=monospace];")?;
    for (position, procedure) in file.procedures().iter().enumerate() {
        writeln!(out, "  subgraph cluster_{position} {{")?;
        writeln!(out, "    label=\"{}\";", quote(&file.procedure_name(procedure.number)))?;
        write_blocks(file, procedure, out)?;
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

fn write_blocks(file: &CodeFile, procedure: &Procedure, out: &mut dyn Write) -> io::Result<()> {
    let (code, instructions) = (&procedure.instructions, file.instructions());
    let mut starts = BTreeSet::from([code.start, code.end]);
    for index in code.clone().filter(|&index| !file.successors(index).eq([index + 1])) {
        starts.extend(file.successors(index).chain([index + 1]).filter(|next| code.contains(next)));
    }
    for (&start, &end) in starts.iter().zip(starts.iter().skip(1)) {
        let node = instructions[start].offset();
        let rows: String = (start..end).map(|index| quote(&row(file, index)) + "\\l").collect();
        writeln!(out, "    at_{node:04X} [label=\"{rows}\"];")?;
        for (choice, next) in
            file.successors(end - 1).enumerate().filter(|(_, next)| code.contains(next))
        {
            let label = match instructions[end - 1].opcode() {
                Opcode::JmpNot => format!(" [label={}]", choice == 0),
                _ => String::new(),
            };
            writeln!(out, "    at_{node:04X} -> at_{:04X}{label};", instructions[next].offset())?;
        }
    }
    Ok(())
}

fn row(file: &CodeFile, index: usize) -> String {
    let comment =
        file.instruction_comment(index).map(|comment| format!("  ; {comment}")).unwrap_or_default();
    format!(
        "{:04X}: {}{comment}",
        file.instructions()[index].offset(),
        file.instruction_text(index)
    )
}

/// Graphviz reads backslash escapes and entities in a label.
fn quote(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
