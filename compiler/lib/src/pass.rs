//! One source, from its text to code that is not linked yet.

use crate::imports::Imports;
use crate::journal::Journal;
use crate::trace::Event;
use crate::trace::tracer::Tracer;
use crate::translator::{Translation, Translator};
use crate::{Options, Source, fix_validation, parser};

/// Is told of each event, with the source that it is about.
pub(crate) type Observer<'o> = &'o mut (dyn FnMut(&Source, Event) + Send);

/// What stays the same for all sources of a program.
pub(crate) struct Pass<'p, 'o> {
    pub(crate) nesting_limit: usize,
    pub(crate) observe: Option<&'p mut Observer<'o>>,
}

impl Pass<'_, '_> {
    /// Compiles `source`, and checks the advice in its messages.
    pub(crate) fn compile(
        &mut self,
        source: &Source,
        options: &Options,
        imports: &Imports<'_>,
    ) -> Translation {
        let (mut compilation, unit) = match &mut self.observe {
            Some(observe) => {
                let mut observe = |event| observe(source, event);
                let tracer = Tracer::new(source, options, imports, &mut observe);
                parser::parse(source, options, self.nesting_limit, tracer).finish()
            }
            None => self.translate(source, options, imports),
        };
        // What is left out may be any trial's new error.
        if compilation.omitted == 0 && !compilation.diagnostics.is_empty() {
            let plain = Options { debug: false, outline: false, ..options.clone() };
            let diagnose = |edited: &Source| self.translate(edited, &plain, imports).0.diagnostics;
            fix_validation::review(source, options, &mut compilation.diagnostics, &diagnose);
        }
        (compilation, unit)
    }

    /// The one pass.
    fn translate(&self, source: &Source, options: &Options, imports: &Imports<'_>) -> Translation {
        let translator = Translator::new(source, options, imports, Journal::default());
        parser::parse(source, options, self.nesting_limit, translator).finish()
    }
}
