//! The scheme for `switch`.
//!
//! ```text
//!     code_R e
//!     check 0 k B
//! C0: code ss0
//!     jump D
//!     …
//! Ck: code ssk        the default
//!     jump D
//! B:  jump C0
//!     …
//!     jump Ck
//! D:
//! ```
//!
//! The lecture's labels are 0 to k − 1. Ours may have gaps, which lead to the default. If they lie
//! far apart, comparisons take the table's place.

use pl0_compiler::tree::{Arm, Expression, StatementKind};

use super::Schemes;
use crate::cma::instructions::Op::{self, *};
use crate::shared::code::{Exits, Label};
use crate::shared::control::Control;

/// A table may have this many entries for each label.
const SPARSEST_TABLE: i64 = 8;

/// The lowest and the highest value of a label, and where its arm starts.
type Case = (i32, i32, Label);

impl Schemes<'_> {
    pub(super) fn switch(&mut self, e: &Expression, arms: &[Arm]) {
        let starts: Vec<Label> = arms.iter().map(|_| self.code.new_label()).collect();
        let (b, d) = (self.code.new_label(), self.code.new_label());
        let (mut cases, mut default) = (Vec::<Case>::new(), d);
        for (arm, &start) in arms.iter().zip(&starts) {
            match arm.values {
                Some((low, high)) => cases.push((low, high, start)),
                None => default = start,
            }
        }
        cases.sort_by_key(|&(low, ..)| low);

        self.code_r(e);
        let table = table_of(&cases, default);
        match &table {
            Some(table) => {
                self.check(cases.first().map_or(0, |&(low, ..)| low), table.len() as i32 - 1, b)
            }
            None => self.compare_with_each(&cases, default),
        }
        self.code.exits.push(Exits { end: d, again: None });
        for (arm, &start) in arms.iter().zip(&starts) {
            self.code.place(start);
            self.statements(&arm.body);
        }
        self.code.exits.pop();
        let last = arms.last().and_then(|arm| arm.body.last());
        if !last.is_some_and(|last| matches!(last.kind, StatementKind::Break)) {
            self.jump(d);
        }
        self.code.place(b);
        table.into_iter().flatten().for_each(|start| self.jump(start));
        self.code.place(d);
    }

    /// The lecture's macro. A value outside the table becomes k, which is the default's entry.
    fn check(&mut self, lowest: i32, k: i32, b: Label) {
        if lowest != 0 {
            self.with_number(lowest, Sub);
        }
        let a = self.code.new_label();
        self.jump_unless_top(Geq, 0, a);
        self.jump_unless_top(Leq, k, a);
        self.code.emit_to(Jumpi, &[], b);
        self.code.place(a);
        self.emit(Pop);
        self.code.emit(Loadc, &[k]);
        self.code.emit_to(Jumpi, &[], b);
    }

    fn compare_with_each(&mut self, cases: &[Case], default: Label) {
        for &(low, high, start) in cases {
            let next = self.code.new_label();
            if low == high {
                self.jump_unless_top(Eq, low, next);
            } else {
                self.jump_unless_top(Geq, low, next);
                self.jump_unless_top(Leq, high, next);
            }
            self.emit(Pop);
            self.jump(start);
            self.code.place(next);
        }
        self.emit(Pop);
        self.jump(default);
    }

    /// The top value is still needed afterwards, so a copy of it is compared.
    fn jump_unless_top(&mut self, relation: Op, bound: i32, target: Label) {
        self.emit(Dup);
        self.with_number(bound, relation);
        self.code.emit_to(Jumpz, &[], target);
    }
}

/// An entry for each value from the lowest label to the highest, and a last one for the default.
fn table_of(cases: &[Case], default: Label) -> Option<Vec<Label>> {
    let (lowest, highest) = (i64::from(cases.first()?.0), i64::from(cases.last()?.1));
    if highest - lowest >= SPARSEST_TABLE * cases.len() as i64 {
        return None;
    }
    let mut table = vec![default; (highest - lowest + 2) as usize];
    for &(low, high, start) in cases {
        table[(i64::from(low) - lowest) as usize..=(i64::from(high) - lowest) as usize].fill(start);
    }
    Some(table)
}
