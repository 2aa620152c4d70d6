//! What the recorder makes of the hooks of Wirth's PL/0.

use super::nodes::ExpressionKind as E;
use super::nodes::StatementKind as S;
use super::nodes::{Declaration, Expression, Procedure};
use super::recorder::{Recorder, binary, implied, node, number};
use crate::Span;
use crate::emitter::Jumps;
use crate::hooks::{
    Assignment, DeclarationHooks, ExpressionHooks, Header, Literal, ProcedureHooks, StatementHooks,
    WrappedHooks,
};
use crate::names::Name;
use crate::operand::{Call, Location, Operand, Operator};
use crate::type_id::TypeId;
use crate::types::Shape;

impl<'s> WrappedHooks<'s> for Recorder<'s> {
    fn declare_constant(&mut self, name: Name<'s>, value: Option<i64>, type_id: TypeId) {
        self.translator.declare_constant(name, value, type_id);
        let value = value.unwrap_or_default() as i32;
        self.declare(Declaration::Constant { name: name.text.into(), value, span: name.span });
    }

    fn declare_variable(&mut self, name: Name<'s>, type_id: TypeId) -> Operand {
        let id = self.add_variable(name, type_id);
        self.declare(Declaration::Variable(id));
        self.tree.procedures[self.procedure].variables.push(id);
        self.translator.declare_variable(name, type_id)
    }

    fn begin_procedure(&mut self, header: Header<'s>) {
        let parameters = header.parameters.clone();
        let procedure = Procedure {
            name: header.name.text.into(),
            span: header.name.span,
            parent: self.procedure,
            has_result: header.result != TypeId::NOTHING,
            ..Procedure::default()
        };
        self.translator.begin_procedure(header);
        // A procedure gets its number when it is announced, so the numbers come in any order.
        let id = self.translator.open_procedure() as usize;
        self.declare(Declaration::Procedure(id));
        let procedures = &mut self.tree.procedures;
        procedures.resize_with(procedures.len().max(id + 1), Procedure::default);
        procedures[id] = procedure;
        self.procedure = id;
        for parameter in parameters {
            if parameter.is_reference {
                self.refuse("a `var` parameter", parameter.name.span);
            }
            let variable = self.add_variable(parameter.name, parameter.type_id);
            self.tree.procedures[id].parameters.push(variable);
        }
        self.begin(None);
    }

    fn end_procedure(&mut self, end: Span) {
        self.translator.end_procedure(end);
        self.end_body(end);
    }

    fn end_program(&mut self, end: Span) {
        self.translator.end_program(end);
        self.end_body(end);
    }

    fn end_call(&mut self, call: Call, span: Span) -> Operand {
        let callee = call.procedure.unwrap_or_default() as usize;
        let first = self.expressions.len().saturating_sub(call.arguments);
        let arguments = self.expressions.split_off(first);
        let result = self.translator.end_call(call, span);
        self.push(E::Call(callee, arguments), result)
    }

    fn use_target(&mut self, name: Name<'s>) -> Operand {
        let target = self.translator.use_target(name);
        self.push_name(target)
    }

    fn begin_assignment(&mut self, lvalue: Operand, how: Assignment) -> Operand {
        // In `int x = 1`, the target comes from its declaration.
        if self.expressions.is_empty() {
            self.push_name(lvalue);
        }
        if how.reads_first {
            let old_value = match self.expressions.last() {
                Some(variable @ Expression { kind: E::Variable(_), .. }) => variable.clone(),
                _ => node(E::OldValue, lvalue.type_id, Span::default()),
            };
            self.expressions.push(old_value);
        }
        self.translator.begin_assignment(lvalue, how)
    }

    fn end_assignment(&mut self, target: Operand, value: Operand, how: Assignment) -> Operand {
        let result = self.translator.end_assignment(target, value, how);
        if how.reads_first
            && let Some(operation) = self.expressions.last_mut()
        {
            operation.span = Span::default();
        }
        self.assign(result, how.keeps_value)
    }

    fn discard(&mut self, operand: Operand) {
        self.translator.discard(operand);
        // An assignment has become a statement already.
        if let Some(effect) = self.expressions.pop() {
            self.add_at(S::Effect(effect), operand.span);
        }
    }

    fn read_into(&mut self, lvalue: Operand) {
        self.translator.read_into(lvalue);
        if lvalue.type_id != TypeId::INTEGER {
            self.refuse("input of characters", lvalue.span);
        }
        let assignment = E::Assign(self.pop(), Box::new(implied(E::Read)));
        self.add(S::Effect(implied(assignment)));
    }

    fn put_number(&mut self, value: Operand) {
        self.translator.put_number(value);
        self.check_printed(value);
        let value = *self.pop();
        self.add(S::Write(vec![value]));
    }

    fn begin_then(&mut self, condition: Operand) -> Jumps {
        let statement = S::If { condition: *self.pop(), then: Vec::new(), otherwise: None };
        self.begin(Some(statement));
        self.translator.begin_then(condition)
    }

    fn end_if(&mut self, skips: Jumps, exits: Jumps) {
        self.translator.end_if(skips, exits);
        // `alternative` has taken the statement away, if it was a `?:`.
        if self.innermost().kind.is_none() {
            self.open.pop();
            return;
        }
        // The parser reads a chain of `else if` in a loop, and ends it only once.
        while self.is_in_own_rule() {
            self.end();
        }
    }

    fn begin_loop(&mut self, span: Span) {
        self.translator.begin_loop(span);
        self.begin(Some(S::While { condition: None, body: Vec::new(), step: Vec::new() }));
        self.innermost().start = span;
    }

    fn loop_while(&mut self, condition: Operand) {
        self.translator.loop_while(condition);
        let test = *self.pop();
        if let Some(S::While { condition, .. }) = &mut self.innermost().kind {
            *condition = Some(test);
        }
    }

    fn end_loop(&mut self) {
        self.translator.end_loop();
        self.end();
    }

    fn number(&mut self, literal: Literal, span: Span) -> Operand {
        let result = self.translator.number(literal, span);
        let text = &self.source.text()[span.range()];
        match text {
            "true" | "false" => self.push(E::Truth(text == "true"), result),
            _ if text.starts_with(|first: char| first.is_ascii_digit()) => {
                self.push_constant(result)
            }
            // The 1 that `++` adds.
            _ => self.push_constant(Operand { span: Span::default(), ..result }),
        };
        result
    }

    fn use_name(&mut self, name: Name<'s>) -> Operand {
        let result = self.translator.use_name(name);
        self.push_name(result)
    }

    fn sign(&mut self, is_minus: bool, operand: Operand, span: Span) -> Operand {
        let result = self.translator.sign(is_minus, operand, span);
        if is_minus { self.push_unary(E::Negate, result) } else { result }
    }

    fn odd(&mut self, operand: Operand, span: Span) -> Operand {
        let result = self.translator.odd(operand, span);
        self.push_unary(E::Odd, result)
    }

    /// Pointer arithmetic is spelled out: `p + e` is `p + e * size`.
    fn binary(&mut self, operator: Operator, left: Operand, right: Operand, span: Span) -> Operand {
        let result = self.translator.binary(operator, left, right, span);
        let (b, a) = (*self.pop(), *self.pop());
        let scaled = |steps, size| binary(Operator::Multiply, steps, number(size));
        let operation = match (self.element_size(left), self.element_size(right)) {
            _ if operator.is_comparison() || operator.is_logical() => binary(operator, a, b),
            (Some(size), Some(_)) => binary(Operator::Divide, binary(operator, a, b), number(size)),
            (Some(size), None) => binary(operator, a, scaled(b, size)),
            (None, Some(size)) => binary(operator, scaled(a, size), b),
            (None, None) => binary(operator, a, b),
        };
        self.push(operation.kind, result)
    }
}

impl Recorder<'_> {
    fn end_body(&mut self, end: Span) {
        let procedure = &mut self.tree.procedures[self.procedure];
        procedure.body = self.open.pop().map(|open| open.statements).unwrap_or_default();
        procedure.end = end;
        procedure.variables.sort_by_key(|&id| self.tree.variables[id].name.is_empty());
        self.procedure = procedure.parent;
    }

    pub(super) fn push_constant(&mut self, constant: Operand) -> Operand {
        let value = if let Location::Constant(value) = constant.location { value } else { 0 };
        match constant.type_id {
            TypeId::BOOLEAN => self.push(E::Truth(value != 0), constant),
            _ => self.push(E::Number(value as i32), constant),
        }
    }

    fn push_name(&mut self, operand: Operand) -> Operand {
        if let Some(variable) = self.variable_of(&operand) {
            return self.push(E::Variable(variable), operand);
        } else if !matches!(operand.location, Location::Constant(_)) {
            self.refuse("an assignment to a function's result", operand.span);
        }
        self.push_constant(operand)
    }

    pub(super) fn push_unary(
        &mut self,
        kind: fn(Box<Expression>) -> E,
        result: Operand,
    ) -> Operand {
        let operand = self.pop();
        self.push(kind(operand), result)
    }

    /// The target and the value are on the stack.
    pub(super) fn assign(&mut self, result: Operand, keeps_value: bool) -> Operand {
        let (value, target) = (self.pop_as(result.type_id), self.pop());
        self.push(E::Assign(target, value), result);
        if !keeps_value {
            let assignment = *self.pop();
            self.add_at(S::Effect(assignment), result.span);
        }
        result
    }

    pub(super) fn check_printed(&mut self, value: Operand) {
        match value.type_id {
            TypeId::CHAR => self.refuse("output of characters", value.span),
            TypeId::BOOLEAN => self.refuse("output of `true` or `false`", value.span),
            _ => {}
        }
    }

    /// The cells of one element, if the operand is an array or a pointer.
    pub(super) fn element_size(&self, operand: Operand) -> Option<i32> {
        match self.shape_of(operand.type_id) {
            Shape::Pointer(element) | Shape::Array { element, .. } => Some(self.cells_of(element)),
            _ => None,
        }
    }
}
