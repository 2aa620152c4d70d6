//! Input and output that adds nothing and drops nothing: `writeStr`, `readChar` and their kin.

use crate::Diagnostic;
use crate::hooks::{Assignment, Hooks};
use crate::lexer::{Kind, unescape};
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// ( "writeInt" | "writeChar" ) expression
    pub(crate) fn write_value(&mut self) {
        let is_number = self.at(Kind::WriteInt);
        self.keyword();
        let value = self.value();
        if is_number { self.hooks.put_digits(value) } else { self.hooks.put_byte(value) }
    }

    /// "writeStr" ( string | lvalue )
    pub(crate) fn write_string(&mut self) {
        self.keyword();
        self.perhaps_in_parentheses(|parser| {
            if parser.at(Kind::String) {
                let bytes = parser.string_as_in_c();
                let span = parser.advance();
                parser.hooks.put_bytes(&bytes, span);
            } else {
                let array = parser.value();
                parser.hooks.put_array(array);
            }
        });
    }

    /// What C's `printf` would print of the string that is next.
    fn string_as_in_c(&mut self) -> Vec<u8> {
        if self.token.is_malformed() {
            return Vec::new();
        }
        let quoted = self.text_of(self.token);
        let (quote, inside) = (&quoted[..1], &quoted[1..quoted.len() - 1]);
        let text = undouble(inside, quote).replace("%%", "%");
        unescape(&text).unwrap_or_else(|escape| {
            if &text[escape.clone()] == r"\" {
                let error =
                    Diagnostic::error(self.token.span, "this string ends with a single backslash");
                self.fail(error.help("it does not protect a `'`: write the `'` twice"));
                // What is left of the line is the rest of the string.
                self.token.span = self.rest_of_line();
                return Vec::new();
            }
            let message =
                format!("the escape `{}` means nothing", pl0_format::escape(&text[escape]));
            self.hooks
                .report(Diagnostic::error(self.token.span, message).help(r"a backslash is `\\`"));
            Vec::new()
        })
    }

    /// ( "readInt" | "readChar" ) [ "into" ] lvalue
    pub(crate) fn read_value(&mut self) {
        let (is_number, keyword) = (self.at(Kind::ReadInt), self.keyword());
        if self.kind() == Kind::Into
            || (self.at(Kind::Into) && self.kind_of(self.peek()) == Kind::Name)
        {
            self.advance();
        }
        let lvalue = self.perhaps_in_parentheses(Self::lvalue);
        if is_number && lvalue.type_id != TypeId::CHAR {
            return self.hooks.read_into(lvalue);
        }
        let target = self.hooks.begin_assignment(lvalue, Assignment::default());
        let value =
            if is_number { self.hooks.read_value(keyword) } else { self.hooks.read_byte(keyword) };
        self.hooks.end_assignment(target, value, Assignment::default());
    }

    pub(crate) fn perhaps_in_parentheses<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        if self.at(Kind::LeftParen) { self.in_parentheses(rule) } else { rule(self) }
    }
}

/// Makes one quote of each pair. In double quotes, `\"` is no half of one.
fn undouble(text: &str, quote: &str) -> String {
    let (mut single, mut characters) = (String::new(), text.chars());
    while let Some(character) = characters.next() {
        single.push(character);
        if character == '\\' && quote == "\"" {
            single.extend(characters.next());
        } else if quote.starts_with(character) {
            characters.next();
        }
    }
    single
}
