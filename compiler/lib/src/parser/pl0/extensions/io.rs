//! Input and output, in the spellings of several courses.

use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// "?" places | ( "read" | "readln" ) ( places | "(" places ")" ) | "readln"
    pub(crate) fn read(&mut self) {
        let (kind, keyword) = (self.token.kind, self.keyword());
        if kind == Kind::Readln && self.lacks_argument() {
            self.hooks.skip_line(keyword);
        } else if kind == Kind::Question {
            self.read_lvalue();
            while self.eat_comma_of_list() {
                self.read_lvalue();
            }
        } else if self.at(Kind::LeftParen) {
            self.in_parentheses(Self::read_lvalues);
        } else {
            self.read_lvalues();
        }
    }

    /// places = place { "," place } .
    fn read_lvalues(&mut self) {
        self.read_lvalue();
        while self.eat(Kind::Comma) {
            self.read_lvalue();
        }
    }

    fn read_lvalue(&mut self) {
        let lvalue = self.lvalue();
        self.hooks.read_into(lvalue);
    }

    /// "!" item { "," item }
    pub(crate) fn put(&mut self) {
        self.advance();
        loop {
            if self.at_whole_string() {
                let (text, span) = self.string();
                self.refuse_if_strict(span, "a text");
                self.hooks.put_text(&text, span);
            } else {
                let value = self.value();
                self.check_item(&value);
                self.hooks.put_number(value);
            }
            if !self.eat_comma_of_list() {
                break;
            }
        }
    }

    /// The `,` of `?x, y` or `!x, y`. At the end of a line, before a statement, it was meant as `;`.
    fn eat_comma_of_list(&mut self) -> bool {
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

    /// At the end of a line, a `:` was meant as `;`, unless what follows starts no statement.
    fn eat_colon_of_width(&mut self) -> bool {
        let is_width = |parser: &Self| {
            let after = parser.upcoming().nth(1).map(|token| token.kind);
            !parser.peek().starts_line
                || matches!(parser.peek().kind, Kind::Number | Kind::LeftParen)
                || matches!(after, Some(Kind::RightParen | Kind::Comma))
        };
        self.at(Kind::Colon) && is_width(self) && self.eat(Kind::Colon)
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
