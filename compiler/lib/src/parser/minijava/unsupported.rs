//! Names what Java and C have and MiniJava lacks.

use super::MiniJava;
use crate::diagnostic::{ForeignFeature, ONLY_INTEGERS, has_fractions};
use crate::hooks::{Hooks, Role};
use crate::lexer::Kind;
use crate::operand::Operand;
use crate::parser::Parser;
use crate::parser::recovery::expectations::SEARCH_TOKENS;
use crate::{Diagnostic, Span};

const OTHER_TYPES: &[&str] = &[
    "byte", "short", "long", "float", "double", "real", "unsigned", "signed", "String", "string",
    "size_t",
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
    pub(super) fn unsupported(&mut self, feature: &str, remedy: &str) {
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
        self.unsupported(feature, remedy);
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
        let error = Diagnostic::error(self.token.span, message);
        if has_fractions(self.text_of(self.token)) {
            let help = format!("write `int`; {ONLY_INTEGERS}");
            self.hooks.report_once(ForeignFeature::Fractions, error.help(help));
            self.distrust_statement();
        } else {
            self.fail(error.help(
                "there are `int`, `char`, `boolean`, arrays, structures, pointers and classes",
            ));
        }
        while self.at_other_type() || matches!(self.kind(), Kind::Int | Kind::Char) {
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
            self.repair(error.guess(
                "remove it",
                self.token.span.to(self.peek().span.before()),
                "",
            ));
            self.advance();
        }
    }

    pub(super) fn refuse_bit_operator(&mut self) {
        let help = "use `&&` and `||` for logic, and `*`, `/` and `%` for bits";
        self.unsupported("operators on bits", help);
    }

    pub(super) fn refuse_inside_block(&mut self, things: &str) {
        if self.grammar.open_blocks > 0 {
            self.unsupported(&format!("{things} inside blocks"), "move it to the top level");
        }
    }

    /// `int &x`
    pub(super) fn refuse_reference(&mut self) {
        if self.at(Kind::Ampersand) {
            self.unsupported("reference parameters", "pass a pointer");
            self.advance();
        }
    }

    /// Skips `{1, 2}` after `=`, and returns whether it was there.
    pub(super) fn refuse_initial_values(&mut self) -> bool {
        let is_list = self.at(Kind::LeftBrace);
        if is_list {
            self.unsupported("lists of initial values", "assign each element");
            self.skip_braces();
        }
        is_list
    }

    pub(super) fn refuse_field_initialiser(&mut self) {
        if self.at(Kind::Assign) {
            let remedy = "a field starts at 0: assign to it in the constructor";
            self.unsupported("initialisers for fields", remedy);
        }
    }

    /// `read(x)`, as in PL/0.
    pub(super) fn refuse_argument_of_read(&mut self, keyword: Span) {
        if !self.token.can_be_name || self.token.starts_line {
            return;
        }
        let (first, error) = (
            self.token.span,
            Diagnostic::error(self.token.span, "`read` takes no argument, and gives the number"),
        );
        let length =
            self.tokens().take(SEARCH_TOKENS).position(|token| token.kind == Kind::RightParen);
        let Some(closer) = length.and_then(|length| self.tokens().nth(length)) else { return };
        let lvalues = self.text[first.start()..closer.span.start()].split(',');
        let assignments: Vec<String> =
            lvalues.map(|lvalue| format!("{} = read()", lvalue.trim())).collect();
        let help = format!("write `{}`", assignments[0]);
        self.fail(error.fix(help, keyword.to(closer.span), assignments.join("; ")));
        self.skip_tokens(length.unwrap_or(0));
    }

    /// Reports and skips the head of a `for` whose parts are separated by commas. Returns whether it
    /// was there.
    pub(super) fn skip_head_with_commas(&mut self) -> bool {
        let Some(tokens) = self.parentheses_ahead() else { return false };
        let outermost = |kind| {
            tokens.iter().filter(move |(token, is_outermost)| *is_outermost && token.kind == kind)
        };
        let (commas, semicolons) =
            (outermost(Kind::Comma).count(), outermost(Kind::Semicolon).count());
        if semicolons >= 2 || commas + semicolons < 2 {
            return false;
        }
        let Some((comma, _)) = outermost(Kind::Comma).next() else { return false };
        let error =
            Diagnostic::error(comma.span, "the three parts of a `for` are separated by `;`");
        let help = "write `for (start; condition; step)`";
        self.fail(if commas + semicolons == 2 {
            let (span, text) =
                self.rewritten(&tokens, |_, kind| (kind == Kind::Comma).then_some(";"));
            error.fix(help, span, text)
        } else {
            error.help(help)
        });
        self.skip_tokens(tokens.len());
        true
    }

    /// Whether a type follows the `(` that has been accepted.
    pub(super) fn at_cast(&self) -> bool {
        matches!(self.kind(), Kind::Int | Kind::Char | Kind::Boolean | Kind::Struct)
            || self.role_of(self.token) == Some(Role::Type)
    }

    pub(super) fn refuse_cast(&mut self, opener: Span) -> Operand {
        let help =
            "leave it out: `malloc` and `null` fit any pointer, and `char` and `int` each other";
        self.unsupported("casts", help);
        self.abstract_type();
        self.close(opener, Kind::RightParen);
        Operand::unknown(self.nested(Self::unary).span)
    }

    /// `new int[2][3]`
    pub(super) fn refuse_second_size(&mut self) {
        if self.at(Kind::LeftBracket) {
            let remedy = "allocate the rows one by one, or name the type of a row";
            self.unsupported("`new` with two sizes", remedy);
        }
    }
}
