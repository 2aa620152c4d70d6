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
use crate::reservation::has_room_for;
use crate::state::State;

/// The host stack for compiled code, and what will do if memory is short. Deeper recursion goes on
/// in the stepper, which needs none.
const HOST_STACK_BYTES: [usize; 3] = [512 << 20, 128 << 20, 16 << 20];

/// Runs the program, unless this host has no back end or no room for the stack.
pub(crate) fn run(state: &mut State<'_>) -> Option<Stop> {
    cranelift_native::builder().ok()?;
    // As much again must be left for compiling, and for the stepper's return addresses.
    let stack_bytes = HOST_STACK_BYTES.into_iter().find(|&bytes| has_room_for(2 * bytes))?;
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(stack_bytes);
        let drive = || driver::Driver::new(state, stack_bytes).run();
        let worker = builder.spawn_scoped(scope, drive).ok()?;
        Some(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
