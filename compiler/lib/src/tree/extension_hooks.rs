//! What the recorder makes of the hooks that Wirth's PL/0 does not need.

use super::nodes::ExpressionKind as E;
use super::nodes::StatementKind as S;
use super::nodes::{Arm, Declaration, Expression, Statement};
use super::recorder::{Recorder, binary, cell_of, implied, node, number};
use crate::Span;
use crate::emitter::Jumps;
use crate::hooks::extensions::{
    CallHooks, CaseHooks, ConstantHooks, ControlHooks, HeapHooks, IoHooks, LogicHooks, ScopeHooks,
    SelectorHooks, StandardHooks, TypeHooks, WrappedExtensions,
};
use crate::names::{Meaning, Name, Slot};
use crate::operand::{Call, Counter, Operand, Operator, Standard};
use crate::type_id::TypeId;
use crate::types::Shape;

impl<'s> WrappedExtensions<'s> for Recorder<'s> {
    fn declare_type(&mut self, name: Name<'s>, type_id: TypeId) {
        self.translator.declare_type(name, type_id);
        self.declare(Declaration::Type { name: name.text.into(), type_index: type_id.index() });
    }

    fn reset_variable(&mut self, variable: Operand) {
        self.translator.reset_variable(variable);
        if self.translator.is_in_loop()
            && let Some(id) = self.variable_of(&variable)
        {
            self.add_at(S::Clear(id), variable.span);
        }
    }

    fn begin_constant(&mut self) {
        self.translator.begin_constant();
        self.open_constants += 1;
    }

    fn end_constant(&mut self, operand: Operand) -> Option<i64> {
        self.open_constants -= 1;
        self.translator.end_constant(operand)
    }

    fn literal(&mut self, value: i64, type_id: TypeId, span: Span) -> Operand {
        let result = self.translator.literal(value, type_id, span);
        self.push_constant(result)
    }

    fn smallest_integer(&mut self, span: Span) -> Operand {
        let result = self.translator.smallest_integer(span);
        self.push(E::Number(i32::MIN), result)
    }

    fn nil(&mut self, span: Span) -> Operand {
        let result = self.translator.nil(span);
        self.push_constant(result)
    }

    fn size_of(&mut self, type_id: TypeId, span: Span) -> Operand {
        let result = self.translator.size_of(type_id, span);
        self.push_constant(result)
    }

    fn end_standard(
        &mut self,
        function: Standard,
        room: Option<Slot>,
        argument: Operand,
        span: Span,
    ) -> Operand {
        let result = self.translator.end_standard(function, room, argument, span);
        if function == Standard::Abs {
            self.refuse("`abs`", span);
        }
        let value = self.pop_as(result.type_id);
        self.push(value.kind, result)
    }

    fn not(&mut self, operand: Operand, span: Span) -> Operand {
        let result = self.translator.not(operand, span);
        // `do s while c` is read as `repeat s until not c`.
        let is_implied = self.source.text()[span.range()].eq_ignore_ascii_case("do");
        let span = if is_implied { Span::default() } else { result.span };
        self.push_unary(E::Not, Operand { span, ..result });
        result
    }

    /// The parser reads `?:` with the hooks of `if`, so the condition waits in an open statement.
    fn alternative(&mut self, arm: Operand, first: Option<Operand>) -> Operand {
        let result = self.translator.alternative(arm, first);
        if first.is_some()
            && let Some(S::If { condition, .. }) = self.innermost().kind.take()
        {
            let (second, first) = (*self.pop(), *self.pop());
            let span = if condition.span == Span::default() { first.span } else { condition.span };
            let whole = Operand { span: span.to(result.span), ..result };
            self.push(E::Conditional(Box::new([condition, first, second])), whole);
        }
        result
    }

    fn end_index(&mut self, base: Operand, index: Operand, span: Span) -> Operand {
        let result = self.translator.end_index(base, index, span);
        let (right, left) = (self.pop(), self.pop());
        let element = match self.shape_of(base.type_id) {
            Shape::Array { low: 0, .. } | Shape::Pointer(_) => E::Index(left, right),
            Shape::Array { low, .. } => {
                E::Index(left, Box::new(binary(Operator::Subtract, *right, number(low as i32))))
            }
            // C's `i[a]`.
            _ if !left.has_effect() && !right.has_effect() => E::Index(right, left),
            _ => {
                let offset =
                    binary(Operator::Multiply, *left, number(self.cells_of(result.type_id)));
                E::Dereference(Box::new(binary(Operator::Add, offset, *right)))
            }
        };
        self.push(element, result)
    }

    fn select_field(&mut self, base: Operand, name: Name<'s>) -> Operand {
        let result = self.translator.select_field(base, name);
        let mut record = self.pop();
        if let Shape::Pointer(target) = self.shape_of(base.type_id) {
            record = Box::new(node(E::Dereference(record), target, Span::default()));
        }
        let types = self.translator.types();
        let members = types.record_of(base.type_id).map(|record| &types.records[record].members);
        let field = members.and_then(|list| Some(list[list.search(name.text, false)?.entry]));
        match field.map(|field| field.meaning) {
            Some(Meaning::Field { offset, .. }) => {
                self.push(E::Field(record, cell_of(offset)), result)
            }
            _ => result,
        }
    }

    fn dereference(&mut self, pointer: Operand, span: Span) -> Operand {
        let result = self.translator.dereference(pointer, span);
        self.push_unary(E::Dereference, result)
    }

    fn address_of(&mut self, lvalue: Operand, span: Span) -> Operand {
        let result = self.translator.address_of(lvalue, span);
        self.push_unary(E::AddressOf, result)
    }

    fn end_argument(&mut self, call: &mut Call, argument: Operand) {
        if let Some(parameter) = self.translator.next_parameter(call) {
            let value = self.pop_as(parameter.type_id);
            self.expressions.push(*value);
        }
        self.translator.end_argument(call, argument);
    }

    fn halt(&mut self, status: Option<Operand>, span: Span) {
        self.translator.halt(status, span);
        if status.is_some() || self.procedure != 0 {
            self.refuse("`halt` with a status, or in a procedure", span);
        }
        self.add(S::Return(None));
    }

    fn return_from(&mut self, value: Option<Operand>, span: Span) {
        self.translator.return_from(value, span);
        let wanted = self.translator.current_procedure().header.result;
        let value = value.map(|_| *self.pop_as(wanted));
        self.tree.procedures[self.procedure].has_result |= value.is_some();
        self.add(S::Return(value));
    }

    fn begin_else(&mut self, skips: Jumps, exits: Jumps) -> Jumps {
        self.end_part();
        if let Some(S::If { otherwise, .. }) = &mut self.innermost().kind {
            *otherwise = Some(Vec::new());
        }
        self.translator.begin_else(skips, exits)
    }

    fn end_step(&mut self, to_body: Jumps) {
        self.translator.end_step(to_body);
        let open = self.innermost();
        if let Some(S::While { step, .. }) = &mut open.kind {
            *step = std::mem::take(&mut open.statements);
        }
    }

    fn end_until(&mut self, condition: Operand) {
        self.translator.end_until(condition);
        let until = *self.pop();
        let open = self.innermost();
        open.kind = Some(S::Repeat { body: std::mem::take(&mut open.statements), until });
        self.end();
    }

    // for x := a to b do s   becomes   limit := b; x := a;
    //                                  if x <= limit then
    //                                    loop s; if x >= limit then leave; x := x + 1 end
    fn for_last(&mut self, counter: Counter, last: Operand, span: Span) {
        self.translator.for_last(counter, last, span);
        if counter.type_id != TypeId::INTEGER {
            self.refuse("a `for` that counts characters", span);
        }
        let (last, mut first, variable) = (*self.pop(), *self.pop(), *self.pop());
        if first.has_effect() || last.has_effect() {
            first = self.keep(first, span);
        }
        let limit = self.keep(last, span);
        self.add_at(assignment(variable.clone(), first), span);
        let is_within =
            if counter.counts_down { Operator::GreaterEqual } else { Operator::LessEqual };
        let condition = binary(is_within, variable, limit);
        self.begin(Some(S::If { condition, then: Vec::new(), otherwise: None }));
        self.begin(Some(S::While { condition: None, body: Vec::new(), step: Vec::new() }));
    }

    fn end_for(&mut self, counter: Counter) {
        self.translator.end_for(counter);
        if let [.., test, body] = &mut self.open[..]
            && let Some(S::If {
                condition: Expression { kind: E::Binary(_, x, limit), .. }, ..
            }) = &test.kind
            && let Some(S::While { step, .. }) = &mut body.kind
        {
            *step = step_of_for(counter, x, limit);
        }
        self.end();
        self.end();
    }

    fn break_out(&mut self, span: Span) {
        self.translator.break_out(span);
        self.add_at(S::Break, span);
    }

    fn leave_loop(&mut self, span: Span) {
        self.translator.leave_loop(span);
        self.add(S::Leave);
    }

    fn continue_loop(&mut self, span: Span) {
        self.translator.continue_loop(span);
        self.add(S::Continue);
    }

    fn case_selector(&mut self, selector: Operand) {
        self.translator.case_selector(selector);
        let statement = S::Switch { selector: *self.pop(), arms: Vec::new() };
        self.begin(Some(statement));
    }

    fn case_label(&mut self, range: Option<(i64, i64)>, span: Span) {
        self.begin_arm(range.map(|(low, high)| (low as i32, high as i32)));
        self.translator.case_label(range, span);
    }

    fn case_default(&mut self, span: Span) {
        self.begin_arm(None);
        self.translator.case_default(span);
    }

    fn end_case(&mut self) {
        // A label can lead past a declaration. In a loop, the variable must still start at 0.
        let skippable = self.translator.skippable_variables().iter();
        let variables: Vec<_> = skippable.filter_map(|each| self.variable_of(each)).collect();
        self.translator.end_case();
        let switch = self.open.pop();
        if self.translator.is_in_loop() {
            for variable in variables {
                self.add_at(S::Clear(variable), self.tree.variables[variable].span);
            }
        }
        self.open.extend(switch);
        self.end();
    }

    fn read_value(&mut self, span: Span) -> Operand {
        let result = self.translator.read_value(span);
        self.push(E::Read, result)
    }

    fn write_number(&mut self, value: Operand) {
        self.translator.write_number(value);
        self.check_printed(value);
    }

    fn end_write(&mut self, ends_line: bool, span: Span) {
        self.translator.end_write(ends_line, span);
        let values = std::mem::take(&mut self.expressions);
        self.add(S::Write(values));
    }

    fn allocate(&mut self, pointer: TypeId, count: Option<Operand>, span: Span) -> Operand {
        let result = self.translator.allocate(pointer, count, span);
        self.push_new(result, count.is_some())
    }

    fn allocate_into(&mut self, target: Operand, count: Option<Operand>, span: Span) {
        self.translator.allocate_into(target, count, span);
        self.push_new(Operand { span, ..target }, count.is_some());
        self.assign(Operand { span: span.to(target.span), ..target }, false);
    }

    /// No lecture's machine takes cells back, so only the pointer's code remains.
    fn dispose(&mut self, pointer: Operand, span: Span) {
        self.translator.dispose(pointer, span);
        let pointer = *self.pop();
        self.add(S::Effect(pointer));
    }
}

impl Recorder<'_> {
    /// Assigns `value` to a new variable without a name, and returns that variable.
    fn keep(&mut self, value: Expression, span: Span) -> Expression {
        let id = self.add_variable(Name { text: "", span }, TypeId::INTEGER);
        self.tree.procedures[self.procedure].variables.push(id);
        self.add_at(assignment(implied(E::Variable(id)), value), span);
        implied(E::Variable(id))
    }

    fn begin_arm(&mut self, values: Option<(i32, i32)>) {
        self.end_part();
        if let Some(S::Switch { arms, .. }) = &mut self.innermost().kind {
            arms.push(Arm { values, body: Vec::new() });
        }
    }

    /// If it `has_count`, the number of elements is on the stack.
    fn push_new(&mut self, pointer: Operand, has_count: bool) -> Operand {
        let cells = match self.element_size(pointer).unwrap_or(1) {
            size if !has_count => number(size),
            1 => *self.pop(),
            size => binary(Operator::Multiply, *self.pop(), number(size)),
        };
        self.push(E::New(Box::new(cells)), pointer)
    }
}

fn assignment(target: Expression, value: Expression) -> S {
    S::Effect(implied(E::Assign(Box::new(target), Box::new(value))))
}

/// The tests come before the step, which so cannot overflow.
fn step_of_for(counter: Counter, x: &Expression, limit: &Expression) -> Vec<Statement> {
    use Operator::*;
    let step = counter.step as i32;
    let (onwards, back, reaches, passes, edge) = match counter.counts_down {
        false => (Add, Subtract, GreaterEqual, Greater, i32::MIN + step),
        true => (Subtract, Add, LessEqual, Less, i32::MAX - step),
    };
    let is_done = match step {
        1 => binary(reaches, x.clone(), limit.clone()),
        _ => binary(
            StrictOr,
            binary(passes, number(edge), limit.clone()),
            binary(passes, x.clone(), binary(back, limit.clone(), number(step))),
        ),
    };
    let implied_statement = |kind| Statement { kind, span: Span::default() };
    let leave = vec![implied_statement(S::Leave)];
    vec![
        implied_statement(S::If { condition: is_done, then: leave, otherwise: None }),
        implied_statement(assignment(x.clone(), binary(onwards, x.clone(), number(step)))),
    ]
}
