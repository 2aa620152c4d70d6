//! The JIT, the third engine: compiles hot procedures and loops to machine code, with Cranelift.
//!
//! ```text
//! driver ─ compiler ─ unit ─ passes ─ codegen ─ native
//! ```
//!
//! Compiled code keeps the stepper's frames, at the same addresses. If it cannot do something, or
//! cannot prove that there is room, it hands the work back to a slower engine. So every engine
//! reaches a limit at the same call.

mod aliases;
mod checker;
mod codegen;
mod compiler;
mod driver;
mod edits;
mod effects;
mod entry_points;
mod failure;
mod flow;
mod log;
mod native;
mod operands;
mod passes;
mod show;
mod speculation;
mod ssa;
mod unit;

use std::thread;
use std::time::Instant;

use entry_points::EntryPoint;
use failure::Refusal;
pub(crate) use log::Entry;
pub(crate) use passes::names as pass_names;
pub(crate) use show::show;

use crate::Engine;
use crate::error::Stop;
use crate::interpreter;
use crate::memory::with_word;
use crate::reservation::has_room_for;
use crate::state::State;

/// The sizes of host stack to try for compiled code. The smaller ones serve if memory is short.
/// Deeper recursion continues in the interpreter, which needs no host stack.
const HOST_STACK_BYTES: [usize; 3] = [512 << 20, 128 << 20, 16 << 20];
/// A run shorter than this many instructions is over before a thread would have started.
const SHORT_RUN: u64 = 20_000;

pub(crate) fn run(state: &mut State<'_>) -> (Stop, Vec<Entry>) {
    let start = Instant::now();
    let compiles_early = state.options.engine == Engine::Jit || state.options.stress.is_some();
    while !compiles_early && state.steps < SHORT_RUN {
        if let Err(stop) = with_word!(state.word, state.run_to_event()) {
            return (stop, Vec::new());
        }
    }
    run_on_large_stack(state, start).unwrap_or_else(|| {
        let entry =
            Entry::refused(EntryPoint::of(state.program, 0), start.elapsed(), Refusal::NoStack);
        (interpreter::run(state), vec![entry])
    })
}

fn run_on_large_stack(state: &mut State<'_>, start: Instant) -> Option<(Stop, Vec<Entry>)> {
    // As much again must be left for compiling, and for the interpreter's return addresses.
    let stack_bytes = HOST_STACK_BYTES.into_iter().find(|&bytes| has_room_for(2 * bytes))?;
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(stack_bytes);
        let drive = || driver::Driver::new(state, stack_bytes, start).run();
        let worker = builder.spawn_scoped(scope, drive).ok()?;
        Some(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
