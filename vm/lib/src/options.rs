//! What the user can choose about a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

/// How a program is run. Output, errors and final state are the same on each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Interprets at once, and compiles what gets hot.
    #[default]
    Auto,
    /// Uses the stepper and the interpreter, and never generates machine code.
    Interpreter,
    /// Compiles all that it can before it runs. Where there is no JIT, the interpreter runs.
    Jit,
}

/// How to run. Start from `Options::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The engine.
    pub engine: Engine,
    /// Bytes for stack and heap together. No more is used than a word can address.
    pub memory: u64,
    /// If the system does not have that much `memory`, run with less rather than fail.
    pub may_take_less_memory: bool,
    /// Stop with an error rather than execute more instructions than this.
    pub max_steps: Option<u64>,
    /// Stop with an error rather than wrap around.
    pub trap_overflow: bool,
    /// Pass each line of output on as it ends, for someone who is watching.
    pub flush_lines: bool,
    /// Gather output into large pieces. Turn it off for a stream that has a buffer of its own.
    pub buffer_output: bool,
    /// Main's variables will be looked at after the run. Without this, the JIT may end it with
    /// their last values still in registers.
    pub keep_state: bool,
    /// Setting this from any thread or a signal handler soon stops the run, with an error that
    /// says where it was.
    pub interrupt: Arc<AtomicBool>,
    #[doc(hidden)]
    pub stress: Option<Stress>,
}

/// The stress mode: the default engine compiles at unusual moments, and checks each pass. It serves
/// our tests, and is no public API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Stress {
    /// Decides at which iteration each loop is compiled, and at which call each procedure.
    pub seed: u64,
    /// A pass to leave out. A right result needs only `access_lowering` and `ssa_construction`.
    pub without_pass: Option<&'static str>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            memory: 1 << 30,
            may_take_less_memory: false,
            max_steps: None,
            trap_overflow: false,
            flush_lines: false,
            buffer_output: true,
            keep_state: false,
            interrupt: Arc::default(),
            stress: None,
        }
    }
}

/// A stage of the JIT's work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Three-address code, as it comes from the stack code.
    Intermediate,
    /// Three-address code after the passes, in SSA form.
    Optimised,
    /// The host's instructions.
    Machine,
}
