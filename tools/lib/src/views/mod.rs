//! Ways to look at a code file, a compile and a run. Each gives data, or writes text to a stream.

mod diagnostics;
mod facts;
mod flow_graph;
mod listing;
mod profile;
mod sections;

pub use diagnostics::{MessageFormat, messages};
pub use facts::write_facts;
pub use flow_graph::{BasicBlock, basic_blocks, write_dot};
pub use listing::{Row, describe_problem, listing, write_listing};
pub use profile::Profile;
pub use sections::{Section, sections};
