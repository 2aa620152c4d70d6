//! The rules that both syntaxes have, and Wirth's PL/0 does not.

mod assignments;
mod characters;
mod hash_sign;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::{Call, Operand};
use crate::type_id::TypeId;
use crate::{Language, Span};

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// [ "(" [ expression { "," expression } ] ")" ]
    pub(crate) fn arguments(&mut self, call: &mut Call, expression: fn(&mut Self) -> Operand) {
        let opener = self.token.span;
        if self.eat(Kind::LeftParen) {
            let mut has_more = !self.at(Kind::RightParen);
            while has_more {
                self.hooks.begin_argument(call);
                let argument = self.rule("argument", |parser| parser.nested(expression));
                self.hooks.end_argument(call, argument);
                has_more = self.eat(Kind::Comma);
            }
            self.close(opener, Kind::RightParen);
        }
        self.note_effect();
    }

    /// "[" expression "]", and in PL/0 "[" expression { "," expression } "]"
    pub(crate) fn index(&mut self, base: Operand, expression: fn(&mut Self) -> Operand) -> Operand {
        self.rule("index", |parser| {
            let opener = parser.advance();
            let mut base = parser.hooks.begin_index(base);
            let mut index = parser.nested(expression);
            while parser.options.language == Language::Pl0 && parser.eat_comma_in_brackets() {
                let row = parser.hooks.end_index(base, index, index.span);
                base = parser.hooks.begin_index(row);
                index = parser.nested(expression);
            }
            let brackets = parser.close(opener, Kind::RightBracket);
            parser.hooks.end_index(base, index, brackets)
        })
    }

    /// The type of an array with these dimensions, the outermost first: each a count and its brackets.
    pub(crate) fn array_of(
        &mut self,
        dimensions: Vec<(Option<i64>, Span)>,
        element: TypeId,
    ) -> TypeId {
        dimensions.into_iter().rev().fold(element, |element, (count, brackets)| {
            self.hooks.array_type(count.map(bounds_of), element, brackets)
        })
    }

    /// "(" rule ")", after a keyword. Returns the rule's result.
    pub(crate) fn in_parentheses<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let opener = self.token.span;
        self.expect(Kind::LeftParen);
        let result = self.nested(rule);
        self.close(opener, Kind::RightParen);
        result
    }

    pub(crate) fn constant(
        &mut self,
        expression: impl FnOnce(&mut Self) -> Operand,
    ) -> Option<i64> {
        self.hooks.begin_constant();
        let operand = expression(self);
        self.hooks.end_constant(operand)
    }

    /// Whether a `-` is next that belongs to its number, which is too large without it.
    pub(crate) fn at_smallest_integer(&self) -> bool {
        self.at(Kind::Minus) && {
            let next = self.peek();
            next.kind == Kind::Number
                && self.literal(next).magnitude == Some(self.options.word.min().unsigned_abs())
        }
    }

    pub(crate) fn smallest_integer(&mut self) -> Operand {
        let span = self.advance().to(self.advance());
        self.hooks.smallest_integer(span)
    }
}

/// An array that is declared by its count starts at 0.
pub(crate) fn bounds_of(count: i64) -> (i64, i64) {
    (0, count.saturating_sub(1))
}
