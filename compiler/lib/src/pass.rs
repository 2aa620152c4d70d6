//! The one pass over a source, from its text to code that is not linked yet.

use crate::deep_stack::on_deep_stack;
use crate::imports::{Heading, Imports};
use crate::journal::Journal;
use crate::trace::Event;
use crate::trace::tracer::Tracer;
use crate::translator::{Translation, Translator};
use crate::{Compilation, Options, Source, fix_validation, parser};

/// Compiles a program of one file. The parser calls the translator's hooks, which write the code.
pub(crate) fn compile_alone(source: &Source, options: &Options) -> Compilation {
    on_deep_stack(|nesting_limit| {
        let translator = Translator::new(source, options, &[], Journal::default());
        let (mut compilation, _) =
            parser::parse(source, options, nesting_limit, translator).finish();
        validate_fixes(source, options, &[], nesting_limit, &mut compilation);
        compilation
    })
}

/// Reads a source's heading ahead. Any error in it is reported later, by the real pass.
pub(crate) fn heading_of(source: &Source, options: &Options) -> Heading {
    let translator = Translator::new(source, options, &[], Journal::default());
    parser::parse_heading(source, options, translator).into_heading()
}

/// Is told of each event, with the source that it is about.
pub(crate) type Observer<'o> = &'o mut (dyn FnMut(&Source, Event) + Send);

/// Compiles the sources of a program that has imports, or that is traced.
pub(crate) struct Pass<'p, 'o> {
    pub(crate) nesting_limit: usize,
    pub(crate) observe: Option<&'p mut Observer<'o>>,
}

impl Pass<'_, '_> {
    pub(crate) fn compile(
        &mut self,
        source: &Source,
        options: &Options,
        imports: &Imports<'_>,
    ) -> Translation {
        let (mut compilation, module) = match &mut self.observe {
            Some(observe) => {
                let mut observe = |event| observe(source, event);
                let tracer = Tracer::new(source, options, imports, &mut observe);
                parser::parse(source, options, self.nesting_limit, tracer).finish()
            }
            None => {
                let translator = Translator::new(source, options, imports, Journal::default());
                parser::parse(source, options, self.nesting_limit, translator).finish()
            }
        };
        validate_fixes(source, options, imports, self.nesting_limit, &mut compilation);
        (compilation, module)
    }
}

/// Tries the fix that each message suggests on a copy of the source.
fn validate_fixes(
    source: &Source,
    options: &Options,
    imports: &Imports<'_>,
    nesting_limit: usize,
    compilation: &mut Compilation,
) {
    // If messages were left out, it is not known whether a fix brings a new error.
    if compilation.omitted > 0 || compilation.diagnostics.is_empty() {
        return;
    }
    let plain = Options { debug: false, outline: false, ..options.clone() };
    let diagnose = |edited: &Source| {
        let translator = Translator::new(edited, &plain, imports, Journal::default());
        parser::parse(edited, &plain, nesting_limit, translator).finish().0.diagnostics
    };
    fix_validation::review(source, options, &mut compilation.diagnostics, &diagnose);
}
