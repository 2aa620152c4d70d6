//! Lets the lecture's compiler, in `lectures/htw`, report events as this compiler does. This is no
//! public API.

use super::buffers::Buffers;
use super::event::{Action, Event};
use crate::Span;

pub use super::event::{Outcome, Step};
pub use super::text::Printer;
pub use crate::journal::Change;

pub struct Reporter<'o> {
    observe: Option<&'o mut dyn FnMut(Event)>,
    buffers: Buffers,
}

impl<'o> Reporter<'o> {
    pub fn new(observe: Option<&'o mut dyn FnMut(Event)>) -> Self {
        Self { observe, buffers: Buffers::default() }
    }

    pub fn action(&mut self, span: Span, action: impl FnOnce() -> Action) {
        if let Some(observe) = &mut self.observe {
            observe(Event { action: action(), span });
        }
    }

    pub fn step(&mut self, span: Span, step: impl FnOnce() -> Step) {
        self.action(span, || Action::Lecture(step()));
    }

    pub fn change(&mut self, span: Span, change: impl FnOnce() -> Change) {
        if let Some(observe) = &mut self.observe {
            self.buffers.apply(change(), |action| observe(Event { action, span }));
        }
    }
}
