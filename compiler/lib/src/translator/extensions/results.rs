//! Results and returns. A function declares its result. In PL/0 a procedure may get one too, an
//! integer, by a `return` with a value anywhere in its body.

use pl0_format::Opcode;

use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl Translator<'_> {
    pub(crate) fn return_value(&mut self, value: Operand, span: Span) {
        let number = self.emitter.procedure();
        if let Some(type_id) = self.give_result(number, span) {
            self.check_result(&value);
            self.push_as(value, type_id, self.current_procedure().header.name.span);
            self.emitter.emit(Opcode::ReturnValue);
        }
    }

    /// A return without a value of its own.
    pub(crate) fn emit_return(&mut self) {
        let procedure = &mut self.procedures[self.emitter.procedure() as usize];
        match procedure.result {
            Some(result) => {
                self.emitter.push_value(result);
                self.emitter.emit(Opcode::ReturnValue);
            }
            None => procedure.early_returns.push(self.emitter.emit(Opcode::ReturnProc)),
        }
    }

    /// The return at the end of a procedure that has a variable for its result.
    pub(crate) fn return_result(&mut self) {
        let procedure = &mut self.procedures[self.emitter.procedure() as usize];
        // These were emitted before it had that variable.
        for label in std::mem::take(&mut procedure.early_returns) {
            self.emitter.patch(label, Opcode::Jmp, [self.emitter.here() as i32, 0]);
        }
        self.emit_return();
    }

    /// The variable for the result of an open procedure.
    pub(crate) fn result_of(&mut self, number: u32, span: Span) -> Operand {
        let Some(type_id) = self.give_result(number, span) else { return Operand::unknown(span) };
        let procedure = &mut self.procedures[number as usize];
        procedure.uses_result = true;
        let slot = *procedure.result.get_or_insert_with(|| self.emitter.allocate(1));
        Operand::of_variable(slot, type_id, span, procedure.header.name.span)
    }

    /// Notes that a procedure gives a result, and tells of which type, if it can give one.
    fn give_result(&mut self, number: u32, span: Span) -> Option<TypeId> {
        let procedure = &mut self.procedures[number as usize];
        let (name, declared) = (procedure.header.name, procedure.header.result);
        if declared != TypeId::NOTHING {
            procedure.gives_result = true;
            return Some(declared);
        } else if number == 0 {
            let message = "the main program cannot return a value: only a function can";
            self.outside_its_procedure(span, message);
        } else if self.rules.functions_name_their_result {
            procedure.gives_result = true;
            self.needs_version_1(span, "a procedure's result");
            return Some(TypeId::INTEGER);
        } else if !procedure.is_damaged {
            let error = Diagnostic::error(span, format!("`{}` cannot return a value", name.text));
            self.report.add(error.note(name.span, "it is declared here, without a result"));
        }
        None
    }

    /// The number of the open function, or of the one around the open procedure.
    pub(crate) fn innermost_function(&self) -> Option<u32> {
        let outwards = std::iter::successors(Some(self.emitter.procedure()), |&number| {
            Some(self.procedures[number as usize].parent)
        });
        outwards
            .take_while(|&number| number != 0)
            .find(|&number| self.procedures[number as usize].is_function())
    }

    /// The value of the call of a procedure is used, which has just been emitted.
    pub(crate) fn await_result(&mut self, call: Operand) -> Operand {
        let callee = &mut self.procedures[self.extensions.last_callee as usize];
        if callee.is_complete && !callee.gives_result {
            return call;
        }
        callee.result_awaited.get_or_insert(call.span);
        Operand { location: Location::Result, type_id: TypeId::INTEGER, ..call }
    }

    /// The open procedure has been read to its end.
    pub(crate) fn check_awaited_result(&mut self) {
        let procedure = &mut self.procedures[self.emitter.procedure() as usize];
        procedure.is_complete = true;
        if let Some(call) = procedure.result_awaited
            && !procedure.gives_result
        {
            let name = procedure.header.name;
            let message =
                format!("this call gives no value, since `{}` never gives a result", name.text);
            let error = Diagnostic::error(call, message).note(name.span, "it is declared here");
            self.report.add(error.help("give one with `return`"));
        }
    }
}
