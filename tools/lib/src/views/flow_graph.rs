//! Each procedure's control-flow graph.

use std::io::{self, Write};
use std::ops::Range;

use pl0_format::{CodeFile, Opcode, Procedure};

use crate::wording::quote;

/// Instructions that always run together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BasicBlock {
    /// Their indexes.
    pub instructions: Range<usize>,
    /// The first instruction of each block that can run next and, after a conditional jump, the
    /// truth value that leads there.
    pub successors: Vec<(usize, Option<bool>)>,
}

/// The basic blocks of a procedure, in the order of the file.
pub fn basic_blocks(file: &CodeFile, procedure: &Procedure) -> Vec<BasicBlock> {
    let code = &procedure.instructions;
    let mut starts = file.block_starts(procedure, |index| !file.successors(index).eq([index + 1]));
    starts.push(code.end);
    let block = |(&start, &end): (&usize, &usize)| {
        let is_conditional = file.instructions()[end - 1].opcode() == Opcode::JmpNot;
        let ways = file.successors(end - 1).enumerate().filter(|(_, next)| code.contains(next));
        let successors = ways.map(|(way, next)| (next, is_conditional.then_some(way == 0)));
        BasicBlock { instructions: start..end, successors: successors.collect() }
    };
    starts.iter().zip(starts.iter().skip(1)).map(block).collect()
}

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
    let node = |index: usize| format!("at_{:04X}", file.instructions()[index].offset());
    for BasicBlock { instructions, successors } in basic_blocks(file, procedure) {
        let from = node(instructions.start);
        let rows: String = instructions.map(|index| quote(&row(file, index)) + "\\l").collect();
        writeln!(out, "    {from} [label=\"{rows}\"];")?;
        for (next, condition) in successors {
            let label = condition.map(|holds| format!(" [label={holds}]")).unwrap_or_default();
            writeln!(out, "    {from} -> {}{label};", node(next))?;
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
