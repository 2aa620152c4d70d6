//! Vectorisation: runs several iterations of a simple loop at a time, with SIMD instructions. The
//! original loop runs the rest, and always the last one, so each variable gets its final value.
//!
//! ```text
//!                                  wide: a[r1..] := b[r1..] + 7
//!                                        r1 := r1 + 4
//!                                        if r1 # 96 goto wide
//! loop: a[r1] := b[r1] + 7         loop: a[r1] := b[r1] + 7
//!       r1 := r1 + 1                     r1 := r1 + 1
//!       if r1 < 100 goto loop            if r1 < 100 goto loop
//! ```
//!
//! `vectorisation_plan` decides which loops are fit, and says why this is sound.

use rustc_hash::FxHashMap;

use super::induction::Iterations;
use super::linear::Linear;
use super::precheck::Precheck;
use super::reductions::Reduction;
use super::vectorisation_plan::{self, Plan, VECTOR_BYTES};
use crate::arithmetic::{Operator, Relation};
use crate::ir::{Action, Block, BlockId, IrOperand, LValue, Op, Optimised, Terminator, Test};
use crate::jit::aliases::Aliases;
use crate::jit::edits;
use crate::jit::flow::Loop;
use crate::jit::ssa::{self, Definitions, phi_register};
use crate::jit::unit::{Context, Unit, has_vectors};

/// A short loop first runs this many vectors an iteration, to spend less on its counter.
const UNROLLED: i64 = 4;
const LONGEST_UNROLLED: usize = 8;
const FEWEST_ITERATIONS_UNROLLED: i64 = 48;

pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    if !has_vectors() {
        return 0;
    }
    let flow = edits::canonicalise_loops(unit);
    let (aliases, definitions) = (Aliases::of(context, unit), Definitions::of(&unit.body));
    let plan = |inside: Loop| {
        let iterations = Iterations::new(context.word(), &inside, &definitions);
        Some((vectorisation_plan::plan(context, unit, &flow, iterations, &aliases)?, inside))
    };
    let is_hot = |each: &Loop| flow.is_innermost(each) && !unit.body.blocks[each.head()].is_cold;
    let plans: Vec<_> = flow.loops().filter(is_hot).filter_map(plan).collect();
    let count = plans.len();
    if count > 0 {
        ssa::destruct(&mut unit.body);
        for (plan, inside) in plans {
            let lanes = VECTOR_BYTES / context.word().bytes() as i64;
            Widening { context, unit, plan, lanes, vectors: FxHashMap::default() }
                .add_before(&inside);
        }
        ssa::construct(unit);
    }
    count
}

struct Widening<'w> {
    context: Context<'w>,
    unit: &'w mut Unit,
    plan: Plan,
    lanes: i64,
    /// The vector that stands for each value of the loop.
    vectors: FxHashMap<IrOperand, IrOperand>,
}

impl Widening<'_> {
    fn add_before(mut self, inside: &Loop) {
        let is_worth_unrolling = self.plan.ops.len() <= LONGEST_UNROLLED
            && !matches!(self.plan.iterations, IrOperand::Constant(0..FEWEST_ITERATIONS_UNROLLED));
        self.set_up();
        let scalar = self.unit.body.add(Block::new(Vec::new(), Terminator::Jump(inside.head())));
        let ops = self.wind_up();
        let mut next = self.unit.body.add(Block::new(ops, Terminator::Jump(scalar)));
        next = self.add_loop(1, next);
        if is_worth_unrolling {
            next = self.add_loop(UNROLLED, next);
        }
        let start = self.plan.precheck.finish(&mut self.unit.body, next, scalar);
        self.unit.body.blocks[inside.preheader()].terminator.redirect(inside.head(), start);
    }

    fn constant(&self, value: i64) -> IrOperand {
        IrOperand::Constant(self.context.word().wrap(value))
    }

    /// Gives each phi its first vector. The lowest lane is the iteration with the lowest addresses.
    fn set_up(&mut self) {
        let Plan { inductions, reductions, precheck, heading, .. } = &mut self.plan;
        for induction in inductions {
            let ahead = if *heading < 0 { self.lanes - 1 } else { 0 };
            let first =
                precheck.sum(Linear::from(induction.start).plus(ahead, induction.step.clone()));
            let step = induction.step.constant.wrapping_mul(*heading);
            self.vectors.insert(induction.phi, precheck.compute(Optimised::Lanes(first, step)));
        }
        for &mut (reduction, phi, _) in reductions {
            let first = if reduction == Reduction::Sum {
                IrOperand::Constant(0)
            } else {
                phi_register(phi)
            };
            self.vectors.insert(phi, precheck.compute(Optimised::Lanes(first, 0)));
        }
    }

    /// The number of iterations, rounded down to a multiple of `size`.
    fn iterations_in_groups_of(&mut self, size: i64) -> Linear {
        Linear::from(self.plan.precheck.divide(self.plan.iterations.into(), size)).times(size)
    }

    /// Hands the results of the vectors to the phis.
    fn wind_up(&mut self) -> Vec<Op> {
        let done = self.iterations_in_groups_of(self.lanes);
        let mut after = Precheck::new(self.context.word(), &self.unit.temps);
        let counter = self.plan.counter.phi;
        for induction in self.plan.inductions.iter().filter(|each| each.phi != counter) {
            let value = Linear::from(induction.start).plus(induction.step.constant, done.clone());
            let value = after.sum(value);
            after.ops.push(Op::new(phi_register(induction.phi), Action::Move(value)));
        }
        for &(reduction, phi, _) in &self.plan.reductions {
            for lane in 0..self.lanes as usize {
                let part = after.compute(Optimised::Lane(self.vectors[&phi], lane));
                after
                    .ops
                    .push(Op::new(phi_register(phi), reduction.combine(phi_register(phi), part)));
            }
        }
        after.ops
    }

    /// Adds a loop with this many vectors per iteration. Returns the block that decides if it runs.
    fn add_loop(&mut self, vectors: i64, next: BlockId) -> BlockId {
        let counter = phi_register(self.plan.counter.phi);
        let step = self.plan.counter.stride.constant * self.plan.counter.direction;
        let done = self.iterations_in_groups_of(vectors * self.lanes);
        let end = self.plan.precheck.sum(Linear::from(self.plan.counter.start).plus(step, done));
        let mut ops: Vec<Op> =
            (0..vectors).flat_map(|vector| self.widened_iteration(vector)).collect();
        let stride = self.constant(step * vectors * self.lanes);
        ops.push(Op::new(counter, Action::wrapping(Operator::Add, counter, stride)));
        let goes_on = Test::new(counter, Relation::NotEqual, end);
        let terminator = Terminator::Branch(goes_on, [self.unit.body.blocks.len(), next]);
        self.unit.body.add(Block::new(ops, terminator.clone()));
        self.unit.body.add(Block::new(Vec::new(), terminator))
    }

    /// An iteration's operations for the vector with this number. Where an operation has a word and
    /// a vector as operands, the word serves each lane.
    fn widened_iteration(&mut self, vector: i64) -> Vec<Op> {
        let (plan, temps, mut ops) = (&self.plan, &self.unit.temps, Vec::new());
        let lowest =
            if plan.heading < 0 { self.context.word().bytes() as i64 - VECTOR_BYTES } else { 0 };
        let shift = (plan.heading * vector * VECTOR_BYTES + lowest) as i32;
        let widened = |lvalue: LValue| LValue {
            index: Some(phi_register(plan.counter.phi)),
            offset: lvalue.offset + shift,
            ..lvalue
        };
        for op in &plan.ops {
            let wide = |operand: IrOperand| *self.vectors.get(&operand).unwrap_or(&operand);
            let action = match op.action {
                Action::Optimised(Optimised::SafeLoad(lvalue, _))
                    if lvalue.index == Some(plan.counter.phi) =>
                {
                    Optimised::LoadLanes(widened(lvalue)).into()
                }
                Action::Optimised(Optimised::SafeStore(lvalue, value)) => {
                    Optimised::StoreLanes(widened(lvalue), wide(value)).into()
                }
                ref action => {
                    let mut action = action.clone();
                    action.visit_mut(|operand| *operand = wide(*operand));
                    action
                }
            };
            let to = op.to.map(|old| *self.vectors.entry(old).or_insert_with(|| temps.fresh()));
            ops.push(Op { action, to, site: op.site });
        }
        for &(_, phi, next) in &plan.reductions {
            ops.push(Op::new(self.vectors[&phi], Action::Move(self.vectors[&next])));
        }
        for induction in &plan.inductions {
            let lanes = self.vectors[&induction.phi];
            let step = self.constant(induction.step.constant.wrapping_mul(self.lanes));
            ops.push(Op::new(lanes, Action::wrapping(Operator::Add, lanes, step)));
        }
        ops
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::count;

    fn is_vectorised(statement: &str) -> bool {
        let source = format!(
            "var a[999], b[999], s; procedure p(n); var i; for i := 9 to n do {statement}; p(1)."
        );
        count(&source, |action| {
            matches!(action, Action::Optimised(Optimised::LoadLanes(_) | Optimised::StoreLanes(..)))
        }) > 0
    }

    #[test]
    fn takes_maps_sums_minima_stencils_and_fills() {
        for statement in [
            "a[i] := b[i] * i - n",
            "if odd a[i] then s := s + b[i]",
            "if a[i] < s then s := a[i]",
            "a[i] := (b[i - 1] + b[i + 1]) / 3",
            "a[i] := a[i + 1]",
            "a[i] := 0",
        ] {
            assert!(is_vectorised(statement), "{statement}");
        }
    }

    #[test]
    fn leaves_iterations_that_depend_on_each_other() {
        for statement in
            ["a[i] := a[i - 3]", "begin s := s + a[i]; b[i] := s end", "s := s * 2 + a[i]"]
        {
            assert!(!is_vectorised(statement), "{statement}");
        }
    }
}
