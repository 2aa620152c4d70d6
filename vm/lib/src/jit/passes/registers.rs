//! Keeps variables in registers, main's too.
//!
//! ```text
//!                                        r1 := x
//! loop: x := x + 1                 loop: r1 := r1 + 1
//!       if x < 100 goto loop             if r1 < 100 goto loop
//!       call show                        x := r1
//!                                        call show
//! ```
//!
//! After this pass an `Operand::Variable` is a word of memory, and an `Operand::Stack` is a register.
//!
//! Why it is sound: a variable is chosen only if nothing in the unit can reach it but by its name.
//! So memory can be out of date only for someone outside. A register that may have changed is stored
//! before each call that could read or write its variable, as `effects` tells, and before the unit
//! ends. It is loaded again after each call that could write it.

use rustc_hash::FxHashMap;

use crate::ir::{Action, Exit, Frame, Op, Operand, Optimised, Site, Variable};
use crate::jit::effects::Effects;
use crate::jit::unit::{Context, Unit};

/// A set of the registers that hold variables. They are the first; the operand stack's follow.
pub(super) type Registers = u128;
pub(super) const VARIABLE_REGISTERS: u32 = Registers::BITS;

/// A frame with more words than this in memory is cleared by a call.
const MOST_CLEARED_WORDS: usize = 16;

pub(crate) fn promote(context: Context<'_>, unit: &mut Unit) {
    let chosen = choose(context, unit);
    let numbers: FxHashMap<Variable, u32> =
        chosen.iter().map(|held| held.variable).zip(0..).collect();
    for block in &mut unit.body.blocks {
        block.visit_mut(|operand| match *operand {
            Operand::Stack(depth) => *operand = Operand::Stack(VARIABLE_REGISTERS + depth),
            Operand::Variable(variable) if numbers.contains_key(&variable) => {
                *operand = Operand::Stack(numbers[&variable])
            }
            _ => {}
        });
    }
    let promotion = Promotion { context, unit, chosen, numbers };
    let changed = promotion.changed_at_starts();
    let rewritten: Vec<Vec<Op>> =
        (0..changed.len()).map(|id| promotion.rewrite(id, changed[id]).0).collect();
    unit.body.blocks.iter_mut().zip(rewritten).for_each(|(block, ops)| block.ops = ops);
}

struct Held {
    variable: Variable,
    /// Its bit in a callee's effects.
    bit: u128,
    /// A pointer may lead to it.
    is_exposed: bool,
}

/// How the unit itself uses a variable.
#[derive(Default)]
struct Uses {
    count: usize,
    is_exposed: bool,
    is_aggregate: bool,
}

/// The most used of the variables that nothing in the unit can reach but by name.
fn choose(context: Context<'_>, unit: &Unit) -> Vec<Held> {
    let mut uses: FxHashMap<Variable, Uses> = FxHashMap::default();
    let mut note = |operand| match operand {
        Operand::Variable(variable) => uses.entry(variable).or_default().count += 1,
        Operand::Address(variable) => uses.entry(variable).or_default().is_exposed = true,
        _ => {}
    };
    unit.body.blocks.iter().for_each(|block| block.visit(&mut note));
    let mut uses_pointers = false;
    for op in unit.body.ops() {
        let effects = Effects::of_op(context.program, op);
        uses_pointers |= effects.reads_through_pointers || effects.writes_through_pointers;
        if let Some(Operand::Address(variable)) = op.action.place().map(|place| place.base) {
            uses.entry(variable).or_default().is_aggregate = true;
        }
    }
    let mut uses: Vec<(Variable, Uses)> =
        uses.into_iter().filter(|(_, uses)| uses.count > 0).collect();
    uses.sort_unstable_by_key(|(variable, uses)| (std::cmp::Reverse(uses.count), *variable));
    let hold = |(variable, here): (Variable, Uses)| {
        let declared = unit.declared(variable);
        let usage = context.analysis.usage(declared);
        // All that a call's own code does with its frame is in sight if the unit has all of that
        // code.
        let is_in_sight =
            matches!(variable.frame, Frame::Own(call) if call > 0 || unit.resumes_at.is_none());
        let is_exposed = if is_in_sight {
            here.is_exposed || usage.is_exposed_by_others
        } else {
            usage.is_exposed
        };
        let is_reachable = (is_exposed && uses_pointers) || usage.is_aggregate || here.is_aggregate;
        (!is_reachable && !context.analysis.is_pinned[declared.0]).then_some(Held {
            variable,
            bit: usage.bit,
            is_exposed,
        })
    };
    uses.into_iter().filter_map(hold).take(VARIABLE_REGISTERS as usize).collect()
}

struct Promotion<'c, 'u> {
    context: Context<'c>,
    unit: &'u Unit,
    /// By register.
    chosen: Vec<Held>,
    numbers: FxHashMap<Variable, u32>,
}

impl Promotion<'_, '_> {
    fn those(&self, belongs: impl Fn(&Held) -> bool) -> Registers {
        self.chosen
            .iter()
            .enumerate()
            .filter(|(_, held)| belongs(held))
            .fold(0, |set, (register, _)| set | 1 << register)
    }

    /// For each block, the registers that may differ from memory at its start.
    fn changed_at_starts(&self) -> Vec<Registers> {
        let blocks = &self.unit.body.blocks;
        // A block changes some and stores others, whatever it starts with.
        let transfers: Vec<[Registers; 2]> =
            (0..blocks.len()).map(|id| [0, !0].map(|start| self.rewrite(id, start).1)).collect();
        let mut starts = vec![0; blocks.len()];
        let mut is_stable = false;
        while !std::mem::replace(&mut is_stable, true) {
            for (id, [always, at_most]) in transfers.iter().enumerate() {
                let end = always | (starts[id] & at_most);
                for &target in blocks[id].exit.targets() {
                    is_stable &= end & !starts[target] == 0;
                    starts[target] |= end;
                }
            }
        }
        starts
    }

    /// The block's operations with the loads and stores that they need, and what is changed at its
    /// end.
    fn rewrite(&self, id: usize, changed: Registers) -> (Vec<Op>, Registers) {
        let block = &self.unit.body.blocks[id];
        let mut out =
            Rewritten { chosen: &self.chosen, ops: Vec::with_capacity(block.ops.len()), changed };
        if id == 0 {
            // What is passed or cleared next is then found dead.
            out.load(self.those(|held| !matches!(held.variable.frame, Frame::Own(1..))));
        }
        for op in &block.ops {
            match op.action {
                Action::Call { callee, .. } => {
                    self.call(&mut out, op, self.context.analysis.effects[callee])
                }
                Action::Optimised(Optimised::Enter) => self.enter(&mut out, op.site),
                _ => self.assign(&mut out, op.clone()),
            }
        }
        match block.exit {
            Exit::Return(_) => {
                out.store(self.those(|held| !matches!(held.variable.frame, Frame::Own(_))))
            }
            Exit::Leave(_) => {
                out.store(self.those(|held| !matches!(held.variable.frame, Frame::Own(1..))))
            }
            _ => {}
        }
        (out.ops, out.changed)
    }

    fn assign(&self, out: &mut Rewritten<'_>, op: Op) {
        let to = op.to;
        out.ops.push(op);
        if let Some(Operand::Stack(register @ ..VARIABLE_REGISTERS)) = to {
            out.changed |= 1 << register;
            // An error can strike anywhere, and must find in memory all that main's variables are
            // or lead to.
            let held = &self.chosen[register as usize];
            if self.context.options.keep_state
                && (held.variable.frame == Frame::Main || held.is_exposed)
            {
                out.store(1 << register);
            }
        }
    }

    fn call(&self, out: &mut Rewritten<'_>, op: &Op, effects: Effects) {
        let exists = |held: &Held| match held.variable.frame {
            Frame::Own(call) => self.unit.chain(op.site.call).any(|active| active == call),
            _ => true,
        };
        let touched = |named: u128, through_pointers: bool| {
            self.those(|held| {
                (held.bit & named != 0 || (held.is_exposed && through_pointers)) && exists(held)
            })
        };
        let written = touched(effects.writes, effects.writes_through_pointers);
        out.store(written | touched(effects.reads, effects.reads_through_pointers));
        // The result is assigned last, since its variable may be among those that are loaded.
        let result = Operand::Temp(0);
        out.ops.push(Op { to: op.to.map(|_| result), ..op.clone() });
        out.load(written);
        if op.to.is_some() {
            self.assign(out, Op { action: Action::Move(result), ..*op });
        }
    }

    /// Variables start at 0.
    fn enter(&self, out: &mut Rewritten<'_>, site: Site) {
        let (program, frame) = (self.context.program, Frame::Own(site.call));
        let (word, bytes) = (
            program.file.word().bytes(),
            program.procedures[self.unit.calls[site.call as usize].procedure].frame_bytes,
        );
        let zero = |to| Op { action: Action::Move(Operand::Constant(0)), to: Some(to), site };
        let held =
            self.those(|held| held.variable.frame == frame && held.variable.displacement >= 0);
        if bytes % word != 0 || bytes / word - held.count_ones() as usize > MOST_CLEARED_WORDS {
            out.ops.push(Op { action: Action::Optimised(Optimised::ClearFrame), to: None, site });
        } else {
            let variables = (0..bytes as i32)
                .step_by(word)
                .map(|displacement| Variable { frame, displacement });
            out.ops.extend(
                variables
                    .filter(|variable| !self.numbers.contains_key(variable))
                    .map(Operand::Variable)
                    .map(zero),
            );
        }
        members(held).for_each(|register| self.assign(out, zero(Operand::Stack(register))));
    }
}

struct Rewritten<'h> {
    chosen: &'h [Held],
    ops: Vec<Op>,
    changed: Registers,
}

impl Rewritten<'_> {
    fn transfer(&mut self, registers: Registers, order: fn([Operand; 2]) -> [Operand; 2]) {
        for register in members(registers) {
            let [to, from] = order([
                Operand::Stack(register),
                Operand::Variable(self.chosen[register as usize].variable),
            ]);
            self.ops.push(Op { action: Action::Move(from), to: Some(to), site: Site::default() });
        }
        self.changed &= !registers;
    }

    fn load(&mut self, registers: Registers) {
        self.transfer(registers, |[register, memory]| [register, memory]);
    }

    fn store(&mut self, registers: Registers) {
        self.transfer(registers & self.changed, |[register, memory]| [memory, register]);
    }
}

fn members(set: Registers) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(Registers::trailing_zeros)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jit::passes::testing::optimise;

    fn stores(source: &str) -> usize {
        optimise(source).ops().filter(|op| matches!(op.to, Some(Operand::Variable(_)))).count()
    }

    #[test]
    fn a_global_is_stored_once_at_the_end() {
        assert_eq!(stores("var x; procedure p; begin x := 1; !x; x := 2; !x; x := 3 end; p."), 1);
    }

    #[test]
    fn what_a_pointer_can_reach_stays_in_memory() {
        assert_eq!(
            stores(
                "var x; q: ^integer; procedure p; begin x := 1; !q^; x := 2 end; begin q := @x; p end."
            ),
            2
        );
    }
}
