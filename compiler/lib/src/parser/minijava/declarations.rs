//! Declarations of variables, constants, types, functions and classes.

use super::MiniJava;
use crate::hooks::{Assignment, Header, Hooks, Parameter};
use crate::lexer::Kind;
use crate::names::Name;
use crate::parser::Parser;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// item = class | constants | alias | function | variables | statement .
    pub(super) fn item(&mut self) {
        self.synchronize_on_new_line();
        self.refuse_modifiers();
        self.repair_keyword();
        match self.kind() {
            Kind::Class => self.rule("class", |parser| parser.nested(Self::class)),
            Kind::Const => self.rule("constants", Self::constants),
            Kind::Type if self.peek().can_be_name => self.rule("alias", Self::alias),
            Kind::Name if self.at_named_closer() => self.skip_named_closer(self.token.span),
            Kind::Name if self.skip_import() => {}
            _ if self.refuse_feature() => self.skip_statement(),
            _ if self.at_type() => self.rule("declaration", Self::variables_or_function),
            _ if self.at_function_without_type() => self.function_without_type(),
            _ => self.statement(),
        }
    }

    /// constants = "const" ( "int" | "char" | "boolean" ) name "=" expression { "," name "=" expression } ";" .
    fn constants(&mut self) {
        self.advance();
        let type_id = TypeId::of_keyword(self.kind());
        if type_id.is_some() {
            self.advance();
        } else if self.at_type() {
            let help = "leave out `const`";
            self.unsupported("constants of other types than `int`, `char` and `boolean`", help);
            return self.variables_or_function();
        } else {
            self.expect(Kind::Int);
        }
        loop {
            let name = self.new_name();
            self.expect(Kind::Assign);
            let value = self.constant(Self::conditional);
            self.hooks.declare_constant(name, value, type_id.unwrap_or(TypeId::INTEGER));
            if !self.eat(Kind::Comma) {
                return self.end_statement();
            }
        }
    }

    /// alias = "type" name "=" type ";" .
    fn alias(&mut self) {
        self.advance();
        let name = self.new_name();
        self.expect(Kind::Assign);
        if self.at(Kind::Struct) && self.peek().kind == Kind::LeftBrace {
            self.structure(Some(name));
        } else {
            let type_id = self.abstract_type();
            self.hooks.declare_type(name, type_id);
        }
        self.end_statement();
    }

    /// variables = type [ variable { "," [ type ] variable } ] ";" .
    /// variable  = declarator [ "=" expression ] .
    pub(super) fn variables_or_function(&mut self) {
        self.hooks.begin_statement(self.token.span);
        let is_structure = self.at(Kind::Struct);
        let base = self.type_rule();
        if is_structure && self.ends_structure_declaration() {
            return self.end_statement();
        }
        let (name, type_id) = self.declarator_name(base);
        if self.at(Kind::LeftParen) {
            self.refuse_inside_block("functions");
            return self.function(name, type_id, false);
        }
        self.declarators(base, (name, type_id), Self::variable);
        self.end_statement();
    }

    fn variable(&mut self, name: Name<'s>, type_id: TypeId) {
        let variable = self.hooks.declare_variable(name, type_id);
        if !self.eat(Kind::Assign) {
            self.hooks.reset_variable(variable);
        } else if !self.refuse_initial_values() {
            let target = self.hooks.begin_assignment(variable, Assignment::default());
            let value = self.expression();
            self.hooks.end_assignment(target, value, Assignment::default());
        }
    }

    /// function = type { "*" } name parameters ( ";" | "{" { item } "}" ) .
    pub(super) fn function(&mut self, name: Name<'s>, result: TypeId, is_constructor: bool) {
        let parameters = self.rule("parameters", Self::parameters);
        let header = Header { name, parameters, result, is_constructor };
        if self.at(Kind::Semicolon) && self.peek().kind != Kind::LeftBrace {
            self.hooks.declare_forward(header);
            return self.end_statement();
        }
        self.skip_rest_of_function_header();
        self.hooks.begin_procedure(header);
        self.rule("body", |parser| parser.nested(|parser| parser.braces(Self::item)));
        self.hooks.end_procedure(self.previous.span);
    }

    /// parameters = "(" [ "void" | parameter { "," parameter } ] ")" .
    fn parameters(&mut self) -> Vec<Parameter<'s>> {
        self.in_parentheses(|parser| {
            let mut parameters = Vec::new();
            if parser.at(Kind::Void) && parser.peek().kind == Kind::RightParen {
                parser.advance();
            }
            let mut has_more = !parser.at(Kind::RightParen);
            while has_more {
                parameters.push(parser.parameter());
                parser.repair_parameter_separator();
                has_more = parser.eat(Kind::Comma);
            }
            parameters
        })
    }

    /// parameter = type { "*" } [ name [ "[" [ expression ] "]" { "[" expression "]" } ] ] .
    fn parameter(&mut self) -> Parameter<'s> {
        let base = self.type_rule();
        let mut type_id = self.stars(base);
        self.refuse_reference();
        let is_nameless = matches!(self.token.kind, Kind::Comma | Kind::RightParen);
        let name =
            if is_nameless { Name { text: "", span: self.previous.span } } else { self.new_name() };
        if self.at(Kind::LeftBracket) {
            // As in C, this is a pointer to the first element.
            let opener = self.advance();
            if !self.at(Kind::RightBracket) {
                self.constant(Self::conditional);
            }
            self.close(opener, Kind::RightBracket);
            let element = self.dimensions(type_id);
            type_id = self.hooks.pointer_type(element);
        }
        Parameter { name, type_id, is_reference: false }
    }

    /// class = "class" name "{" { fields ";" | constructor | function } "}" [ ";" ] .
    fn class(&mut self) {
        self.refuse_inside_block("classes");
        self.advance();
        let class = self.new_name();
        self.skip_rest_of_class_header();
        let record = self.hooks.begin_class(class);
        self.members(|parser| parser.class_member(class, record));
        self.hooks.end_class(self.previous.span);
        self.eat(Kind::Semicolon);
    }

    /// constructor = name parameters "{" { item } "}" .
    fn class_member(&mut self, class: Name<'s>, record: TypeId) {
        if self.text_of(self.token) == class.text && self.peek().kind == Kind::LeftParen {
            let name = self.name();
            return self.function(name, TypeId::NOTHING, true);
        } else if self.at_function_without_type() {
            return self.function_without_type();
        }
        let base = self.type_rule();
        let (name, type_id) = self.declarator_name(base);
        if self.at(Kind::LeftParen) {
            self.function(name, type_id, false)
        } else {
            self.more_fields(record, base, (name, type_id))
        }
    }
}
