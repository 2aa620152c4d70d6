//! The operand stack at compile time. It holds descriptions, which become operations only when they
//! must: that is what fuses several instructions of the file into one.

use super::{Action, Op, Operand, Place, Site, Test};
use crate::arithmetic::Operator;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entry {
    Plain(Operand),
    /// 0 or 1.
    Test(Test),
    /// A place's address.
    Place(Place),
    Scaled(Scaled),
}

/// `(index − low) × scale`, on its way to being added to an address.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scaled {
    pub(super) index: Operand,
    pub(super) low: i32,
    /// The most that `index` can be, if it has been checked. The least is then `low`.
    pub(super) high: Option<i32>,
    pub(super) scale: i32,
}

/// Builds one block.
#[derive(Default)]
pub(super) struct Stack {
    pub(super) entries: Vec<Entry>,
    pub(super) ops: Vec<Op>,
    pub(super) site: Site,
    temps: u32,
    /// The temp that the last operation has made, while it is sure to have one use.
    fresh: Option<Operand>,
}

impl Stack {
    pub(super) fn new(entries: Vec<Entry>) -> Self {
        Self { entries, ..Self::default() }
    }

    pub(super) fn push(&mut self, operand: Operand) {
        self.entries.push(Entry::Plain(operand));
    }

    pub(super) fn pop_entry(&mut self) -> Entry {
        self.entries.pop().expect("the verifier has found the stack balanced")
    }

    pub(super) fn pop(&mut self) -> Operand {
        let entry = self.pop_entry();
        self.operand(entry)
    }

    /// The top two, with the topmost last.
    pub(super) fn pop_pair(&mut self) -> [Operand; 2] {
        let b = self.pop();
        [self.pop(), b]
    }

    pub(super) fn emit(&mut self, action: Action) {
        self.ops.push(Op { action, to: None, site: self.site });
        self.fresh = None;
    }

    /// Emits an operation, and gives its result.
    pub(super) fn compute(&mut self, action: Action) -> Operand {
        self.emit(action);
        self.result()
    }

    /// Gives the last operation a result.
    pub(super) fn result(&mut self) -> Operand {
        let temp = Operand::Temp(self.temps);
        self.temps += 1;
        self.fresh = Some(temp);
        if let Some(last) = self.ops.last_mut() {
            last.to = Some(temp);
        }
        temp
    }

    /// Arithmetic on addresses and indexes, which never traps.
    pub(super) fn wrapping(&mut self, operator: Operator, a: Operand, b: Operand) -> Operand {
        match (operator, b) {
            (Operator::Subtract, Operand::Constant(0))
            | (Operator::Multiply, Operand::Constant(1)) => a,
            _ => self.compute(Action::Arithmetic { operator, a, b, traps: false }),
        }
    }

    pub(super) fn operand(&mut self, entry: Entry) -> Operand {
        match entry {
            Entry::Plain(operand) => operand,
            Entry::Test(test) => self.compute(Action::Compare(test)),
            Entry::Place(place) => self.compute(Action::AddressOf(place)),
            Entry::Scaled(Scaled { index, low, scale, .. }) => {
                let from_zero =
                    self.wrapping(Operator::Subtract, index, Operand::Constant(low.into()));
                self.wrapping(Operator::Multiply, from_zero, Operand::Constant(scale.into()))
            }
        }
    }

    pub(super) fn duplicate(&mut self) {
        let top = self.pop_entry();
        let is_independent = |operand: Operand| !matches!(operand, Operand::Stack(_));
        // A place that is read and then written stays a place, and keeps its bounds.
        let top = match top {
            Entry::Place(place)
                if is_independent(place.base) && place.index.is_none_or(is_independent) =>
            {
                top
            }
            _ => {
                let operand = self.operand(top);
                Entry::Plain(self.independent(operand))
            }
        };
        self.entries.extend([top, top]);
        self.fresh = None;
    }

    /// The same value, in a form that can stand at any depth.
    pub(super) fn independent(&mut self, operand: Operand) -> Operand {
        if matches!(operand, Operand::Stack(_)) {
            self.compute(Action::Move(operand))
        } else {
            operand
        }
    }

    pub(super) fn assign(&mut self, to: Operand, value: Operand) {
        match self.ops.last_mut() {
            Some(last) if self.fresh.take() == Some(value) => last.to = Some(to),
            _ => self.ops.push(Op { action: Action::Move(value), to: Some(to), site: self.site }),
        }
    }

    /// Memory is about to change, so the variables that wait on the stack are read now.
    pub(super) fn read_variables(&mut self) {
        for depth in 0..self.entries.len() {
            let mut entry = self.entries[depth];
            let operands = match &mut entry {
                Entry::Plain(operand) | Entry::Scaled(Scaled { index: operand, .. }) => {
                    [Some(operand), None]
                }
                Entry::Test(Test { a, b, .. }) => [Some(a), Some(b)],
                Entry::Place(Place { base, index, .. }) => [Some(base), index.as_mut()],
            };
            for operand in operands
                .into_iter()
                .flatten()
                .filter(|operand| matches!(operand, Operand::Variable(_)))
            {
                *operand = self.compute(Action::Move(*operand));
            }
            self.entries[depth] = entry;
        }
    }

    /// Moves each entry to its own word of the stack, except those that `can_wait` at their depth.
    /// An entry only depends on words at or above its own, so going upwards overwrites none too
    /// early.
    pub(super) fn settle(&mut self, can_wait: impl Fn(usize, Operand) -> bool) {
        for depth in 0..self.entries.len() {
            let home = Operand::Stack(depth as u32);
            match self.entries[depth] {
                Entry::Plain(operand) if operand == home || can_wait(depth, operand) => {}
                entry => {
                    let value = self.operand(entry);
                    if value != home {
                        self.assign(home, value);
                    }
                    self.entries[depth] = Entry::Plain(home);
                }
            }
        }
    }
}
