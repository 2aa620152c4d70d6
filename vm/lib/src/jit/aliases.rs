//! Alias analysis: which l-values of a unit may be the same word of memory.
//!
//! Two variables never overlap. A pointer leads only to an exposed variable: one whose address has
//! escaped as a value. Only a stray pointer breaks these rules. They do not hold in a pinned frame.

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use super::unit::{Context, Unit};
use crate::ir::{Action, Frame, FrameSlot, IrOperand, LValue, Op, Optimised};

/// What is known of a variable that the unit names.
#[derive(Clone, Copy)]
pub(super) struct Access {
    /// Its bit in a callee's effects.
    bit: u128,
    /// A pointer may lead to it.
    pub(super) is_exposed: bool,
    pub(super) is_pinned: bool,
}

impl Access {
    pub(super) fn is_read_by(self, effects: &Effects) -> bool {
        self.bit & effects.reads != 0 || (self.is_exposed && effects.reads_through_pointers)
    }

    pub(super) fn is_written_by(self, effects: &Effects) -> bool {
        self.bit & effects.writes != 0
            || (self.is_exposed && effects.writes_through_pointers)
            || (self.is_pinned && effects.writes != 0)
    }
}

pub(super) struct Aliases<'c> {
    context: Context<'c>,
    variables: FxHashMap<FrameSlot, Access>,
    /// The base that each `Origin` has been computed from.
    origins: FxHashMap<IrOperand, IrOperand>,
}

impl<'c> Aliases<'c> {
    pub(super) fn of(context: Context<'c>, unit: &Unit) -> Self {
        let (mut named, mut exposed) = (FxHashSet::default(), unit.exposed_earlier.clone());
        for block in &unit.body.blocks {
            block.visit(|operand| {
                if let IrOperand::Address(variable) = operand {
                    named.insert(variable);
                }
            });
            block.visit_exposed(|variable| _ = exposed.insert(variable));
        }
        let access = |variable: FrameSlot| {
            let declared = unit.declared(variable);
            let usage = context.analysis.usage(declared);
            let is_pinned = context.analysis.is_pinned[declared.0];
            // We see how the unit uses its own frames, and a pass may have removed some uses.
            let is_in_sight = match variable.frame {
                Frame::Own(_) => true,
                Frame::Main => unit.calls[0].procedure == 0,
                Frame::Outer(_) => false,
            };
            let elsewhere = if is_in_sight { usage.is_exposed_by_others } else { usage.is_exposed };
            let is_exposed = elsewhere || is_pinned || exposed.contains(&variable);
            (variable, Access { bit: usage.bit, is_exposed, is_pinned })
        };
        let mut origins = FxHashMap::default();
        for op in unit.body.ops() {
            if let (Action::Optimised(Optimised::Origin(lvalue)), Some(to)) = (&op.action, op.to) {
                origins.insert(to, *origins.get(&lvalue.base).unwrap_or(&lvalue.base));
            }
        }
        Self { context, variables: named.into_iter().map(access).collect(), origins }
    }

    pub(super) fn access(&self, variable: FrameSlot) -> Access {
        self.variables[&variable]
    }

    fn variable_of(&self, lvalue: LValue) -> Option<FrameSlot> {
        match *self.origins.get(&lvalue.base).unwrap_or(&lvalue.base) {
            IrOperand::Address(variable) => Some(variable),
            _ => None,
        }
    }

    /// Whether the two may be in one variable, or in one block of the heap.
    pub(super) fn may_share(&self, one: LValue, other: LValue) -> bool {
        match (self.variable_of(one), self.variable_of(other)) {
            (Some(one), Some(other)) => {
                one == other || (one.frame == other.frame && self.access(one).is_pinned)
            }
            (Some(variable), None) | (None, Some(variable)) => self.access(variable).is_exposed,
            (None, None) => true,
        }
    }

    /// Whether the two words may overlap, while their operands keep their values.
    fn may_overlap(&self, one: LValue, other: LValue) -> bool {
        let word = self.context.word().bytes() as i64;
        let start = |lvalue: LValue| match lvalue.base {
            IrOperand::Address(variable) => (Ok(variable.frame), variable.displacement.into()),
            pointer => (Err(pointer), 0_i64),
        };
        let ((one_base, one_start), (other_base, other_start)) = (start(one), start(other));
        if one_base != other_base || !self.may_share(one, other) {
            return self.may_share(one, other);
        }
        let distance = one_start + i64::from(one.offset) - other_start - i64::from(other.offset);
        if one.index == other.index && (one.index.is_none() || one.scale == other.scale) {
            return distance.abs() < word;
        }
        let are_other_fields = one.index.is_some()
            && other.index.is_some()
            && one.scale == other.scale
            && one.scale > 0
            && (word..=i64::from(one.scale) - word)
                .contains(&distance.rem_euclid(one.scale.into()));
        let lie_apart = one.reach().zip(other.reach()).is_some_and(|(one, other)| {
            one_start + one.1 + word <= other_start + other.0
                || other_start + other.1 + word <= one_start + one.0
        });
        !are_other_fields && !lie_apart
    }

    /// Whether the operation may change the word at the l-value.
    pub(super) fn is_changed_by(&self, op: &Op, lvalue: LValue) -> bool {
        match op.action {
            Action::Optimised(Optimised::SafeStore(to, _)) => self.may_overlap(to, lvalue),
            Action::Copy { to, .. } | Action::Clear(to, _) => self.may_share(to, lvalue),
            Action::Optimised(Optimised::Enter) => self
                .variable_of(lvalue)
                .is_none_or(|variable| variable.frame == Frame::Own(op.site.call)),
            Action::Call { callee, .. } => {
                let effects = &self.context.analysis.effects[callee];
                match self.variable_of(lvalue) {
                    Some(variable) => self.access(variable).is_written_by(effects),
                    None => effects.writes != 0 || effects.writes_through_pointers,
                }
            }
            _ => false,
        }
    }
}

/// Whether the operation can change memory at all.
pub(super) fn is_write(op: &Op) -> bool {
    op.action.destination().is_some() || op.action.is_call() || op.action == Optimised::Enter.into()
}
