//! A debugger that goes both ways. It never waits and never prints: input is fed in, output is
//! taken out, and a long command can be run in stages.

mod command;
mod evaluate;
mod expression;
mod location;
mod loops;
mod naming;
mod parser;
mod scope;
mod sentence;
mod session;
mod stop;
mod triggers;

pub use command::{Journey, Motion};
pub use evaluate::Answer;
pub use location::Location;
pub use session::Debugger;
pub use stop::{Hit, Stop};
pub use triggers::{Trigger, TriggerKind};
