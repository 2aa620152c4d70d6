//! The optimisations. Cranelift then chooses instructions and registers.
//!
//! Each file shows code before and after its pass. There, `t1` is a temp, `r1` a register that may be
//! assigned again, `@x` the address of a variable, and `[…]` a word of memory.

mod access_lowering;
mod algebra;
mod bounds_check_elimination;
mod code_sinking;
mod dead_code_elimination;
mod if_conversion;
mod induction;
mod inlining;
mod interrupt_checks;
mod jump_threading;
mod linear;
mod loop_invariant_code_motion;
mod loop_rotation;
mod loop_versioning;
mod parameter_check_hoisting;
mod partial_inlining;
mod pre_increment;
mod precheck;
mod ranges;
mod reductions;
mod register_promotion;
mod store_to_load_forwarding;
mod value_numbering;
mod vectorisation;
mod vectorisation_plan;
mod versioning_plan;

pub(super) use inlining::LARGEST_INLINED;

use super::unit::{Context, Unit};
use super::{checker, ssa};

/// The passes that have changed something, and how many things.
pub(super) type Changes = Vec<(&'static str, usize)>;

#[derive(Clone, Copy)]
struct Pass {
    name: &'static str,
    /// Tells how many things it has changed.
    run: fn(Context<'_>, &mut Unit) -> usize,
    when: When,
    /// What it changes leaves work for `values` and `dead_code`.
    needs_clean_up: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum When {
    Once,
    WithLoops,
    /// Again while it finds something, up to so many times.
    Repeated(usize),
}

const fn pass(name: &'static str, run: fn(Context<'_>, &mut Unit) -> usize, when: When) -> Pass {
    Pass { name, run, when, needs_clean_up: false }
}

const fn with_clean_up(pass: Pass) -> Pass {
    Pass { needs_clean_up: true, ..pass }
}

const VALUES: Pass = pass("values", value_numbering::number, When::Once);
const DEAD_CODE: Pass = pass("dead_code", dead_code_elimination::remove, When::Once);

const PIPELINE: [Pass; 21] = [
    pass("inline", inlining::inline_calls, When::Once),
    pass("accesses", access_lowering::spell_out, When::Once),
    pass("registers", register_promotion::promote, When::Once),
    pass("ssa", |_, unit| ssa::enter(unit), When::Once),
    pass("parameters", parameter_check_hoisting::require_valid, When::Once),
    VALUES,
    DEAD_CODE,
    // An address that was passed to an inlined call may have vanished by now.
    with_clean_up(pass("registers", register_promotion::promote, When::Once)),
    // A predicate may call a predicate, and so on.
    with_clean_up(pass("thread", jump_threading::copy_tests, When::Repeated(3))),
    with_clean_up(pass("rotate", loop_rotation::rotate_loops, When::WithLoops)),
    with_clean_up(pass("checks", bounds_check_elimination::remove_redundant, When::WithLoops)),
    pass("hoist", loop_invariant_code_motion::hoist_invariants, When::WithLoops),
    // Before `version`, which takes polls out of its fast loops.
    pass("polls", interrupt_checks::add, When::Once),
    with_clean_up(pass("version", loop_versioning::copy_loops, When::WithLoops)),
    with_clean_up(pass("checks", bounds_check_elimination::remove_redundant, When::Once)),
    with_clean_up(pass("select", if_conversion::convert_branches, When::Once)),
    pass("carry", store_to_load_forwarding::carry_stores, When::WithLoops),
    // No pass after this one knows of vectors, so none may look into values.
    pass("vectorise", vectorisation::vectorise, When::WithLoops),
    pass("counters", pre_increment::step_first, When::WithLoops),
    Pass { when: When::WithLoops, ..DEAD_CODE },
    pass("sink", code_sinking::sink_to_uses, When::Once),
];

/// The passes, each once, in the order in which they first run.
pub(crate) fn names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for pass in PIPELINE {
        if !names.contains(&pass.name) {
            names.push(pass.name);
        }
    }
    names
}

/// Runs the passes: all of them, or up to the first that is called `last`.
pub(super) fn optimise(context: Context<'_>, unit: &mut Unit, last: Option<&str>) -> Changes {
    let mut runner = Runner { context, unit, changes: Changes::new() };
    for pass in PIPELINE {
        let times = match pass.when {
            When::WithLoops if !runner.unit.body.has_cycle() => 0,
            When::Repeated(times) => times,
            _ => 1,
        };
        let is_last = last == Some(pass.name);
        for _ in 0..times {
            if !runner.run(pass) || is_last {
                break;
            }
            if pass.needs_clean_up {
                runner.run(VALUES);
                runner.run(DEAD_CODE);
            }
        }
        if is_last {
            break;
        }
    }
    runner.changes
}

struct Runner<'r> {
    context: Context<'r>,
    unit: &'r mut Unit,
    changes: Changes,
}

impl Runner<'_> {
    /// Tells whether the pass has changed anything.
    fn run(&mut self, pass: Pass) -> bool {
        let stress = self.context.options.stress;
        if stress.is_some_and(|stress| stress.without_pass == Some(pass.name)) {
            return false;
        }
        let count = (pass.run)(self.context, self.unit);
        if (cfg!(debug_assertions) || stress.is_some())
            && let Err(flaw) = checker::check(self.unit)
        {
            panic!("after the pass `{}`, {flaw}", pass.name);
        }
        match self.changes.iter_mut().find(|(known, _)| *known == pass.name) {
            Some((_, sum)) => *sum += count,
            None if count > 0 => self.changes.push((pass.name, count)),
            None => {}
        }
        count > 0
    }
}

#[cfg(test)]
mod tests {
    use super::testing::unit_of;
    use super::*;
    use crate::ir::{Action, Body, Optimised};

    /// What the checker says after `damage` has been done to a loop over an array.
    fn flaw_after(damage: impl Fn(&mut Body)) -> String {
        let source = "var a[99], s; procedure p(n); var i; for i := 1 to n do s := s * a[i]; p(1).";
        let mut unit = unit_of(source);
        assert_eq!(checker::check(&unit), Ok(()));
        damage(&mut unit.body);
        checker::check(&unit).unwrap_err()
    }

    #[test]
    fn the_checker_finds_what_a_pass_may_break() {
        let drop_the_guard = |body: &mut Body| {
            for block in &mut body.blocks {
                block.ops.retain(|op| op.action != Action::Optimised(Optimised::TestsPassed));
            }
        };
        assert!(flaw_after(drop_the_guard).starts_with("an operand may not be assigned yet"));
        let drop_an_input = |body: &mut Body| {
            body.blocks.iter_mut().flat_map(|block| block.phi_inputs_mut()).next().unwrap().pop();
        };
        assert!(flaw_after(drop_an_input).starts_with("a phi does not fit its predecessors"));
        let repeat_the_prologue = |body: &mut Body| body.blocks[0].ops.extend_from_within(..);
        assert!(flaw_after(repeat_the_prologue).starts_with("a temp is assigned twice"));
        let add_a_block = |body: &mut Body| _ = body.add(body.blocks[0].clone());
        assert!(flaw_after(add_a_block).starts_with("no earlier block leads to"));
    }
}

#[cfg(test)]
mod testing {
    use crate::ir::{Action, Body, Exit};
    use crate::jit::effects::Analysis;
    use crate::jit::entry_points::{Entrance, unit_at};
    use crate::jit::flow::Flow;
    use crate::jit::unit::{Context, Unit};
    use crate::{Options, Program};

    /// The optimised code of the last procedure that `source` declares.
    pub(super) fn optimise(source: &str) -> Body {
        unit_of(source).body
    }

    pub(super) fn unit_of(source: &str) -> Unit {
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
        super::optimise(context, &mut unit, None);
        unit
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
