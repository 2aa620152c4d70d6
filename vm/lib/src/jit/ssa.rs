//! Static single assignment (SSA) form: each temp is assigned exactly once, and a phi joins the
//! values where paths meet. What a pass learns about a temp then holds wherever the temp is used.
//!
//! ```text
//!       r1 := 0
//! loop: r1 := r1 + 1               loop: t1 := phi(0, t2)
//!       if r1 < 9 goto loop              t2 := t1 + 1
//!                                        if t2 < 9 goto loop
//! ```
//!
//! A pass that copies blocks first destructs this form, and constructs it again afterwards.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow;
use super::unit::{Context, Temps, Unit};
use crate::ir::{Action, BlockId, Body, IrOperand, Op, Optimised};

fn is_assignable(operand: IrOperand) -> bool {
    matches!(operand, IrOperand::Temp(_) | IrOperand::Stack(_))
}

/// The pass `ssa_construction`, for a unit that is not in this form yet. It optimises nothing.
pub(super) fn run(_: Context<'_>, unit: &mut Unit) -> usize {
    if !unit.is_in_ssa_form {
        construct(unit);
    }
    0
}

/// SSA construction, pruned by liveness: each assignment gets a new temp. Copies are propagated.
pub(super) fn construct(unit: &mut Unit) {
    unit.is_in_ssa_form = true;
    let Unit { body, temps, names, .. } = unit;
    body.reorder(0);
    let predecessors = flow::predecessors(body);
    let live = live_at_starts(body, &predecessors);
    let old_names = std::mem::take(names);
    *temps = Temps::default();
    // For each block, the values of its live operands, as each predecessor leaves them.
    let mut arrivals: Vec<Vec<(BlockId, Vec<IrOperand>)>> = vec![Vec::new(); live.len()];
    let mut joined = Vec::new();
    let mut current = FxHashMap::default();
    for (id, block) in body.blocks.iter_mut().enumerate() {
        let mut assign = |current: &mut FxHashMap<_, _>, old: IrOperand, value: IrOperand| {
            if let (IrOperand::Temp(_), Some(&name)) = (value, old_names.get(&old)) {
                names.entry(value).or_insert(name);
            }
            current.insert(old, value);
            value
        };
        let (mut ops, arrived) = (Vec::new(), &arrivals[id]);
        for (index, &old) in live[id].iter().enumerate() {
            // What is live at the very start is not used on any path that can be taken.
            let first = arrived.first().map_or(IrOperand::Constant(0), |(_, values)| values[index]);
            if arrived.len() == predecessors[id].len()
                && arrived.iter().all(|(_, values)| values[index] == first)
            {
                current.insert(old, first);
            } else {
                joined.push((id, ops.len(), index));
                let phi = assign(&mut current, old, temps.fresh());
                ops.push(Op::new(phi, Optimised::Phi(Vec::new())));
            }
        }
        for mut op in std::mem::take(&mut block.ops) {
            op.action.visit_mut(|operand| replace(&current, operand));
            if let (&Action::Move(value), Some(old)) = (&op.action, op.to) {
                assign(&mut current, old, value);
            } else {
                op.to = op.to.map(|old| assign(&mut current, old, temps.fresh()));
                ops.push(op);
            }
        }
        block.terminator.visit_mut(|operand| replace(&current, operand));
        block.ops = ops;
        for &target in block.terminator.targets() {
            if arrivals[target].last().is_none_or(|&(from, _)| from != id) {
                arrivals[target].push((id, live[target].iter().map(|old| current[old]).collect()));
            }
        }
    }
    for (id, position, index) in joined {
        let inputs = arrivals[id].iter().map(|(from, values)| (*from, values[index])).collect();
        body.blocks[id].ops[position].action = Optimised::Phi(inputs).into();
    }
    remove_needless_phis(body);
}

fn replace(values: &FxHashMap<IrOperand, IrOperand>, operand: &mut IrOperand) {
    if is_assignable(*operand) {
        *operand = values[operand];
    }
}

/// Liveness analysis: for each block, the operands that a path from it reads before assigning them.
fn live_at_starts(body: &Body, predecessors: &[Vec<BlockId>]) -> Vec<Vec<IrOperand>> {
    let (mut assigned, mut pending) = (FxHashSet::default(), Vec::new());
    for (id, block) in body.blocks.iter().enumerate() {
        let mut note_read = |assigned: &FxHashSet<_>, operand| {
            if is_assignable(operand) && !assigned.contains(&(id, operand)) {
                pending.push((id, operand));
            }
        };
        for op in &block.ops {
            op.action.visit(|operand| note_read(&assigned, operand));
            assigned.extend(op.to.map(|to| (id, to)));
        }
        block.terminator.visit(|operand| note_read(&assigned, operand));
    }
    let (mut live, mut seen) = (vec![Vec::new(); body.blocks.len()], FxHashSet::default());
    while let Some((id, operand)) = pending.pop() {
        if seen.insert((id, operand)) {
            live[id].push(operand);
            let earlier = predecessors[id].iter().map(|&from| (from, operand));
            pending.extend(earlier.filter(|read| !assigned.contains(read)));
        }
    }
    live.iter_mut().for_each(|operands| operands.sort_unstable());
    live
}

/// A phi that joins only itself and one other value is that value.
pub(super) fn remove_needless_phis(body: &mut Body) {
    let mut replacements = Replacements::default();
    let mut changed = true;
    while changed {
        changed = false;
        for block in body.blocks.iter_mut().filter(|block| !block.phis().is_empty()) {
            block.ops.retain(|op| {
                let (Some(inputs), Some(phi)) = (op.action.phi_inputs(), op.to) else {
                    return true;
                };
                let inputs = inputs.iter().map(|&(_, input)| replacements.of(input));
                let mut others = inputs.filter(|&input| input != phi);
                let Some(first) = others.next() else { return true };
                let is_needed = others.any(|other| other != first);
                if !is_needed {
                    replacements.add(phi, first);
                    changed = true;
                }
                is_needed
            });
        }
    }
    replacements.apply(body);
}

/// Temps that have turned out to be other operands.
#[derive(Default)]
pub(super) struct Replacements(Vec<Option<IrOperand>>);

impl Replacements {
    pub(super) fn add(&mut self, old: IrOperand, new: IrOperand) {
        if let IrOperand::Temp(temp) = old {
            self.0.resize(self.0.len().max(temp as usize + 1), None);
            self.0[temp as usize] = Some(new);
        }
    }

    pub(super) fn of(&self, mut operand: IrOperand) -> IrOperand {
        while let IrOperand::Temp(temp) = operand
            && let Some(&Some(new)) = self.0.get(temp as usize)
        {
            operand = new;
        }
        operand
    }

    pub(super) fn apply(&self, body: &mut Body) {
        if !self.0.is_empty() {
            for block in &mut body.blocks {
                block.visit_mut(|operand| *operand = self.of(*operand));
            }
        }
    }
}

/// The register that brings a phi its value after SSA destruction.
pub(super) fn phi_register(phi: IrOperand) -> IrOperand {
    if let IrOperand::Temp(temp) = phi { IrOperand::Stack(temp) } else { phi }
}

/// SSA destruction: each phi becomes a move from its register, which each predecessor assigns. All
/// operations keep their positions.
pub(super) fn destruct(body: &mut Body) {
    for id in 0..body.blocks.len() {
        for index in 0..body.blocks[id].phis().len() {
            let op = &mut body.blocks[id].ops[index];
            let Some(phi_register) = op.to.map(phi_register) else { continue };
            let phi = std::mem::replace(&mut op.action, Action::Move(phi_register));
            for &(from, input) in phi.phi_inputs().unwrap_or_default() {
                body.blocks[from].ops.push(Op::new(phi_register, Action::Move(input)));
            }
        }
    }
}

/// Where and how each temp is assigned.
#[derive(Default)]
pub(super) struct Definitions(Vec<Option<(BlockId, Action)>>);

impl Definitions {
    pub(super) fn of(body: &Body) -> Self {
        let mut definitions = Self::default();
        for (id, block) in body.blocks.iter().enumerate() {
            block.ops.iter().for_each(|op| definitions.note(id, op));
        }
        definitions
    }

    pub(super) fn note(&mut self, id: BlockId, op: &Op) {
        if let Some(IrOperand::Temp(temp)) = op.to {
            self.0.resize(self.0.len().max(temp as usize + 1), None);
            self.0[temp as usize] = Some((id, op.action.clone()));
        }
    }

    fn get(&self, operand: IrOperand) -> Option<&(BlockId, Action)> {
        let IrOperand::Temp(temp) = operand else { return None };
        self.0.get(temp as usize)?.as_ref()
    }

    pub(super) fn action(&self, operand: IrOperand) -> Option<&Action> {
        self.get(operand).map(|(_, action)| action)
    }

    pub(super) fn block(&self, operand: IrOperand) -> Option<BlockId> {
        self.get(operand).map(|&(id, _)| id)
    }
}
