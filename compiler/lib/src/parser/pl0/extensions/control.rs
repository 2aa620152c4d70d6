//! `else`, `repeat`, `for` and `case`.

use crate::emitter::Jumps;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::{Counter, Operand};
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::parser::warnings::bodies::Head;
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// [ [ ";" ] "else" statement ] [ "fi" ], after the body of an `if`, which starts at `first`.
    /// Returns the two lists of jumps that wait for the end of the statement.
    ///
    /// A chain of `else if` or `elif` is read in a loop, so a long chain is not deeply nested.
    pub(crate) fn extended_if(
        &mut self,
        head: Head,
        mut first: Span,
        mut skips: Jumps,
    ) -> (Jumps, Jumps) {
        let mut keyword = head.keyword;
        let mut exits = Jumps::default();
        let mut open_ifs = 1;
        let mut stray = None;
        loop {
            if !self.reach_else() {
                self.check_dangling_else(keyword, first);
                break;
            }
            stray = stray.or(self.stray_else(keyword));
            let is_elif = !self.eat(Kind::Else);
            exits = self.hooks.begin_else(skips, exits);
            if !is_elif && !self.at(Kind::If) {
                self.body(head);
                skips = Jumps::default();
                break;
            }
            self.synchronize_on_new_line();
            self.hooks.begin_statement(self.token.span);
            open_ifs += usize::from(!is_elif);
            keyword = self.token;
            self.keyword();
            let condition = self.condition_before(Kind::Then);
            skips = self.hooks.begin_then(condition);
            first = self.body(head);
        }
        // Each `if` of the chain may have its own `fi`.
        while open_ifs > 0 && self.at(Kind::Fi) {
            self.refuse_token_if_strict();
            self.advance();
            open_ifs -= 1;
        }
        self.note_end_of_if(stray);
        (skips, exits)
    }

    /// Accepts a `;` before `else` or `elif`, and returns whether one of these words is next.
    fn reach_else(&mut self) -> bool {
        if self.at(Kind::Semicolon) {
            match self.kind_of(self.peek()) {
                Kind::Elif => _ = self.advance(),
                Kind::Else if !self.grammar.is_in_arm => _ = self.advance(),
                _ => return false,
            }
        }
        self.repair_else();
        let is_next = self.at(Kind::Else) || self.at(Kind::Elif);
        if is_next {
            self.refuse_token_if_strict();
        }
        is_next
    }

    /// "repeat" statements "until" condition
    pub(crate) fn repeat(&mut self) {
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
    pub(crate) fn for_statement(&mut self) {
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

    /// [ ( "by" | "step" ) expression ], in the head of a `for`.
    fn step_of_for(&mut self) -> i64 {
        if !self.eat(Kind::By) {
            return 1;
        }
        let first = self.token.span;
        let step = self.constant(Self::expression).unwrap_or(1);
        if step < 1 {
            let error = Diagnostic::error(first.to(self.previous.span), "a step must be above 0");
            self.hooks.report(error.help("`downto` counts backwards"));
        }
        step.max(1)
    }

    /// "case" expression "of" arm { ";" arm } [ ";" ] [ "else" statements ] "end"
    pub(crate) fn case(&mut self) {
        let opener = self.token;
        self.advance();
        self.hooks.begin_case(opener.span);
        let selector = self.expression();
        self.hooks.case_selector(selector);
        self.expect(Kind::Of);
        let was_in_arm = self.grammar.is_in_arm;
        self.grammar.is_in_arm = true;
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

    /// Accepts what separates two arms, and returns whether another follows.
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
        let first = self.token.span;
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
        if self.token.span == first && self.token.starts_line && self.starts_label() {
            // It has been reported, and would start the same arm again for ever.
            self.skip();
        }
    }
}
