//! Runs `.cl0` code files.
//!
//! A [`Program`] is a verified file. A [`Machine`] runs it, all at once or a step at a time, on
//! input and output that the caller supplies. An [`InteractiveMachine`] owns its program, pauses for
//! input, and can go back in time. No file can crash or escape either.
//!
//! ```
//! use pl0_compiler::{Source, compile};
//! use pl0_vm::{Machine, Options, Program};
//!
//! let source = Source::new("square.pl0", "var n; begin ?n; !n * n end.");
//! let code = compile(&source, &Default::default()).code.expect("it has no errors");
//!
//! let program = Program::load(&code, None)?;
//! let mut output = Vec::new();
//! Machine::new(&program, &Options::default(), "12".as_bytes(), &mut output)?.run()?;
//! assert_eq!(output, b"144\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod arithmetic;
mod calls;
mod dirty_pages;
mod engine;
mod error;
mod heap;
mod history;
mod input;
mod interactive;
mod interpreter;
mod ir;
#[cfg(feature = "jit")]
mod jit;
mod machine;
mod memory;
mod options;
mod output;
mod program;
mod reservation;
mod services;
mod show;
mod snapshot;
mod state;
mod stepper;
mod streams;
mod utf16;

pub use error::{Error, RuntimeError};
pub use interactive::{InteractiveMachine, Progress};
pub use machine::Machine;
pub use options::{Engine, Form, Options, Stress};
pub use program::Program;
pub use show::pass_names;
pub use state::Activation;
#[doc(hidden)]
pub use streams::{StreamError, Streams};
