//! Hooks that pass each call on to the translator, and report what happens. An ordinary compile
//! runs without them.

use super::buffers::Buffers;
use super::event::{Action, Event};
use crate::diagnostic::ForeignFeature;
use crate::hooks::{Errors, Hook, Hooks, Progress, Queries, Role, Wrapper};
use crate::imports::Imports;
use crate::journal::Journal;
use crate::lexer::Token;
use crate::names::Name;
use crate::operand::Operand;
use crate::outline::TokenClass;
use crate::translator::{Translation, Translator};
use crate::{Diagnostic, Options, Source, Span};

pub(crate) struct Tracer<'s, 'o> {
    translator: Translator<'s>,
    observe: &'o mut dyn FnMut(Event),
    last_token: Span,
    /// The rules in progress, each with the position where it starts.
    rules: Vec<(&'static str, Span)>,
    buffers: Buffers,
}

impl<'s, 'o> Tracer<'s, 'o> {
    pub(crate) fn new(
        source: &'s Source,
        options: &'s Options,
        imports: &'s Imports<'s>,
        observe: &'o mut dyn FnMut(Event),
    ) -> Self {
        let mut tracer = Self {
            translator: Translator::new(source, options, imports, Journal::kept()),
            observe,
            last_token: Span::default(),
            rules: Vec::new(),
            buffers: Buffers::default(),
        };
        tracer.report_changes();
        tracer
    }

    pub(crate) fn finish(self) -> Translation {
        self.translator.finish()
    }

    fn report_changes(&mut self) {
        let span = self.last_token;
        for change in self.translator.take_changes() {
            self.buffers.apply(change, |action| (self.observe)(Event { action, span }));
        }
    }
}

impl<'s> Hooks<'s> for Tracer<'s, '_> {}

impl<'s> Wrapper for Tracer<'s, '_> {
    type Inner = Translator<'s>;

    fn around<R>(&mut self, hook: &'static Hook, call: impl FnOnce(&mut Translator<'s>) -> R) -> R {
        (self.observe)(Event { action: Action::Hook(hook), span: self.last_token });
        let result = call(&mut self.translator);
        self.report_changes();
        result
    }
}

impl Progress for Tracer<'_, '_> {
    fn accepted(&mut self, token: &Token) {
        self.last_token = token.span;
        if let Some(class) = TokenClass::of(token) {
            (self.observe)(Event { action: Action::Token(class), span: token.span });
        }
        self.translator.accepted(token);
    }

    fn begin_statement(&mut self, span: Span) {
        self.translator.begin_statement(span);
    }

    fn enter_rule(&mut self, rule: &'static str, next: Span) {
        self.rules.push((rule, next.before()));
        (self.observe)(Event { action: Action::EnterRule(rule), span: next });
    }

    fn leave_rule(&mut self) {
        if let Some((rule, start)) = self.rules.pop() {
            let span = Span::new(start.start(), self.last_token.end().max(start.start()));
            (self.observe)(Event { action: Action::LeaveRule(rule), span });
        }
    }
}

impl<'s> Queries<'s> for Tracer<'s, '_> {
    fn role(&self, name: &'s str) -> Option<Role> {
        self.translator.role(name)
    }

    fn role_in(&self, module: &'s str, name: &str) -> Option<Role> {
        self.translator.role_in(module, name)
    }

    fn takes_index(&self, name: &'s str) -> bool {
        self.translator.takes_index(name)
    }

    fn is_in_function(&self) -> bool {
        self.translator.is_in_function()
    }

    fn has_fields(&self, operand: &Operand) -> bool {
        self.translator.has_fields(operand)
    }
}

impl<'s> Errors<'s> for Tracer<'s, '_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.translator.report(diagnostic);
    }

    fn report_once(&mut self, feature: ForeignFeature, error: Diagnostic) {
        self.translator.report_once(feature, error);
    }

    fn last_error(&self) -> Option<Span> {
        self.translator.last_error()
    }

    fn mute(&mut self, is_muted: bool) {
        self.translator.mute(is_muted);
    }

    fn note_skipped_name(&mut self, name: Name<'s>) {
        self.translator.note_skipped_name(name);
    }

    fn note_bare_call(&mut self, name: Name<'s>) {
        self.translator.note_bare_call(name);
    }

    fn note_lost_declaration(&mut self) {
        self.translator.note_lost_declaration();
    }

    fn suspect_unbalanced_blocks(&mut self) -> bool {
        self.translator.suspect_unbalanced_blocks()
    }
}
