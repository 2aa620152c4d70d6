//! Notes how each name is used, and warns of one that is not.

pub(super) mod flow;
mod lints;

use super::Translator;
use crate::names::{Entry, Meaning, Name, Slot};
use crate::operand::Operand;
use crate::{Diagnostic, Language, Warning};

impl<'s> Translator<'s> {
    #[inline]
    pub(crate) fn note_read(&mut self, operand: &Operand) {
        if let Some(variable) = operand.variable {
            let entry = &mut self.names[variable];
            entry.is_read = true;
            if entry.watch.is_some() {
                self.check_read(variable, operand.span);
            }
        }
    }

    #[inline]
    pub(crate) fn note_assigned(&mut self, operand: &Operand) {
        if let Some(variable) = operand.variable {
            self.names[variable].is_assigned = true;
        }
    }

    pub(crate) fn check_use(&mut self, entry: &Entry<'s>) {
        let Name { text, span } = entry.name;
        if let Meaning::Procedure { number } = entry.meaning {
            self.check_defined(number);
        }
        if entry.is_assigned || text.starts_with('_') || self.report.has_errors() {
            return;
        }
        let warning = match entry.meaning {
            Meaning::Variable { slot: Slot { displacement: 0.., .. }, type_id }
                if entry.is_read =>
            {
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
            _ if entry.is_read => return,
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
