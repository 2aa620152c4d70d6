//! Examines someone else's compiler or VM: runs tests on it, and finds for each of its mistakes the
//! smallest program that shows it.
//!
//! ```text
//! suite, generator → judge ⇄ subject
//!                      ↓
//!                   causes ⇄ shrink → explain → report
//! ```
//!
//! What a program means is for this toolchain to say, in `reference`.

mod causes;
mod examination;
mod explain;
mod extension;
mod features;
mod generator;
mod judge;
mod layout;
mod parallel;
mod pcode;
mod plan;
mod reference;
mod report;
mod shrink;
mod side_by_side;
mod spelling;
mod subject;
mod suite;
mod syntax;
mod test;

pub use examination::{Progress, examine};
pub use extension::Extension;
pub use generator::{Recipe, random_program};
pub use judge::Symptom;
#[doc(hidden)]
pub use pcode::has_pcode;
pub use plan::{Plan, Role};
pub use report::{Failure, Grade, Mark, Report};
pub use side_by_side::{Agreement, Deed, run_side_by_side};
pub use spelling::{InputOutput, Spelling};
pub use subject::{Ending, Reply, Subject};
pub use suite::tests;
pub use test::{Stage, Test};
