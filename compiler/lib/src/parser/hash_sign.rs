//! `#` means not-equal after an operand, and starts a comment anywhere else. The lexer decides that
//! by the token before it. But `fi`, `of`, `else` and `repeat` may be variables, and the `'a'` of
//! `!'a'` may be a text or a `char`. After those, the parser looks at the rest of the line.

use super::{Parser, relation};
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// The next token is used as a name in an expression. Tells the lexer so, if that matters.
    #[inline]
    pub(super) fn note_name_as_operand(&mut self) {
        if matches!(self.token.kind, Kind::Else | Kind::Repeat | Kind::Of | Kind::Fi)
            && self.is_compared_by_hash()
        {
            self.token.kind = Kind::Name;
        }
    }

    /// Whether a `#` follows the next token, and an expression follows that, rather than prose.
    #[cold]
    pub(super) fn is_compared_by_hash(&self) -> bool {
        use Kind::*;
        let mut token = Token { kind: Name, can_be_name: true, ..self.token };
        self.lexer.advance(&mut token);
        if token.kind != NotEqual || self.text_of(token) != "#" {
            return false;
        }
        let (mut wants_operand, mut is_field) = (true, false);
        loop {
            self.lexer.advance(&mut token);
            let kind = if wants_operand { self.kind_of(token) } else { token.kind };
            wants_operand = match kind {
                _ if token.is_malformed() => return false,
                _ if is_field && token.can_be_name => false,
                // The final dot.
                EndOfFile if is_field => return true,
                _ if !wants_operand && token.starts_line => return true,
                Name if wants_operand && self.role_of(token).is_some() => false,
                Number | Text | True | False | Maxint | Nil | Result if wants_operand => false,
                Plus | Minus | LeftParen => true,
                At | Not | Odd | Call | Ord | Chr | Abs if wants_operand => true,
                Sizeof if wants_operand => return true,
                RightParen if wants_operand => false,
                _ if wants_operand => return false,
                Caret | RightBracket | RightParen => false,
                Star | Slash | Percent | Div | Mod | And | Or | AndAnd | BarBar | Ampersand
                | Bar | LeftBracket | Dot | Comma | Colon => true,
                Semicolon | Then | Do | Else | Elif | Fi | End | Until | While | EndOfFile => {
                    return true;
                }
                _ if relation(kind).is_some() => true,
                _ => return false,
            };
            is_field = kind == Dot;
        }
    }
}
