//! A small syntax tree, with names resolved and types known. The lectures define their
//! translations over such a tree. An ordinary compile has none, and this is no public API.

mod extension_hooks;
mod hooks;
mod nodes;
mod recorder;

pub use nodes::*;

pub use crate::operand::Operator;

use crate::deep_stack::on_deep_stack;
use crate::lexer::Lexer;
use crate::{Diagnostic, Options, Source, parser, pass};
use recorder::Recorder;

/// Why a source has no tree.
#[derive(Debug)]
pub enum NoTree {
    /// The source has these errors.
    Errors(Vec<Diagnostic>),
    /// The source has a construct for which there is no node.
    Unsupported(Construct),
}

/// The tree of a program of one file, and the compiler's warnings.
///
/// # Errors
/// If the source has errors, or a construct that no lecture translates.
pub fn record(source: &Source, options: &Options) -> Result<(Tree, Vec<Diagnostic>), NoTree> {
    let heading = pass::heading_of(source, options);
    if heading.module.is_some() || !heading.imports.is_empty() {
        let first = Lexer::new(source.text(), options.language).tokens().next().unwrap_or_default();
        return Err(NoTree::Unsupported(Construct::new("a module", first.span)));
    }
    // The recorder trusts the order of the hooks, which only a right program keeps.
    let compilation = pass::compile_alone(source, options);
    if compilation.code.is_none() {
        return Err(NoTree::Errors(compilation.diagnostics));
    }
    let tree = on_deep_stack(|nesting_limit| {
        parser::parse(source, options, nesting_limit, Recorder::new(source, options)).finish()
    });
    Ok((tree.map_err(NoTree::Unsupported)?, compilation.diagnostics))
}
