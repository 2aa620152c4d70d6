//! Errors in declarations, and those that show only at the end of a procedure.

use pl0_format::limits;

use crate::names::{EntryId, Meaning, Name};
use crate::translator::Translator;
use crate::{Diagnostic, Span};

impl<'s> Translator<'s> {
    #[cold]
    pub(crate) fn report_duplicate(&mut self, name: Name<'s>, meaning: Meaning, first: EntryId) {
        self.report.add(duplicate(name, self.names[first].name.span));
        // Its uses may mean either declaration.
        if self.signature("", meaning) != self.signature("", self.names[first].meaning) {
            self.names[first].meaning = Meaning::Unknown;
        }
    }

    /// What is declared right after a syntax error may have been misread.
    pub(crate) fn unless_damaged(&self, meaning: Meaning) -> Meaning {
        let is_certain = matches!(meaning, Meaning::Procedure { .. } | Meaning::Type(_));
        if self.report.is_muted && !is_certain { Meaning::Unknown } else { meaning }
    }

    /// A last look at the open procedure, for errors, warnings and the editor. Returns the position
    /// for an error about the whole procedure.
    pub(crate) fn review_procedure(&mut self, end: Span) -> Span {
        self.check_awaited_result();
        self.check_result_is_given();
        self.leave_path();
        self.add_debug_implicit();
        let number = self.emitter.procedure();
        self.procedures[number as usize].result = None;
        self.extend_symbol(self.current_procedure().symbol, end);
        let end_of_source = Span::new(self.source.text().len(), self.source.text().len());
        self.review_scope(None, if number == 0 { end_of_source } else { end });
        let position = if number == 0 { end } else { self.current_procedure().header.name.span };
        if self.emitter.variable_bytes() > self.size_limit() && !self.report.has_errors() {
            self.too_large(position, "the variables and copied arguments of this procedure take");
        }
        position
    }

    /// The code file has grown to `bytes` with the code of this `procedure`.
    pub(crate) fn check_flushed_code(&mut self, bytes: usize, procedure: Span) {
        if bytes > limits::CODE_BYTES {
            let limit = limits::CODE_BYTES >> 20;
            self.error(procedure, format!("the code is larger than the limit of {limit} MiB"));
        }
        self.check_flushed_version(procedure);
    }
}

pub(crate) fn duplicate(name: Name<'_>, first: Span) -> Diagnostic {
    Diagnostic::error(name.span, format!("`{}` is declared twice in this scope", name.text))
        .note(first, "it is first declared here")
}
