//! The items of a `write`. Where its lines end is known only after the last of them, so each is
//! emitted without a line end, and patched later.

use pl0_format::{Label, Opcode};

use crate::emitter::Emitter;
use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::type_id::TypeId;
use crate::{Language, Span};

#[derive(Clone, Copy)]
pub(crate) enum Printed {
    String(Label),
    Number {
        print: Label,
        has_space: bool,
    },
    /// `true` or `false`, which is laid out like a number.
    Truth {
        words: [Label; 2],
        space: Option<Label>,
    },
    /// A number or a truth value in a field, which takes the place of any layout.
    Field,
    /// Something that counts as a string, and to which no line end can be added.
    Byte,
}

impl Translator<'_> {
    pub(crate) fn print_string(&mut self, text: &str) {
        let print = match text.strip_suffix('\n') {
            // Version 0 has only this way to print a string.
            Some(line) if self.options.language == Language::Pl0 => {
                self.emitter.emit_text(Opcode::PutString, line);
                Printed::Byte
            }
            _ => Printed::String(self.emitter.emit_text(Opcode::PrintString, text)),
        };
        self.extensions.printed.push(print);
    }

    pub(crate) fn print_number(&mut self, number: Operand) {
        self.push_integer(number);
        let has_space = self.follows_number();
        let print = self.emitter.emit_with(Opcode::PrintVal, [has_space.into(), 0]);
        self.extensions.printed.push(Printed::Number { print, has_space });
    }

    /// A constant is printed as a string where it can be, since that needs an earlier version.
    pub(crate) fn print_byte(&mut self, value: Operand) {
        if let Location::Constant(ascii @ 1..128) = value.location
            && self.promoted(value.type_id) == TypeId::INTEGER
        {
            return self.print_string(&char::from(ascii as u8).to_string());
        }
        self.push_integer(value);
        self.emit_newest(Opcode::PrintByte, value.span, "printing a character");
        self.extensions.printed.push(Printed::Byte);
    }

    //          start, offset := @array, 0
    //    TOP:  if offset < its bytes else END
    //          if the word at start + offset # 0 else END
    //          print that word
    //          offset := offset + a word's bytes
    //          jmp TOP
    pub(crate) fn print_elements(&mut self, array: Operand) {
        let (start, offset) = (self.emitter.temporary(1), self.emitter.temporary(1));
        self.note_read(&array);
        self.push_address(array);
        self.emitter.push_address(start);
        self.emitter.emit(Opcode::Exchange);
        self.emitter.emit(Opcode::StoreVal);
        self.emitter.push_address(offset);
        self.emitter.push_constant(0);
        self.emitter.emit(Opcode::StoreVal);
        let push_element = |emitter: &mut Emitter| {
            emitter.push_value(start);
            emitter.push_value(offset);
            emitter.emit(Opcode::AddAddr);
            emitter.emit(Opcode::Swap);
        };

        let top = self.emitter.here();
        self.emitter.push_value(offset);
        self.emitter.push_constant(self.bytes_of(array.type_id) as i64);
        self.emitter.emit(Opcode::CmpLessThan);
        let at_end = self.emitter.jump_forward(Opcode::JmpNot);
        push_element(&mut self.emitter);
        let at_zero = self.emitter.jump_forward(Opcode::JmpNot);
        push_element(&mut self.emitter);
        self.emit_newest(Opcode::PrintByte, array.span, "printing a character");
        self.emitter.push_address(offset);
        self.emitter.push_value(offset);
        self.emitter.push_constant(self.options.word.bytes() as i64);
        self.emitter.emit(Opcode::Add);
        self.emitter.emit(Opcode::StoreVal);
        self.emitter.jump_to(Opcode::Jmp, top);
        self.emitter.backpatch_here(at_end);
        self.emitter.backpatch_here(at_zero);
        self.emitter.release(start, 1);
        self.emitter.release(offset, 1);
    }

    pub(crate) fn print_truth(&mut self, truth: Operand) {
        self.push(truth);
        let space = self.follows_number().then(|| self.emitter.emit_text(Opcode::PrintString, " "));
        let words = self.print_true_or_false(false);
        self.extensions.printed.push(Printed::Truth { words, space });
    }

    /// value width →
    pub(crate) fn print_in_field(&mut self, type_id: TypeId) {
        match type_id {
            TypeId::CHAR => {
                self.pad("c");
                self.emitter.emit(Opcode::PrintByte);
                return self.extensions.printed.push(Printed::Byte);
            }
            TypeId::BOOLEAN => {
                self.emitter.emit(Opcode::Exchange);
                self.print_true_or_false(true);
            }
            _ => _ = self.emitter.emit(Opcode::PrintWide),
        }
        self.extensions.printed.push(Printed::Field);
    }

    /// width →
    pub(crate) fn pad(&mut self, text: &str) {
        self.emitter.emit_with(Opcode::Pad, [text.chars().count() as i32, 0]);
    }

    /// \[width\] truth →
    fn print_true_or_false(&mut self, has_width: bool) -> [Label; 2] {
        let print = |this: &mut Self, word| {
            if has_width {
                this.pad(word);
            }
            this.emitter.emit_text(Opcode::PrintString, word)
        };
        let when_false = self.emitter.jump_forward(Opcode::JmpNot);
        let first = print(self, "true");
        let done = self.emitter.jump_forward(Opcode::Jmp);
        self.emitter.backpatch_here(when_false);
        let second = print(self, "false");
        self.emitter.backpatch_here(done);
        [first, second]
    }

    fn follows_number(&self) -> bool {
        matches!(
            self.extensions.printed.last(),
            Some(Printed::Number { .. } | Printed::Truth { .. } | Printed::Field)
        )
    }

    /// Without `ends_line`, numbers alone get a line each, and any other list gets none.
    pub(crate) fn place_line_ends(&mut self, ends_line: bool, span: Span) {
        let mut printed = std::mem::take(&mut self.extensions.printed);
        let is_number =
            |item: &Printed| matches!(item, Printed::Number { .. } | Printed::Truth { .. });
        if ends_line {
            let has_no_space = |item: &mut Printed| {
                matches!(
                    item,
                    Printed::String(_)
                        | Printed::Number { has_space: false, .. }
                        | Printed::Truth { space: None, .. }
                )
            };
            match printed.pop_if(has_no_space) {
                Some(last) => self.end_line_after(last),
                None => _ = self.emitter.emit_text(Opcode::PutString, ""),
            }
        } else if printed.iter().all(is_number) {
            for item in printed.drain(..) {
                self.end_line_after(item);
            }
        }
        self.extensions.printed = printed;
        self.keep_line_open(span);
    }

    /// Ends a list, and leaves its items as they are.
    pub(crate) fn keep_line_open(&mut self, span: Span) {
        if self
            .extensions
            .printed
            .iter()
            .any(|item| !matches!(item, Printed::Field | Printed::Byte))
        {
            self.needs_version_1(span, "output without a line end");
        }
        self.extensions.printed.clear();
    }

    /// Makes the item end its line, and takes away any space before it.
    fn end_line_after(&mut self, item: Printed) {
        match item {
            Printed::String(text) => {
                self.emitter.patch(text, Opcode::PutString, self.emitter.get(text).1)
            }
            Printed::Number { print, .. } => self.emitter.patch(print, Opcode::PutVal, [0, 0]),
            Printed::Truth { words, space } => {
                for word in words {
                    self.end_line_after(Printed::String(word));
                }
                if let Some(space) = space {
                    self.emitter.patch(space, Opcode::Jmp, [space as i32 + 1, 0]);
                }
            }
            Printed::Field | Printed::Byte => {}
        }
    }
}
