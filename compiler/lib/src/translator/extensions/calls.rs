//! Calls, their arguments, and returns.

use pl0_format::Opcode;

use crate::hooks::extensions::{CallHooks, TypeHooks};
use crate::hooks::{ExpressionHooks, Parameter};
use crate::names::Name;
use crate::operand::{Call, Location, Operand};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::types::Shape;
use crate::{Diagnostic, Span};

impl<'s> CallHooks<'s> for Translator<'s> {
    fn begin_method_call(&mut self, object: Operand, name: Name<'s>) -> Call {
        let Some(resolved) = self.member_of(&object, name) else {
            return Call::new(None, name.span);
        };
        self.mark(name.span);
        self.push_checked_pointer(object);
        Call { span: object.span.to(name.span), ..self.start_call(name, resolved) }
    }

    fn begin_construction(&mut self, class: Name<'s>) -> Call {
        let type_id = self.named_type(class);
        let (Shape::Object(fields), Some(record)) =
            (self.types[type_id].shape, self.types.record_of(type_id))
        else {
            return Call::new(None, class.span);
        };
        if let Some(open) = self.extensions.class.as_mut().filter(|open| open.record == record) {
            open.first_new.get_or_insert(class.span);
        }
        self.emitter.push_constant(1);
        self.emit_new(fields, class.span);
        let constructor = self.types.records[record].constructor;
        let mut when_null = Default::default();
        if constructor.is_some() {
            self.emitter.emit(Opcode::Dup);
            when_null = self.emitter.jump_forward(Opcode::JmpNot);
            self.emitter.emit(Opcode::Dup);
        }
        Call { constructs: Some((type_id, when_null)), ..Call::new(constructor, class.span) }
    }

    fn begin_argument(&mut self, call: &mut Call) {
        if let Some(Parameter { type_id, is_reference: false, .. }) = self.next_parameter(call)
            && self.types.is_aggregate(type_id)
        {
            let words = self.types[type_id].words;
            let copy = self.emitter.temporary(words);
            self.emitter.push_address(copy);
            call.copies.push((copy, words));
        }
    }

    fn end_argument(&mut self, call: &mut Call, argument: Operand) {
        match self.next_parameter(call) {
            Some(parameter) if parameter.is_reference => {
                self.pass_by_reference(argument, parameter)
            }
            Some(Parameter { name, type_id, .. }) => {
                self.push_as(argument, type_id, name.span);
                if self.types.is_aggregate(type_id)
                    && let Some(&(copy, _)) = call.copies.last()
                {
                    self.emit_copy(type_id, argument.span);
                    self.emitter.push_address(copy);
                }
            }
            None => {}
        }
        call.arguments += 1;
    }

    fn use_call(&mut self, call: Operand) -> Operand {
        if call.type_id == TypeId::NOTHING { self.await_result(call) } else { call }
    }

    fn own_result(&mut self, span: Span) -> Operand {
        self.result_of(self.emitter.procedure(), span)
    }

    fn function_result(&mut self, keyword: Name<'s>) -> Operand {
        match self.innermost_function() {
            Some(number) => self.result_of(number, keyword.span),
            None => self.use_name(keyword),
        }
    }

    fn halt(&mut self, status: Option<Operand>, span: Span) {
        let is_zero = |status: &Operand| {
            matches!((status.location, status.type_id), (Location::Constant(0), TypeId::INTEGER))
        };
        match status.filter(|status| !is_zero(status)) {
            Some(status) => {
                self.push_integer(status);
                self.emit_newest(Opcode::Halt, span, "an exit status");
            }
            None => _ = self.emitter.emit(Opcode::EndOfCode),
        }
    }

    fn return_from(&mut self, value: Option<Operand>, span: Span) {
        match value {
            Some(value) => self.return_value(value, span.to(value.span)),
            None => self.emit_return(),
        }
    }
}

impl<'s> Translator<'s> {
    fn pass_by_reference(&mut self, argument: Operand, parameter: Parameter<'s>) {
        if self.check_lvalue(&argument, "let a `var` parameter change") {
            self.check_type(&argument, parameter.type_id, parameter.name.span);
            self.push_pointer_to(argument, parameter.type_id);
        }
    }

    pub(crate) fn next_parameter(&self, call: &Call) -> Option<Parameter<'s>> {
        self.procedures[call.procedure? as usize].header.parameters.get(call.arguments).copied()
    }

    /// The procedure has returned. Its arguments are no longer needed.
    pub(crate) fn pop_arguments(&mut self, number: u32, call: &Call) {
        self.extensions.last_callee = number;
        let has_object = self.procedures[number as usize].receiver.is_some();
        for _ in 0..call.arguments + usize::from(has_object) {
            self.emitter.emit(Opcode::Pop);
        }
    }

    /// Whether the call has as many arguments as the procedure takes. If not, that is reported.
    pub(crate) fn check_argument_count(&mut self, number: u32, call: &Call, span: Span) -> bool {
        let procedure = &self.procedures[number as usize];
        let (name, wanted) = (procedure.header.name, procedure.header.parameters.len());
        if call.arguments == wanted || procedure.is_damaged {
            return true;
        }
        let plural = if wanted == 1 { "" } else { "s" };
        let message =
            format!("`{}` takes {wanted} argument{plural}, but gets {}", name.text, call.arguments);
        let error = Diagnostic::error(span, message).note(name.span, "it is declared here");
        self.report.add(self.explain_bare_call(error, number, call.span));
        false
    }
}
