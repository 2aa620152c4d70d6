//! Expressions and conditions. Parentheses are left out wherever they can be, so that a compiler
//! must know how operators bind.

use std::fmt;

use super::scope::{ELEMENTS, LARGEST_VARIABLE, Scope};
use super::{Generator, Recipe};
use crate::examiner::extension::Extension;

/// What any part of a tame expression fits.
const LARGEST_RESULT: i64 = i16::MAX as i64;

/// The grammar rule that an expression is one of, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Rank {
    Sum,
    Term,
    Factor,
}

pub(super) struct Expression {
    text: String,
    rank: Rank,
    /// The most that its magnitude can be. In a wild program nobody asks, and it is 0.
    bound: i64,
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Expression {
    /// Its text where at least this rank is needed.
    fn as_rank(&self, needed: Rank) -> String {
        if self.rank < needed { format!("({self})") } else { self.text.clone() }
    }

    pub(super) fn as_factor(&self) -> String {
        self.as_rank(Rank::Factor)
    }

    pub(super) fn exceeds(&self, largest: i64) -> bool {
        self.bound > largest
    }

    /// Its text, divided by as much as it takes to be no more than `largest`.
    pub(super) fn within(self, largest: i64) -> String {
        match self.bound / (largest + 1) + 1 {
            1 => self.text,
            divisor => format!("{} / {divisor}", self.as_rank(Rank::Term)),
        }
    }
}

impl Generator<'_> {
    fn factor(&self, text: String, bound: i64) -> Expression {
        Expression { text, rank: Rank::Factor, bound: if self.is_tame() { bound } else { 0 } }
    }

    pub(super) fn expression(&mut self, scope: &Scope, depth: u32) -> Expression {
        match self.rng.u32(..if depth == 0 { 6 } else { 15 }) {
            0 | 1 => self.number(),
            2 if !scope.fixed.is_empty() => {
                let name = self.pick(&scope.fixed);
                self.factor(name, LARGEST_VARIABLE)
            }
            2..=5 => {
                let lvalue = self.lvalue(scope, depth);
                self.factor(lvalue, LARGEST_VARIABLE)
            }
            6 => match self.call(scope, true) {
                Some(call) => self.factor(call, 0),
                None => self.signed(scope, depth - 1),
            },
            7..=11 => self.sum_or_product(scope, depth - 1),
            _ => self.quotient(scope, depth - 1),
        }
    }

    fn number(&mut self) -> Expression {
        let (recipe, is_large) = (self.recipe, self.one_in(20));
        let number = match recipe {
            Recipe::Classic(word) | Recipe::Wild(word) if is_large => {
                self.pick(&[word.max(), word.min(), word.max() / 2])
            }
            Recipe::Tame(_) if is_large => self.rng.i64(0..1000),
            Recipe::Tame(_) => self.rng.i64(0..12),
            _ => self.rng.i64(-2..12),
        };
        let rank = if number < 0 { Rank::Sum } else { Rank::Factor };
        Expression { rank, ..self.factor(number.to_string(), number) }
    }

    fn signed(&mut self, scope: &Scope, depth: u32) -> Expression {
        let sign = if self.has(Extension::Wirth) && self.one_in(4) { '+' } else { '-' };
        let term = self.expression(scope, depth);
        Expression { text: format!("{sign}{}", term.as_rank(Rank::Term)), rank: Rank::Sum, ..term }
    }

    fn sum_or_product(&mut self, scope: &Scope, depth: u32) -> Expression {
        let (left, right) = (self.expression(scope, depth), self.expression(scope, depth));
        let (operator, rank, right_rank, bound) = match self.pick(&['+', '-', '-', '*']) {
            '*' => ('*', Rank::Term, Rank::Factor, left.bound * right.bound),
            operator => (operator, Rank::Sum, Rank::Term, left.bound + right.bound),
        };
        if bound > LARGEST_RESULT {
            return left;
        }
        let text = format!("{} {operator} {}", left.as_rank(rank), right.as_rank(right_rank));
        Expression { text, rank, bound }
    }

    fn quotient(&mut self, scope: &Scope, depth: u32) -> Expression {
        let dividend = self.expression(scope, depth);
        let divisor = match self.rng.u32(..100) {
            0 if !self.is_tame() => self.expression(scope, 0).as_factor(),
            // An odd number is not 0.
            1..=30 => format!("({} * 2 + 1)", self.expression(scope, 0).as_factor()),
            _ => self.pick(&["2", "3", "8", "10", "(-1)", "(-4)"]).to_owned(),
        };
        let operator = if self.has_everything() && self.rng.bool() { "mod" } else { "/" };
        let text = format!("{} {operator} {divisor}", dividend.as_rank(Rank::Term));
        Expression { text, rank: Rank::Term, ..dividend }
    }

    pub(super) fn lvalue(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..10) {
            0 if !scope.pointers.is_empty() => self.pick(&scope.pointers) + "^",
            1 | 2 if !scope.rows.is_empty() => {
                format!("{}[{}]", self.pick(&scope.rows), self.index(scope, depth))
            }
            3 if self.has_everything() && depth > 0 => {
                let row = self.expression(scope, 0).as_factor();
                format!("grid[{row} mod 2][{}]", self.index(scope, depth))
            }
            _ => self.pick(&scope.integers),
        }
    }

    fn index(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..200) {
            0..100 if self.is_tame() => self.rng.u32(..ELEMENTS).to_string(),
            // A variable divided by 50 is −1, 0 or 1.
            _ if self.is_tame() => format!("{} / 50 + 1", self.pick(&scope.integers)),
            _ if !self.has_everything() || depth == 0 => self.rng.u32(1..=8).to_string(),
            0 => self.expression(scope, depth - 1).text,
            _ => format!(
                "{} mod 4 + {}",
                self.expression(scope, depth - 1).as_factor(),
                self.rng.u32(4..=5)
            ),
        }
    }

    pub(super) fn condition(&mut self, scope: &Scope, depth: u32) -> String {
        match self.rng.u32(..if depth == 0 || self.is_tame() { 5 } else { 8 }) {
            0 => format!("odd {}", self.expression(scope, 1)),
            1..=4 => {
                let (left, right) = (self.expression(scope, 1), self.expression(scope, 0));
                format!("{left} {} {right}", self.pick(&["=", "#", "<", "<=", ">", ">="]))
            }
            5 => format!("not ({})", self.condition(scope, depth - 1)),
            _ => {
                let (left, right) =
                    (self.condition(scope, depth - 1), self.condition(scope, depth - 1));
                format!("({left}) {} ({right})", self.pick(&["and", "or", "&", "|"]))
            }
        }
    }
}
