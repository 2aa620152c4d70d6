//! `#` means not-equal after an operand, and starts a comment anywhere else. The lexer decides that
//! by the token before it. But `fi`, `of`, `else` and `repeat` may be variables, and the `'a'` of
//! `!'a'` may be a string or a `char`. After those, the parser looks at the rest of the line.

use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::parser::{Parser, relation};
use crate::{Diagnostic, Warning};

/// What the rest of a line looks like, after a `#`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Rest {
    Prose,
    /// An expression, and then more of the program, such as `then` or `;`.
    Code,
    /// An expression, and nothing more. It could be a short comment too.
    Either,
}

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// The next token is used as a name in an expression. Tells the lexer so, if that matters.
    pub(crate) fn note_name_as_operand(&mut self) {
        if matches!(self.token.kind, Kind::Else | Kind::Repeat | Kind::Of | Kind::Fi)
            && self.is_compared_by_hash()
        {
            self.token.kind = Kind::Name;
        }
    }

    /// Whether a `#` follows the next token, and means not-equal. Warns if that is in doubt.
    #[cold]
    pub(crate) fn is_compared_by_hash(&mut self) -> bool {
        let mut hash = Token { kind: Kind::Name, can_be_name: true, ..self.token };
        self.lexer.advance(&mut hash);
        if self.text_of(hash) != "#" {
            return false;
        }
        let rest = self.rest_after(hash);
        if rest != Rest::Either || self.is_assigning_number {
            return rest == Rest::Code;
        }
        let message = "this `#` means not-equal, and starts no comment";
        let warning = Diagnostic::warning(Warning::DoubtfulHash, hash.span, message);
        self.hooks.report(warning.help("write `<>` to compare, or `//` to start a comment"));
        true
    }

    /// In an expression, operands and operators take turns, and each name is declared.
    fn rest_after(&self, mut token: Token) -> Rest {
        use Kind::*;
        let mut wants_operand = true;
        let mut may_compare = false;
        let mut open_parentheses = 0;
        loop {
            let before = token;
            self.lexer.advance(&mut token);
            let kind = if wants_operand { self.kind_of(token) } else { token.kind };
            wants_operand = match kind {
                _ if token.is_malformed() => return Rest::Prose,
                EndOfFile if before.kind == Dot => return Rest::Code,
                _ if before.kind == Dot => {
                    if !token.can_be_name || token.span.start() != before.span.end() {
                        return Rest::Prose;
                    }
                    false
                }
                Name if wants_operand && self.role_of(token).is_some() => false,
                Number | String | True | False | Maxint | Nil | Result if wants_operand => false,
                At | Not | Odd | Call | Ord | Chr | Abs if wants_operand => true,
                Sizeof if wants_operand => return Rest::Code,
                RightParen if before.kind == LeftParen => false,
                Plus | Minus | LeftParen if wants_operand => true,
                _ if wants_operand => return Rest::Prose,

                Then | Do | And | Or if token.starts_line => return Rest::Code,
                _ if token.starts_line => return Rest::Either,
                Then | Do | Else | Elif | Fi | End | Until | While | EndOfFile => {
                    return Rest::Code;
                }
                Semicolon => {
                    self.lexer.advance(&mut token);
                    let is_prose = !token.starts_line && self.is_undeclared(token);
                    return if is_prose { Rest::Prose } else { Rest::Code };
                }
                RightParen if open_parentheses == 0 => return Rest::Code,
                Caret | RightBracket | RightParen => false,
                Plus | Minus | Star | Slash | Percent | Div | Mod | LeftBracket | Dot | Colon => {
                    true
                }
                And | Or | AndAnd | BarBar | Ampersand | Bar | Comma | LeftParen => true,
                _ if may_compare && relation(kind).is_some() => true,
                _ => return Rest::Prose,
            };
            open_parentheses += i32::from(kind == LeftParen) - i32::from(kind == RightParen);
            // Comparisons cannot be chained.
            may_compare |=
                matches!(kind, And | Or | AndAnd | BarBar | Ampersand | Bar | Comma | LeftParen);
        }
    }
}
