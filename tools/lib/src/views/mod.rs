//! Ways to look at a code file, a compile and a run. Each gives data, or writes text to a stream.

mod comparison;
mod compiler_trace;
mod diagnostics;
mod facts;
mod flow_graph;
mod listing;
mod machine_trace;
mod module_file;
pub(crate) mod position;
mod profile;
mod sections;
mod state;

pub use comparison::{Comparison, Side, compare, without_trailer};
pub use compiler_trace::event_as_json;
pub use diagnostics::{MessageFormat, message, messages, messages_of_build};
pub use facts::{problem_as_json, write_facts};
pub use flow_graph::{BasicBlock, basic_blocks, write_dot};
pub use listing::{Row, describe_problem, listing, write_listing};
pub use machine_trace::{TracedStep, traced_step};
pub use module_file::{write_module, write_module_facts};
pub use profile::Profile;
pub use sections::{Section, sections};
pub use state::{write_state, write_value};
