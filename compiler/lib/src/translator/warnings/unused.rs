//! Notes how each name is used, and warns of one that is not.

use super::{Fact, Usage};
use crate::names::{Entry, EntryId, Meaning, Name, Slot};
use crate::operand::Operand;
use crate::translator::Translator;
use crate::{Diagnostic, Language, Warning};

impl Translator<'_> {
    pub(crate) fn note_declared(&mut self, entry: EntryId) {
        self.warnings.usages.truncate(entry as usize);
        self.warnings.usages.push(Usage::default());
    }

    /// The course's VM does not clear a local variable.
    pub(crate) fn note_uncleared(&mut self, variable: EntryId) {
        self.warnings.usage(variable).fact = Some(Fact::Unassigned);
    }

    pub(crate) fn note_used(&mut self, entry: EntryId) {
        self.warnings.usage(entry).is_read = true;
    }

    /// The parser has skipped this name, so it is not known how the name was used.
    pub(crate) fn note_unknown_use(&mut self, entry: EntryId) {
        self.warnings.usage(entry).is_read = true;
        self.warnings.usage(entry).is_assigned = true;
    }

    pub(crate) fn note_read(&mut self, operand: &Operand) {
        if let Some(variable) = operand.variable {
            let usage = self.warnings.usage(variable);
            usage.is_read = true;
            if usage.fact.is_some() {
                self.check_read(variable, operand.span);
            }
        }
    }

    pub(crate) fn note_assigned(&mut self, operand: &Operand) {
        if let Some(variable) = operand.variable {
            self.warnings.usage(variable).is_assigned = true;
        }
    }

    /// The entry's scope has ended.
    pub(crate) fn check_use(&mut self, entry: EntryId) {
        let Entry { name: Name { text, span }, meaning, .. } = self.names[entry];
        let Usage { is_read, is_assigned, .. } = *self.warnings.usage(entry);
        if is_assigned || text.starts_with('_') || self.report.has_errors() {
            return;
        }
        let warning = match meaning {
            Meaning::Variable { slot: Slot { displacement: 0.., .. }, type_id } if is_read => {
                let message = format!("`{text}` is read but never assigned");
                Diagnostic::warning(Warning::NeverAssigned, span, message).help(
                    match self.zero_of(type_id) {
                        "0" if self.options.classic => {
                            "it is 0 here, but on the course's VM it holds whatever was in memory"
                                .into()
                        }
                        zero @ ("0" | "false") => format!("it stays {zero}"),
                        nothing => {
                            format!("it stays {nothing}: `new` makes something for it to point at")
                        }
                    },
                )
            }
            _ if is_read => return,
            Meaning::Procedure { .. }
                if text == "main" && self.options.language == Language::MiniJava =>
            {
                Diagnostic::warning(Warning::Unused, span, "`main` is never used")
                    .help("a program is the statements at its top level: add `main();` there")
            }
            _ => Diagnostic::warning(Warning::Unused, span, format!("`{text}` is never used")),
        };
        self.report.add(warning);
    }
}
