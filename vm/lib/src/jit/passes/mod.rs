//! The optimisations that need to know PL/0. Cranelift does those that do not.

pub(super) mod checks;
pub(super) mod counters;
pub(super) mod dead_code;
mod early_exit;
mod facts;
pub(super) mod inline;
pub(super) mod parameters;
pub(super) mod registers;
pub(super) mod select;
pub(super) mod version;

#[cfg(test)]
mod testing {
    use crate::ir::{Action, Body};
    use crate::jit::effects::Analysis;
    use crate::jit::unit::{Context, Unit};
    use crate::{Options, Program};

    /// The optimised code of the last procedure that `source` declares.
    pub(super) fn optimise(source: &str) -> Body {
        let compilation =
            pl0_compiler::compile(&pl0_compiler::Source::new("test", source), &Default::default());
        let program = Program::load(&compilation.code.expect("it compiles"), None).unwrap();
        let context = Context {
            program: &program,
            options: &Options::default(),
            analysis: &Analysis::of(&program),
        };
        let number = program.procedures.len() - 1;
        Unit::new(context, number, context.body_of(number), 0, None).body
    }

    pub(super) fn count(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        optimise(source).ops().filter(|op| is_counted(&op.action)).count()
    }
}
