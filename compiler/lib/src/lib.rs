//! A single-pass compiler from PL/0 and MiniJava to the `.cl0` code file.
//!
//! A recursive-descent parser calls a hook for each thing that it recognises. The hooks keep the
//! name list and write the code. There is no syntax tree.
//!
//! ```
//! use pl0_compiler::{Options, Source, compile};
//!
//! let good = compile(&Source::new("good.pl0", "!6 * 7."), &Options::default());
//! assert!(good.code.is_some());
//!
//! let bad = compile(&Source::new("bad.pl0", "var count; cuont := 1."), &Options::default());
//! assert_eq!(bad.code, None);
//! assert_eq!(bad.diagnostics[0].help.as_deref(), Some("did you mean `count`?"));
//! ```

mod caseless;
mod diagnostic;
mod emitter;
mod hooks;
mod lexer;
mod names;
mod operand;
mod options;
pub mod outline;
mod parser;
mod source;
mod spelling;
mod trace;
mod translator;
mod type_id;
mod types;

use std::io::{self, Write};
use std::thread;

pub use diagnostic::{Diagnostic, Fix, Note};
pub use options::{Language, Options};
pub use pl0_format::WordSize;
pub use source::{Encoding, Source, Span};

use outline::Outline;
use trace::Tracer;
use translator::Translator;

/// What came of compiling a source.
#[derive(Debug)]
#[non_exhaustive]
pub struct Compilation {
    /// The code file, unless the source has errors.
    pub code: Option<Vec<u8>>,
    /// The errors or else the warnings, in the order of the source.
    pub diagnostics: Vec<Diagnostic>,
    /// How many more there were than [`pl0_format::limits::DIAGNOSTICS`].
    pub omitted: usize,
    /// What an editor needs to know, if [`Options::outline`] asked for it.
    pub outline: Option<Outline>,
}

/// Compiles `source`.
pub fn compile(source: &Source, options: &Options) -> Compilation {
    on_deep_stack(|| parser::parse(source, options, Translator::new(source, options)).finish())
}

/// Compiles `source`, and describes each step to `out`.
///
/// # Errors
/// If `out` cannot be written.
pub fn compile_traced(
    source: &Source,
    options: &Options,
    out: &mut (dyn Write + Send),
) -> io::Result<Compilation> {
    on_deep_stack(|| {
        let tracer = Tracer::new(source, Translator::new(source, options), out);
        Ok(parser::parse(source, options, tracer).finish()?.finish())
    })
}

/// The parser recurses as deep as the source nests, which the caller's stack may not allow.
fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    const BYTES_PER_LEVEL: usize = 32 << 10;
    let builder = thread::Builder::new().stack_size(pl0_format::limits::NESTING * BYTES_PER_LEVEL);
    thread::scope(|scope| {
        let worker =
            builder.spawn_scoped(scope, work).expect("the system should allow one more thread");
        worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
