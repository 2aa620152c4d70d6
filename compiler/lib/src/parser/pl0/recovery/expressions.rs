//! Finds the way back inside an expression.

use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::pl0::Pl0;
use crate::parser::recovery::expectations::SEARCH_TOKENS;
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// Whether a `!` starts the next line, and so more likely a statement than a negation.
    pub(crate) fn at_next_statement(&self) -> bool {
        self.at(Kind::Bang) && self.token.starts_line
    }

    /// Whether the `result` or `return` that is next is a value, and not the next statement.
    pub(crate) fn at_result(&self) -> bool {
        self.at(Kind::Result) || (self.grammar.open_procedures > 0 && !self.token.starts_line)
    }

    /// Whether the `#` that is next was meant to start a comment, since prose follows it.
    #[cold]
    pub(crate) fn at_hash_of_comment(&self) -> bool {
        let mut words = self.upcoming().take(2).take_while(|word| !word.starts_line);
        self.text_of(self.token) == "#"
            && words.next().is_some_and(|first| {
                self.is_undeclared(first)
                    || words.next().is_some_and(|second| {
                        first.kind.is_word()
                            && second.kind == Kind::Name
                            && self.kind_of(first) == Kind::Name
                    })
            })
    }

    /// A `:=` follows the first expression of a condition. Mostly `=` was meant, but not in
    /// `(x := 1) + 2`. At the start of a line it may rightly belong to another statement.
    #[cold]
    pub(crate) fn recover_assignment_in_condition(&mut self, left: &Operand) {
        let mut rest = self.upcoming().take(SEARCH_TOKENS).map(|token| token.kind);
        let closer = rest.find(|kind| {
            matches!(kind, Kind::RightParen | Kind::Then | Kind::Do | Kind::Semicolon)
        });
        let is_operand = |next| {
            matches!(next, Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash)
                || relation(next).is_some()
        };
        let opening = self.text[..left.span.start()].trim_end_matches(['(', ' ']);
        if closer == Some(Kind::RightParen)
            && (rest.next().is_some_and(is_operand) || opening.ends_with(['=', '+', '-', '*', '/']))
        {
            self.refuse_inner_assignment();
        } else if !self.token.starts_line {
            self.replace(Kind::Equal);
        }
    }

    /// No factor starts here. A keyword that could be declared is reported as an undeclared name,
    /// unless it belongs after an expression.
    #[cold]
    pub(crate) fn recover_factor(&mut self) -> Operand {
        use Kind::*;
        let is_operator = matches!(self.kind(), Odd | Not | And | Or | Div | Mod);
        let ends_expression = matches!(self.kind(), Then | Do | Else | Until | To | Downto | Of);
        let may_be_name = self.token.can_be_name
            && (!self.token.starts_line || self.peek().kind == Colon)
            && self.peek().kind != LeftParen;
        if may_be_name && !is_operator && !ends_expression {
            self.name_or_call()
        } else {
            self.missing_operand()
        }
    }

    /// Whether the `^` that is next was meant as a power, as in `x ^ 2`.
    pub(crate) fn at_power(&self, base: &Operand) -> bool {
        base.type_id == TypeId::INTEGER && self.peek().kind == Kind::Number
    }

    #[cold]
    pub(crate) fn skip_power(&mut self) -> Operand {
        let help = "there is no power: `^` goes through a pointer";
        self.fail(self.expected("an operator").help(help));
        self.advance();
        self.number()
    }
}
