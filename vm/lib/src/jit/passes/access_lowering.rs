//! Access lowering: splits each access to memory into a check and a load or a store. Later passes
//! can then drop or move each part alone. A small record is copied or cleared word by word.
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
//! Why it is sound: the checks come in the stepper's order. Only an l-value that lies in its frame
//! has none. All words of a copy are loaded before one is stored, as the two may overlap.

use crate::ir::{Action, IrOperand, LValue, Op, Optimised, Site};
use crate::jit::unit::{Context, Unit};

/// A longer record is not split into words. A copy between two elements has a lower limit.
const MOST_WORDS: usize = 12;
const MOST_WORDS_OF_ELEMENTS: usize = 4;

/// Returns how many copies and clears it has taken apart.
pub(super) fn run(context: Context<'_>, unit: &mut Unit) -> usize {
    let mut records = 0;
    for id in 0..unit.body.blocks.len() {
        let mut block = unit.body.blocks[id].take();
        let mut writer =
            Writer { context, unit, ops: Vec::new(), site: Site::default(), records: 0 };
        std::mem::take(&mut block.ops).into_iter().for_each(|op| writer.op(op));
        block.terminator.visit_mut(|operand| writer.read(operand));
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
    fn emit(&mut self, to: Option<IrOperand>, action: impl Into<Action>) {
        self.ops.push(Op { action: action.into(), to, site: self.site });
    }

    fn compute(&mut self, action: impl Into<Action>) -> IrOperand {
        let temp = self.unit.temps.fresh();
        self.emit(Some(temp), action);
        temp
    }

    fn read(&mut self, operand: &mut IrOperand) {
        if let IrOperand::Variable(variable) = *operand {
            *operand = self.compute(Action::load(LValue::at(IrOperand::Address(variable))));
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
            Action::Load(lvalue) => Action::load(self.check(lvalue, word)),
            Action::Store(lvalue, value) => {
                Optimised::SafeStore(self.check(lvalue, word), value).into()
            }
            Action::Copy { to, from, bytes } => {
                let are_elements = to.index.is_some() && from.index.is_some();
                let [to, from] = [to, from].map(|lvalue| self.check(lvalue, bytes));
                if is_small(bytes, if are_elements { MOST_WORDS_OF_ELEMENTS } else { MOST_WORDS }) {
                    let offsets = (0..bytes).step_by(word);
                    let words = offsets
                        .map(|offset| self.compute(Action::load(from.plus(offset))))
                        .collect();
                    return self.store_words(to, words);
                }
                Action::Copy { to, from, bytes }
            }
            Action::Clear(lvalue, bytes) => {
                let lvalue = self.check(lvalue, bytes);
                if is_small(bytes, MOST_WORDS) {
                    return self.store_words(lvalue, vec![IrOperand::Constant(0); bytes / word]);
                }
                Action::Clear(lvalue, bytes)
            }
            other => other,
        };
        match to {
            Some(IrOperand::Variable(variable)) => {
                let value = self.compute(action);
                self.emit(
                    None,
                    Optimised::SafeStore(LValue::at(IrOperand::Address(variable)), value),
                );
            }
            _ => self.emit(to, action),
        }
    }

    fn store_words(&mut self, to: LValue, words: Vec<IrOperand>) {
        self.records += 1;
        for (index, word) in words.into_iter().enumerate() {
            let lvalue = to.plus(index * self.context.word().bytes());
            self.emit(None, Optimised::SafeStore(lvalue, word));
        }
    }

    /// Emits the address check, unless it is needless. Returns an equal l-value that `is_plain`.
    fn check(&mut self, lvalue: LValue, bytes: usize) -> LValue {
        if self.unit.is_in_frame(self.context.program, lvalue, bytes) && lvalue.offset < 1 << 30 {
            return lvalue;
        }
        let field = LValue { span: Some((0, 0)), ..lvalue };
        let lvalue = match lvalue {
            _ if lvalue.is_plain() => lvalue,
            // The fields of one element share its address.
            LValue { index: Some(_), span: None, offset: 0..256, .. } => {
                let base = self.compute(Action::AddressOf(LValue { offset: 0, ..lvalue }));
                LValue { base, index: None, scale: 0, ..field }
            }
            _ => LValue::at(self.compute(Action::AddressOf(lvalue))),
        };
        self.emit(None, Optimised::CheckAddress(lvalue, bytes));
        lvalue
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
