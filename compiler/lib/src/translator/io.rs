//! Input and output.

use pl0_format::Opcode;

use super::Translator;
use crate::Span;
use crate::hooks::IoHooks;
use crate::operand::{Location, Operand};
use crate::type_id::TypeId;

impl IoHooks for Translator<'_> {
    fn read_into(&mut self, place: Operand) {
        if self.check_place(&place, "read into") {
            self.check_type(&place, TypeId::INTEGER, Span::default());
            self.note_assigned(&place);
            self.note_stored(&place);
            self.push_address(place);
            self.emitter.emit(Opcode::GetVal);
        }
    }

    fn read_value(&mut self, span: Span) -> Operand {
        let number = self.emitter.temporary(1);
        self.emitter.push_address(number);
        self.emitter.emit(Opcode::GetVal);
        self.emitter.push_value(number);
        self.emitter.release(number, 1);
        Operand::new(Location::Stack, TypeId::INTEGER, span)
    }

    fn put_text(&mut self, text: &str, span: Span) {
        self.check_text(text, span);
        self.emitter.emit_text(Opcode::PutString, text);
    }

    fn put_number(&mut self, number: Operand) {
        self.push_integer(number);
        self.emitter.emit(Opcode::PutVal);
    }

    fn write_text(&mut self, text: &str, span: Span) {
        self.check_text(text, span);
        self.printed.push(self.emitter.emit_text(Opcode::PrintString, text));
    }

    fn write_number(&mut self, number: Operand) {
        self.push_integer(number);
        let follows_number =
            self.printed.last().is_some_and(|&last| self.emitter.get(last).0 == Opcode::PrintVal);
        self.printed.push(self.emitter.emit_with(Opcode::PrintVal, [follows_number.into(), 0]));
    }

    /// Without `ends_line`, numbers alone get a line each, and a list with a text gets none.
    fn end_write(&mut self, ends_line: bool, span: Span) {
        let mut printed = std::mem::take(&mut self.printed);
        if ends_line {
            match printed.last().map(|&last| (last, self.emitter.get(last))) {
                Some((last, (Opcode::PrintString, text))) => {
                    self.emitter.patch(last, Opcode::PutString, text)
                }
                Some((last, (_, [0, _]))) => self.emitter.patch(last, Opcode::PutVal, [0, 0]),
                _ => _ = self.emitter.emit_text(Opcode::PutString, ""),
            }
        } else if printed.iter().all(|&label| self.emitter.get(label).0 == Opcode::PrintVal) {
            printed.iter().for_each(|&label| self.emitter.patch(label, Opcode::PutVal, [0, 0]));
        }
        if printed.iter().any(|&label| self.emitter.get(label).0.version() > 0) {
            self.needs_version_1(span, "output without a line end");
        }
        printed.clear();
        self.printed = printed;
    }
}

impl Translator<'_> {
    fn check_text(&mut self, text: &str, span: Span) {
        if text.contains('\0') {
            self.error(span, "a text cannot hold a NUL character, which ends it in the code file");
        }
    }
}
