//! Names what Java and C have and MiniJava lacks.

use super::MiniJava;
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::Parser;
use crate::{Diagnostic, Span};

const OTHER_TYPES: &[&str] = &[
    "boolean", "bool", "char", "byte", "short", "long", "float", "double", "unsigned", "signed",
    "String", "size_t",
];
const MODIFIERS: &[&str] =
    &["public", "private", "protected", "static", "final", "abstract", "extern", "inline"];

/// Words, the feature that they belong to, and what to do without it.
const FEATURES: &[(&[&str], &str, &str)] = &[
    (
        &["extends", "implements", "super", "interface", "instanceof"],
        "inheritance",
        "give the class a field of the other class",
    ),
    (&["typedef"], "`typedef`", "write `type name = …;`"),
    (&["enum"], "`enum`", "declare each value with `const int`"),
    (&["union"], "`union`", "use a `struct`"),
    (&["goto"], "`goto`", "use a loop with `break` and `continue`"),
    (
        &["try", "catch", "throw", "throws"],
        "exceptions",
        "return a value that says what went wrong",
    ),
    (&["import", "package"], "packages", "a program is one file"),
    (&["System", "printf", "scanf", "puts"], "library", "use `write(…)` and `read()`"),
    (&["elif", "elseif", "elsif"], "`elif`", "write `else if`"),
    (&["delete"], "`delete`", "use `free(…)`"),
];

impl<'s, H: Hooks<'s>> Parser<'s, H, MiniJava> {
    /// The next token, if it is a name that is not declared.
    fn undeclared_word(&self) -> Option<&'s str> {
        self.is_undeclared(self.token).then(|| self.text_of(self.token))
    }

    /// Fails, at the next token, because of a missing feature.
    pub(super) fn lacks(&mut self, feature: &str, remedy: &str) {
        self.fail(
            Diagnostic::error(self.token.span, format!("MiniJava has no {feature}")).help(remedy),
        );
    }

    /// Whether the next token belongs to a missing feature. If so, that is reported.
    pub(super) fn refuse_feature(&mut self) -> bool {
        let Some(word) = self.undeclared_word() else { return false };
        let Some((_, feature, remedy)) = FEATURES.iter().find(|(words, ..)| words.contains(&word))
        else {
            return false;
        };
        self.lacks(feature, remedy);
        true
    }

    /// Takes PL/0's `and` and `or` for `&&` and `||`.
    pub(super) fn repair_logic_word(&mut self) {
        match self.undeclared_word() {
            Some("and") => self.replace(Kind::AndAnd),
            Some("or") => self.replace(Kind::BarBar),
            _ => {}
        }
    }

    pub(super) fn at_other_type(&self) -> bool {
        self.undeclared_word().is_some_and(|word| OTHER_TYPES.contains(&word))
    }

    /// Reports and skips the name of a type such as `unsigned long`.
    pub(super) fn refuse_other_type(&mut self) {
        let message = format!("MiniJava has no type `{}`", self.text_of(self.token));
        let help = "there are `int`, arrays, structures, pointers and classes";
        self.fail(Diagnostic::error(self.token.span, message).help(help));
        while self.at_other_type() || self.at(Kind::Int) {
            self.advance();
        }
    }

    pub(super) fn refuse_modifiers(&mut self) {
        while let Some(word) = self
            .undeclared_word()
            .filter(|word| MODIFIERS.contains(word) && self.peek().kind.is_word())
        {
            if word == "final" && self.peek().kind == Kind::Int {
                return self.replace(Kind::Const);
            }
            let error =
                Diagnostic::error(self.token.span, format!("MiniJava has no modifier `{word}`"));
            self.repair(error.fix("remove it", self.token.span.to(self.peek().span.before()), ""));
            self.advance();
        }
    }

    pub(super) fn lacks_bit_operators(&mut self) {
        self.lacks(
            "operators on bits",
            "use `&&` and `||` for logic, and `*`, `/` and `%` for bits",
        );
    }

    pub(super) fn refuse_inside_block(&mut self, things: &str) {
        if self.grammar.open_blocks > 0 {
            self.lacks(&format!("{things} inside blocks"), "move it to the top level");
        }
    }

    /// `int &x`
    pub(super) fn refuse_reference(&mut self) {
        if self.at(Kind::Ampersand) {
            self.lacks("reference parameters", "pass a pointer");
            self.advance();
        }
    }

    /// Skips `{1, 2}` after `=`, and tells whether it was there.
    pub(super) fn refuse_initial_values(&mut self) -> bool {
        let is_list = self.at(Kind::LeftBrace);
        if is_list {
            self.lacks("lists of initial values", "assign each element");
            self.skip_braces();
        }
        is_list
    }

    pub(super) fn refuse_field_initialiser(&mut self) {
        if self.at(Kind::Assign) {
            let remedy = "a field starts at 0: assign to it in the constructor";
            self.lacks("initialisers for fields", remedy);
        }
    }

    /// The `.` that is next may be that of `3.5`.
    pub(super) fn refuse_fraction(&mut self) {
        if self.previous.kind == Kind::Number && self.peek().kind == Kind::Number {
            self.lacks("fractions", "its numbers are integers");
        }
    }

    /// `'a'`
    pub(super) fn refuse_character(&mut self) -> Operand {
        self.lacks("type `char`", "write the character's number");
        Operand::unknown(self.advance())
    }

    /// Whether a type follows the `(` that has been accepted.
    pub(super) fn at_cast(&self) -> bool {
        matches!(self.token.kind, Kind::Int | Kind::Struct)
            || self.role_of(self.token) == Some(Role::Type)
    }

    pub(super) fn refuse_cast(&mut self, opener: Span) -> Operand {
        self.lacks("casts", "leave it out: `malloc` and `null` fit any pointer");
        self.abstract_type();
        self.close(opener, Kind::RightParen);
        Operand::unknown(self.nested(Self::unary).span)
    }

    /// `new int[2][3]`
    pub(super) fn refuse_second_size(&mut self) {
        if self.at(Kind::LeftBracket) {
            let remedy = "allocate the rows one by one, or name the type of a row";
            self.lacks("`new` with two sizes", remedy);
        }
    }
}
