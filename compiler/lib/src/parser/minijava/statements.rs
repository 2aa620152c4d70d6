//! Statements.

use super::MiniJava;
use crate::Span;
use crate::emitter::Jumps;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::warnings::bodies::Head;
use crate::parser::{NamedRule, Parser, relation};

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// statement = block | if | while | do | for | switch | jump | write | free | [ expression ] ";" .
    pub(super) fn statement(&mut self) {
        self.synchronize_on_new_line();
        self.repair_keyword();
        let (name, rule): NamedRule<Self> = match self.kind() {
            Kind::LeftBrace => ("block", Self::block),
            Kind::If => ("if", Self::if_statement),
            Kind::While => ("while", Self::while_statement),
            Kind::Do => ("do", Self::do_statement),
            Kind::For => ("for", Self::for_statement),
            Kind::Switch => ("switch", Self::switch),
            Kind::Break | Kind::Continue | Kind::Return => ("jump", Self::jump),
            Kind::Writeln => ("write", Self::write),
            Kind::Dispose => ("free", Self::free),
            Kind::Semicolon => ("empty", Self::end_statement),
            Kind::Else | Kind::Case | Kind::Default | Kind::RightBrace | Kind::EndOfFile => {
                return self.missing_statement();
            }
            _ if self.at_type() => {
                self.report_lone_declaration();
                ("declaration", Self::variables_or_function)
            }
            _ => ("effect", Self::expression_statement),
        };
        self.hooks.begin_statement(self.token.span);
        self.enter("statement");
        self.rule(name, |parser| parser.nested(rule));
        self.leave(())
    }

    /// block = "{" { item } "}" .
    fn block(&mut self) {
        self.hooks.begin_block(self.token.span);
        self.braces(Self::item);
        self.hooks.end_block(self.previous.span);
    }

    /// "{" { item } "}"
    pub(super) fn braces(&mut self, item: fn(&mut Self)) {
        let opener = self.token;
        self.expect(Kind::LeftBrace);
        self.synchronize_on_new_line();
        self.grammar.open_blocks += 1;
        while !matches!(self.token.kind, Kind::RightBrace | Kind::EndOfFile)
            && !self.is_left_open(opener)
        {
            item(self);
        }
        self.grammar.open_blocks -= 1;
        self.close_block(opener, Kind::RightBrace);
    }

    /// A condition with or without parentheses. One that starts with `(` ends at its `)`, unless a
    /// comparison, `&&` or `||` follows.
    fn condition(&mut self) -> Operand {
        if !self.at(Kind::LeftParen) {
            return self.expression();
        }
        let first = self.parenthesized();
        self.repair_logic_word();
        let goes_on = relation(self.token.kind).is_some()
            || matches!(self.token.kind, Kind::AndAnd | Kind::BarBar);
        if goes_on { self.conditional_from(first) } else { first }
    }

    /// The condition of an `if` or a loop.
    fn test(&mut self, is_loop: bool) -> Operand {
        let condition = self.condition();
        self.check_condition(&condition, 1, is_loop);
        condition
    }

    /// The statement that an `if`, an `else` or a loop governs.
    fn body(&mut self, head: Head) {
        let first = self.token;
        self.check_start_of_body(head);
        self.statement();
        self.check_end_of_body(head, first);
    }

    /// if = "if" condition statement [ "else" statement ] .
    ///
    /// A chain of `else if` is read in a loop, so that its length is no depth.
    fn if_statement(&mut self) {
        let (head, mut exits) = (self.head(), Jumps::default());
        let mut stray = None;
        let skips = loop {
            let keyword = self.token;
            self.advance();
            let condition = self.test(false);
            let (skips, first) = (self.hooks.begin_then(condition), self.token.span);
            self.body(head);
            self.repair_else();
            if !self.at(Kind::Else) {
                self.check_dangling_else(keyword, first);
                break skips;
            }
            stray = stray.or(self.stray_else(keyword));
            self.advance();
            exits = self.hooks.begin_else(skips, exits);
            if !self.at(Kind::If) {
                self.body(head);
                break Jumps::default();
            }
            self.hooks.begin_statement(self.token.span);
        };
        self.note_end_of_if(stray);
        self.hooks.end_if(skips, exits);
    }

    /// while = "while" condition statement .
    fn while_statement(&mut self) {
        let (head, keyword) = (self.head(), self.advance());
        self.hooks.begin_loop(keyword);
        let condition = self.test(true);
        self.hooks.loop_while(condition);
        self.body(head);
        self.hooks.end_loop();
    }

    /// do = "do" statement "while" condition ";" .
    fn do_statement(&mut self) {
        let keyword = self.advance();
        self.hooks.begin_loop(keyword);
        self.statement();
        self.hooks.begin_until(self.token.span);
        self.expect(Kind::While);
        let condition = self.test(true);
        let is_done = self.hooks.not(condition, keyword);
        self.hooks.end_until(is_done);
        self.end_statement();
    }

    /// for = "for" "(" ( variables | [ effects ] ";" ) [ expression ] ";" [ effects ] ")" statement .
    fn for_statement(&mut self) {
        let (head, keyword) = (self.head(), self.advance());
        self.hooks.begin_block(keyword);
        if self.skip_head_with_commas() {
            self.hooks.begin_loop(keyword);
        } else {
            self.head_of_for(keyword);
        }
        self.body(head);
        self.hooks.end_loop();
        self.hooks.end_block(self.previous.span);
    }

    /// The part of a `for` in parentheses.
    fn head_of_for(&mut self, keyword: Span) {
        let opener = self.token.span;
        self.expect(Kind::LeftParen);
        if self.at_type() {
            self.grammar.open_blocks += 1;
            self.variables_or_function();
            self.grammar.open_blocks -= 1;
        } else {
            self.effects(Kind::Semicolon);
            self.expect(Kind::Semicolon);
        }
        self.hooks.begin_loop(keyword);
        if !self.at(Kind::Semicolon) {
            let condition = self.expression();
            self.check_condition(&condition, 0, true);
            self.hooks.loop_while(condition);
        }
        self.expect(Kind::Semicolon);
        if !self.at(Kind::RightParen) {
            let to_body = self.hooks.begin_step();
            self.effects(Kind::RightParen);
            self.hooks.end_step(to_body);
        }
        self.close(opener, Kind::RightParen);
    }

    /// effects = expression { "," expression } .
    fn effects(&mut self, closer: Kind) {
        let mut has_more = !self.at(closer);
        while has_more {
            self.effect();
            has_more = self.eat(Kind::Comma);
        }
    }

    /// An expression whose value is not wanted.
    fn effect(&mut self) {
        let (first, effects) = (self.token, self.effects_so_far());
        self.grammar.statement_start = Some(first.span.start());
        let result = self.expression();
        self.check_effect(first, &result, self.effects_so_far() > effects);
        self.hooks.discard(result);
    }

    fn expression_statement(&mut self) {
        let first = self.token.span;
        self.effect();
        if self.token.span == first {
            return self.skip_junk();
        }
        self.end_statement();
    }

    /// switch = "switch" condition "{" { "case" expression ":" | "default" ":" | item } "}" .
    fn switch(&mut self) {
        let keyword = self.advance();
        self.hooks.begin_case(keyword);
        let selector = self.condition();
        self.hooks.case_selector(selector);
        self.hooks.begin_block(self.token.span);
        self.braces(Self::label_or_item);
        self.hooks.end_block(self.previous.span);
        self.hooks.end_case();
    }

    fn label_or_item(&mut self) {
        let start = self.token.span;
        self.synchronize_on_new_line();
        if self.eat(Kind::Case) {
            let value = self.constant(Self::conditional);
            self.hooks.case_label(value.zip(value), start.to(self.previous.span));
        } else if self.eat(Kind::Default) {
            self.hooks.case_default(start);
        } else {
            return self.item();
        }
        self.expect(Kind::Colon);
    }

    /// jump = ( "break" | "continue" | "return" [ expression ] ) ";" .
    fn jump(&mut self) {
        let keyword = self.advance();
        match self.previous.kind {
            Kind::Break => self.hooks.break_out(keyword),
            Kind::Continue => self.hooks.continue_loop(keyword),
            _ => {
                let value = (!matches!(self.token.kind, Kind::Semicolon | Kind::RightBrace))
                    .then(|| self.expression());
                self.hooks.return_from(value, keyword);
            }
        }
        self.end_statement();
    }

    /// write = "write" "(" [ item { "," item } ] ")" ";" .
    fn write(&mut self) {
        let keyword = self.advance();
        self.in_parentheses(|parser| {
            let mut has_more = !parser.at(Kind::RightParen);
            while has_more {
                parser.output_item();
                has_more = parser.eat(Kind::Comma);
            }
        });
        self.hooks.end_write(true, keyword.to(self.previous.span));
        self.end_statement();
    }

    /// item = expression | text .
    fn output_item(&mut self) {
        if self.at_whole_string() {
            let (text, span) = self.string_item();
            self.hooks.write_text(&text, span);
        } else {
            let value = self.expression();
            self.check_item(&value);
            self.hooks.write_number(value);
        }
    }

    /// free = "free" "(" expression ")" ";" .
    fn free(&mut self) {
        let keyword = self.advance();
        let pointer = self.in_parentheses(Self::expression);
        self.hooks.dispose(pointer, keyword);
        self.end_statement();
    }
}
