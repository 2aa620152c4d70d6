//! Declarations of constants, variables and procedures.

use super::{Pl0, SECTIONS};
use crate::hooks::Hooks;
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::parser::pl0::recovery::hints::Declared;
use crate::parser::warnings::bodies::Head;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// declarations = [ "const" constants ] [ "var" variables ";" ] { "procedure" procedure } .
    ///
    /// Without `--strict`, these sections may come in any order.
    pub(crate) fn declarations(&mut self) {
        let mut last = None;
        while let Some(keyword) = self.next_section(last) {
            self.refuse_order_if_strict(last, keyword);
            match keyword {
                Kind::Const => self.rule("constants", |parser| {
                    parser.constants();
                    parser.extended_constants();
                }),
                Kind::Var | Kind::Int => self.rule("variables", Self::variable_section),
                Kind::Procedure => self.rule("procedure", |parser| parser.procedure(false)),
                _ => self.extended_declaration(keyword),
            }
            last = Some(keyword);
        }
    }

    /// Accepts the keyword that starts the next section. None if the statements are next.
    fn next_section(&mut self, last: Option<Kind>) -> Option<Kind> {
        if self.at_section() { Some(self.section_keyword()) } else { self.recover_section(last) }
    }

    pub(crate) fn section_keyword(&mut self) -> Kind {
        self.synchronize_on_new_line();
        if !matches!(self.token.kind, Kind::Const | Kind::Var | Kind::Procedure) {
            self.refuse_token_if_strict();
        }
        self.advance();
        self.previous.kind
    }

    /// constants = constant { "," constant } ";" .
    pub(crate) fn constants(&mut self) {
        self.constant_declaration();
        while self.eat_comma() {
            self.constant_declaration();
        }
        if self.at(Kind::Var) {
            self.accept_var_without_semicolon();
        } else {
            self.end_declaration();
        }
    }

    /// constant = name "=" number .
    fn constant_declaration(&mut self) {
        self.repair_type_before_name(Declared::Constant);
        let name = self.new_name();
        if !self.eat_assign_in_constant() {
            self.expect(Kind::Equal);
        }
        let (value, type_id) = self.constant_value();
        self.hooks.declare_constant(name, value, type_id);
    }

    /// variables ";"
    fn variable_section(&mut self) {
        self.variables(None);
        self.end_declaration();
        self.extended_variables();
    }

    /// variables = name { "," name } .
    ///
    /// As an extension, a type may follow the list. So the names are declared only after the last
    /// one has been read. Inside a `record`, they become its fields.
    pub(crate) fn variables(&mut self, record: Option<TypeId>) {
        let mut variables = vec![self.variable(None)];
        while self.eat_comma() {
            variables.push(self.variable(variables.last()));
        }
        let stated_type = self.annotation();
        let has_more = self.recover_end_of_variables(stated_type.is_some());
        for variable in variables {
            let name = variable.name;
            let type_id = self.type_of_variable(variable, stated_type);
            match record {
                None => _ = self.hooks.declare_variable(name, type_id),
                Some(record) => self.hooks.declare_field(record, name, type_id),
            }
        }
        if has_more {
            self.nested(|parser| parser.variables(record));
        }
    }

    /// procedure = name ";" block ";" .
    pub(crate) fn procedure(&mut self, is_function: bool) {
        let head = self.head_at(self.previous);
        let header = self.header(is_function);
        if self.at_forward() {
            return self.forward(header, is_function);
        }
        self.hooks.begin_procedure(header);
        self.end_header(is_function);
        self.rule("block", |parser| parser.nested(|parser| parser.block(head)));
        self.hooks.end_procedure(self.previous.span);
        self.end_procedure_declaration();
    }

    /// block = declarations statement .
    fn block(&mut self, head: Head) {
        self.grammar.open_procedures += 1;
        let outer = std::mem::take(&mut self.grammar.awaited);
        self.declarations();
        if self.at(Kind::Semicolon) {
            self.check_braces(0);
        }
        let first = self.token;
        self.statement();
        self.check_end_of_procedure(head, first);
        self.recover_body();
        self.grammar.awaited = outer;
        self.grammar.open_procedures -= 1;
    }

    pub(crate) fn at_section(&self) -> bool {
        match self.kind() {
            Kind::Forward => self.peek().can_be_name,
            kind => SECTIONS.contains(&kind) || kind == Kind::Int,
        }
    }

    /// The `;` after a declaration.
    pub(crate) fn end_declaration(&mut self) {
        self.expect(Kind::Semicolon);
        if self.previous.kind == Kind::Semicolon || self.token.starts_line {
            self.synchronize();
        }
    }

    /// Accepts the `,` of a list of names, and returns whether the list goes on.
    pub(crate) fn eat_comma(&mut self) -> bool {
        self.eat(Kind::Comma) || self.repair_missing_comma()
    }
}
