//! Types.

use super::Pl0;
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::parser::{Parser, bounds_of};
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// "type" name "=" type ";" { name "=" type ";" }
    pub(super) fn types(&mut self) {
        self.hooks.begin_types();
        loop {
            let name = self.new_name();
            self.expect(Kind::Equal);
            let type_id = self.type_rule();
            self.hooks.declare_type(name, type_id);
            self.end_declaration();
            if !self.at_name_before(&[Kind::Equal, Kind::Record, Kind::Array, Kind::Caret])
                || self.at_statement_on_name()
            {
                break;
            }
        }
        self.hooks.end_types();
    }

    /// Whether a name is next that is declared, and has no `=` after it.
    fn at_statement_on_name(&self) -> bool {
        self.peek().kind != Kind::Equal && !self.is_undeclared(self.token)
    }

    /// type = "integer" | name | "^" type | array | record .
    pub(super) fn type_rule(&mut self) -> TypeId {
        self.nested(|parser| {
            let next = parser.peek();
            let keywords: &[Kind] = match next.kind {
                Kind::LeftBracket => &[Kind::Array],
                Kind::Name => &[Kind::Record],
                _ => &[],
            };
            if let Some(keyword) = parser.misspelt(keywords) {
                parser.replace(keyword);
            }
            match parser.kind() {
                Kind::Integer => {
                    parser.advance();
                    TypeId::INTEGER
                }
                Kind::Caret => parser.pointer(),
                Kind::Array => parser.array(),
                Kind::Record => parser.record(),
                Kind::Name => {
                    let name = parser.name();
                    parser.hooks.named_type(name)
                }
                Kind::Int => {
                    parser.replace(Kind::Integer);
                    parser.type_rule()
                }
                _ => {
                    parser.fail(parser.expected("a type"));
                    TypeId::UNKNOWN
                }
            }
        })
    }

    /// "^" type
    fn pointer(&mut self) -> TypeId {
        self.advance();
        // A keyword that cannot start its own rule here is a type that is declared later.
        let is_name = match self.kind() {
            Kind::Integer => false,
            Kind::Array | Kind::Record => self.peek().kind == Kind::Semicolon,
            _ => self.token.can_be_name,
        };
        if is_name {
            let target = self.name();
            return self.hooks.pointer_to_name(target);
        }
        let target = self.type_rule();
        self.hooks.pointer_type(target)
    }

    /// array = "array" "[" expression [ ".." expression ] "]" "of" type .
    fn array(&mut self) -> TypeId {
        self.advance();
        let opener = self.token.span;
        self.expect(Kind::LeftBracket);
        let first = self.constant(Self::expression);
        let bounds = if self.eat(Kind::DotDot) {
            first.zip(self.constant(Self::expression))
        } else {
            first.map(bounds_of)
        };
        let brackets = self.close(opener, Kind::RightBracket);
        self.expect(Kind::Of);
        let element = self.type_rule();
        self.hooks.array_type(bounds, element, brackets)
    }

    /// record = "record" variables { ";" variables } [ ";" ] "end" .
    fn record(&mut self) -> TypeId {
        let opener = self.token;
        self.advance();
        let record = self.hooks.begin_record(None);
        loop {
            self.variables(|parser, name, type_id| {
                parser.hooks.declare_field(record, name, type_id)
            });
            if !self.at(Kind::End) {
                self.end_declaration();
            }
            if self.eat(Kind::End) {
                break;
            }
            let is_field = self.token.can_be_name
                && !self.at_name_before(&[Kind::Equal])
                && !(self.at_section() && self.peek().can_be_name);
            if !is_field
                && (self.at_section()
                    || self.token.indent <= opener.indent
                    || self.at(Kind::EndOfFile))
            {
                self.unclosed_block(opener, Kind::End);
                break;
            } else if !is_field {
                self.fail(self.expected("a field or `end`"));
                self.skip();
            }
        }
        self.hooks.end_record(record);
        record
    }
}
