//! The optimisations that need to know PL/0. Cranelift does those that do not.

pub(super) mod checks;
pub(super) mod dead_code;
mod facts;
pub(super) mod inline;
pub(super) mod parameters;
pub(super) mod registers;
pub(super) mod select;

#[cfg(test)]
mod testing {
    use crate::ir::{Action, Op};
    use crate::jit::effects::Analysis;
    use crate::jit::unit::{Context, Unit};
    use crate::{Options, Program};

    /// The optimised operations of the last procedure that `source` declares.
    pub(super) fn optimise(source: &str) -> Vec<Op> {
        let compilation =
            pl0_compiler::compile(&pl0_compiler::Source::new("test", source), &Default::default());
        let program = Program::load(&compilation.code.expect("it compiles"), None).unwrap();
        let context = Context {
            program: &program,
            options: &Options::default(),
            analysis: &Analysis::of(&program),
        };
        let number = program.procedures.len() - 1;
        Unit::new(context, number, context.body_of(number), 0, None).body.ops().cloned().collect()
    }

    pub(super) fn count(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        optimise(source).iter().filter(|op| is_counted(&op.action)).count()
    }
}
