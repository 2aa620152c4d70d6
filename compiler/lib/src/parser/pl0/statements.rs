//! Statements.

use super::Pl0;
use crate::Span;
use crate::hooks::{Assignment, Hooks, Role};
use crate::lexer::{Kind, Token};
use crate::operand::Operand;
use crate::parser::warnings::bodies::Head;
use crate::parser::{NamedRule, Parser};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// statement = [ assignment | call | input | output | compound | if | while ] .
    pub(crate) fn statement(&mut self) {
        let Some((name, rule)) = self.statement_rule() else { return };
        self.synchronize_on_new_line();
        self.refuse_statement_if_strict();
        self.hooks.begin_statement(self.token.span);
        self.enter("statement");
        self.rule(name, |parser| parser.nested(rule));
        self.leave(())
    }

    /// Chooses a rule by the next token. None for the empty statement.
    fn statement_rule(&self) -> Option<NamedRule<Self>> {
        Some(match self.kind() {
            Kind::Name if self.role_of(self.token) == Some(Role::Value) => {
                ("assignment", Self::assignment)
            }
            Kind::Call => ("call", Self::call_statement),
            Kind::Question => ("input", Self::input),
            Kind::Bang => ("output", Self::output),
            Kind::Begin => ("compound", Self::compound),
            Kind::If => ("if", Self::if_statement),
            Kind::While => ("while", Self::while_statement),
            other => return self.extended_statement_rule(other),
        })
    }

    /// assignment = name ":=" expression .
    pub(crate) fn assignment(&mut self) {
        let name = self.qualified_name();
        if self.at(Kind::LeftParen) {
            return self.report_call_of_variable(name);
        }
        let variable = self.hooks.use_target(name);
        let variable = self.selectors(variable);
        if self.eat(Kind::Assign) || self.extended_assignment_sign(variable) {
            let target = self.hooks.begin_assignment(variable, Assignment::default());
            let value = self.value_for(variable);
            self.hooks.end_assignment(target, value, Assignment::default());
        }
    }

    /// call = "call" name .
    pub(crate) fn call_statement(&mut self) {
        let has_keyword = self.eat(Kind::Call);
        if has_keyword && self.at_read_or_write() {
            return self.extended_call();
        }
        let result = self.call();
        self.hooks.discard(result);
    }

    /// input = "?" name .
    fn input(&mut self) {
        self.advance();
        loop {
            let variable = self.lvalue();
            self.hooks.read_into(variable);
            if !self.eat_comma_of_list() {
                return;
            }
        }
    }

    /// output = "!" expression .
    fn output(&mut self) {
        self.advance();
        loop {
            if self.at_whole_string() {
                self.extended_output();
            } else {
                let value = self.value();
                self.check_item(&value);
                self.hooks.put_number(value);
            }
            if !self.eat_comma_of_list() {
                return;
            }
        }
    }

    /// compound = "begin" statements "end" .
    fn compound(&mut self) {
        let opener = self.token;
        let outer = self.note_open_body();
        self.advance();
        self.synchronize_on_new_line();
        self.statements(Kind::End);
        self.grammar.open_body = outer;
        self.close_block(opener, Kind::End);
    }

    /// statements = statement { ";" statement } .
    ///
    /// The list ends before `closer`. If `closer` is missing, it ends where that becomes clear.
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

    /// if = "if" condition "then" statement .
    fn if_statement(&mut self) {
        let head = self.head();
        self.keyword();
        let condition = self.condition_before(Kind::Then);
        let skips = self.hooks.begin_then(condition);
        let first = self.body(head);
        let (skips, exits) = self.extended_if(head, first, skips);
        self.hooks.end_if(skips, exits);
    }

    /// while = "while" condition "do" statement .
    fn while_statement(&mut self) {
        let head = self.head();
        let keyword = self.advance();
        self.hooks.begin_loop(keyword);
        let condition = self.condition_before(Kind::Do);
        self.hooks.loop_while(condition);
        self.body(head);
        self.hooks.end_loop();
    }

    /// A condition, and the `then` or `do` after it.
    pub(crate) fn condition_before(&mut self, keyword: Kind) -> Operand {
        let condition = self.condition();
        if !self.eat(keyword) {
            self.recover_keyword_after_condition(keyword);
        }
        condition
    }

    /// The statement after `then`, `else` or `do`. Returns the span of its first token.
    pub(crate) fn body(&mut self, head: Head) -> Span {
        let first = self.token;
        self.check_start_of_body(head);
        self.statement();
        self.check_end_of_body(head, first);
        first.span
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
