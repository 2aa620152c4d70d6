//! Input and output.

use pl0_format::Opcode;

use crate::Span;
use crate::hooks::extensions::IoHooks;
use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::translator::expressions::integer_constant;
use crate::type_id::TypeId;
use crate::types::Shape;

impl IoHooks for Translator<'_> {
    fn read_value(&mut self, span: Span) -> Operand {
        let number = self.emitter.temporary(1);
        self.emitter.push_address(number);
        self.emitter.emit(Opcode::GetVal);
        self.emitter.push_value(number);
        self.emitter.release(number, 1);
        Operand::new(Location::Stack, TypeId::INTEGER, span)
    }

    fn read_byte(&mut self, span: Span) -> Operand {
        self.emit_newest(Opcode::GetByte, span, "reading a byte");
        Operand::new(Location::Stack, TypeId::INTEGER, span)
    }

    fn put_digits(&mut self, number: Operand) {
        self.print_number(number);
        self.keep_line_open(number.span);
    }

    fn put_byte(&mut self, value: Operand) {
        self.print_byte(value);
        self.keep_line_open(value.span);
    }

    fn put_bytes(&mut self, bytes: &[u8], span: Span) {
        // A string in the code file is UTF-8, and holds no NUL.
        for chunk in bytes.utf8_chunks() {
            for piece in chunk.valid().split_inclusive('\0') {
                let text = piece.trim_end_matches('\0');
                if !text.is_empty() {
                    self.print_string(text);
                }
                if text.len() < piece.len() {
                    self.print_byte(integer_constant(0, span));
                }
            }
            for &byte in chunk.invalid() {
                self.print_byte(integer_constant(byte.into(), span));
            }
        }
        self.keep_line_open(span);
    }

    fn put_array(&mut self, array: Operand) {
        match self.types[array.type_id].shape {
            Shape::Array { element: TypeId::CHAR | TypeId::INTEGER, .. } => {
                self.print_elements(array)
            }
            _ => _ = self.unexpected_type(&array, "a string, or an array of integers or of `char`"),
        }
    }

    fn skip_line(&mut self, span: Span) {
        self.emit_newest(Opcode::SkipLine, span, "skipping a line of input");
    }

    fn put_text(&mut self, text: &str, span: Span) {
        self.check_string(text, span);
        self.emitter.emit_text(Opcode::PutString, text);
    }

    fn write_text(&mut self, text: &str, span: Span) {
        self.check_string(text, span);
        self.print_string(text);
    }

    fn write_number(&mut self, number: Operand) {
        match number.type_id {
            TypeId::CHAR => self.print_byte(number),
            TypeId::BOOLEAN => self.print_truth(number),
            _ => self.print_number(number),
        }
    }

    fn begin_field(&mut self, value: Operand) {
        let is_scalar = matches!(value.type_id, TypeId::CHAR | TypeId::BOOLEAN);
        self.push_as(
            value,
            if is_scalar { value.type_id } else { TypeId::INTEGER },
            Span::default(),
        );
    }

    fn end_field(&mut self, value: Operand, width: Operand) {
        self.push_width(width);
        self.print_in_field(value.type_id);
    }

    fn write_text_field(&mut self, text: &str, width: Operand, span: Span) {
        self.push_width(width);
        self.pad(text);
        self.write_text(text, span);
    }

    fn end_write(&mut self, ends_line: bool, span: Span) {
        self.place_line_ends(ends_line, span);
    }
}

impl Translator<'_> {
    fn check_string(&mut self, text: &str, span: Span) {
        if text.contains('\0') {
            let message = "a string cannot hold a NUL character, which ends it in the code file";
            self.error(span, message);
        }
    }

    fn push_width(&mut self, width: Operand) {
        self.needs_version(2, width.span, "a field's width");
        self.push_integer(width);
    }

    /// The address of something other than an integer is on the stack.
    pub(crate) fn extended_read(&mut self, lvalue: Operand) {
        if lvalue.type_id == TypeId::CHAR {
            self.emit_newest(Opcode::GetChar, lvalue.span, "reading a character");
            self.emitter.emit(Opcode::StoreVal);
        } else {
            self.unexpected_type(&lvalue, "an integer or a `char`");
        }
    }
}
