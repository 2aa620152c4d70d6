//! Which procedure calls which.

use std::cell::OnceCell;

use petgraph::algo::dominators::{self, Dominators};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::{CodeFile, Opcode};

/// The call graph of a file that has no faults. It is no public API.
pub struct CallGraph {
    /// A node for each procedure, by number, and an edge for each call.
    pub graph: DiGraph<(), ()>,
    dominators: OnceCell<Dominators<NodeIndex>>,
}

impl CallGraph {
    /// Finds all calls in the file.
    pub fn of(file: &CodeFile) -> Self {
        let mut graph = DiGraph::new();
        let nodes: Vec<NodeIndex> = file.procedures.iter().map(|_| graph.add_node(())).collect();
        for procedure in &file.procedures {
            let code = &file.instructions[procedure.instructions.clone()];
            for call in code.iter().filter(|instruction| instruction.opcode == Opcode::Call) {
                graph.add_edge(nodes[procedure.number], nodes[call.first() as usize], ());
            }
        }
        Self { graph, dominators: OnceCell::new() }
    }

    /// Whether each chain of calls from main to `inner` passes `outer`: `outer` dominates `inner`.
    /// It is also true if nothing calls `inner`.
    pub fn always_runs_within(&self, inner: usize, outer: usize) -> bool {
        let main = NodeIndex::new(0);
        let tree = self.dominators.get_or_init(|| dominators::simple_fast(&self.graph, main));
        let chain = tree.dominators(NodeIndex::new(inner));
        chain.is_none_or(|mut chain| chain.any(|node| node.index() == outer))
    }
}
