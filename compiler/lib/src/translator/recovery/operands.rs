//! Reports an operand of the wrong type, or one that cannot be assigned to.

use pl0_format::WordSize;

use crate::hooks::Literal;
use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::{Diagnostic, Span};

impl Translator<'_> {
    #[cold]
    pub(crate) fn report_other_type(
        &mut self,
        operand: Operand,
        wanted: TypeId,
        declaration: Span,
    ) {
        let expected = self.types.describe(wanted);
        let mut error = self
            .mismatch(&operand, &expected)
            .note(declaration, format!("this asks for {expected}"));
        if (operand.type_id, wanted) == (TypeId::BOOLEAN, TypeId::INTEGER)
            && !self.rules.conditions_are_integers
        {
            error = error.help("a `boolean` can hold a condition, and `ord` turns one into 0 or 1");
        } else if expected == self.types.describe(operand.type_id) {
            error = error.help(
                "records are of one type only if they come from one declaration: name the type",
            );
        }
        self.report.add(error);
    }

    /// Reports that the operand is not what is `expected`, unless it is in error already.
    pub(crate) fn unexpected_type(&mut self, operand: &Operand, expected: &str) -> Operand {
        if !operand.is_unknown() {
            self.report.add(self.mismatch(operand, expected));
        }
        Operand::unknown(operand.span)
    }

    pub(crate) fn mismatch(&self, operand: &Operand, expected: &str) -> Diagnostic {
        let found = self.types.describe(operand.type_id);
        Diagnostic::error(operand.span, format!("expected {expected}, found {found}"))
            .note(operand.declaration, "it is declared here")
    }

    #[cold]
    pub(crate) fn report_no_lvalue(&mut self, operand: Operand, purpose: &str) {
        if operand.is_read_only {
            let name = &self.source.text()[operand.span.range()];
            let message = format!("cannot {purpose} `{name}`: it is read-only outside its module");
            let error = Diagnostic::error(operand.span, message)
                .help("let that module export a procedure which changes it");
            self.report.add(error);
        } else if !operand.is_unknown() {
            let is_named = matches!(operand.location, Location::Constant(_))
                && operand.declaration != Span::default();
            self.report.add(if is_named {
                let name = self.source.text()[operand.span.range()].trim_matches(['(', ')']);
                let message = format!("cannot {purpose} `{name}`: it is a constant");
                Diagnostic::error(operand.span, message)
                    .note(operand.declaration, "it is declared here")
                    .help("declare it as a variable if it must change")
            } else {
                let message = format!("cannot {purpose} this: it is a value, not a variable");
                Diagnostic::error(operand.span, message)
            });
        }
    }

    #[cold]
    pub(crate) fn number_too_large(&mut self, literal: Literal, span: Span) -> Operand {
        let word = self.options.word;
        let message = format!(
            "this number is too large: with {} bytes the largest is {}",
            word.bytes(),
            word.max()
        );
        let help = match [WordSize::Four, WordSize::Eight]
            .into_iter()
            .find(|&wider| literal.fits(wider))
        {
            Some(wider) => format!("compile with `--word-size {}`", wider.bytes()),
            None => "not even `--word-size 8` holds it".to_owned(),
        };
        self.report.add(Diagnostic::error(span, message).help(help));
        Operand::unknown(span)
    }
}
