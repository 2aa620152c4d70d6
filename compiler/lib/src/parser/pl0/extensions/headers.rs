//! A procedure's header: its parameters, its result, and `forward`.

use crate::hooks::{Header, Hooks, Parameter};
use crate::lexer::Kind;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::parser::pl0::recovery::hints::Declared;
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// header = name [ parameters ] [ ":" type ] .
    pub(crate) fn header(&mut self, is_function: bool) -> Header<'s> {
        let keyword = self.previous.span;
        let default_result = if is_function {
            self.repair_type_before_name(Declared::Function).unwrap_or(TypeId::INTEGER)
        } else {
            TypeId::NOTHING
        };
        let mut header = Header::of_procedure(self.new_name());
        if self.at(Kind::LeftParen) {
            header.parameters = self.rule("parameters", Self::parameters);
        }
        if !is_function {
            self.report_result_of_procedure(keyword);
        }
        header.result = self.annotation().unwrap_or(default_result);
        self.skip_rest_of_header(is_function);
        self.note_possible_entry(&header);
        header
    }

    /// ";" | "=" after a header. A function needs neither.
    pub(crate) fn end_header(&mut self, is_function: bool) {
        if self.at(Kind::Equal) {
            self.refuse_if_strict(self.token.span, "`=` after a header");
            self.advance();
        } else if !is_function || self.at(Kind::Semicolon) {
            self.end_declaration();
        }
    }

    /// ";" "forward" ";" after a header.
    pub(crate) fn forward(&mut self, header: Header<'s>, is_function: bool) {
        self.hooks.declare_forward(header);
        self.end_header(is_function);
        self.refuse_token_if_strict();
        self.advance();
        self.end_procedure_declaration();
    }

    /// "forward" name ";"
    pub(crate) fn announcement(&mut self) {
        let name = self.new_name();
        self.hooks.declare_forward(Header::of_procedure(name));
        self.end_declaration();
    }

    /// Whether the keyword `forward` follows the header. The word could also be a parameter, which is
    /// not declared yet. But then an operator or a selector would follow it. If a name follows on
    /// the same line, `forward` announces an inner procedure.
    pub(crate) fn at_forward(&self) -> bool {
        use Kind::*;
        let has_separator = matches!(self.token.kind, Semicolon | Equal);
        let word = if has_separator { self.peek() } else { self.token };
        if self.kind_of(word) != Forward {
            return false;
        }
        let next = self.ahead(1 + usize::from(has_separator));
        let is_operand = matches!(next.kind, Assign | LeftBracket | LeftParen | Dot | Caret)
            || matches!(next.kind, Plus | Minus | Star | Slash | Percent);
        !is_operand && (!next.can_be_name || next.starts_line)
    }

    /// parameters = "(" [ group { ( ";" | "," ) group } ] ")" .
    fn parameters(&mut self) -> Vec<Parameter<'s>> {
        self.refuse_if_strict(self.token.span, "a list of parameters");
        let opener = self.advance();
        let mut parameters = Vec::new();
        let mut has_more = !self.at(Kind::RightParen);
        while has_more {
            self.group(&mut parameters);
            has_more =
                self.at(Kind::Comma) || (self.at(Kind::Semicolon) && self.is_parenthesis_closed());
            if has_more {
                self.advance();
            }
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
