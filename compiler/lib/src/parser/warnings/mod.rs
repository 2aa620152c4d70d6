//! Warnings that both syntaxes have. Nothing here changes what a program means.

pub(super) mod bodies;
mod dangling_else;

use super::Parser;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span, Warning};
use dangling_else::StrayElse;

#[derive(Default)]
pub(crate) struct State {
    /// How many side effects have been read: calls, and assignments and input inside expressions.
    effects: usize,
    /// The last statement that got a warning about its indentation.
    misindented: Span,
    /// The last `else` that may be meant for another `if`, and the last token of its statement.
    last_stray_else: Option<(StrayElse, Span)>,
    /// The last character in a sum that does not look like arithmetic.
    added_character: Span,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    pub(crate) fn note_effect(&mut self) {
        self.warnings.effects += 1;
    }

    pub(crate) fn effects_so_far(&self) -> usize {
        self.warnings.effects
    }

    /// This character has been accepted, after a token of the kind `before`.
    pub(crate) fn note_character(&mut self, byte: u8, before: Kind) {
        let adds_string = self.at(Kind::Plus) && self.peek().kind == Kind::String;
        let is_in_sum = before == Kind::Plus || self.at(Kind::Plus);
        // `'a' + n` and `n + '0'` are arithmetic, but `n + ','` is not.
        if adds_string || (is_in_sum && !byte.is_ascii_alphanumeric()) {
            self.warnings.added_character = self.previous.span;
        }
    }

    /// This value is printed. Warns if it is a sum that was meant to join strings.
    pub(crate) fn check_item(&mut self, value: &Operand) {
        if value.type_id == TypeId::INTEGER
            && self.warnings.added_character.start() >= value.span.start().max(1)
        {
            let message = "`+` adds the number of this character, and joins nothing";
            let warning = Diagnostic::warning(
                Warning::AddedCharacter,
                self.warnings.added_character,
                message,
            );
            self.hooks.report(warning.help("list the items of a `write` with `,`"));
        }
    }
}
