//! Spells out each access to memory as a check and a load or a store, so that later passes can drop
//! or move the one without the other. A small record is copied or cleared word by word.
//!
//! ```text
//! copy 8 bytes to @a from p        t1 := [@p]
//!                                  check 8 bytes at t1
//!                                  t2 := [t1]
//!                                  t3 := [t1 + 4]
//!                                  [@a] := t2
//!                                  [@a + 4] := t3
//! ```
//!
//! Why it is sound: the checks come in the stepper's order, and are left out only for a place that
//! lies in its frame. All words of a copy are loaded before one is stored, as the two may overlap.

use crate::ir::{Action, Op, Operand, Optimised, Place, Site};
use crate::jit::unit::{Context, Unit};

/// A longer record is not taken apart; nor is one of middling length between two elements.
const MOST_WORDS: usize = 12;
const MOST_WORDS_OF_ELEMENTS: usize = 4;

/// Tells how many copies and clears it has taken apart.
pub(crate) fn spell_out(context: Context<'_>, unit: &mut Unit) -> usize {
    let mut records = 0;
    for id in 0..unit.body.blocks.len() {
        let mut block = unit.body.blocks[id].take();
        let mut writer =
            Writer { context, unit, ops: Vec::new(), site: Site::default(), records: 0 };
        std::mem::take(&mut block.ops).into_iter().for_each(|op| writer.op(op));
        block.exit.visit_mut(|operand| writer.read(operand));
        records += writer.records;
        block.ops = writer.ops;
        unit.body.blocks[id] = block;
    }
    records
}

struct Writer<'w> {
    context: Context<'w>,
    unit: &'w Unit,
    ops: Vec<Op>,
    site: Site,
    records: usize,
}

impl Writer<'_> {
    fn emit(&mut self, to: Option<Operand>, action: impl Into<Action>) {
        self.ops.push(Op { action: action.into(), to, site: self.site });
    }

    fn compute(&mut self, action: impl Into<Action>) -> Operand {
        let temp = self.unit.temps.fresh();
        self.emit(Some(temp), action);
        temp
    }

    fn read(&mut self, operand: &mut Operand) {
        if let Operand::Variable(variable) = *operand {
            *operand = self.compute(Action::load(Place::at(Operand::Address(variable))));
        }
    }

    fn op(&mut self, Op { mut action, to, site }: Op) {
        self.site = site;
        action.visit_mut(|operand| self.read(operand));
        let word = self.context.word().bytes();
        let is_small = |bytes: usize, most: usize| {
            bytes.is_multiple_of(word) && (word..=most * word).contains(&bytes)
        };
        let action = match action {
            Action::Load(place) => Action::load(self.check(place, word)),
            Action::Store(place, value) => {
                Optimised::SafeStore(self.check(place, word), value).into()
            }
            Action::Copy { to, from, bytes } => {
                let are_elements = to.index.is_some() && from.index.is_some();
                let [to, from] = [to, from].map(|place| self.check(place, bytes));
                if is_small(bytes, if are_elements { MOST_WORDS_OF_ELEMENTS } else { MOST_WORDS }) {
                    let offsets = (0..bytes).step_by(word);
                    let words = offsets
                        .map(|offset| self.compute(Action::load(from.plus(offset))))
                        .collect();
                    return self.store_words(to, words);
                }
                Action::Copy { to, from, bytes }
            }
            Action::Clear(place, bytes) => {
                let place = self.check(place, bytes);
                if is_small(bytes, MOST_WORDS) {
                    return self.store_words(place, vec![Operand::Constant(0); bytes / word]);
                }
                Action::Clear(place, bytes)
            }
            other => other,
        };
        match to {
            Some(Operand::Variable(variable)) => {
                let value = self.compute(action);
                self.emit(None, Optimised::SafeStore(Place::at(Operand::Address(variable)), value));
            }
            _ => self.emit(to, action),
        }
    }

    fn store_words(&mut self, to: Place, words: Vec<Operand>) {
        self.records += 1;
        for (index, word) in words.into_iter().enumerate() {
            self.emit(
                None,
                Optimised::SafeStore(to.plus(index * self.context.word().bytes()), word),
            );
        }
    }

    /// Gives the same place in a plain form.
    fn check(&mut self, place: Place, bytes: usize) -> Place {
        if self.unit.is_in_frame(self.context.program, place, bytes) && place.offset < 1 << 30 {
            return place;
        }
        let field = Place { span: Some((0, 0)), ..place };
        let place = match place {
            _ if place.is_plain() => place,
            // The fields of one element share its address.
            Place { index: Some(_), span: None, offset: 0..256, .. } => {
                let base = self.compute(Action::AddressOf(Place { offset: 0, ..place }));
                Place { base, index: None, scale: 0, ..field }
            }
            _ => Place::at(self.compute(Action::AddressOf(place))),
        };
        self.emit(None, Optimised::CheckAddress(place, bytes));
        place
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::Action;
    use crate::jit::passes::testing::count;

    #[test]
    fn only_a_long_record_is_copied_whole() {
        let copies = |words: usize| {
            let source =
                format!("type t = array[{words}] of integer; var a, b: t; procedure p; a := b; p.");
            count(&source, |action| matches!(action, Action::Copy { .. }))
        };
        assert_eq!([3, 40].map(copies), [0, 1]);
    }
}
