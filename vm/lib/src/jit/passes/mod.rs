//! The optimisations that need to know PL/0. Cranelift does those that do not.
//!
//! Each file shows code before and after its pass. There, `r1` is a register, `t1` a temp, and any
//! other name a variable in memory.

mod checks;
mod counters;
mod dead_code;
mod early_exit;
mod facts;
mod inline;
mod parameters;
mod polls;
mod registers;
mod select;
mod version;

pub(super) use select::body_of;

use pl0_format::WordSize;

use super::unit::{Context, Unit};

/// The passes that have changed something, and how many things.
pub(super) type Changes = Vec<(&'static str, usize)>;

/// Runs the passes. Each relies on those before it.
pub(super) fn optimise(context: Context<'_>, unit: &mut Unit) -> Changes {
    inline::inline_calls(context, unit);
    registers::promote(context, unit);
    dead_code::remove(&mut unit.body);
    parameters::require_valid(&mut unit.body);
    polls::add(&mut unit.body, context.program.file.word() != WordSize::Eight);
    version::copy_loops(&mut unit.body, context.program.file.word().max());
    checks::remove_redundant(context, unit);
    counters::step_first(&mut unit.body);
    Vec::from_iter((unit.calls.len() > 1).then(|| ("inline", unit.calls.len() - 1)))
}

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
        let mut unit = Unit::new(context, number, super::body_of(context, number), 0, None);
        super::optimise(context, &mut unit);
        unit.body
    }

    pub(super) fn count(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        optimise(source).ops().filter(|op| is_counted(&op.action)).count()
    }
}
