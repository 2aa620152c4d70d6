//! `--classic`: refuses, where it stands, whatever version 0 of the code file cannot say, and warns
//! of what the course's VM cannot do.

use pl0_format::{CallRecord, Opcode, WordSize};

use crate::operand::Operand;
use crate::translator::Translator;
use crate::{Diagnostic, Span, Warning};

/// The course's VMs read the procedure count as a signed byte.
const COURSE_PROCEDURES: usize = 127;
/// Their stack, which they cannot enlarge safely.
const COURSE_STACK_BYTES: usize = 4096;

impl Translator<'_> {
    pub(crate) fn needs_version_1(&mut self, span: Span, construct: &'static str) {
        self.needs_version(1, span, construct);
    }

    /// Emits an instruction that version 0 lacks, and that has no operands.
    pub(crate) fn emit_newest(&mut self, opcode: Opcode, span: Span, construct: &'static str) {
        self.needs_version(opcode.version(), span, construct);
        self.emitter.emit(opcode);
    }

    /// Reports each kind of construct once.
    pub(crate) fn needs_version(&mut self, version: u8, span: Span, construct: &'static str) {
        if self.options.classic && !self.extensions.refused.contains(&construct) {
            self.extensions.refused.push(construct);
            let message = format!("{construct} needs version {version} of the code file");
            let error =
                Diagnostic::error(span, message).help("do without it, or without `--classic`");
            self.report.add(error);
        }
    }

    pub(crate) fn check_procedure_count(&mut self, name: Span) {
        let count = self.procedures.len() - self.modules.stand_ins() as usize;
        if self.options.classic && count == COURSE_PROCEDURES + 1 {
            self.report.add(too_many_procedures(name));
        } else if self.procedures.len() > 1 << 15 {
            self.needs_version_1(name, "a program of more than 32768 procedures");
        }
    }

    /// The course's VM has little room for a new variable, and does not clear it.
    pub(crate) fn check_variable_for_course(&mut self, variable: &Operand) {
        let (Some(entry), true) = (variable.variable, self.options.classic) else { return };
        if self.is_local(entry) {
            self.note_uncleared(entry);
        }
        let room = room_for_variables(self.options.word);
        let bytes = self.emitter.variable_bytes();
        if bytes > room && bytes - self.bytes_of(variable.type_id) <= room {
            let cause = format!("`{}`", self.names[entry].name.text);
            self.report.add(large_frame(variable.span, &cause, bytes));
        }
    }

    /// What is too large for 16-bit operands shows only when a procedure's code is flushed.
    pub(crate) fn check_flushed_version(&mut self, procedure: Span) {
        if self.emitter.writer.version() > 0 && !self.report.has_errors() {
            let has_many_constants = self.emitter.writer.constants().len() > 1 << 15;
            let construct = if has_many_constants {
                "a program of more than 32768 constants"
            } else {
                "a procedure of more than 32767 bytes"
            };
            self.needs_version_1(procedure, construct);
        }
    }
}

/// The warnings for a linked program, whose modules may each be small enough.
pub(crate) fn beyond_the_course(
    procedures: usize,
    variable_bytes: usize,
    word: WordSize,
    span: Span,
) -> impl Iterator<Item = Diagnostic> {
    let many = (procedures > COURSE_PROCEDURES).then(|| too_many_procedures(span));
    let large = (variable_bytes > room_for_variables(word))
        .then(|| large_frame(span, "the modules' variables", variable_bytes));
    many.into_iter().chain(large)
}

fn room_for_variables(word: WordSize) -> usize {
    COURSE_STACK_BYTES - CallRecord::ThreeWords.bytes(word)
}

fn large_frame(span: Span, cause: &str, bytes: usize) -> Diagnostic {
    let message = format!(
        "with {cause} the frame takes {bytes} bytes, too many for the course VM's stack of 4 KB"
    );
    Diagnostic::warning(Warning::LargeFrame, span, message)
        .help("`pl0vm` runs it; for the course's VM, make it smaller")
}

fn too_many_procedures(span: Span) -> Diagnostic {
    let message =
        format!("the course's VM loads no more than {COURSE_PROCEDURES} procedures, main included");
    Diagnostic::warning(Warning::ManyProcedures, span, message)
}
