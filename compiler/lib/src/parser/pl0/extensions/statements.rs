//! Chooses the rule for a statement that Wirth's PL/0 does not have, and reads the short ones.

use crate::hooks::{Assignment, Hooks, Role};
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::pl0::Pl0;
use crate::parser::{NamedRule, Parser};
use crate::type_id::TypeId;

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// The rule for the statement that starts with a token of this kind, if there is one.
    pub(crate) fn extended_statement_rule(&self, kind: Kind) -> Option<NamedRule<Self>> {
        Some(match kind {
            Kind::Name => self.assignment_or_call(),
            _ if self.at_label() => ("unknown", Self::skip_label),
            _ if self.at_undeclared_target() => ("assignment", Self::assignment),
            Kind::Read | Kind::Readln => ("input", Self::read),
            Kind::Write | Kind::Writeln => ("output", Self::write),
            Kind::Repeat => ("repeat", Self::repeat),
            Kind::For => ("for", Self::for_statement),
            Kind::Case => ("case", Self::case),
            Kind::Return if self.peek().kind == Kind::Assign => {
                ("assignment", Self::assignment_to_result)
            }
            Kind::Return => ("return", Self::return_statement),
            Kind::New => ("new", Self::new_statement),
            Kind::Dispose => ("dispose", Self::dispose),
            _ => return self.dialect_statement_rule(kind),
        })
    }

    /// The rule for a statement that starts with a name.
    #[inline(always)]
    fn assignment_or_call(&self) -> NamedRule<Self> {
        let role = self.role_ahead();
        match role {
            None if self.at_goto() => ("unknown", Self::skip_goto),
            None if self.at_label() => ("unknown", Self::skip_label),
            _ if role == Some(Role::Value) || self.at_target() => ("assignment", Self::assignment),
            Some(Role::Procedure) => ("call", Self::call_without_keyword),
            Some(_) if self.peek().kind == Kind::LeftParen => ("call", Self::call_statement),
            _ => ("unknown", Self::unknown_statement),
        }
    }

    /// Whether the tokens after the next name show that it is the target of an assignment.
    fn at_target(&self) -> bool {
        use Kind::*;
        match self.peek().kind {
            Assign | Equal | Colon | LeftBracket | Caret => true,
            sign @ (Plus | Minus | Star | Slash | Percent) => {
                [Equal, sign].contains(&self.ahead(2).kind)
            }
            // The dot after `Module.procedure` ends the program.
            Dot => match (self.role_of(self.token), self.ahead(3).kind) {
                (Some(Role::Module), after_field) => after_field == Assign,
                (None, Dot) => self.ahead(4).can_be_name,
                (_, after_field) => matches!(after_field, Assign | Dot | LeftBracket | Caret),
            },
            _ => false,
        }
    }

    /// name [ arguments ]
    fn call_without_keyword(&mut self) {
        self.refuse_if_strict(self.token.span, "a call without `call`");
        self.call_statement();
    }

    /// ( "result" | "return" ) selectors ":=" expression
    pub(crate) fn assignment_to_result(&mut self) {
        let result = self.lvalue();
        if self.eat(Kind::Assign) || self.extended_assignment_sign(result) {
            let target = self.hooks.begin_assignment(result, Assignment::default());
            let value = self.value_for(result);
            self.hooks.end_assignment(target, value, Assignment::default());
        }
    }

    /// Something other than `:=` follows `target`. Returns whether a value must still be read. After
    /// `+=` or the like, this reads the rest of the statement itself.
    pub(crate) fn extended_assignment_sign(&mut self, target: Operand) -> bool {
        if self.compound_assignment(target) { false } else { self.recover_assignment_sign(&target) }
    }

    /// The value that is assigned to `target`.
    pub(crate) fn value_for(&mut self, target: Operand) -> Operand {
        self.is_assigning_number = target.type_id != TypeId::BOOLEAN;
        let value = self.value();
        self.is_assigning_number = false;
        value
    }

    /// "return" [ expression ]
    fn return_statement(&mut self) {
        let keyword = self.advance();
        let value = (!self.lacks_argument()).then(|| self.value());
        self.hooks.return_from(value, keyword);
    }

    /// "new" "(" lvalue [ "," expression ] ")"
    fn new_statement(&mut self) {
        let keyword = self.advance();
        self.in_parentheses(|parser| {
            let lvalue = parser.lvalue();
            let target = parser.hooks.begin_assignment(lvalue, Assignment::default());
            let count = parser.eat(Kind::Comma).then(|| parser.expression());
            parser.hooks.allocate_into(target, count, keyword);
        });
    }

    /// "dispose" "(" expression ")"
    fn dispose(&mut self) {
        let keyword = self.advance();
        let pointer = self.in_parentheses(Self::expression);
        self.hooks.dispose(pointer, keyword);
    }
}
