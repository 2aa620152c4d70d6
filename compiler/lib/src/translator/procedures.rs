//! Procedures and calls.
//!
//! Each open procedure has a code buffer. At the procedure's end, the buffer is flushed to the code
//! file. So an inner procedure comes before the procedure that declares it, and main comes last.

use pl0_format::{Label, Opcode};

use super::Translator;
use super::lookup::Resolved;
use crate::Span;
use crate::hooks::{Header, ProcedureHooks};
use crate::names::{Meaning, Name, Slot};
use crate::operand::{Call, Location, Operand};
use crate::type_id::TypeId;

pub(crate) struct Procedure<'s> {
    pub(crate) header: Header<'s>,
    pub(crate) parent: u32,

    // Only extensions, recovery and the editor need the rest.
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
        Self::new(Header::of_procedure(Name { text: "main", span: Span::default() }), 0, true)
    }
}

impl<'s> ProcedureHooks<'s> for Translator<'s> {
    /// The lecture's bl4.
    fn begin_procedure(&mut self, header: Header<'s>) {
        let number = self.declare_procedure(header, true);
        self.interrupt_statements();
        self.leave_path();
        self.emitter.open_procedure(number);
        self.open_scope();
        self.declare_parameters();
    }

    /// The lecture's bl5.
    fn end_procedure(&mut self, end: Span) {
        self.mark(end);
        if self.current_procedure().result.is_none() {
            self.emitter.emit(Opcode::ReturnProc);
        } else {
            self.return_result();
        }
        let position = self.review_procedure(end);
        let offsets = self.emitter.close_procedure(!self.report.has_errors());
        self.check_flushed_code(offsets.end, position);
        self.close_scope();
        self.resume_statements();
    }

    /// The lecture's bl5, for the main program.
    fn end_program(&mut self, end: Span) {
        self.make_interface();
        self.end_procedure(end);
    }

    fn begin_call(&mut self, name: Name<'s>) -> Call {
        let resolved = self.resolve(name);
        let call = self.start_call(name, resolved);
        self.pass_this(&call);
        call
    }

    fn end_call(&mut self, call: Call, span: Span) -> Operand {
        let span = call.span.to(span);
        for &(copy, words) in &call.copies {
            self.emitter.release(copy, words);
        }
        let result = match call.procedure {
            Some(number) if self.check_argument_count(number, &call, span) => {
                self.emit_call(number, &call, span)
            }
            _ => Operand::unknown(span),
        };
        match call.constructs {
            None => result,
            Some((class, when_null)) => self.end_construction(&call, class, when_null, span),
        }
    }
}

impl<'s> Translator<'s> {
    pub(crate) fn current_procedure(&self) -> &Procedure<'s> {
        &self.procedures[self.emitter.procedure() as usize]
    }

    /// Returns the procedure's number: a new one, or the one that its announcement got.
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
        let mut procedure = Procedure::new(header, self.emitter.procedure(), has_body);
        procedure.is_damaged = self.report.is_muted;
        procedure.receiver = self.declaring_class().map(|class| class.object);
        self.procedures.push(procedure);
        self.check_procedure_count(name.span);
        if earlier.is_none() {
            self.procedures[number as usize].symbol = match self.declaring_class() {
                None => self
                    .declare(name, Meaning::Procedure { number })
                    .map(|entry| self.names[entry].symbol),
                Some(_) => self.declare_method(number),
            };
        }
        number
    }

    pub(crate) fn start_call(&mut self, name: Name<'s>, resolved: Resolved) -> Call {
        match resolved.meaning {
            Meaning::Procedure { number } if self.procedures[number as usize].is_damaged => {}
            Meaning::Procedure { number } => return Call::new(Some(number), name.span),
            _ => self.wrong_role(name, resolved, "and cannot be called"),
        }
        Call::new(None, name.span)
    }

    fn emit_call(&mut self, number: u32, call: &Call, span: Span) -> Operand {
        self.mark(call.span.after());
        self.emitter.emit_with(Opcode::Call, [number as i32, 0]);
        self.note_call(number, span);
        self.pop_arguments(number, call);
        let Header { name, result, .. } = self.procedures[number as usize].header;
        let location = if result == TypeId::NOTHING { Location::Nowhere } else { Location::Result };
        Operand { declaration: name.span, ..Operand::new(location, result, span) }
    }
}
