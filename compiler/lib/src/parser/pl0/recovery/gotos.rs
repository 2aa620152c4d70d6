//! PL/0 has no `goto`. The jumps and labels of a program that uses it get one error together.

use crate::diagnostic::ForeignFeature;
use crate::hooks::Hooks;
use crate::lexer::{Kind, Token};
use crate::parser::Parser;
use crate::parser::pl0::Pl0;
use crate::{Diagnostic, Span};

impl<'s, H: Hooks<'s>> Parser<'s, H, Pl0> {
    /// Whether `goto 10` is next.
    pub(crate) fn at_goto(&self) -> bool {
        self.at_foreign(&["goto"]) && can_be_label(self.peek())
    }

    pub(crate) fn skip_goto(&mut self) {
        let keyword = self.advance();
        self.refuse_goto(keyword);
        self.advance();
    }

    /// Whether `10:` is next, and a `goto` anywhere in the source names it.
    pub(crate) fn at_label(&self) -> bool {
        can_be_label(self.token)
            && self.peek().kind == Kind::Colon
            && self.role_of(self.token).is_none()
            && self.labels().contains(&self.text_of(self.token).to_lowercase())
    }

    fn labels(&self) -> &[String] {
        self.grammar.labels.get_or_init(|| {
            let pairs = self.lexer.tokens().zip(self.lexer.tokens().skip(1));
            let jumps = pairs.filter(|&(word, _)| self.text_of(word).eq_ignore_ascii_case("goto"));
            jumps.map(|(_, label)| self.text_of(label).to_lowercase()).collect()
        })
    }

    /// label ":" statement
    pub(crate) fn skip_label(&mut self) {
        let label = self.advance().to(self.advance());
        self.refuse_goto(label);
        self.statement();
    }

    /// Reports and skips Pascal's `label 10, 20;`, and returns whether it was next.
    pub(crate) fn skip_label_section(&mut self) -> bool {
        let is_section = self.at_foreign(&["label"]) && can_be_label(self.peek());
        if is_section {
            let keyword = self.advance();
            self.refuse_goto(keyword);
            while can_be_label(self.token) || self.at(Kind::Comma) {
                self.advance();
            }
            self.end_declaration();
        }
        is_section
    }

    fn refuse_goto(&mut self, span: Span) {
        let error = Diagnostic::error(span, "PL/0 has no `goto` and no labels");
        let help = "use `if`, or a loop with `break` and `continue`";
        self.hooks.report_once(ForeignFeature::Gotos, error.help(help));
    }
}

fn can_be_label(token: Token) -> bool {
    token.kind == Kind::Number || token.can_be_name
}
