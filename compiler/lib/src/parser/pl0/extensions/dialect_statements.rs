//! The statements that only some courses have. Each is another way to say what PL/0 can say
//! already, or is borrowed from Pascal or C.

use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::{Operand, Operator};
use crate::parser::pl0::Pl0;
use crate::parser::{NamedRule, Parser};
use crate::{Diagnostic, Span};

/// The signs that come before `=` in `x += 1`.
const COMPOUND: [(Kind, Operator); 5] = [
    (Kind::Plus, Operator::Add),
    (Kind::Minus, Operator::Subtract),
    (Kind::Star, Operator::Multiply),
    (Kind::Slash, Operator::Divide),
    (Kind::Percent, Operator::Remainder),
];

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// The rule for the statement that starts with a token of this kind, if one of these does.
    pub(crate) fn dialect_statement_rule(&self, kind: Kind) -> Option<NamedRule<Self>> {
        Some(match kind {
            Kind::Skip => ("skip", |parser| _ = parser.keyword()),
            Kind::Do if self.may_start_do() => ("do", Self::do_statement),
            Kind::Break | Kind::Continue => ("jump", Self::jump),
            Kind::Inc | Kind::Dec => ("assignment", Self::increment),
            Kind::Plus | Kind::Minus if self.at_pair(kind) => ("assignment", Self::sign_first),
            Kind::Halt | Kind::Exit => ("halt", Self::halt),
            Kind::WriteInt | Kind::WriteChar => ("output", Self::write_value),
            Kind::WriteStr => ("output", Self::write_string),
            Kind::ReadInt | Kind::ReadChar => ("input", Self::read_value),
            Kind::Result => ("assignment", Self::assignment_to_result),
            _ => return None,
        })
    }

    /// Whether a token of this kind directly follows the next. The lexer cannot make one token of
    /// `--`, since `a--b` is a difference.
    pub(crate) fn at_pair(&self, second: Kind) -> bool {
        let next = self.peek();
        next.kind == second && next.span.start() == self.token.span.end()
    }

    /// Accepts such a pair.
    fn pair(&mut self) -> Span {
        let pair = self.token.span.to(self.peek().span);
        self.refuse_if_strict(pair, &format!("`{}`", &self.text[pair.range()]));
        self.advance().to(self.advance())
    }

    /// "do" statement [ ";" ] "while" condition
    fn do_statement(&mut self) {
        self.refuse_if_strict(self.token.span, "`do … while`");
        let keyword = self.advance();
        self.hooks.begin_loop(keyword);
        self.statement();
        if self.at(Kind::Semicolon) && self.peek().kind == Kind::While {
            self.advance();
        }
        self.hooks.begin_until(self.token.span);
        let condition =
            if self.eat(Kind::While) { self.condition() } else { self.missing_while(keyword) };
        let is_done = self.hooks.not(condition, keyword);
        self.hooks.end_until(is_done);
    }

    /// "break" | "continue"
    fn jump(&mut self) {
        let keyword = self.keyword();
        match self.previous.kind {
            Kind::Break => self.hooks.leave_loop(keyword),
            _ => self.hooks.continue_loop(keyword),
        }
    }

    /// ( "+=" | "-=" | "*=" | "/=" | "%=" ) expression | "++" | "--" after an l-value. Returns whether
    /// one of these was next.
    pub(crate) fn compound_assignment(&mut self, lvalue: Operand) -> bool {
        let Some(&(kind, operator)) = COMPOUND.iter().find(|(kind, _)| self.at(*kind)) else {
            return false;
        };
        if self.at_pair(Kind::Equal) {
            let sign = self.pair();
            self.assign(lvalue, Some(operator), sign, false, Self::value);
        } else if matches!(kind, Kind::Plus | Kind::Minus) && self.at_pair(kind) {
            let sign = self.pair();
            self.step(lvalue, operator, sign, false);
        } else {
            return false;
        }
        true
    }

    /// ( "++" | "--" ) lvalue
    fn sign_first(&mut self) {
        let operator = if self.at(Kind::Plus) { Operator::Add } else { Operator::Subtract };
        let (sign, lvalue) = (self.pair(), self.lvalue());
        self.step(lvalue, operator, sign, false);
    }

    /// ( "inc" | "dec" ) "(" lvalue [ "," expression ] ")"
    fn increment(&mut self) {
        let operator = if self.at(Kind::Inc) { Operator::Add } else { Operator::Subtract };
        let keyword = self.advance();
        self.in_parentheses(|parser| {
            let lvalue = parser.lvalue();
            match parser.eat(Kind::Comma) {
                true => parser.assign(lvalue, Some(operator), keyword, false, Self::value),
                false => parser.step(lvalue, operator, keyword, false),
            }
        });
    }

    /// ( "halt" | "exit" ) [ expression | "(" ")" ]
    fn halt(&mut self) {
        let (is_exit, keyword) = (self.at(Kind::Exit), self.keyword());
        match (!self.lacks_argument()).then(|| self.value()) {
            None if is_exit => self.hooks.return_from(None, keyword),
            Some(value) if is_exit && self.hooks.is_in_function() => {
                let message = "in a function, `exit` with a value may mean two things";
                let error = Diagnostic::error(keyword, message);
                let help = "write `return e` to give the result, as Pascal would, or `halt(e)` to end the program";
                self.hooks.report(error.guess(help, keyword, "return"));
                self.hooks.discard(value);
            }
            status => self.hooks.halt(status, keyword),
        }
    }

    /// Whether the statement ends after its keyword. Empty parentheses are accepted.
    pub(crate) fn lacks_argument(&mut self) -> bool {
        let has_parentheses = self.at(Kind::LeftParen) && self.peek().kind == Kind::RightParen;
        if has_parentheses {
            self.in_parentheses(|_| ());
        }
        has_parentheses || self.ends_statement(self.token) || self.at(Kind::While)
    }
}
