//! Input and output, in the spellings of several courses.

use super::Pl0;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::parser::Parser;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// "?" place | ( "read" | "readln" ) ( places | "(" places ")" )
    pub(super) fn read(&mut self) {
        self.advance();
        if self.previous.kind == Kind::Question {
            self.read_place();
        } else if self.at(Kind::LeftParen) {
            self.in_parentheses(Self::read_places);
        } else {
            self.read_places();
        }
    }

    /// places = place { "," place } .
    fn read_places(&mut self) {
        self.read_place();
        while self.eat(Kind::Comma) {
            self.read_place();
        }
    }

    fn read_place(&mut self) {
        let place = self.place();
        self.hooks.read_into(place);
    }

    /// "!" item
    pub(super) fn put(&mut self) {
        self.advance();
        if self.at(Kind::Text) {
            let (text, span) = self.text();
            self.extension(span, "a text");
            self.hooks.put_text(&text, span);
        } else {
            let number = self.value();
            self.hooks.put_number(number);
        }
    }

    /// ( "write" | "writeln" ) [ items | "(" [ items ] ")" ]
    pub(super) fn write(&mut self) {
        let ends_line = self.at(Kind::Writeln);
        let keyword = self.advance();
        if self.at(Kind::LeftParen) {
            self.items_from_parenthesis();
        } else if !self.ends_statement(self.token) {
            self.output_item(Self::value);
        }
        self.more_items();
        self.hooks.end_write(ends_line, keyword.to(self.previous.span));
    }

    /// { "," item }
    fn more_items(&mut self) {
        while self.eat(Kind::Comma) {
            self.output_item(Self::value);
        }
    }

    /// The `(` may enclose the list, or only the start of its first item, as in `write (a+b)*c`.
    fn items_from_parenthesis(&mut self) {
        let opener = self.advance();
        if self.at(Kind::Text) {
            self.output_item(Self::value);
        } else if !self.at(Kind::RightParen) {
            let first = self.value();
            if self.eat(Kind::RightParen) {
                let factor = self.hooks.parenthesize(first, opener.to(self.previous.span));
                let item = self.expression_from(factor);
                return self.hooks.write_number(item);
            }
            self.hooks.write_number(first);
        }
        self.more_items();
        self.close(opener, Kind::RightParen);
    }
}
