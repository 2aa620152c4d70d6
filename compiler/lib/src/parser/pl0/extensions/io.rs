//! Input and output, in the spellings of several courses.

use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    pub(crate) fn at_read_or_write(&self) -> bool {
        matches!(self.kind(), Kind::Read | Kind::Readln | Kind::Write | Kind::Writeln)
    }

    /// `read` or `write` after `call`.
    pub(crate) fn extended_call(&mut self) {
        self.refuse_token_if_strict();
        if matches!(self.token.kind, Kind::Read | Kind::Readln) {
            self.read()
        } else {
            self.write()
        }
    }

    /// ( "read" | "readln" ) ( lvalues | "(" lvalues ")" ) | "readln"
    pub(crate) fn read(&mut self) {
        let is_readln = self.at(Kind::Readln);
        let keyword = self.keyword();
        if is_readln && self.lacks_argument() {
            self.hooks.skip_line(keyword);
        } else {
            self.perhaps_in_parentheses(Self::read_lvalues);
        }
    }

    /// lvalues = lvalue { "," lvalue } .
    fn read_lvalues(&mut self) {
        loop {
            let lvalue = self.lvalue();
            self.hooks.read_into(lvalue);
            if !self.eat(Kind::Comma) {
                return;
            }
        }
    }

    /// A string after `!`.
    pub(crate) fn extended_output(&mut self) {
        let (string, span) = self.string();
        self.refuse_if_strict(span, "a string");
        self.hooks.put_text(&string, span);
    }

    /// The `,` of `?x, y` or `!x, y`. At the end of a line, before a statement, it was meant as `;`.
    pub(crate) fn eat_comma_of_list(&mut self) -> bool {
        let goes_on = self.at(Kind::Comma) && !self.at_comma_before_statement();
        if goes_on {
            self.refuse_if_strict(self.token.span, "a list after `?` or `!`");
            self.advance();
        }
        goes_on
    }

    /// ( "write" | "writeln" ) [ items | "(" [ items ] ")" ]
    pub(crate) fn write(&mut self) {
        let ends_line = self.at(Kind::Writeln);
        let keyword = self.keyword();
        if self.at(Kind::LeftParen) {
            self.items_from_parenthesis();
        } else if !self.lacks_argument() {
            self.item();
        }
        self.more_items();
        self.hooks.end_write(ends_line, keyword.to(self.previous.span));
    }

    /// item = ( text | condition ) [ ":" expression ] .
    fn item(&mut self) {
        if !self.at_whole_string() {
            let value = self.value();
            return self.item_from(value);
        }
        let (text, span) = self.string_item();
        if self.eat_colon_of_width() {
            let width = self.expression();
            self.hooks.write_text_field(&text, width, span);
        } else {
            self.hooks.write_text(&text, span);
        }
    }

    /// The rest of an item whose value has been read.
    fn item_from(&mut self, value: Operand) {
        self.check_item(&value);
        if self.eat_colon_of_width() {
            self.hooks.begin_field(value);
            let width = self.expression();
            self.hooks.end_field(value, width);
            self.refuse_precision();
        } else {
            self.hooks.write_number(value);
        }
    }

    /// A `:` at the end of a line was meant as `;`, unless a width clearly follows.
    fn eat_colon_of_width(&mut self) -> bool {
        if !self.at(Kind::Colon) {
            return false;
        }
        let is_width = !self.peek().starts_line
            || matches!(self.peek().kind, Kind::Number | Kind::LeftParen)
            || matches!(self.ahead(2).kind, Kind::RightParen | Kind::Comma);
        if is_width {
            self.advance();
        }
        is_width
    }

    /// { "," item }
    fn more_items(&mut self) {
        while self.eat(Kind::Comma) {
            self.item();
        }
    }

    /// The `(` may enclose the list, or only the start of its first item, as in `write (a+b)*c`.
    fn items_from_parenthesis(&mut self) {
        let opener = self.advance();
        if self.at_whole_string() {
            self.item();
        } else if !self.at(Kind::RightParen) {
            let first = self.value();
            if self.eat(Kind::RightParen) {
                let factor = self.hooks.parenthesize(first, opener.to(self.previous.span));
                let sum = self.expression_from(factor);
                let value =
                    if self.at_rest_of_condition() { self.condition_from(sum) } else { sum };
                return self.item_from(value);
            }
            self.item_from(first);
        }
        self.more_items();
        self.close(opener, Kind::RightParen);
    }
}
