//! Static single assignment: each temp is assigned in one place, and a phi joins the values that
//! come together. What a pass learns of a temp then holds wherever that is used.
//!
//! ```text
//!       r1 := 0
//! loop: r1 := r1 + 1               loop: t1 := phi(0, t2)
//!       if r1 < 9 goto loop              t2 := t1 + 1
//!                                        if t2 < 9 goto loop
//! ```
//!
//! A pass that copies blocks leaves this form first, and constructs it anew afterwards.

use rustc_hash::{FxHashMap, FxHashSet};

use super::flow;
use super::unit::{Temps, Unit};
use crate::ir::{Action, BlockId, Body, Op, Operand, Optimised};

fn is_assignable(operand: Operand) -> bool {
    matches!(operand, Operand::Temp(_) | Operand::Stack(_))
}

/// As a pass, for a unit that no earlier pass has put into this form. It optimises nothing.
pub(super) fn enter(unit: &mut Unit) -> usize {
    if !unit.is_in_ssa_form {
        construct(unit);
    }
    0
}

/// Gives each assignment to a temp or a register a new temp. Moves vanish on the way.
pub(super) fn construct(unit: &mut Unit) {
    unit.is_in_ssa_form = true;
    let Unit { body, temps, names, .. } = unit;
    body.reorder(0);
    let predecessors = flow::predecessors(body);
    let live = live_at_starts(body, &predecessors);
    let old_names = std::mem::take(names);
    *temps = Temps::default();
    // For each block, the values of its live operands, as each predecessor leaves them.
    let mut arrivals: Vec<Vec<(BlockId, Vec<Operand>)>> = vec![Vec::new(); live.len()];
    let mut joined = Vec::new();
    let mut current = FxHashMap::default();
    for (id, block) in body.blocks.iter_mut().enumerate() {
        let mut assign = |current: &mut FxHashMap<_, _>, old: Operand, value: Operand| {
            if let (Operand::Temp(_), Some(&name)) = (value, old_names.get(&old)) {
                names.entry(value).or_insert(name);
            }
            current.insert(old, value);
            value
        };
        let (mut ops, arrived) = (Vec::new(), &arrivals[id]);
        for (index, &old) in live[id].iter().enumerate() {
            // What is live at the very start is not used on any path that can be taken.
            let first = arrived.first().map_or(Operand::Constant(0), |(_, values)| values[index]);
            if arrived.len() == predecessors[id].len()
                && arrived.iter().all(|(_, values)| values[index] == first)
            {
                current.insert(old, first);
            } else {
                joined.push((id, ops.len(), index));
                ops.push(Op::new(
                    assign(&mut current, old, temps.fresh()),
                    Optimised::Phi(Vec::new()),
                ));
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
        block.exit.visit_mut(|operand| replace(&current, operand));
        block.ops = ops;
        for &target in block.exit.targets() {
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

fn replace(values: &FxHashMap<Operand, Operand>, operand: &mut Operand) {
    if is_assignable(*operand) {
        *operand = values[operand];
    }
}

/// For each block, the operands that some path from its start reads before it assigns them.
fn live_at_starts(body: &Body, predecessors: &[Vec<BlockId>]) -> Vec<Vec<Operand>> {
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
        block.exit.visit(|operand| note_read(&assigned, operand));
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
    let mut is_stable = false;
    while !std::mem::replace(&mut is_stable, true) {
        for block in body.blocks.iter_mut().filter(|block| !block.phis().is_empty()) {
            block.ops.retain(|op| {
                let (Some(inputs), Some(phi)) = (op.action.phi_inputs(), op.to) else {
                    return true;
                };
                let mut others = inputs
                    .iter()
                    .map(|&(_, input)| replacements.of(input))
                    .filter(|&input| input != phi);
                let only = others.next().filter(|&first| others.all(|other| other == first));
                only.inspect(|&only| {
                    replacements.add(phi, only);
                    is_stable = false;
                })
                .is_none()
            });
        }
    }
    replacements.apply(body);
}

/// Temps that have turned out to be other operands.
#[derive(Default)]
pub(super) struct Replacements(Vec<Option<Operand>>);

impl Replacements {
    pub(super) fn add(&mut self, old: Operand, new: Operand) {
        if let Operand::Temp(temp) = old {
            self.0.resize(self.0.len().max(temp as usize + 1), None);
            self.0[temp as usize] = Some(new);
        }
    }

    pub(super) fn of(&self, mut operand: Operand) -> Operand {
        while let Operand::Temp(temp) = operand
            && let Some(&Some(new)) = self.0.get(temp as usize)
        {
            operand = new;
        }
        operand
    }

    pub(super) fn apply(&self, body: &mut Body) {
        for block in body.blocks.iter_mut().filter(|_| !self.0.is_empty()) {
            block.visit_mut(|operand| *operand = self.of(*operand));
        }
    }
}

/// The register that brings a phi its value, once the form has been left.
pub(super) fn carrier(phi: Operand) -> Operand {
    if let Operand::Temp(temp) = phi { Operand::Stack(temp) } else { phi }
}

/// Turns each phi into a move from its carrier, which each predecessor assigns. All operations stay
/// where they are.
pub(super) fn leave(body: &mut Body) {
    for id in 0..body.blocks.len() {
        for index in 0..body.blocks[id].phis().len() {
            let op = &mut body.blocks[id].ops[index];
            let Some(carrier) = op.to.map(carrier) else { continue };
            let phi = std::mem::replace(&mut op.action, Action::Move(carrier));
            for &(from, input) in phi.phi_inputs().unwrap_or_default() {
                body.blocks[from].ops.push(Op::new(carrier, Action::Move(input)));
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
        if let Some(Operand::Temp(temp)) = op.to {
            self.0.resize(self.0.len().max(temp as usize + 1), None);
            self.0[temp as usize] = Some((id, op.action.clone()));
        }
    }

    fn get(&self, operand: Operand) -> Option<&(BlockId, Action)> {
        let Operand::Temp(temp) = operand else { return None };
        self.0.get(temp as usize)?.as_ref()
    }

    pub(super) fn action(&self, operand: Operand) -> Option<&Action> {
        self.get(operand).map(|(_, action)| action)
    }

    pub(super) fn block(&self, operand: Operand) -> Option<BlockId> {
        self.get(operand).map(|&(id, _)| id)
    }
}
