//! Register promotion: keeps variables in registers, including main's and the fields of records.
//!
//! ```text
//!                                        r1 := [@x]
//! loop: [@x] := [@x] + 1           loop: r1 := r1 + 1
//!       if [@x] < 100 goto loop          if r1 < 100 goto loop
//!       call show                        [@x] := r1
//!                                        call show
//! ```
//!
//! Why it is sound: a word is chosen only if the unit reaches it by its name alone. So only code
//! outside the unit can see that memory is out of date. A register that may have changed is stored
//! before each call that could read or write its word, as `effects` tells, and before the unit
//! ends. The register is loaded again after each call that could write the word.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Action, Frame, IrOperand, Op, Optimised, Terminator};
use crate::jit::aliases::{Access, Aliases};
use crate::jit::effects::Effects;
use crate::jit::ssa;
use crate::jit::unit::{Context, Unit, Word};

/// A set of the chosen words, by their indexes.
type Registers = u128;

/// The registers' numbers lie above those of the operand stack and of the phis' registers.
const FIRST_REGISTER: u32 = 1 << 30;

/// Returns how many words it has promoted. If there are any, the unit is in SSA form afterwards.
pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let chosen = choose(context, unit);
    if chosen.is_empty() {
        return 0;
    }
    ssa::destruct(&mut unit.body);
    let indexes = chosen.iter().map(|(word, _)| *word).zip(0..).collect();
    let promotion = Promotion { context, unit, chosen: &chosen, indexes };
    let changed = promotion.changed_at_starts();
    let rewritten: Vec<Vec<Op>> =
        (0..changed.len()).map(|id| promotion.rewrite(id, changed[id]).ops).collect();
    unit.body.blocks.iter_mut().zip(rewritten).for_each(|(block, ops)| block.ops = ops);
    for (&(word, _), index) in chosen.iter().zip(0..) {
        unit.held.insert(word);
        unit.names.insert(register(index), word);
    }
    ssa::construct(unit);
    chosen.len()
}

fn register(index: u32) -> IrOperand {
    IrOperand::Stack(FIRST_REGISTER + index)
}

/// The most used of the words that nothing in the unit can reach but by name.
fn choose(context: Context<'_>, unit: &Unit) -> Vec<(Word, Access)> {
    let (mut counts, mut reached) = (FxHashMap::<Word, usize>::default(), FxHashSet::default());
    let (mut uses_pointers, bytes) = (false, context.word().bytes());
    for op in unit.body.ops() {
        let is_whole_word = matches!(op.action, Action::Optimised(_));
        for lvalue in op.action.source().into_iter().chain(op.action.destination()) {
            let IrOperand::Address(variable) = lvalue.base else {
                uses_pointers = true;
                continue;
            };
            let is_aligned = lvalue.offset >= 0 && lvalue.offset % bytes as i32 == 0;
            let is_fit =
                is_whole_word && is_aligned && unit.is_in_frame(context.program, lvalue, bytes);
            match Word::at(lvalue) {
                Some(word) if is_fit => *counts.entry(word).or_default() += 1,
                _ => _ = reached.insert(variable),
            }
        }
    }
    let is_free = |word: &Word| !unit.held.contains(word) && !reached.contains(&word.variable);
    let mut words: Vec<Word> = counts.keys().copied().filter(is_free).collect();
    words.sort_unstable_by_key(|word| (std::cmp::Reverse(counts[word]), *word));
    let aliases = Aliases::of(context, unit);
    let accesses = words.into_iter().map(|word| (word, aliases.access(word.variable)));
    let fit =
        accesses.filter(|(_, access)| !(access.is_pinned || (access.is_exposed && uses_pointers)));
    fit.take(Registers::BITS as usize).collect()
}

struct Promotion<'p> {
    context: Context<'p>,
    unit: &'p Unit,
    chosen: &'p [(Word, Access)],
    indexes: FxHashMap<Word, u32>,
}

/// A block's new operations, and the registers that may differ from memory after them.
struct Rewritten {
    ops: Vec<Op>,
    changed: Registers,
}

impl Promotion<'_> {
    fn those(&self, belongs: impl Fn(Word, Access) -> bool) -> Registers {
        let members =
            self.chosen.iter().enumerate().filter(|(_, (word, access))| belongs(*word, *access));
        members.fold(0, |set, (index, _)| set | 1 << index)
    }

    /// Forward data-flow analysis: the registers that may differ from memory at each block's start.
    fn changed_at_starts(&self) -> Vec<Registers> {
        let blocks = &self.unit.body.blocks;
        // A block changes some and stores others, whatever it starts with.
        let transfers: Vec<[Registers; 2]> = (0..blocks.len())
            .map(|id| [0, !0].map(|start| self.rewrite(id, start).changed))
            .collect();
        let mut starts = vec![0; blocks.len()];
        let mut is_growing = true;
        while is_growing {
            is_growing = false;
            for (id, [always, at_most]) in transfers.iter().enumerate() {
                let end = always | (starts[id] & at_most);
                for &target in blocks[id].terminator.targets() {
                    is_growing |= end & !starts[target] != 0;
                    starts[target] |= end;
                }
            }
        }
        starts
    }

    fn rewrite(&self, id: usize, changed: Registers) -> Rewritten {
        let block = &self.unit.body.blocks[id];
        let mut out = Rewritten { ops: Vec::with_capacity(block.ops.len()), changed };
        let is_not_inlined = |word: Word, _| !matches!(word.variable.frame, Frame::Own(1..));
        if id == 0 {
            // If a word is passed or cleared next, dead-code elimination removes its load.
            self.load(&mut out, self.those(is_not_inlined));
        }
        let index_of = |lvalue| self.indexes.get(&Word::at(lvalue)?).copied();
        for op in &block.ops {
            match op.action {
                Action::Optimised(Optimised::SafeLoad(lvalue, _))
                    if let Some(index) = index_of(lvalue) =>
                {
                    out.ops.push(Op::new(op.to, Action::Move(register(index))))
                }
                Action::Optimised(Optimised::SafeStore(lvalue, value))
                    if let Some(index) = index_of(lvalue) =>
                {
                    self.assign(&mut out, index, value)
                }
                Action::Call { callee, .. } => {
                    self.call(&mut out, op, &self.context.analysis.effects[callee])
                }
                Action::Optimised(Optimised::Enter) => self.enter(&mut out, op),
                _ => out.ops.push(op.clone()),
            }
        }
        let outlives_call = |word: Word, _| !matches!(word.variable.frame, Frame::Own(_));
        match block.terminator {
            Terminator::Return(_) => self.store(&mut out, self.those(outlives_call)),
            Terminator::Leave(_) => self.store(&mut out, self.those(is_not_inlined)),
            _ => {}
        }
        out
    }

    fn assign(&self, out: &mut Rewritten, index: u32, value: IrOperand) {
        out.ops.push(Op::new(register(index), Action::Move(value)));
        out.changed |= 1 << index;
        // An error can happen anywhere. Main's variables and their pointees must then be in memory.
        let (word, access) = self.chosen[index as usize];
        if self.context.options.keep_state
            && (word.variable.frame == Frame::Main || access.is_exposed)
        {
            self.store(out, 1 << index);
        }
    }

    fn call(&self, out: &mut Rewritten, op: &Op, effects: &Effects) {
        let exists = |word: Word| match word.variable.frame {
            Frame::Own(call) => self.unit.chain(op.site.call).any(|active| active == call),
            _ => true,
        };
        let written = self.those(|word, access| access.is_written_by(effects) && exists(word));
        let read = self.those(|word, access| access.is_read_by(effects) && exists(word));
        self.store(out, written | read);
        out.ops.push(op.clone());
        self.load(out, written);
    }

    /// Variables start at 0.
    fn enter(&self, out: &mut Rewritten, op: &Op) {
        out.ops.push(op.clone());
        let frame = Frame::Own(op.site.call);
        let own =
            self.those(|word, _| word.variable.frame == frame && word.variable.displacement >= 0);
        members(own).for_each(|index| self.assign(out, index, IrOperand::Constant(0)));
    }

    fn load(&self, out: &mut Rewritten, registers: Registers) {
        for index in members(registers) {
            let (word, _) = self.chosen[index as usize];
            out.ops.push(Op::new(register(index), Action::load(word.lvalue())));
        }
        out.changed &= !registers;
    }

    fn store(&self, out: &mut Rewritten, registers: Registers) {
        for index in members(registers & out.changed) {
            let (word, _) = self.chosen[index as usize];
            out.ops.push(Op::new(None, Optimised::SafeStore(word.lvalue(), register(index))));
        }
        out.changed &= !registers;
    }
}

fn members(set: Registers) -> impl Iterator<Item = u32> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(Registers::trailing_zeros)
}

#[cfg(test)]
mod tests {
    use crate::jit::passes::testing::count;

    fn stores(source: &str) -> usize {
        count(source, |action| action.destination().is_some())
    }

    #[test]
    fn a_global_is_stored_once_at_the_end() {
        assert_eq!(stores("var x; procedure p; begin x := 1; !x; x := 2; !x; x := 3 end; p."), 1);
    }

    #[test]
    fn what_a_pointer_can_reach_stays_in_memory() {
        let source =
            "var x; q: ^integer; procedure p; begin x := 1; !q^; x := 2 end; begin q := @x; p end.";
        assert_eq!(stores(source), 2);
    }

    #[test]
    fn a_record_that_is_passed_by_value_needs_no_memory() {
        let source = "type pair = record x, y: integer end;
            function sum(a: pair); sum := a.x + a.y;
            procedure p(n); var a: pair; begin a.x := n; a.y := n * n; !sum(a) end; p(1).";
        assert_eq!(stores(source), 0);
    }
}
