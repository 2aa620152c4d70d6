//! Procedures' headers: parameters, results, and announcements with `forward`.

use pl0_format::CallRecord;

use crate::caseless::are_alike;
use crate::hooks::{Header, Parameter};
use crate::names::{Entry, EntryId, Meaning, Name, Slot};
use crate::translator::Translator;
use crate::translator::procedures::Procedure;
use crate::translator::recovery::declarations::duplicate;
use crate::type_id::TypeId;
use crate::{Diagnostic, Language};

impl<'s> Translator<'s> {
    /// Takes another header of a procedure that has one.
    pub(crate) fn repeat_procedure(&mut self, number: u32, mut header: Header<'s>, has_body: bool) {
        let procedure = &mut self.procedures[number as usize];
        if has_body {
            std::mem::swap(&mut procedure.header.parameters, &mut header.parameters);
            procedure.has_body = true;
        }
        procedure.announced.extend(header.parameters.iter().map(|each| each.name).enumerate());
        let Some(symbol) = procedure.symbol else { return };
        self.note_use(symbol, header.name.span);
        if has_body {
            self.note_definition(symbol, header.name.span);
        }
    }

    /// Declares the open procedure's parameters, and makes room for its result.
    pub(crate) fn declare_parameters(&mut self) {
        for index in 0..self.current_procedure().header.parameters.len() {
            let Parameter { name, type_id, is_reference } =
                self.current_procedure().header.parameters[index];
            // The caller copies an array or a record, and passes the copy's address.
            let is_reference = is_reference || self.types.is_aggregate(type_id);
            let slot = Slot { is_reference, ..self.argument_slot(index + 1) };
            if let Some(entry) = self.declare(name, Meaning::Variable { slot, type_id })
                && self.options.outline
            {
                self.note_announced_parameter(index, entry);
            }
        }
        if self.current_procedure().is_function() {
            self.needs_version_1(self.current_procedure().header.name.span, "a function");
            if self.rules.functions_name_their_result {
                let number = self.emitter.procedure();
                self.procedures[number as usize].result = Some(self.emitter.allocate(1));
            }
        }
    }

    /// To an editor, a parameter that is announced under the same name is named there too.
    fn note_announced_parameter(&mut self, index: usize, entry: EntryId) {
        let Entry { name: own, symbol, .. } = self.names[entry];
        for (position, name) in self.current_procedure().announced.clone() {
            if position == index && are_alike(name.text, own.text) {
                self.note_use(symbol, name.span);
            }
        }
    }

    pub(crate) fn check_header(&mut self, header: &mut Header<'s>) {
        for parameter in &mut header.parameters {
            parameter.type_id = self.storable(parameter.type_id, parameter.name.span);
        }
        if self.types.is_aggregate(header.result) {
            let result = self.types.describe(header.result);
            header.result = TypeId::UNKNOWN;
            let message = format!(
                "a function gives an integer, a `char`, a `boolean` or a pointer, not {result}"
            );
            self.error(header.name.span, message);
        }
    }

    /// The procedure of the same name in the same scope.
    pub(crate) fn earlier_procedure(&self, header: &Header<'s>) -> Option<u32> {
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
    pub(crate) fn repeats_header(
        &mut self,
        number: u32,
        header: &Header<'s>,
        has_body: bool,
    ) -> bool {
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
            let message =
                format!("this header of `{}` differs from the one that announced it", name.text);
            Diagnostic::error(name.span, message)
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

    /// The slot of the open procedure's argument, counted from 1. A method's object is number 0.
    pub(crate) fn argument_slot(&self, position: usize) -> Slot {
        let later = self.current_procedure().header.parameters.len() - position;
        let displacement = CallRecord::ThreeWords.argument_displacement(later, self.options.word);
        Slot { procedure: self.emitter.procedure(), displacement, is_reference: false }
    }
}
