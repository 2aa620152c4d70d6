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
mod compilation;
mod deep_stack;
mod diagnostic;
mod emitter;
mod fix_validation;
mod hooks;
mod imports;
mod journal;
mod lexer;
pub mod modules;
mod names;
mod operand;
mod options;
pub mod outline;
mod parser;
mod pass;
mod source;
mod spelling;
#[doc(hidden)]
pub mod token_list;
pub mod trace;
mod translator;
#[doc(hidden)]
pub mod tree;
mod type_id;
mod types;
mod warning;

use std::io::{self, Write};

pub use compilation::Compilation;
pub use diagnostic::{Diagnostic, Fix, Note};
pub use options::{Language, Options};
pub use pl0_format::WordSize;
pub use source::rewriting::spliced;
pub use source::{Encoding, Source, Span};
pub use spelling::closest;
pub use warning::Warning;

use modules::NoFiles;
use trace::Event;

/// Compiles `source` by itself. [`modules::build`] compiles one that has imports.
pub fn compile(source: &Source, options: &Options) -> Compilation {
    modules::build(source, options, &mut NoFiles).compilation
}

/// Compiles `source`, and tells `observe` of each thing that the compiler does.
pub fn compile_observed(
    source: &Source,
    options: &Options,
    observe: &mut (dyn FnMut(Event) + Send),
) -> Compilation {
    modules::build_observed(source, options, &mut NoFiles, &mut |_, event| observe(event))
        .compilation
}

/// Compiles `source`, and describes each hook and its changes to `out`.
///
/// # Errors
/// If `out` cannot be written.
pub fn compile_traced(
    source: &Source,
    options: &Options,
    out: &mut (dyn Write + Send),
) -> io::Result<Compilation> {
    modules::build_traced(source, options, &mut NoFiles, out).map(|build| build.compilation)
}
