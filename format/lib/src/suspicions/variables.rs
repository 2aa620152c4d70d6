//! Warns of displacements and procedure numbers that probably name the wrong variable.

use petgraph::algo::has_path_connecting;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use crate::{CallGraph, CodeFile, Opcode, Problem};

pub(super) fn check(file: &CodeFile) -> Vec<Problem> {
    let calls = CallGraph::of(file);
    let word = file.word().bytes() as i32;
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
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
            } else if seen.insert((within, owner)) && !calls.always_runs_within(within, owner) {
                let [from, to] = [owner, within].map(NodeIndex::new);
                // Only the first warning is shown, so one search is enough.
                let can_be = *has_path
                    .get_or_insert_with(|| has_path_connecting(&calls.graph, from, to, None));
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

/// Some compilers name every variable with its procedure's number, and that is fine. But a compiler
/// that also uses the short form would use it for a procedure's own variables.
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
