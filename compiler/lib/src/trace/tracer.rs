//! Hooks that pass each call on to the translator, and report what happens. An ordinary compile
//! runs without them.

use super::buffers::Buffers;
use super::event::{Action, Event};
use crate::hooks::extensions::WrappedExtensions;
use crate::hooks::{Hook, Hooks, Progress, WrappedHooks, Wrapper};
use crate::imports::Imports;
use crate::journal::Journal;
use crate::lexer::Token;
use crate::outline::TokenClass;
use crate::translator::{Translation, Translator};
use crate::{Options, Source, Span};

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
impl<'s> WrappedHooks<'s> for Tracer<'s, '_> {}
impl<'s> WrappedExtensions<'s> for Tracer<'s, '_> {}

impl<'s> Wrapper<'s> for Tracer<'s, '_> {
    type Inner = Translator<'s>;

    fn inner(&self) -> &Translator<'s> {
        &self.translator
    }

    fn inner_mut(&mut self) -> &mut Translator<'s> {
        &mut self.translator
    }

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
