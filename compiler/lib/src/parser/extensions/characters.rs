//! A string in single quotes that stands for one `char`.

use pl0_format::escape;

use crate::hooks::Hooks;
use crate::lexer::{Kind, unescape};
use crate::operand::Operand;
use crate::parser::{Parser, relation};
use crate::type_id::TypeId;
use crate::{Diagnostic, Language, Span};

impl<'s, H: Hooks<'s>, G> Parser<'s, H, G> {
    /// The bytes of the next token, if it is in single quotes and is one character or escape.
    fn character_bytes(&self) -> Option<Vec<u8>> {
        if !self.at(Kind::String) || self.token.is_malformed() {
            return None;
        }
        let inside = self.text_of(self.token).strip_prefix('\'')?.strip_suffix('\'')?;
        match (inside, self.options.language) {
            ("''", Language::Pl0) => Some(vec![b'\'']),
            _ if inside.chars().count() == 1 => Some(inside.into()),
            _ => unescape(inside).ok().filter(|bytes| bytes.len() == 1),
        }
    }

    pub(crate) fn at_character(&self) -> bool {
        self.character_bytes().is_some()
    }

    /// Whether a string is next that is a whole item of output, and not the start of an expression.
    pub(crate) fn at_whole_string(&mut self) -> bool {
        use Kind::*;
        let is_operator = |kind| {
            matches!(kind, Plus | Minus | Star | Slash | Percent | Div | Mod)
                || relation(kind).is_some()
        };
        let starts_expression =
            self.at_character() && (is_operator(self.peek().kind) || self.is_compared_by_hash());
        self.at(String) && !starts_expression
    }

    /// Accepts a string, and returns what it stands for.
    pub(crate) fn string(&mut self) -> (String, Span) {
        let value = self.lexer.string_value(self.token).unwrap_or_else(|escape| {
            let error = Diagnostic::error(escape, "this escape means nothing")
                .help(r#"there are `\n`, `\t`, `\\` and `\"`"#);
            self.hooks.report(error);
            String::new()
        });
        self.check_backslash();
        (value, self.advance())
    }

    /// Accepts a string that is an item of output. A `+` after it is reported, and taken for `,`.
    pub(crate) fn string_item(&mut self) -> (String, Span) {
        let text = self.string();
        if self.at(Kind::Plus) {
            self.fail(self.joined_string(self.token.span));
            self.token.kind = Kind::Comma;
        }
        text
    }

    /// A string is next, where a value belongs.
    pub(crate) fn character(&mut self) -> Operand {
        let Some(bytes) = self.character_bytes() else {
            return if self.recovery.expects_strings {
                Operand::unknown(self.advance())
            } else {
                self.missing_operand()
            };
        };
        // The lexer then knows that an operand has ended.
        self.token.kind = Kind::Character;
        let (before, span) = (self.previous.kind, self.advance());
        if let [byte] = bytes[..] {
            self.note_character(byte, before);
            return self.hooks.literal(byte.into(), TypeId::CHAR, span);
        }
        let message = format!(
            "`{}` is not ASCII, so it is no `char`: a `char` is one byte, and this takes {} in UTF-8",
            escape(&bytes),
            bytes.len()
        );
        self.hooks.report(Diagnostic::error(span, message).help("it can be printed as a string"));
        Operand::unknown(span)
    }

    /// Adds to the error for a string that stands where a value belongs.
    pub(crate) fn explain_string(&self, error: Diagnostic) -> Diagnostic {
        match self.text_of(self.token).as_bytes() {
            &[b'"', only, b'"'] if !matches!(only, b'\'' | b'\\') => error.fix(
                "a `char` is written in single quotes",
                self.token.span,
                format!("'{}'", char::from(only)),
            ),
            _ => error
                .help("a string can only be printed; a `char` is one character in single quotes"),
        }
    }
}
