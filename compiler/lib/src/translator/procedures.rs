//! Procedures: their numbers, headers and frames, and the flush of their code.

use pl0_format::{CallRecord, Label, limits};

use super::Translator;
use super::declarations::duplicate;
use crate::hooks::{Header, Parameter};
use crate::names::{Entry, EntryId, Meaning, Name, Slot};
use crate::type_id::TypeId;
use crate::{Diagnostic, Language, Span};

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
    has_body: bool,
    /// The parameters of the headers that only announce it, each with its index.
    announced: Vec<(usize, Name<'s>)>,
    symbol: Option<usize>,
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

    /// Takes another header of a procedure that has one.
    fn repeat_procedure(&mut self, number: u32, mut header: Header<'s>, has_body: bool) {
        let procedure = &mut self.procedures[number as usize];
        if has_body {
            std::mem::swap(&mut procedure.header.parameters, &mut header.parameters);
            procedure.has_body = true;
        }
        procedure.announced.extend(header.parameters.iter().map(|each| each.name).enumerate());
        let Some(symbol) = procedure.symbol else { return };
        self.note_use(symbol, header.name.span);
        if let Some(symbol) = self.symbol(symbol).filter(|_| has_body) {
            symbol.definition = header.name.span;
        }
    }

    /// To an editor, a parameter that is announced under the same name is named there too.
    fn note_announced_parameter(&mut self, index: usize, entry: EntryId) {
        let Entry { name: own, symbol, .. } = self.names[entry];
        for (_, name) in
            self.current_procedure().announced.clone().into_iter().filter(|&(at, _)| at == index)
        {
            if crate::caseless::are_alike(name.text, own.text) {
                self.note_use(symbol, name.span);
            }
        }
    }

    fn check_header(&mut self, header: &mut Header<'s>) {
        for parameter in &mut header.parameters {
            parameter.type_id = self.storable(parameter.type_id, parameter.name.span);
        }
        if self.types.is_aggregate(header.result) {
            let result =
                self.types.describe(std::mem::replace(&mut header.result, TypeId::UNKNOWN));
            self.error(
                header.name.span,
                format!(
                    "a function gives an integer, a `char`, a `boolean` or a pointer, not {result}"
                ),
            );
        }
    }

    /// The procedure of the same name in the same scope.
    fn earlier_procedure(&self, header: &Header<'s>) -> Option<u32> {
        let list = match self.declaring_class().map(|class| &self.types.records[class.record]) {
            Some(record) if header.is_constructor => return record.constructor,
            Some(record) => &record.members,
            None => &self.names,
        };
        match list[list.search_local(header.name.text, false)?].meaning {
            Meaning::Procedure { number } => Some(number),
            _ => None,
        }
    }

    /// Whether `header` belongs to the earlier procedure of its name. If not, that is reported.
    fn repeats_header(&mut self, number: u32, header: &Header<'s>, has_body: bool) -> bool {
        let earlier = &self.procedures[number as usize];
        let (first, name) = (&earlier.header, header.name);
        let is_same = |(a, b): (&Parameter<'_>, &Parameter<'_>)| {
            a.is_reference == b.is_reference && self.types.are_same(a.type_id, b.type_id)
        };
        let matches = first.parameters.len() == header.parameters.len()
            && first.parameters.iter().zip(&header.parameters).all(is_same)
            && self.types.are_same(first.result, header.result);
        let is_pl0 = self.options.language == Language::Pl0;
        let may_repeat = if has_body { !earlier.has_body } else { !is_pl0 };
        if may_repeat && (matches || earlier.is_damaged) {
            return true;
        }
        let error = if !earlier.has_body && !matches {
            Diagnostic::error(
                name.span,
                format!("this header of `{}` differs from the one that announced it", name.text),
            )
            .note(first.name.span, "it is announced here")
            .help("repeat the same parameters and result: there is no overloading")
        } else if matches || is_pl0 {
            duplicate(name, first.name.span)
        } else {
            duplicate(name, first.name.span).help("there is no overloading: give each its own name")
        };
        self.report.add(error);
        self.procedures[number as usize].is_damaged = true;
        false
    }

    pub(crate) fn check_defined(&mut self, number: u32) {
        let Procedure { header, has_body: false, is_damaged: false, .. } =
            &self.procedures[number as usize]
        else {
            return;
        };
        let Name { text, span } = header.name;
        self.error(span, format!("`{text}` is announced here, but its body never follows"));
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

    /// The slot of the open procedure's argument, counted from 1. A method's object is number 0.
    pub(crate) fn argument_slot(&self, position: usize) -> Slot {
        let later = self.current_procedure().header.parameters.len() - position;
        let displacement = CallRecord::ThreeWords.argument_displacement(later, self.options.word);
        Slot { procedure: self.emitter.procedure(), displacement, is_reference: false }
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
}
