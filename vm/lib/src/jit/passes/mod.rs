//! The optimisation passes. Cranelift then chooses instructions and registers.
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
mod loop_facts;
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

use super::checker;
use super::unit::{Context, Unit};
use When::{Once, Repeated, WithLoops};

/// The passes that have changed something, and how many things.
pub(super) type Changes = Vec<(&'static str, usize)>;

#[derive(Clone, Copy)]
struct Pass {
    name: &'static str,
    /// Returns how many things it has changed.
    run: fn(Context<'_>, &mut Unit) -> usize,
    when: When,
    /// After it has changed something, value numbering and dead-code elimination run again.
    needs_clean_up: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum When {
    Once,
    WithLoops,
    /// Again while it finds something, up to so many times.
    Repeated(usize),
}

/// The pass in the module with this name.
macro_rules! pass {
    ($module:ident, $when:expr) => {
        Pass { name: stringify!($module), run: $module::run, when: $when, needs_clean_up: false }
    };
}

const fn with_clean_up(pass: Pass) -> Pass {
    Pass { needs_clean_up: true, ..pass }
}

const VALUE_NUMBERING: Pass = pass!(value_numbering, Once);
const DEAD_CODE_ELIMINATION: Pass = pass!(dead_code_elimination, Once);

/// The passes in their order. The comment above a pass says why it stands there.
const PIPELINE: [Pass; 21] = [
    // First, because a callee's code arrives as it was lowered, and needs all other passes.
    pass!(inlining, Once),
    // Before all that follow: they know only loads and stores whose checks are separate.
    pass!(access_lowering, Once),
    // Before SSA construction: it constructs that form itself, so the work is done only once.
    pass!(register_promotion, Once),
    // Before all that follow: they rely on each temp being assigned once.
    Pass { name: "ssa_construction", run: super::ssa::run, when: Once, needs_clean_up: false },
    // After register promotion, which makes a parameter one temp. Before value numbering, which
    // merges the checks whose sizes this pass adds up.
    pass!(parameter_check_hoisting, Once),
    VALUE_NUMBERING,
    // After value numbering, which leaves results that nothing uses.
    DEAD_CODE_ELIMINATION,
    // Again, because an address that was passed to an inlined call may have vanished by now.
    with_clean_up(pass!(register_promotion, Once)),
    // After register promotion, which makes a predicate's result a phi. It is repeated because a
    // predicate may call a predicate.
    with_clean_up(pass!(jump_threading, Repeated(3))),
    // Before code motion and versioning: what they put before a loop then runs only if it does.
    with_clean_up(pass!(loop_rotation, WithLoops)),
    // Before versioning, which need not copy a loop for checks that cannot fail.
    with_clean_up(pass!(bounds_check_elimination, WithLoops)),
    // Before interrupt checks and versioning, which find a counter only if its limit is invariant.
    pass!(loop_invariant_code_motion, WithLoops),
    // Before versioning, which takes interrupt checks out of its fast loops.
    pass!(interrupt_checks, Once),
    // Before forwarding and vectorisation, which need l-values whose index is the counter.
    with_clean_up(pass!(loop_versioning, WithLoops)),
    // Again, because it can decide some of the new tests. Code without loops has only this run.
    with_clean_up(pass!(bounds_check_elimination, Once)),
    // After the checks are gone, because an arm that can fail is not converted. Before
    // vectorisation, which takes only loops without inner branches.
    with_clean_up(pass!(if_conversion, Once)),
    // After if-conversion, which can make a store run in every iteration.
    pass!(store_to_load_forwarding, WithLoops),
    // After each pass that reasons about values or memory, because those know nothing of vectors.
    pass!(vectorisation, WithLoops),
    // After versioning and vectorisation: it would turn an index into the counter plus its step.
    pass!(pre_increment, WithLoops),
    // After vectorisation, which makes a vector for each induction variable, needed or not.
    Pass { when: WithLoops, ..DEAD_CODE_ELIMINATION },
    // Last, because each use of a value must exist, and be in its final position.
    pass!(code_sinking, Once),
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
            WithLoops if !runner.unit.body.has_cycle() => 0,
            Repeated(times) => times,
            _ => 1,
        };
        let is_last = last == Some(pass.name);
        for _ in 0..times {
            if !runner.run(pass) || is_last {
                break;
            }
            if pass.needs_clean_up {
                runner.run(VALUE_NUMBERING);
                runner.run(DEAD_CODE_ELIMINATION);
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
    /// Returns whether the pass has changed anything.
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
    use crate::ir::{Action, Body, Terminator};
    use crate::jit::effects::Analysis;
    use crate::jit::entry_points::{EntryPoint, unit_at};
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
            unit_at(context, EntryPoint::of(&program, program.procedures.len() - 1)).unwrap();
        super::optimise(context, &mut unit, None);
        unit
    }

    pub(super) fn count(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        optimise(source).ops().filter(|op| is_counted(&op.action)).count()
    }

    pub(super) fn count_in_hot_loops(source: &str, is_counted: impl Fn(&Action) -> bool) -> usize {
        let body = optimise(source);
        let blocks = body.blocks.iter().zip(Flow::of(&body).depths());
        let hot = blocks.filter(|(block, depth)| *depth > 0 && !block.is_cold);
        hot.flat_map(|(block, _)| &block.ops).filter(|op| is_counted(&op.action)).count()
    }

    /// The last terminator in each iteration that does anything.
    pub(super) fn ends_of_iterations(source: &str) -> Vec<Terminator> {
        let body = optimise(source);
        let flow = Flow::of(&body);
        let is_empty = |id: usize| {
            body.blocks[id].ops.is_empty()
                && matches!(body.blocks[id].terminator, Terminator::Jump(_))
        };
        let latches = flow.loops().flat_map(|each| each.latches);
        let ends = latches.map(|id| if is_empty(id) { flow.predecessors(id)[0] } else { id });
        ends.map(|id| body.blocks[id].terminator.clone()).collect()
    }
}
