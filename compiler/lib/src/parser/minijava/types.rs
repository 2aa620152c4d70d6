//! Types, and the declarators that wrap them around a name.

use super::MiniJava;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::names::Name;
use crate::parser::Parser;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// Whether a type is next, or what can only have been meant as one.
    pub(super) fn at_type(&self) -> bool {
        match self.kind() {
            Kind::Int | Kind::Char | Kind::Boolean | Kind::Void | Kind::Struct => true,
            Kind::Name => match self.role_of(self.token) {
                Some(role) => {
                    matches!(role, Role::Type | Role::Class)
                        || (role == Role::Unknown && self.before_declarator())
                }
                None => self.at_other_type() || self.before_declarator(),
            },
            _ => false,
        }
    }

    /// Whether what follows the next token looks like `*p;` or `x =`, so that it must be a type.
    fn before_declarator(&self) -> bool {
        use Kind::*;
        let mut tokens = self.upcoming().take(8).skip_while(|token| token.kind == Star);
        let follows_name = |kind| {
            matches!(kind, Assign | Semicolon | Comma | LeftParen | LeftBracket | RightParen)
        };
        let is_name = tokens.next().is_some_and(|name| {
            name.kind == Name
                && !name.starts_line
                && (self.peek().kind != Star || self.role_of(name).is_none())
        });
        is_name && tokens.next().is_some_and(|token| follows_name(token.kind))
    }

    /// type = simple { "[" expression "]" } .
    pub(super) fn type_rule(&mut self) -> TypeId {
        self.rule("type", |parser| {
            let simple = parser.simple_type();
            parser.dimensions(simple)
        })
    }

    /// simple = "int" | "char" | "boolean" | "void" | structure | name .
    pub(super) fn simple_type(&mut self) -> TypeId {
        match self.kind() {
            keyword @ (Kind::Int | Kind::Char | Kind::Boolean | Kind::Void) => {
                self.advance();
                TypeId::of_keyword(keyword).unwrap_or(TypeId::NOTHING)
            }
            Kind::Struct => self.structure(None),
            Kind::Name if self.at_other_type() => {
                self.refuse_other_type();
                TypeId::UNKNOWN
            }
            Kind::Name => {
                let name = self.name();
                self.hooks.named_type(name)
            }
            _ => self.missing_type(),
        }
    }

    /// A type with no name in it: type { "*" } { "[" expression "]" }
    pub(super) fn abstract_type(&mut self) -> TypeId {
        let base = self.type_rule();
        let pointer = self.stars(base);
        self.dimensions(pointer)
    }

    /// { "*" }
    pub(super) fn stars(&mut self, mut type_id: TypeId) -> TypeId {
        while self.at(Kind::Star) {
            if type_id == TypeId::NOTHING {
                self.unsupported("`void *`", "name the type that it points at");
                type_id = TypeId::UNKNOWN;
            }
            self.advance();
            type_id = self.hooks.pointer_type(type_id);
        }
        type_id
    }

    /// { "[" expression "]" }
    pub(super) fn dimensions(&mut self, element: TypeId) -> TypeId {
        let mut dimensions = Vec::new();
        while self.at(Kind::LeftBracket) {
            let is_open = self.peek().kind == Kind::RightBracket;
            if is_open {
                let help = "give the size, or use a pointer: `int *a = new int[n];`";
                self.unsupported("arrays without a size", help);
            }
            let opener = self.advance();
            let count = if is_open { None } else { self.constant(Self::conditional) };
            dimensions.push((count, self.close(opener, Kind::RightBracket)));
        }
        self.array_of(dimensions, element)
    }

    /// structure = "struct" ( name | [ name ] "{" fields { ";" fields } [ ";" ] "}" ) .
    ///
    /// An `alias` is declared before the fields, so that they can point at it.
    pub(super) fn structure(&mut self, alias: Option<Name<'s>>) -> TypeId {
        self.advance();
        let tag = (!self.at(Kind::LeftBrace)).then(|| self.name());
        let starts_fields = self.token.starts_line && self.at_type();
        if let Some(tag) = tag
            && !self.at(Kind::LeftBrace)
            && !starts_fields
        {
            return self.hooks.tagged_type(tag);
        }
        let record = self.hooks.begin_record(tag);
        if let Some(alias) = alias {
            self.hooks.declare_type(alias, record);
        }
        self.nested(|parser| parser.members(|parser| parser.fields(record)));
        self.hooks.end_record(record);
        record
    }

    /// "{" { member } "}"
    pub(super) fn members(&mut self, member: impl Fn(&mut Self)) {
        let (opener, mut is_closed) = (self.token, None);
        self.expect(Kind::LeftBrace);
        while !matches!(self.token.kind, Kind::RightBrace | Kind::EndOfFile | Kind::Class) {
            self.synchronize_on_new_line();
            self.refuse_modifiers();
            let is_outdented = self.token.starts_line && self.token.indent <= opener.indent;
            if self.eat(Kind::Semicolon) {
                continue;
            } else if is_outdented && !*is_closed.get_or_insert_with(|| self.has_closing_brace()) {
                break;
            } else if self.at_type() || self.at_function_without_type() {
                member(self);
            } else if is_outdented {
                break;
            } else {
                self.skip_broken_member();
            }
        }
        self.close_block(opener, Kind::RightBrace);
    }

    /// fields = type declarator { "," [ type ] declarator } .
    fn fields(&mut self, record: TypeId) {
        let base = self.type_rule();
        let first = self.declarator_name(base);
        self.more_fields(record, base, first);
    }

    pub(super) fn more_fields(&mut self, record: TypeId, base: TypeId, first: (Name<'s>, TypeId)) {
        self.declarators(base, first, |parser, name, type_id| {
            parser.hooks.declare_field(record, name, type_id);
            parser.refuse_field_initialiser();
        });
        if !self.at(Kind::RightBrace) {
            self.end_statement();
        }
    }

    /// The start of a declarator: { "*" } name
    pub(super) fn declarator_name(&mut self, base: TypeId) -> (Name<'s>, TypeId) {
        let type_id = self.stars(base);
        (self.new_name(), type_id)
    }

    /// declarator { "," [ type ] declarator }, where the start of the `first` has been read.
    /// declarator = { "*" } name { "[" expression "]" } .
    pub(super) fn declarators(
        &mut self,
        mut base: TypeId,
        first: (Name<'s>, TypeId),
        declare: impl Fn(&mut Self, Name<'s>, TypeId),
    ) {
        let (mut name, mut element) = first;
        loop {
            let type_id = self.dimensions(element);
            self.check_end_of_declarator();
            declare(self, name, type_id);
            if !self.eat(Kind::Comma) {
                return;
            }
            if self.at_type() && !self.at_whole_declarator() {
                base = self.type_rule();
            }
            (name, element) = self.declarator_name(base);
        }
    }

    /// Whether a word that could be a type is the name that is declared. In `int x, char[2];` it is,
    /// and in `int x, char[2] c;` it is not.
    fn at_whole_declarator(&self) -> bool {
        use Kind::*;
        let mut open_brackets = 0;
        for token in self.upcoming() {
            match token.kind {
                Comma | Semicolon | Assign | RightBrace => return self.token.can_be_name,
                LeftBracket => open_brackets += 1,
                RightBracket if open_brackets > 0 => open_brackets -= 1,
                EndOfFile => break,
                _ if open_brackets == 0 => break,
                _ => {}
            }
        }
        false
    }
}
