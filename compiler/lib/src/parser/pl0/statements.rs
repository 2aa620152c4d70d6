//! Statements.

use super::Pl0;
use crate::emitter::Jumps;
use crate::hooks::{Assignment, Hooks, Role};
use crate::lexer::{Kind, Token};
use crate::operand::{Counter, Operand};
use crate::parser::warnings::bodies::Head;
use crate::parser::{NamedRule, Parser};
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// statements = statement { ";" statement } .
    ///
    /// Ends before `closer`, or before what shows that `closer` is missing.
    pub(crate) fn statements(&mut self, closer: Kind) {
        let was_in_arm = std::mem::take(&mut self.grammar.is_in_arm);
        self.grammar.awaited.push(closer);
        loop {
            self.statement();
            if self.at(Kind::Semicolon) {
                self.refuse_bare_main_if_strict(closer);
                self.advance();
                self.synchronize_after_semicolon();
            } else if self.at(closer) || !self.recover_between_statements(closer) {
                break;
            }
        }
        self.grammar.awaited.pop();
        self.grammar.is_in_arm = was_in_arm;
    }

    /// statement = [ assignment | call | "begin" statements "end" | if | while | … ] .
    pub(crate) fn statement(&mut self) {
        let Some((name, rule)) = self.statement_rule() else { return };
        self.synchronize_on_new_line();
        self.refuse_statement_if_strict();
        self.hooks.begin_statement(self.token.span);
        self.enter("statement");
        self.rule(name, |parser| parser.nested(rule));
        self.leave(())
    }

    /// The rule for the statement that is next, unless that is empty.
    #[inline(always)]
    fn statement_rule(&self) -> Option<NamedRule<Self>> {
        Some(match self.kind() {
            // Wirth's.
            Kind::Name => self.assignment_or_call(),
            Kind::Call => ("call", Self::call_statement),
            Kind::Begin => ("compound", Self::compound),
            Kind::If => ("if", Self::if_statement),
            Kind::While => ("while", Self::while_statement),
            Kind::Question => ("input", Self::read),
            Kind::Bang => ("output", Self::put),

            _ if self.at_label() => ("unknown", Self::skip_label),
            _ if self.at_undeclared_target() => ("assignment", Self::assignment),
            Kind::Read | Kind::Readln => ("input", Self::read),
            Kind::Write | Kind::Writeln => ("output", Self::write),
            Kind::Repeat => ("repeat", Self::repeat),
            Kind::For => ("for", Self::for_statement),
            Kind::Case => ("case", Self::case),
            Kind::Return if self.peek().kind == Kind::Assign => {
                ("assignment", Self::assignment_to_result)
            }
            Kind::Return => ("return", Self::return_statement),
            Kind::New => ("new", Self::new_statement),
            Kind::Dispose => ("dispose", Self::dispose),
            other => return self.dialect_statement_rule(other),
        })
    }

    /// The rule for a statement that starts with a name.
    #[inline(always)]
    fn assignment_or_call(&self) -> NamedRule<Self> {
        let role = self.role_ahead();
        match role {
            None if self.at_goto() => ("unknown", Self::skip_goto),
            None if self.at_label() => ("unknown", Self::skip_label),
            _ if role == Some(Role::Value) || self.at_target() => ("assignment", Self::assignment),
            Some(Role::Procedure) => ("call", Self::call_without_keyword),
            Some(_) if self.peek().kind == Kind::LeftParen => ("call", Self::call_statement),
            _ => ("unknown", Self::unknown_statement),
        }
    }

    /// Whether what follows the next name shows that it is assigned to, whatever it stands for.
    fn at_target(&self) -> bool {
        match self.peek().kind {
            Kind::Assign | Kind::Equal | Kind::Colon | Kind::LeftBracket | Kind::Caret => true,
            Kind::Plus | Kind::Minus | Kind::Star | Kind::Slash | Kind::Percent => self
                .upcoming()
                .nth(1)
                .is_some_and(|third| third.kind == Kind::Equal || third.kind == self.peek().kind),
            // The dot after `Module.procedure` ends the program.
            Kind::Dot => {
                self.upcoming().nth(2).is_some_and(|third| match self.role_of(self.token) {
                    Some(Role::Module) => third.kind == Kind::Assign,
                    None if third.kind == Kind::Dot => {
                        self.upcoming().nth(3).is_some_and(|field| field.can_be_name)
                    }
                    _ => continues_lvalue(third.kind),
                })
            }
            _ => false,
        }
    }

    /// assignment = place ":=" expression .
    fn assignment(&mut self) {
        let name = self.qualified_name();
        if self.at(Kind::LeftParen) {
            return self.call_of_variable(name);
        }
        let lvalue = self.lvalue_from(name);
        self.assignment_from(lvalue);
    }

    /// The same, where the place starts with `result` or `return`.
    pub(crate) fn assignment_to_result(&mut self) {
        let lvalue = self.lvalue();
        self.assignment_from(lvalue);
    }

    #[inline(always)]
    fn assignment_from(&mut self, lvalue: Operand) {
        if self.eat(Kind::Assign)
            || (self.compound_assignment(lvalue).is_none() && self.recover_assignment_sign(&lvalue))
        {
            let target = self.hooks.begin_assignment(lvalue, Assignment::default());
            self.is_assigning_number = lvalue.type_id != TypeId::BOOLEAN;
            let value = self.value();
            self.is_assigning_number = false;
            self.hooks.end_assignment(target, value, Assignment::default());
        }
    }

    /// [ "call" ] name [ arguments ]
    pub(crate) fn call_statement(&mut self) {
        if self.eat(Kind::Call)
            && matches!(self.kind(), Kind::Read | Kind::Readln | Kind::Write | Kind::Writeln)
        {
            self.refuse_token_if_strict();
            return if matches!(self.token.kind, Kind::Read | Kind::Readln) {
                self.read()
            } else {
                self.write()
            };
        }
        let result = self.call();
        self.hooks.discard(result);
    }

    /// name [ arguments ]
    fn call_without_keyword(&mut self) {
        self.refuse_if_strict(self.token.span, "a call without `call`");
        self.call_statement();
    }

    /// "begin" statements "end"
    fn compound(&mut self) {
        let (opener, before) = (self.token, self.previous.kind);
        let body = matches!(before, Kind::Then | Kind::Else | Kind::Do)
            .then_some((opener.indent, before == Kind::Do));
        let outer = std::mem::replace(&mut self.grammar.open_body, body);
        self.advance();
        self.synchronize_on_new_line();
        self.statements(Kind::End);
        self.grammar.open_body = outer;
        self.close_block(opener, Kind::End);
    }

    /// The statement after `then`, `else` or `do`.
    fn body(&mut self, head: Head) {
        let first = self.token;
        self.check_start_of_body(head);
        self.statement();
        self.check_end_of_body(head, first);
    }

    /// condition keyword
    fn condition_before(&mut self, keyword: Kind) -> Operand {
        let condition = self.condition();
        if !self.eat(keyword) {
            self.recover_keyword_after_condition(keyword);
        }
        condition
    }

    /// "if" condition "then" statement [ [ ";" ] "else" statement ] [ "fi" ]
    ///
    /// A chain of `else if`, or `elif`, is read in a loop, so that its length is no depth.
    fn if_statement(&mut self) {
        let (head, mut exits, mut chained) = (self.head(), Jumps::default(), 0);
        let mut stray = None;
        let skips = loop {
            chained += usize::from(self.at(Kind::If));
            let keyword = self.token;
            self.keyword();
            let condition = self.condition_before(Kind::Then);
            let (skips, first) = (self.hooks.begin_then(condition), self.token.span);
            self.body(head);
            let is_elif = self.at_elif();
            if !is_elif && !self.at_else() {
                self.check_dangling_else(keyword, first);
                break skips;
            }
            stray = stray.or(self.stray_else(keyword));
            if !is_elif {
                self.advance();
            }
            exits = self.hooks.begin_else(skips, exits);
            if !is_elif && !self.at(Kind::If) {
                self.body(head);
                break Jumps::default();
            }
            self.synchronize_on_new_line();
            self.hooks.begin_statement(self.token.span);
        };
        // Each `if` of the chain may have its own `fi`.
        while chained > 0 && self.at(Kind::Fi) {
            self.refuse_token_if_strict();
            self.advance();
            chained -= 1;
        }
        self.note_end_of_if(stray);
        self.hooks.end_if(skips, exits);
    }

    /// Whether `elif` is next, once a `;` before it has been accepted.
    fn at_elif(&mut self) -> bool {
        if self.at(Kind::Semicolon) && self.kind_of(self.peek()) == Kind::Elif {
            self.advance();
        }
        if self.at(Kind::Elif) {
            self.refuse_token_if_strict();
        }
        self.at(Kind::Elif)
    }

    /// Whether `else` is next, once a `;` before it has been accepted.
    fn at_else(&mut self) -> bool {
        if self.at(Kind::Semicolon)
            && !self.grammar.is_in_arm
            && self.kind_of(self.peek()) == Kind::Else
        {
            self.advance();
        } else {
            self.repair_else();
        }
        if self.at(Kind::Else) {
            self.refuse_token_if_strict();
        }
        self.at(Kind::Else)
    }

    /// "while" condition "do" statement
    fn while_statement(&mut self) {
        let (head, keyword) = (self.head(), self.advance());
        self.hooks.begin_loop(keyword);
        let condition = self.condition_before(Kind::Do);
        self.hooks.loop_while(condition);
        self.body(head);
        self.hooks.end_loop();
    }

    /// "repeat" statements "until" condition
    fn repeat(&mut self) {
        let opener = self.token;
        self.advance();
        self.hooks.begin_loop(opener.span);
        if self.at(Kind::Until) {
            self.check_braces(opener.indent);
        }
        self.statements(Kind::Until);
        let is_closed = self.close_block(opener, Kind::Until);
        self.hooks.begin_until(self.previous.span);
        let condition = if is_closed { self.condition() } else { Operand::unknown(opener.span) };
        self.hooks.end_until(condition);
    }

    /// "for" name ":=" expression ( "to" | "downto" ) expression [ step ] "do" statement
    fn for_statement(&mut self) {
        let (head, keyword) = (self.head(), self.advance());
        if self.at(Kind::LeftParen) {
            self.skip_head_of_c();
            return self.statement();
        }
        let name = self.qualified_name();
        let variable = self.hooks.use_target(name);
        let counter = self.hooks.begin_for(variable);
        self.expect(Kind::Assign);
        let first = self.expression();
        self.hooks.for_first(counter, first);
        let counter = Counter { counts_down: self.eat(Kind::Downto), ..counter };
        if !counter.counts_down {
            self.expect(Kind::To);
        }
        let last = self.expression();
        self.hooks.for_last(counter, last, keyword);
        let counter = Counter { step: self.step_of_for(), ..counter };
        self.expect(Kind::Do);
        self.body(head);
        self.hooks.end_for(counter);
    }

    /// "case" expression "of" arm { ";" arm } [ ";" ] [ "else" statements ] "end"
    fn case(&mut self) {
        let opener = self.token;
        self.advance();
        self.hooks.begin_case(opener.span);
        let selector = self.expression();
        self.hooks.case_selector(selector);
        self.expect(Kind::Of);
        let was_in_arm = std::mem::replace(&mut self.grammar.is_in_arm, true);
        self.grammar.awaited.push(Kind::End);
        self.rule("arm", Self::arm);
        while self.next_arm() {
            self.hooks.break_out(opener.span);
            self.rule("arm", Self::arm);
        }
        self.grammar.awaited.pop();
        self.grammar.is_in_arm = was_in_arm;
        if matches!(self.token.kind, Kind::Else | Kind::Otherwise) {
            self.hooks.break_out(opener.span);
            let keyword = self.keyword();
            self.hooks.case_default(keyword);
            self.statements(Kind::End);
        }
        self.close_block(opener, Kind::End);
        self.hooks.end_case();
    }

    /// Accepts what separates two arms, and tells whether another follows.
    fn next_arm(&mut self) -> bool {
        loop {
            let is_separated = self.eat(Kind::Semicolon);
            if is_separated {
                self.synchronize();
            }
            if is_separated && self.starts_label() {
                return true;
            } else if matches!(self.token.kind, Kind::Else | Kind::Otherwise | Kind::End) {
                return false;
            } else if let Some(has_arm) = self.recover_between_arms(is_separated) {
                return has_arm;
            }
        }
    }

    pub(crate) fn starts_label(&self) -> bool {
        use Kind::*;
        match self.kind() {
            Number | String | Minus | Plus | LeftParen | Sizeof | Maxint | Ord | Chr | Abs => true,
            Name => !matches!(self.peek().kind, Assign | LeftBracket | LeftParen),
            Else | Otherwise => false,
            _ => self.at_name_before(&[Colon, Comma]),
        }
    }

    /// arm   = label { "," label } ":" statement .
    /// label = expression [ ".." expression ] .
    fn arm(&mut self) {
        loop {
            let start = self.token.span;
            let low = self.constant(Self::expression);
            let high = if self.eat(Kind::DotDot) { self.constant(Self::expression) } else { low };
            self.hooks.case_label(low.zip(high), start.to(self.previous.span));
            if !self.eat(Kind::Comma) {
                break;
            }
        }
        self.expect(Kind::Colon);
        self.statement();
    }

    /// "return" [ expression ]
    fn return_statement(&mut self) {
        let keyword = self.advance();
        let value = (!self.lacks_argument()).then(|| self.value());
        self.hooks.return_from(value, keyword);
    }

    /// "new" "(" place [ "," expression ] ")"
    fn new_statement(&mut self) {
        let keyword = self.advance();
        self.in_parentheses(|parser| {
            let lvalue = parser.lvalue();
            let target = parser.hooks.begin_assignment(lvalue, Assignment::default());
            let count = parser.eat(Kind::Comma).then(|| parser.expression());
            parser.hooks.allocate_into(target, count, keyword);
        });
    }

    /// "dispose" "(" expression ")"
    fn dispose(&mut self) {
        let keyword = self.advance();
        let pointer = self.in_parentheses(Self::expression);
        self.hooks.dispose(pointer, keyword);
    }

    /// Whether `statement` would accept at least the next token.
    pub(crate) fn starts_statement(&self) -> bool {
        self.statement_rule().is_some()
    }

    pub(crate) fn ends_statement(&self, token: Token) -> bool {
        use Kind::*;
        matches!(
            self.kind_of(token),
            Semicolon | Dot | DotDot | End | Else | Elif | Otherwise | Fi | Until | EndOfFile
        )
    }
}

/// Whether a token of this kind can follow a field in the target of an assignment.
fn continues_lvalue(kind: Kind) -> bool {
    matches!(kind, Kind::Assign | Kind::Dot | Kind::LeftBracket | Kind::Caret)
}
