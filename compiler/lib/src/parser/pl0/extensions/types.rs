//! Types.

use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::parser::extensions::bounds_of;
use crate::parser::pl0::Pl0;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// "type" name "=" type ";" { name "=" type ";" }
    pub(crate) fn types(&mut self) {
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

    /// Whether a statement starts with the next name, as in `p^ := 1`, and not another type.
    fn at_statement_on_name(&self) -> bool {
        self.peek().kind != Kind::Equal && !self.is_undeclared(self.token)
    }

    /// type = "integer" | "char" | "boolean" | name | "^" type | array | record .
    pub(crate) fn type_rule(&mut self) -> TypeId {
        self.rule("type", |parser| parser.nested(Self::any_type))
    }

    fn any_type(&mut self) -> TypeId {
        if let Some(unknown) = self.refuse_type() {
            return unknown;
        }
        self.repair_type_keyword();
        if self.kind() == Kind::Packed && matches!(self.peek().kind, Kind::Array | Kind::Record) {
            // In Pascal it only asks to save room.
            self.advance();
        }
        match self.kind() {
            keyword if let Some(type_id) = TypeId::of_keyword(keyword) => {
                self.advance();
                type_id
            }
            Kind::Caret => self.pointer(),
            Kind::Array => self.array(),
            Kind::LeftBracket => {
                let error = self.expected("a type");
                self.fail(error.fix(
                    "an array starts with `array`",
                    self.token.span.before(),
                    "array",
                ));
                TypeId::UNKNOWN
            }
            Kind::Record => self.record(),
            Kind::Name => {
                let name = self.qualified_name();
                self.hooks.named_type(name)
            }
            _ => self.missing_type(),
        }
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
            let target = self.qualified_name();
            return self.hooks.pointer_to_name(target);
        }
        let target = self.type_rule();
        self.hooks.pointer_type(target)
    }

    /// array = "array" "[" range { "," range } "]" "of" type .
    /// range = expression [ ".." expression ] .
    fn array(&mut self) -> TypeId {
        self.advance();
        let (ranges, brackets) = self.in_brackets(|parser| {
            if parser.refuse_type_as_range() {
                return None;
            }
            let first = parser.constant(Self::expression);
            if parser.eat(Kind::DotDot) {
                first.zip(parser.constant(Self::expression))
            } else {
                first.map(bounds_of)
            }
        });
        self.expect(Kind::Of);
        let element = self.type_rule();
        ranges
            .into_iter()
            .rfold(element, |element, bounds| self.hooks.array_type(bounds, element, brackets))
    }

    /// "[" rule { "," rule } "]". Returns the rule's results, and the span of the brackets.
    pub(crate) fn in_brackets<T>(&mut self, rule: impl Fn(&mut Self) -> T) -> (Vec<T>, Span) {
        let opener = self.token.span;
        self.expect(Kind::LeftBracket);
        let mut results = vec![rule(self)];
        while self.eat_comma_in_brackets() {
            results.push(rule(self));
        }
        (results, self.close(opener, Kind::RightBracket))
    }

    /// record = "record" variables { ";" variables } [ ";" ] "end" .
    fn record(&mut self) -> TypeId {
        let opener = self.token;
        self.advance();
        if self.at(Kind::End) {
            let empty = opener.span.to(self.advance());
            self.hooks.report(Diagnostic::error(empty, "a record needs at least one field"));
            return TypeId::UNKNOWN;
        }
        let record = self.hooks.begin_record(None);
        loop {
            self.variables(Some(record));
            if !self.at(Kind::End) {
                self.end_declaration();
            }
            if self.eat(Kind::End) || !self.recover_field(opener) {
                break;
            }
        }
        self.hooks.end_record(record);
        record
    }
}
