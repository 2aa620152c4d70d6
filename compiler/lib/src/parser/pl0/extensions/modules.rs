//! A module's heading, imports and exports, and names that belong to another module.

use crate::Diagnostic;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::names::Name;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// heading = ( "module" name ";" { import } [ "export" names ";" ] ) | [ "program" … ] { import } .
    /// import  = "import" names ";" .
    pub(crate) fn heading(&mut self) {
        let is_module = self.at(Kind::Module);
        if is_module {
            self.rule("module", |parser| {
                parser.refuse_token_if_strict();
                parser.advance();
                let name = parser.new_name();
                parser.hooks.begin_module(name);
                parser.end_declaration();
            });
        } else if self.at(Kind::Program) {
            self.program_header();
        }
        while matches!(self.kind(), Kind::Import | Kind::Export) {
            if self.at(Kind::Import) {
                self.rule("import", |parser| parser.names(H::import));
            } else {
                if !is_module {
                    let error = Diagnostic::error(self.token.span, "only a module can export");
                    self.hooks.report(error.help("start it with `module` and its name"));
                }
                self.rule("export", |parser| parser.names(H::export));
            }
        }
    }

    /// "program" name [ "(" [ name { "," name } ] ")" ] [ ";" ], none of which means anything.
    fn program_header(&mut self) {
        self.refuse_token_if_strict();
        self.advance();
        self.name();
        if self.at(Kind::LeftParen) {
            self.in_parentheses(|parser| {
                let mut has_more = !parser.at(Kind::RightParen);
                while has_more {
                    parser.name();
                    has_more = parser.eat(Kind::Comma);
                }
            });
        }
        if !self.at_section()
            && !self.at(Kind::Import)
            && (!self.starts_statement() || self.at(Kind::Name))
        {
            self.end_declaration();
        }
    }

    /// keyword name { "," name } ";"
    fn names(&mut self, hook: fn(&mut H, Name<'s>)) {
        self.refuse_token_if_strict();
        self.advance();
        loop {
            let name = self.name();
            if !name.text.is_empty() {
                hook(&mut self.hooks, name);
            }
            if !self.eat_comma() {
                return self.end_declaration();
            }
        }
    }

    /// Reports and skips `import` or `export` among the declarations, and returns whether one was next.
    pub(crate) fn skip_late_heading(&mut self) -> bool {
        let is_late = matches!(self.kind(), Kind::Import | Kind::Export) && self.peek().can_be_name;
        if is_late {
            let message =
                format!("`{}` must come before all declarations", self.text_of(self.token));
            self.hooks
                .report(Diagnostic::error(self.token.span, message).help("move it to the top"));
            self.names(H::note_skipped_name);
        }
        is_late
    }

    /// A name that is used: name | module "." name .
    #[inline(always)]
    pub(crate) fn qualified_name(&mut self) -> Name<'s> {
        let name = self.name();
        if self.at(Kind::Dot) { self.rest_of_name(name) } else { name }
    }

    fn rest_of_name(&mut self, first: Name<'s>) -> Name<'s> {
        match self.hooks.role(first.text) {
            Some(Role::Module) => {
                self.advance();
                self.note_name_as_operand();
                let second = self.name();
                self.hooks.qualify(first, second)
            }
            // It may be a module that is not imported. One error is enough for that.
            None if self.peek().can_be_name
                && self.peek().span.start() == self.token.span.end() =>
            {
                self.advance();
                self.advance();
                first
            }
            _ => first,
        }
    }

    /// What the next name stands for or, if it is a module's, the name after that.
    #[inline(always)]
    pub(crate) fn role_ahead(&self) -> Option<Role> {
        match self.role_of(self.token) {
            Some(Role::Module) => self.role_of_member(),
            role => role,
        }
    }

    /// What is not exported is reported when it is read, and until then taken for a variable or,
    /// without a `:=` or a selector after it, for a procedure.
    fn role_of_member(&self) -> Option<Role> {
        let [dot, member, after, field] = [1, 2, 3, 4].map(|distance| self.ahead(distance));
        let is_lvalue = matches!(after.kind, Kind::Assign | Kind::LeftBracket | Kind::Caret)
            || (after.kind == Kind::Dot && field.can_be_name);
        if dot.kind != Kind::Dot {
            return None;
        }
        let known = self.hooks.role_in(self.text_of(self.token), self.text_of(member));
        known.or(Some(if is_lvalue { Role::Value } else { Role::Procedure }))
    }
}
