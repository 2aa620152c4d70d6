//! More ways to declare constants and variables.

use crate::Span;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::names::Name;
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::parser::pl0::recovery::hints::Declared;
use crate::type_id::TypeId;

/// A variable that has been read, but is not declared yet.
pub(crate) struct PendingVariable<'s> {
    pub(crate) name: Name<'s>,
    dimensions: Vec<(Option<i64>, Span)>,
    is_packed: bool,
    /// Its type, if none follows the list.
    default_type: TypeId,
}

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// The rest of a section that starts with `type`, `forward` or `function`.
    pub(crate) fn extended_declaration(&mut self, keyword: Kind) {
        match keyword {
            Kind::Type => self.rule("types", Self::types),
            Kind::Forward => self.rule("announcement", Self::announcement),
            _ => self.rule("function", |parser| parser.procedure(true)),
        }
    }

    /// { constants }, since one `const` may have several lists.
    pub(crate) fn extended_constants(&mut self) {
        while self.at_name_before(&[Kind::Equal]) {
            self.refuse_if_strict(self.previous.span, "`;` between constants");
            self.constants();
        }
    }

    pub(crate) fn accept_var_without_semicolon(&mut self) {
        self.refuse_if_strict(self.previous.span.after(), "`var` with no `;` before it");
        self.warn_of_missing_semicolon("these constants");
    }

    /// [ ":=" ], in place of the `=` of a constant.
    pub(crate) fn eat_assign_in_constant(&mut self) -> bool {
        if self.at(Kind::Assign) {
            self.refuse_if_strict(self.token.span, "`:=` in a constant's declaration");
        }
        self.eat(Kind::Assign)
    }

    /// The value of a named constant may be any constant expression, even a boolean one.
    pub(crate) fn constant_value(&mut self) -> (Option<i64>, TypeId) {
        let first = self.token;
        self.hooks.begin_constant();
        let mut operand = self.expression();
        let type_id = operand.type_id;
        if type_id == TypeId::BOOLEAN {
            operand.type_id = TypeId::INTEGER;
        }
        let value = self.hooks.end_constant(operand);
        self.refuse_expression_if_strict(first);
        (value, type_id)
    }

    /// { variables ";" }, since one `var` may have several lists.
    pub(crate) fn extended_variables(&mut self) {
        while self.at_name_before(&[Kind::Comma, Kind::Colon])
            || self.at_variable_with_size()
            || self.at_packed_variable()
            || (!self.at_section() && self.at_type_before_name(Declared::Variable))
        {
            self.refuse_if_strict(self.previous.span, "`;` between variables");
            self.variables(None);
            self.end_declaration();
        }
    }

    /// variable = name { "[" expression "]" } | [ "packed" ] name "size" expression .
    pub(crate) fn variable(
        &mut self,
        previous: Option<&PendingVariable<'s>>,
    ) -> PendingVariable<'s> {
        let inherited = previous.map_or(TypeId::INTEGER, |previous| previous.default_type);
        let default_type = self.repair_type_before_name(Declared::Variable).unwrap_or(inherited);
        let is_packed = self.at_packed_variable();
        if is_packed {
            self.advance();
        }
        let name = self.new_name();
        PendingVariable { name, dimensions: self.dimensions(), is_packed, default_type }
    }

    pub(crate) fn type_of_variable(
        &mut self,
        variable: PendingVariable<'s>,
        stated: Option<TypeId>,
    ) -> TypeId {
        let element =
            if variable.is_packed { TypeId::CHAR } else { stated.unwrap_or(variable.default_type) };
        self.array_of(variable.dimensions, element)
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
        self.at(Kind::Packed) && self.peek().can_be_name && self.ahead(2).kind == Kind::Size
    }

    /// The sizes after a variable's name, the outermost first, each with its position.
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
    pub(crate) fn annotation(&mut self) -> Option<TypeId> {
        if self.at(Kind::Colon) {
            self.refuse_if_strict(self.token.span, "a type");
            self.advance();
        } else if !self.repair_missing_colon() {
            return None;
        }
        Some(self.type_rule())
    }
}
