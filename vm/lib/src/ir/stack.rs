//! The operand stack at compile time. Its entries describe values, and code for a value is emitted
//! only when it is needed. In this way several instructions of the file become one operation.

use super::{Action, IrOperand, LValue, Op, Site, Test};
use crate::arithmetic::Operator;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Entry {
    Plain(IrOperand),
    /// 0 or 1.
    Test(Test),
    /// An l-value's address.
    LValue(LValue),
    Scaled(Scaled),
}

/// `(index − low) × scale`, on its way to being added to an address.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Scaled {
    pub(super) index: IrOperand,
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
    /// The result of the last operation, as long as that temp is sure to have only one use.
    fresh: Option<IrOperand>,
}

impl Stack {
    pub(super) fn new(entries: Vec<Entry>) -> Self {
        Self { entries, ..Self::default() }
    }

    pub(super) fn push(&mut self, operand: IrOperand) {
        self.entries.push(Entry::Plain(operand));
    }

    pub(super) fn pop_entry(&mut self) -> Entry {
        self.entries.pop().expect("the verifier has found the stack balanced")
    }

    pub(super) fn pop(&mut self) -> IrOperand {
        let entry = self.pop_entry();
        self.operand(entry)
    }

    /// The top two, with the topmost last.
    pub(super) fn pop_pair(&mut self) -> [IrOperand; 2] {
        let b = self.pop();
        [self.pop(), b]
    }

    pub(super) fn emit(&mut self, action: Action) {
        self.ops.push(Op { action, to: None, site: self.site });
        self.fresh = None;
    }

    /// Emits an operation, and returns its result.
    pub(super) fn compute(&mut self, action: Action) -> IrOperand {
        self.emit(action);
        self.result()
    }

    /// Gives the last operation a result.
    pub(super) fn result(&mut self) -> IrOperand {
        let temp = IrOperand::Temp(self.temps);
        self.temps += 1;
        self.fresh = Some(temp);
        if let Some(last) = self.ops.last_mut() {
            last.to = Some(temp);
        }
        temp
    }

    /// Arithmetic on addresses and indexes, which never traps.
    pub(super) fn wrapping(&mut self, operator: Operator, a: IrOperand, b: IrOperand) -> IrOperand {
        match (operator, b) {
            (Operator::Subtract, IrOperand::Constant(0))
            | (Operator::Multiply, IrOperand::Constant(1)) => a,
            _ => self.compute(Action::Arithmetic { operator, a, b, traps: false }),
        }
    }

    pub(super) fn operand(&mut self, entry: Entry) -> IrOperand {
        match entry {
            Entry::Plain(operand) => operand,
            Entry::Test(test) => self.compute(Action::Compare(test)),
            Entry::LValue(lvalue) => self.compute(Action::AddressOf(lvalue)),
            Entry::Scaled(Scaled { index, low, scale, .. }) => {
                let from_zero =
                    self.wrapping(Operator::Subtract, index, IrOperand::Constant(low.into()));
                self.wrapping(Operator::Multiply, from_zero, IrOperand::Constant(scale.into()))
            }
        }
    }

    pub(super) fn duplicate(&mut self) {
        let top = self.pop_entry();
        let is_independent = |operand: IrOperand| !matches!(operand, IrOperand::Stack(_));
        // An l-value that is read and then written stays an l-value, and keeps its bounds.
        let top = match top {
            Entry::LValue(lvalue)
                if is_independent(lvalue.base) && lvalue.index.is_none_or(is_independent) =>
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
    pub(super) fn independent(&mut self, operand: IrOperand) -> IrOperand {
        if matches!(operand, IrOperand::Stack(_)) {
            self.compute(Action::Move(operand))
        } else {
            operand
        }
    }

    pub(super) fn assign(&mut self, to: IrOperand, value: IrOperand) {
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
                Entry::LValue(LValue { base, index, .. }) => [Some(base), index.as_mut()],
            };
            for operand in operands.into_iter().flatten() {
                if let IrOperand::Variable(_) = operand {
                    *operand = self.compute(Action::Move(*operand));
                }
            }
            self.entries[depth] = entry;
        }
    }

    /// Stores each entry in its own word of the stack, unless it `can_wait`. An entry reads only
    /// words at or above its own. So going upwards never overwrites a word that is still needed.
    pub(super) fn spill(&mut self, can_wait: impl Fn(usize, IrOperand) -> bool) {
        for depth in 0..self.entries.len() {
            let home = IrOperand::Stack(depth as u32);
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
