//! The compiler of the lecture at HTW Dresden, as its slides describe it. It takes Wirth's PL/0
//! with `?` and `!`, and stops at the first error.
//!
//! | Read in this order | Job |
//! |---|---|
//! | `lexer` | A finite automaton that cuts the source into tokens |
//! | `graphs` | The grammar, as seven syntax graphs |
//! | `parser` | One function that walks those graphs |
//! | `routines` | The semantic actions on the arcs |
//! | `compiler` | The lecture's global variables, and the code buffer |
//! | `names` | A name list for each procedure |
//!
//! Code with `reporter` or `report_` only serves the trace. You can skip it.

mod compiler;
pub mod graphs;
pub mod lexer;
mod names;
mod parser;
mod routines;

use pl0_compiler::trace::Event;
use pl0_compiler::trace::lecture::Reporter;
use pl0_compiler::{Diagnostic, Source, Span, Warning, WordSize};

use compiler::Compiler;

/// The code file, and perhaps a warning. `observe` is told of each step.
pub fn compile(
    source: &Source,
    word: WordSize,
    observe: Option<&mut dyn FnMut(Event)>,
) -> Result<(Vec<u8>, Option<Diagnostic>), Box<Diagnostic>> {
    if let Some(refusal) = source.refusal() {
        return Err(Diagnostic::error(Span::default(), refusal).into());
    }
    let mut compiler = Compiler::new(source.text(), word, Reporter::new(observe));
    compiler.read_token()?;
    compiler.parse(&graphs::PROGRAM, 0)?;
    let warning = (!compiler.token.is_end_of_source()).then(|| {
        let message = "this follows the final `.`, and is ignored";
        Diagnostic::warning(Warning::AfterTheDot, compiler.token.span, message)
    });
    Ok((compiler.file.finish(None), warning))
}
