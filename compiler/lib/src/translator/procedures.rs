//! Procedures: their numbers, headers and frames, and the flush of their code.

use pl0_format::{Label, Opcode, limits};

use super::Translator;
use super::lookup::Resolved;
use crate::hooks::extensions::SelectorHooks;
use crate::hooks::{Header, Parameter, ProcedureHooks};
use crate::names::{Meaning, Name, Slot};
use crate::operand::{Call, Location, Operand};
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

pub(crate) struct Procedure<'s> {
    pub(crate) header: Header<'s>,
    pub(crate) parent: u32,
    /// The class of the object that it gets before its other arguments, if it is a method.
    pub(crate) receiver: Option<TypeId>,
    /// The variable for its result, while its body is open.
    pub(crate) result: Option<Slot>,
    /// Its body assigns to its name, or returns a value.
    pub(crate) gives_result: bool,
    /// Its body uses that variable, and does not only `return` its values.
    pub(crate) uses_result: bool,
    /// The first call whose value is used, if it is no function.
    pub(crate) result_awaited: Option<Span>,
    /// Each `retProc` inside its body.
    pub(crate) early_returns: Vec<Label>,
    /// Its body has ended.
    pub(crate) is_complete: bool,
    /// Its header has an error, so that nothing can be said against its calls.
    pub(crate) is_damaged: bool,
    pub(crate) has_body: bool,
    /// The parameters of the headers that only announce it, each with its index.
    pub(crate) announced: Vec<(usize, Name<'s>)>,
    pub(crate) symbol: Option<usize>,
}

impl<'s> Procedure<'s> {
    fn new(header: Header<'s>, parent: u32, has_body: bool) -> Self {
        Self {
            header,
            parent,
            receiver: None,
            result: None,
            gives_result: false,
            uses_result: false,
            result_awaited: None,
            early_returns: Vec::new(),
            is_complete: false,
            is_damaged: false,
            has_body,
            announced: Vec::new(),
            symbol: None,
        }
    }

    pub(crate) fn imported(header: Header<'s>) -> Self {
        Self { is_complete: true, ..Self::new(header, 0, true) }
    }

    pub(crate) fn is_function(&self) -> bool {
        self.header.result != TypeId::NOTHING
    }

    pub(crate) fn main() -> Self {
        let name = Name { text: "main", span: Span::default() };
        Self::new(
            Header { name, parameters: Vec::new(), result: TypeId::NOTHING, is_constructor: false },
            0,
            true,
        )
    }
}

impl<'s> ProcedureHooks<'s> for Translator<'s> {
    /// The lecture's bl4.
    fn begin_procedure(&mut self, header: Header<'s>) {
        let number = self.declare_procedure(header, true);
        self.open_procedure(number);
    }

    /// The lecture's bl5.
    fn end_procedure(&mut self, end: Span) {
        self.close_procedure(end);
    }

    /// The lecture's bl5, for the main program.
    fn end_program(&mut self, end: Span) {
        self.make_interface();
        self.close_procedure(end);
    }

    fn begin_call(&mut self, name: Name<'s>) -> Call {
        let resolved = self.resolve(name);
        let call = self.call_of(name, resolved);
        if call.procedure.is_some_and(|number| self.procedures[number as usize].receiver.is_some())
        {
            let object = self.this(name.span);
            self.push(object);
        }
        call
    }

    fn end_call(&mut self, call: Call, span: Span) -> Operand {
        let span = call.span.to(span);
        for &(copy, words) in &call.copies {
            self.emitter.release(copy, words);
        }
        let result = match call.procedure {
            Some(number) => self.emit_call(number, &call, span),
            None => Operand::unknown(span),
        };
        let Some((class, when_null)) = call.constructs else { return result };
        let is_declaring = self.class.as_ref().is_some_and(|open| open.object == class);
        if call.procedure.is_none() && call.arguments > 0 && !self.is_damaged(class) {
            let class = self.types.describe(class);
            let so_far = if is_declaring { " so far" } else { "" };
            self.error(
                span,
                format!("{class} has no constructor{so_far}, so `new` takes no arguments"),
            );
            // A constructor that is declared further down needs no second error.
            self.class.iter_mut().for_each(|open| open.first_new = None);
        }
        self.emitter.backpatch_here(when_null);
        Operand::new(Location::Stack, class, span)
    }
}

impl<'s> Translator<'s> {
    pub(crate) fn current_procedure(&self) -> &Procedure<'s> {
        &self.procedures[self.emitter.procedure() as usize]
    }

    /// Gives the procedure's number: a new one, or the one that its announcement got.
    pub(crate) fn declare_procedure(&mut self, mut header: Header<'s>, has_body: bool) -> u32 {
        self.check_header(&mut header);
        let name = header.name;
        let earlier = self.earlier_procedure(&header);
        if let Some(number) = earlier
            && self.repeats_header(number, &header, has_body)
        {
            self.repeat_procedure(number, header, has_body);
            return number;
        }
        let number = self.procedures.len() as u32;
        let is_constructor = header.is_constructor;
        let mut procedure = Procedure::new(header, self.emitter.procedure(), has_body);
        procedure.is_damaged = self.report.is_muted;
        procedure.receiver = self.declaring_class().map(|class| class.object);
        self.procedures.push(procedure);
        self.check_procedure_count(name.span);
        if earlier.is_none() {
            let meaning = Meaning::Procedure { number };
            self.procedures[number as usize].symbol =
                match self.declaring_class().map(|class| class.record) {
                    Some(_) if is_constructor => self.declare_constructor(name, number),
                    Some(record) => self.declare_member(record, name, meaning),
                    None => self.declare(name, meaning).map(|entry| self.names[entry].symbol),
                };
        }
        number
    }

    /// Makes it the procedure that names and code go to.
    pub(crate) fn open_procedure(&mut self, number: u32) {
        let interrupted = (std::mem::take(&mut self.breakables), std::mem::take(&mut self.cases));
        self.leave_path();
        self.emitter.open_procedure(number);
        self.open_scope(None, self.current_procedure().symbol);
        if let Some(scope) = self.scopes.last_mut() {
            scope.interrupted = interrupted;
        }
        for index in 0..self.current_procedure().header.parameters.len() {
            let Parameter { name, type_id, is_reference } =
                self.current_procedure().header.parameters[index];
            // The caller copies an array or a record, and passes the copy's address.
            let is_reference = is_reference || self.types.is_aggregate(type_id);
            let slot = Slot { is_reference, ..self.argument_slot(index + 1) };
            let entry = self.declare(name, Meaning::Variable { slot, type_id });
            if let Some(entry) = entry.filter(|_| self.outline.is_some()) {
                self.note_announced_parameter(index, entry);
            }
        }
        let Header { name, result, .. } = self.current_procedure().header;
        if result != TypeId::NOTHING {
            self.needs_version_1(name.span, "a function");
            if self.rules.functions_name_their_result {
                self.procedures[number as usize].result = Some(self.emitter.allocate(1));
            }
        }
    }

    /// Emits the return, patches and flushes the code, and cuts the names back.
    pub(crate) fn close_procedure(&mut self, end: Span) {
        self.mark(end);
        self.emit_last_return();
        self.check_awaited_result();
        self.check_result_is_given();
        self.leave_path();
        let number = self.emitter.procedure();
        let Procedure { header: Header { name, .. }, symbol, .. } = *self.current_procedure();
        let position = if number == 0 { end } else { name.span };
        self.add_debug_implicit();
        self.procedures[number as usize].result = None;
        self.extend_symbol(symbol, end);
        let scope_end = if number == 0 {
            Span::new(self.source.text().len(), self.source.text().len())
        } else {
            end
        };
        self.review_scope(scope_end);
        if self.emitter.variable_bytes() > self.size_limit() && !self.report.has_errors() {
            self.too_large(position, "the variables and copied arguments of this procedure take");
        }
        let offsets = self.emitter.close_procedure(!self.report.has_errors());
        if offsets.end > limits::CODE_BYTES {
            self.error(
                position,
                format!("the code is larger than the limit of {} MiB", limits::CODE_BYTES >> 20),
            );
        }
        self.check_flushed_version(position);
        if let Some(scope) = self.close_scope() {
            (self.breakables, self.cases) = scope.interrupted;
        }
    }

    pub(crate) fn call_of(&mut self, name: Name<'s>, resolved: Resolved) -> Call {
        match resolved.meaning {
            Meaning::Procedure { number } if self.procedures[number as usize].is_damaged => {}
            Meaning::Procedure { number } => return new_call(Some(number), name.span),
            _ => self.wrong_role(name, resolved, "and cannot be called"),
        }
        new_call(None, name.span)
    }

    pub(crate) fn emit_call(&mut self, number: u32, call: &Call, span: Span) -> Operand {
        let procedure = &self.procedures[number as usize];
        let (name, result, wanted) =
            (procedure.header.name, procedure.header.result, procedure.header.parameters.len());
        let words = call.arguments + usize::from(procedure.receiver.is_some());
        if call.arguments != wanted && !procedure.is_damaged {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "`{}` takes {wanted} argument{plural}, but gets {}",
                name.text, call.arguments
            );
            let error = Diagnostic::error(span, message).note(name.span, "it is declared here");
            self.report.add(self.explain_bare_call(error, number, call.span));
            return Operand::unknown(span);
        }
        self.mark(call.span.after());
        self.emitter.emit_with(Opcode::Call, [number as i32, 0]);
        self.note_call(number, span);
        self.last_callee = number;
        for _ in 0..words {
            self.emitter.emit(Opcode::Pop);
        }
        let location = if result == TypeId::NOTHING { Location::Nowhere } else { Location::Result };
        Operand { declaration: name.span, ..Operand::new(location, result, span) }
    }
}

pub(crate) fn new_call(procedure: Option<u32>, span: Span) -> Call {
    Call { procedure, span, arguments: 0, copies: Vec::new(), constructs: None }
}
