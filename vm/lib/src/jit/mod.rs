//! The JIT: compiles hot procedures and hot loops to machine code, with Cranelift.
//!
//! ```text
//! driver ─ unit ─ passes ─ codegen ─ native
//! ```
//!
//! Compiled code keeps the stepper's frames, at the same addresses. Whatever it cannot do, or
//! cannot prove that it has room for, it hands back to the stepper, so that each limit strikes at
//! the same call on both.

mod codegen;
mod driver;
mod effects;
mod failure;
mod loops;
mod native;
mod operands;
mod passes;
mod unit;

use std::thread;

use crate::error::Stop;
use crate::state::State;

/// Runs the program, unless this host has no back end or no room for the stack.
pub(crate) fn run(state: &mut State<'_>) -> Option<Stop> {
    cranelift_native::builder().ok()?;
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(driver::HOST_STACK_BYTES);
        let worker = builder.spawn_scoped(scope, || driver::Driver::new(state).run()).ok()?;
        Some(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
