//! The hooks that Wirth's PL/0 does not need. A first reading can skip this folder.

mod blocks;
mod calls;
mod case;
mod classes;
pub(super) mod classic;
mod constants;
mod headers;
mod heap;
mod io;
mod logic;
mod loops;
mod output;
mod pointers;
mod results;
mod scalars;
mod selectors;
mod types;

use super::statements::Breakable;
use crate::Span;
use crate::names::Name;
use crate::type_id::TypeId;

#[derive(Default)]
pub(super) struct State<'s> {
    class: Option<classes::Class<'s>>,
    /// The pointer types of the open `type` section, and the names of their targets.
    pending_pointers: Option<Vec<(TypeId, Name<'s>)>>,
    /// How many constant expressions are open.
    constant_depth: u32,
    /// Where each open block in braces starts.
    blocks: Vec<Span>,
    cases: Vec<case::Case>,
    /// For each open procedure, the statements around its declaration. No jump may lead to them.
    interrupted: Vec<(Vec<Breakable>, Vec<case::Case>)>,
    /// The number of the procedure whose call was emitted last.
    last_callee: u32,
    /// The items of the current `write`.
    printed: Vec<output::Printed>,
    /// The constructs that `--classic` has refused.
    refused: Vec<&'static str>,
}
