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
mod hindsight;
mod hooks;
mod journal;
mod lexer;
mod names;
mod operand;
mod options;
pub mod outline;
mod parser;
mod source;
mod spelling;
pub mod trace;
mod translator;
mod type_id;
mod types;
mod warning;

use std::io::{self, Write};

pub use compilation::Compilation;
pub use diagnostic::{Diagnostic, Fix, Note};
pub use options::{Language, Options};
pub use pl0_format::WordSize;
pub use source::{Encoding, Source, Span};
pub use spelling::closest;
pub use warning::Warning;

use deep_stack::on_deep_stack;
use journal::Journal;
use trace::Event;
use trace::text::Printer;
use trace::tracer::Tracer;
use translator::Translator;

/// Compiles `source`.
pub fn compile(source: &Source, options: &Options) -> Compilation {
    on_deep_stack(|nesting_limit| {
        let compilation = translate(source, options, nesting_limit);
        reviewed(compilation, source, options, nesting_limit)
    })
}

/// Compiles `source`, and tells `observe` of each thing that the compiler does.
pub fn compile_observed(
    source: &Source,
    options: &Options,
    observe: &mut (dyn FnMut(Event) + Send),
) -> Compilation {
    on_deep_stack(|nesting_limit| {
        let tracer = Tracer::new(source, options, observe);
        let compilation = parser::parse(source, options, nesting_limit, tracer).finish();
        reviewed(compilation, source, options, nesting_limit)
    })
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
    let mut printer = Printer::new(source, out);
    let compilation = compile_observed(source, options, &mut |event| printer.show(event));
    printer.finish().map(|()| compilation)
}

/// The one pass.
fn translate(source: &Source, options: &Options, nesting_limit: usize) -> Compilation {
    let translator = Translator::new(source, options, Journal::default());
    parser::parse(source, options, nesting_limit, translator).finish()
}

/// The same compilation, with its advice checked.
fn reviewed(
    mut compilation: Compilation,
    source: &Source,
    options: &Options,
    nesting_limit: usize,
) -> Compilation {
    // What is left out may be any trial's new error.
    if compilation.omitted == 0 {
        let plain = Options { debug: false, outline: false, ..options.clone() };
        let diagnose = |edited: &Source| translate(edited, &plain, nesting_limit).diagnostics;
        hindsight::review(source, options, &mut compilation.diagnostics, &diagnose);
    }
    compilation
}
