//! Declarations of constants, variables and procedures.

use super::{Pl0, SECTIONS};
use crate::Span;
use crate::hooks::{Header, Hooks, Parameter, Role};
use crate::lexer::Kind;
use crate::names::Name;
use crate::operand::Operand;
use crate::parser::Parser;
use crate::parser::pl0::recovery::hints::Declared;
use crate::parser::warnings::bodies::Head;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// { declaration }
    pub(crate) fn declarations(&mut self) {
        let mut last = None;
        while let Some(section) = self.section(last) {
            self.refuse_order_if_strict(last, section);
            last = Some(section);
            match section {
                Kind::Const => self.rule("constants", Self::constants),
                Kind::Type => self.rule("types", Self::types),
                Kind::Var | Kind::Int => self.rule("variables", Self::variable_section),
                Kind::Forward => self.rule("announcement", Self::announcement),
                Kind::Function => self.rule("function", |parser| parser.procedure(true)),
                _ => self.rule("procedure", |parser| parser.procedure(false)),
            }
        }
    }

    pub(crate) fn at_section(&self) -> bool {
        match self.kind() {
            Kind::Forward => self.peek().can_be_name,
            kind => SECTIONS.contains(&kind) || kind == Kind::Int,
        }
    }

    /// Accepts the keyword that starts a declaration, if one starts.
    fn section(&mut self, last: Option<Kind>) -> Option<Kind> {
        while !self.at_section() {
            if self.at_goto() || self.at_label() {
                return None;
            } else if (self.at(Kind::Name) && self.skip_import())
                || self.skip_late_heading()
                || self.skip_label_section()
            {
                continue;
            } else if let Some(section) = self.guess_section(last) {
                return Some(section);
            }
            self.skip_broken_declaration()?;
        }
        self.synchronize_on_new_line();
        if !matches!(self.token.kind, Kind::Const | Kind::Var | Kind::Procedure) {
            self.refuse_token_if_strict();
        }
        self.advance();
        Some(self.previous.kind)
    }

    /// The `;` after a declaration.
    pub(crate) fn end_declaration(&mut self) {
        self.expect(Kind::Semicolon);
        if self.previous.kind == Kind::Semicolon || self.token.starts_line {
            self.synchronize();
        }
    }

    /// Whether a name is next, and one of `signs` after it.
    pub(crate) fn at_name_before(&self, signs: &[Kind]) -> bool {
        self.token.can_be_name && signs.contains(&self.peek().kind)
    }

    /// "const" constant { ( "," | ";" ) constant } ";", whose last `;` is optional before `var`.
    /// constant = name ( "=" | ":=" ) expression .
    fn constants(&mut self) {
        loop {
            self.repair_type_before_name(Declared::Constant);
            let name = self.new_name();
            if self.at(Kind::Assign) {
                self.refuse_if_strict(self.token.span, "`:=` in a constant's declaration");
                self.advance();
            } else {
                self.expect(Kind::Equal);
            }
            let first = self.token;
            let (value, type_id) = self.typed_constant();
            self.refuse_expression_if_strict(first);
            self.hooks.declare_constant(name, value, type_id);
            if self.at(Kind::Var) {
                self.refuse_if_strict(self.previous.span.after(), "`var` with no `;` before it");
                return self.warn_of_missing_semicolon("these constants");
            } else if !self.eat_comma() {
                self.end_declaration();
                if !self.at_name_before(&[Kind::Equal]) {
                    return;
                }
                self.refuse_if_strict(self.previous.span, "`;` between constants");
            }
        }
    }

    /// Unlike a bound or a label, a named constant keeps its type, and may be a truth value.
    fn typed_constant(&mut self) -> (Option<i64>, TypeId) {
        let mut type_id = TypeId::INTEGER;
        let value = self.constant(|parser| {
            let value = parser.expression();
            type_id = value.type_id;
            if type_id == TypeId::BOOLEAN {
                Operand { type_id: TypeId::INTEGER, ..value }
            } else {
                value
            }
        });
        (value, type_id)
    }

    /// ( "var" | "int" ) variables ";" { variables ";" }
    fn variable_section(&mut self) {
        loop {
            self.variables(|parser, name, type_id| {
                _ = parser.hooks.declare_variable(name, type_id)
            });
            self.end_declaration();
            if !self.at_name_before(&[Kind::Comma, Kind::Colon])
                && !self.at_variable_with_size()
                && !self.at_packed_variable()
                && (self.at_section() || !self.at_type_before_name(Declared::Variable))
            {
                return;
            }
            self.refuse_if_strict(self.previous.span, "`;` between variables");
        }
    }

    /// variables = variable { "," variable } [ ":" type ] .
    /// variable  = name { "[" expression "]" } | [ "packed" ] name "size" expression .
    pub(crate) fn variables(&mut self, mut declare: impl FnMut(&mut Self, Name<'s>, TypeId)) {
        let (mut variables, mut unstated) = (Vec::new(), TypeId::INTEGER);
        loop {
            unstated = self.repair_type_before_name(Declared::Variable).unwrap_or(unstated);
            let is_packed = self.at_packed_variable() && self.eat(Kind::Packed);
            variables.push((self.new_name(), self.dimensions(), is_packed, unstated));
            if !self.eat_comma() {
                break;
            }
        }
        let stated = self.annotation();
        let has_more = self.repair_comma_after_type();
        if !has_more {
            self.skip_rest_of_variables(stated.is_some());
        }
        for (name, dimensions, is_packed, unstated) in variables {
            let element = if is_packed { TypeId::CHAR } else { stated.unwrap_or(unstated) };
            let type_id = self.array_of(dimensions, element);
            declare(self, name, type_id);
        }
        if has_more {
            self.nested(|parser| parser.variables(declare));
        }
    }

    /// Whether `name size 10` is next, and neither the statement `print size` nor a declaration such
    /// as `function size(n)`.
    fn at_variable_with_size(&self) -> bool {
        use Kind::*;
        if !self.at_name_before(&[Size]) {
            return false;
        } else if !self.at_section() && (self.at(Name) || !self.starts_statement()) {
            return true;
        }
        let mut rest = self.upcoming().skip(1);
        let (Some(count), Some(after)) = (rest.next(), rest.next()) else { return false };
        match self.kind_of(count) {
            Number | Sizeof => true,
            Name => {
                self.at_section()
                    && self.role_of(count) == Some(Role::Value)
                    && matches!(after.kind, Comma | Semicolon | Plus | Minus | Star | Slash)
            }
            _ => false,
        }
    }

    /// `packed` and `size` may be names too, so only the three words together tell.
    fn at_packed_variable(&self) -> bool {
        self.at(Kind::Packed)
            && self.peek().can_be_name
            && self.upcoming().nth(1).is_some_and(|third| third.kind == Kind::Size)
    }

    /// The sizes after a variable's name, the outermost first, each with its place.
    fn dimensions(&mut self) -> Vec<(Option<i64>, Span)> {
        if self.at(Kind::Size) && !self.at_name_before(&[Kind::Comma, Kind::Semicolon, Kind::Colon])
        {
            self.refuse_token_if_strict();
            let keyword = self.advance();
            return vec![(self.constant(Self::expression), keyword.to(self.previous.span))];
        }
        let mut dimensions = Vec::new();
        while self.at(Kind::LeftBracket) {
            self.refuse_if_strict(self.token.span, "an array");
            let (counts, brackets) = self.in_brackets(|parser| parser.constant(Self::expression));
            dimensions.extend(counts.into_iter().map(|count| (count, brackets)));
        }
        dimensions
    }

    /// [ ":" type ]
    fn annotation(&mut self) -> Option<TypeId> {
        if self.at(Kind::Colon) {
            self.refuse_if_strict(self.token.span, "a type");
            self.advance();
        } else if !self.repair_missing_colon() {
            return None;
        }
        Some(self.type_rule())
    }

    /// "procedure" name [ parameters ] ";" ( "forward" | block ) ";"
    /// "function" name [ parameters ] [ ":" type ] [ ";" ] ( "forward" | block ) ";"
    fn procedure(&mut self, is_function: bool) {
        let keyword = self.previous.span;
        let head = self.head_at(self.previous);
        let usual_result = if is_function {
            self.repair_type_before_name(Declared::Function).unwrap_or(TypeId::INTEGER)
        } else {
            TypeId::NOTHING
        };
        let name = self.new_name();
        let parameters = if self.at(Kind::LeftParen) {
            self.rule("parameters", Self::parameters)
        } else {
            Vec::new()
        };
        if !is_function {
            self.report_result_of_procedure(keyword);
        }
        let result = self.annotation().unwrap_or(usual_result);
        self.skip_rest_of_header(is_function);
        let header = Header { name, parameters, result, is_constructor: false };
        self.note_possible_entry(&header);
        let is_forward = self.at_forward();
        if is_forward {
            self.hooks.declare_forward(header)
        } else {
            self.hooks.begin_procedure(header)
        }
        if self.at(Kind::Equal) {
            self.refuse_if_strict(self.token.span, "`=` after a header");
            self.advance();
        } else if !is_function || self.at(Kind::Semicolon) {
            self.end_declaration();
        }
        if is_forward {
            self.refuse_token_if_strict();
            self.advance();
        } else {
            self.rule("block", |parser| parser.nested(|parser| parser.block(head)));
            self.hooks.end_procedure(self.previous.span);
        }
        self.end_procedure_declaration();
    }

    /// "forward" name ";"
    fn announcement(&mut self) {
        let name = self.new_name();
        let (parameters, result) = (Vec::new(), TypeId::NOTHING);
        self.hooks.declare_forward(Header { name, parameters, result, is_constructor: false });
        self.end_declaration();
    }

    /// Whether the keyword `forward` follows the header. It could also be a parameter of that name,
    /// which is not declared yet; but then `:=` or a selector would come after it. With a name after
    /// it on its line, it announces an inner procedure.
    fn at_forward(&self) -> bool {
        let mut rest =
            self.tokens().skip(matches!(self.token.kind, Kind::Semicolon | Kind::Equal).into());
        let goes_on = |kind| {
            matches!(
                kind,
                Kind::Assign
                    | Kind::LeftBracket
                    | Kind::LeftParen
                    | Kind::Dot
                    | Kind::Caret
                    | Kind::Plus
                    | Kind::Minus
                    | Kind::Star
                    | Kind::Slash
                    | Kind::Percent
            )
        };
        rest.next().is_some_and(|word| self.kind_of(word) == Kind::Forward)
            && rest
                .next()
                .is_some_and(|next| !goes_on(next.kind) && (!next.can_be_name || next.starts_line))
    }

    /// block = { declaration } statement .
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

    /// parameters = "(" [ group { ( ";" | "," ) group } ] ")" .
    fn parameters(&mut self) -> Vec<Parameter<'s>> {
        self.refuse_if_strict(self.token.span, "a list of parameters");
        let opener = self.advance();
        let mut parameters = Vec::new();
        let mut has_more = !self.at(Kind::RightParen);
        while has_more {
            self.group(&mut parameters);
            has_more = self.eat(Kind::Comma)
                || (self.at(Kind::Semicolon)
                    && self.is_parenthesis_closed()
                    && self.eat(Kind::Semicolon));
        }
        self.close(opener, Kind::RightParen);
        parameters
    }

    /// group = [ "var" ] name { "," [ "var" ] name } [ ":" type ] .
    fn group(&mut self, parameters: &mut Vec<Parameter<'s>>) {
        let first = parameters.len();
        loop {
            let is_reference = self.eat(Kind::Var);
            let type_id = self.repair_type_before_name(Declared::Variable);
            let name = self.new_name();
            let type_id = type_id.unwrap_or(TypeId::INTEGER);
            parameters.push(Parameter { name, type_id, is_reference });
            if !self.eat_comma() {
                break;
            }
        }
        if let Some(type_id) = self.annotation() {
            // With a type, `var` holds for the rest of the group, as in Pascal.
            let mut is_reference = false;
            for parameter in &mut parameters[first..] {
                is_reference |= parameter.is_reference;
                *parameter = Parameter { type_id, is_reference, ..*parameter };
            }
        }
    }
}
