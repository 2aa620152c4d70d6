//! Suspects the displacements and procedure numbers by which variables are named.

use petgraph::algo::{dominators, has_path_connecting};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::{CodeFile, Opcode, Problem};

pub(super) fn check(file: &CodeFile) -> Vec<Problem> {
    let calls = call_graph(file);
    let callers = dominators::simple_fast(&calls, NodeIndex::new(0));
    // A procedure that nothing calls has no dominators, and does no harm.
    let always_runs_within = |inner, outer| {
        let chain = callers.dominators(NodeIndex::new(inner));
        chain.is_none_or(|mut chain| chain.any(|node| node.index() == outer))
    };
    let (word, mut found, mut seen) =
        (file.word().bytes() as i32, Vec::new(), FxHashSet::default());
    let mut has_path = None;
    for procedure in &file.procedures {
        let within = procedure.number;
        for index in procedure.instructions.clone() {
            let instruction = &file.instructions[index];
            let Some((owner, displacement)) = instruction.variable(within) else { continue };
            let (byte, name) = (file.byte_of(index), instruction.opcode.course_name());
            if displacement % word != 0 {
                let message = format!(
                    "the displacement {displacement} is no multiple of the word size {word}, so \
                     variables overlap: does it count variables? It must count bytes"
                );
                found.push(Problem::suspicion("unaligned-displacement", byte, message));
            } else if seen.insert((within, owner)) && !always_runs_within(within, owner) {
                let [from, to] = [owner, within].map(NodeIndex::new);
                // Only the first is shown, and so worth a search.
                let can_be =
                    *has_path.get_or_insert_with(|| has_path_connecting(&calls, from, to, None));
                let message = format!(
                    "this {name} in procedure {within} uses the frame of procedure {owner}, which {} \
                     be in progress: is the procedure number a nesting level, or is procedure \
                     {within} called from outside the one that encloses it?",
                    if can_be { "need not" } else { "cannot" }
                );
                found.push(Problem::suspicion("frame-not-in-progress", byte, message));
            }
        }
    }
    found.extend(own_frames_named_as_outer(file));
    found
}

/// Some compilers name every variable with its procedure's number. One that has the short form too
/// would not do so for a procedure's own.
fn own_frames_named_as_outer(file: &CodeFile) -> Vec<Problem> {
    use Opcode::*;
    let is_local = |opcode| matches!(opcode, PushValVarLocal | PushAdrVarLocal);
    if !file.instructions.iter().any(|instruction| is_local(instruction.opcode)) {
        return Vec::new();
    }
    let names_itself = |&index: &usize| {
        let instruction = &file.instructions[index];
        matches!(instruction.opcode, PushValVarGlobal | PushAdrVarGlobal)
            && instruction.second() != 0
            && instruction.second() as usize == file.procedure_at(index).number
    };
    let suspect = |index: usize| {
        let message = format!(
            "this {} names the procedure that it stands in: the procedure number must be that of \
             the one that declares the variable",
            file.instructions[index].opcode.course_name()
        );
        Problem::suspicion("own-procedure-number", file.byte_of(index), message)
    };
    (0..file.instructions.len()).filter(names_itself).map(suspect).collect()
}

fn call_graph(file: &CodeFile) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    file.procedures.iter().for_each(|_| _ = graph.add_node(()));
    for procedure in &file.procedures {
        let code = &file.instructions[procedure.instructions.clone()];
        for call in code.iter().filter(|instruction| instruction.opcode == Opcode::Call) {
            graph.add_edge(
                NodeIndex::new(procedure.number),
                NodeIndex::new(call.first() as usize),
                (),
            );
        }
    }
    graph
}
