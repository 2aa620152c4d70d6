//! The optimisations. Cranelift then chooses instructions and registers.
//!
//! Each file shows code before and after its pass. There, `t1` is a temp, `r1` a register that may be
//! assigned again, `@x` the address of a variable, and `[…]` a word of memory.

mod accesses;
mod algebra;
mod carry;
mod checks;
mod counters;
mod dead_code;
mod early_exit;
mod fast_loop;
mod hoist;
mod induction;
mod inline;
mod lanes;
mod linear;
mod parameters;
mod polls;
mod prelude;
mod ranges;
mod reductions;
mod registers;
mod rotate;
mod select;
mod sink;
mod thread;
mod values;
mod vectorise;
mod version;

pub(super) use inline::LARGEST_INLINED;

use super::flow::Flow;
use super::ssa;
use super::unit::{Context, Unit};

/// The passes that have changed something, and how many things.
pub(super) type Changes = Vec<(&'static str, usize)>;

/// A predicate may call a predicate, and so on. This many of them in a row are seen through.
const THREADINGS: usize = 3;

struct Pipeline<'p> {
    context: Context<'p>,
    unit: &'p mut Unit,
    changes: Changes,
}

impl Pipeline<'_> {
    /// Tells whether the pass has changed anything.
    fn run(&mut self, name: &'static str, pass: fn(Context<'_>, &mut Unit) -> usize) -> bool {
        let count = pass(self.context, self.unit);
        match self.changes.iter_mut().find(|(known, _)| *known == name) {
            Some((_, sum)) => *sum += count,
            None => self.changes.extend((count > 0).then_some((name, count))),
        }
        count > 0
    }

    /// Runs the pass, and clears up after it.
    fn run_and_clear_up(
        &mut self,
        name: &'static str,
        pass: fn(Context<'_>, &mut Unit) -> usize,
    ) -> bool {
        let has_changed = self.run(name, pass);
        if has_changed {
            self.clear_up();
        }
        has_changed
    }

    fn clear_up(&mut self) {
        self.unit.body.tidy();
        self.run("values", values::number);
        self.run("dead_code", dead_code::remove);
    }
}

/// Runs the passes. Each relies on those before it.
pub(super) fn optimise(context: Context<'_>, unit: &mut Unit) -> Changes {
    let mut passes = Pipeline { context, unit, changes: Changes::new() };
    passes.run("inline", inline::inline_calls);
    passes.run("accesses", accesses::spell_out);
    if !passes.run("registers", registers::promote) {
        ssa::construct(passes.unit);
    }
    passes.run("parameters", parameters::require_valid);
    passes.clear_up();
    // An address that was passed to an inlined call may have vanished by now.
    passes.run_and_clear_up("registers", registers::promote);
    (0..THREADINGS).all(|_| passes.run_and_clear_up("thread", thread::copy_tests));
    let has_loops = Flow::of(&passes.unit.body).loops().next().is_some();
    if has_loops {
        passes.run_and_clear_up("rotate", rotate::rotate_loops);
        passes.run_and_clear_up("checks", checks::remove_redundant);
        passes.run("hoist", hoist::hoist_invariants);
    }
    passes.run("polls", polls::add);
    if has_loops {
        passes.run_and_clear_up("version", version::copy_loops);
    }
    passes.run_and_clear_up("checks", checks::remove_redundant);
    passes.run_and_clear_up("select", select::convert_branches);
    if has_loops {
        passes.run("carry", carry::carry_stores);
        // No pass after this one knows of vectors, so none may look into values.
        passes.run("vectorise", vectorise::vectorise);
        passes.run("counters", counters::step_first);
        passes.run("dead_code", dead_code::remove);
    }
    passes.run("sink", sink::sink_to_uses);
    passes.changes
}

#[cfg(test)]
mod testing {
    use crate::ir::{Action, Body, Exit};
    use crate::jit::cutting::{Entrance, unit_at};
    use crate::jit::effects::Analysis;
    use crate::jit::flow::Flow;
    use crate::jit::unit::Context;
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
            memory: &(1 << 16..1 << 30),
        };
        let mut unit =
            unit_at(context, Entrance::of(&program, program.procedures.len() - 1)).unwrap();
        super::optimise(context, &mut unit);
        unit.body
    }

    pub(super) fn count(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        optimise(source).ops().filter(|op| is_counted(&op.action)).count()
    }

    pub(super) fn count_in_hot_loops(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        let body = optimise(source);
        let hot = body
            .blocks
            .iter()
            .zip(Flow::of(&body).depths())
            .filter(|(block, depth)| *depth > 0 && !block.is_cold);
        hot.flat_map(|(block, _)| &block.ops).filter(|op| is_counted(&op.action)).count()
    }

    /// The last exit in each round that does anything.
    pub(super) fn ends_of_rounds(source: &str) -> Vec<Exit> {
        let body = optimise(source);
        let flow = Flow::of(&body);
        let is_empty = |id: usize| {
            body.blocks[id].ops.is_empty() && matches!(body.blocks[id].exit, Exit::Jump(_))
        };
        let latches = flow.loops().flat_map(|each| each.latches);
        latches
            .map(|id| {
                body.blocks[if is_empty(id) { flow.predecessors(id)[0] } else { id }].exit.clone()
            })
            .collect()
    }
}
