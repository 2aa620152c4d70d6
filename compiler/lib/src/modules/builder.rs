//! Compiles a source with all that it imports, and links them.

use std::io::{self, Write};

use pl0_format::escape;
use pl0_format::module::{self, Module};

use super::freshness;
use super::report::Build;
use super::resolver::Resolver;
use super::walk::Walk;
use crate::deep_stack::on_deep_stack;
use crate::imports::Heading;
use crate::pass::{Observer, Pass, compile_alone, heading_of};
use crate::trace::text::Printer;
use crate::trace::{Action, Event};
use crate::translator::beyond_the_course;
use crate::{Compilation, Diagnostic, Options, Source, Span};

/// Compiles `source`. Each module that it imports is compiled first, unless the `resolver` has kept
/// a module file that is still right.
pub fn build(source: &Source, options: &Options, resolver: &mut dyn Resolver) -> Build {
    let heading = heading_of(source, options);
    if heading.module.is_none() && heading.imports.is_empty() {
        let compilation = compile_alone(source, options);
        return Build { compilation, is_module: false, steps: Vec::new() };
    }
    run(source, heading, options, resolver, None)
}

/// Like [`build`], and tells `observe` of each thing that the compiler and the linker do.
pub fn build_observed(
    source: &Source,
    options: &Options,
    resolver: &mut dyn Resolver,
    observe: &mut (dyn FnMut(&Source, Event) + Send),
) -> Build {
    run(source, heading_of(source, options), options, resolver, Some(observe))
}

/// Like [`build`], and describes each hook and its changes to `out`.
///
/// # Errors
/// If `out` cannot be written.
pub fn build_traced(
    source: &Source,
    options: &Options,
    resolver: &mut dyn Resolver,
    out: &mut (dyn Write + Send),
) -> io::Result<Build> {
    let mut printer = Printer::new(source, out);
    let build =
        build_observed(source, options, resolver, &mut |source, event| printer.show(source, event));
    printer.finish().map(|()| build)
}

fn run(
    source: &Source,
    heading: Heading,
    options: &Options,
    resolver: &mut dyn Resolver,
    mut observe: Option<Observer<'_>>,
) -> Build {
    on_deep_stack(|nesting_limit| {
        let mut pass = Pass { nesting_limit, observe: observe.as_mut() };
        let is_module = heading.module.is_some();
        let mut walk = Walk::new(&mut pass, resolver, options);
        let (mut compilation, mut own) = walk.compile(source, &heading, options);
        if (is_module || !own.imports.is_empty())
            && let Some(code) = compilation.code.take()
        {
            own.code = code;
            if is_module {
                (own.source, own.flags) = freshness::fingerprints(source, options);
                compilation.code = Some(own.to_bytes());
            } else {
                link(source, &own, options, &mut walk, &mut compilation);
            }
        }
        Build { compilation, is_module, steps: walk.steps }
    })
}

/// What is wrong only with the whole is reported at the program's first import.
fn link(
    source: &Source,
    program: &Module,
    options: &Options,
    walk: &mut Walk<'_, '_, '_>,
    compilation: &mut Compilation,
) {
    let line = source.line_range(program.imports[0].line as usize);
    let span = Span::new(line.start, line.end);
    let (code, placements) = match module::link(&walk.modules, program, options.debug) {
        Ok((code, _)) if options.classic && needs_later_version(&code) => {
            let message = "the linked program needs a later version of the code file than 0";
            let error = Diagnostic::error(span, message);
            let help = match walk.modules.iter().find(|each| needs_later_version(&each.code)) {
                Some(each) => format!("`{}` was compiled without `--classic`", escape(&each.name)),
                None => "the whole is too large for 16-bit operands".to_owned(),
            };
            return compilation.diagnostics = vec![error.help(help)];
        }
        Ok(linked) => linked,
        Err(cause) => return compilation.diagnostics = vec![Diagnostic::error(span, cause)],
    };
    if options.classic
        && let Some(last) = placements.last()
    {
        for found in beyond_the_course(last.procedures.end, last.variables.end, options.word, span)
        {
            let is_allowed = found.warning.is_some_and(|kind| options.allowed.contains(&kind));
            let is_told = compilation.diagnostics.iter().any(|each| each.warning == found.warning);
            if !is_allowed && !is_told {
                let found = Diagnostic { is_error: options.deny_warnings, ..found };
                compilation.diagnostics.insert(0, found);
            }
        }
    }
    if let Some(observe) = &mut walk.pass.observe {
        for placement in placements {
            observe(source, Event { action: Action::Link(placement), span });
        }
    }
    compilation.code = compilation.diagnostics.iter().all(|each| !each.is_error).then_some(code);
}

fn needs_later_version(code: &[u8]) -> bool {
    pl0_format::CodeFile::read(code, None).version() > 0
}
