//! The parser recurses as deep as the source nests, which the caller's stack may not allow.

use std::thread;

use pl0_format::limits;

const BYTES_PER_LEVEL: usize = 32 << 10;

/// Runs `parse` on a thread with a deep stack or, failing that, on this one. It is told how many
/// levels of nesting its stack allows.
pub(crate) fn on_deep_stack<T: Send>(mut parse: impl FnMut(usize) -> T + Send) -> T {
    on_thread(|| parse(limits::NESTING)).unwrap_or_else(|| parse(limits::NESTING_WITHOUT_THREAD))
}

fn on_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    if cfg!(target_family = "wasm") {
        return None;
    }
    let builder = thread::Builder::new().stack_size(limits::NESTING * BYTES_PER_LEVEL);
    thread::scope(|scope| {
        let worker = builder.spawn_scoped(scope, work).ok()?;
        Some(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
