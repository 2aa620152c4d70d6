//! The events of a compile, as steps. Entering and leaving a rule are no steps of their own: they
//! show in the rules that are in progress at the next.

use pl0_compiler::modules::{Resolver, build_observed};
use pl0_compiler::trace::{Action, Event};
use pl0_compiler::{Diagnostic, Options, Source, WordSize};
use pl0_format::CodeFile;
use pl0_lectures::htw;

use crate::debugger::{Journey, Motion};
use crate::editing::Files;

/// A compile, event by event. Step 0 is before the first.
#[derive(Debug)]
pub struct Recording {
    pub(super) source: Source,
    pub(super) events: Vec<Event>,
    steps: Vec<Step>,
    /// None if the source has errors, or is not the whole program.
    file: Option<CodeFile>,
    pub(super) lecture: Option<Lecture>,
}

/// What is kept of a compile by the lecture's compiler.
#[derive(Debug)]
pub(super) struct Lecture {
    /// Their names, by number.
    procedures: Vec<String>,
    error: Option<Box<Diagnostic>>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Step {
    /// How many events have happened with it.
    events: u32,
    /// How many rules are in progress, and the fewest that were since the step before.
    depth: u32,
    least_depth: u32,
}

impl Recording {
    /// Compiles `source`, with or without errors.
    pub fn of(source: Source, options: &Options) -> Self {
        Self::with_modules(source, options, &mut Files::default())
    }

    /// The same, with the modules that `resolver` finds for it. Their own compiles are left out.
    pub fn with_modules(source: Source, options: &Options, resolver: &mut dyn Resolver) -> Self {
        let mut events = Vec::new();
        let build = build_observed(&source, options, resolver, &mut |about, event| {
            if std::ptr::eq(about, &source) {
                events.push(event);
            }
        });
        // The linker gives the procedures other numbers than the events have.
        let is_alone = !build.is_module && build.steps.is_empty();
        let code = if is_alone { build.compilation.code } else { None };
        Self {
            file: code.map(|bytes| CodeFile::read(&bytes, None)),
            ..Self::of_events(source, events)
        }
    }

    /// Compiles `source` with the lecture's compiler. This is no public API.
    #[doc(hidden)]
    pub fn of_graphs(source: Source, word: WordSize) -> Self {
        let (mut events, mut procedures) = (Vec::new(), vec!["main".to_owned()]);
        let mut observe = |event: Event| {
            if let Action::PushName { name, signature, .. } = &event.action
                && signature.starts_with("procedure ")
            {
                procedures.push(name.clone());
            }
            events.push(event);
        };
        let error = htw::compile(&source, word, Some(&mut observe)).err();
        Self { lecture: Some(Lecture { procedures, error }), ..Self::of_events(source, events) }
    }

    fn of_events(source: Source, events: Vec<Event>) -> Self {
        let (mut steps, mut next) = (vec![Step::default()], Step::default());
        for event in &events {
            next.events += 1;
            match event.action {
                Action::EnterRule(_) => next.depth += 1,
                Action::LeaveRule(_) => {
                    next.depth -= 1;
                    next.least_depth = next.least_depth.min(next.depth);
                }
                _ => {
                    steps.push(next);
                    next.least_depth = next.depth;
                }
            }
        }
        Self { source, events, steps, file: None, lecture: None }
    }

    /// All events. This is no public API.
    #[doc(hidden)]
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The error at which the lecture's compiler has stopped. This is no public API.
    #[doc(hidden)]
    pub fn error(&self) -> Option<&Diagnostic> {
        self.lecture.as_ref()?.error.as_deref()
    }

    /// The name of a procedure, which is known if the compile has written debug information.
    pub fn procedure_name(&self, number: usize) -> Option<String> {
        if let Some(lecture) = &self.lecture {
            return lecture.procedures.get(number).cloned();
        }
        let file = self.file.as_ref().filter(|file| file.debug().is_some())?;
        Some(file.procedure_name(number))
    }

    /// The number of its last step.
    pub fn steps(&self) -> usize {
        self.steps.len() - 1
    }

    /// The events up to and including a step.
    pub(super) fn events_to(&self, step: usize) -> &[Event] {
        &self.events[..self.steps[step.min(self.steps())].events as usize]
    }

    /// What happens at a step. None for step 0.
    pub fn event(&self, step: usize) -> Option<&Event> {
        self.events_to(step).last()
    }

    /// The source line of a step, and 0 for step 0.
    pub fn line(&self, step: usize) -> usize {
        self.event(step).map_or(0, |event| self.source.line_of(event.span.range().start))
    }

    /// Where a command from a step ends. An instruction is a step here, and a call is a rule. A
    /// line ends with its last step. To continue is to go to the first step of a line that has a breakpoint.
    pub fn destination(&self, from: usize, command: Journey, breakpoints: &[usize]) -> usize {
        let (from, last) = (from.min(self.steps()), self.steps());
        let depth = self.steps[from].depth;
        let starts_line = |step: usize| self.line(step) != self.line(step - 1);
        // Between a step and its neighbour on the way, the later of the two knows the least depth.
        let is_reached = |motion, step: usize, later: usize| match motion {
            Motion::Instruction => true,
            Motion::Line => step == last || starts_line(step + 1),
            Motion::Over | Motion::OverOrOut => self.steps[step].depth <= depth,
            Motion::Out => self.steps[later].least_depth < depth,
            Motion::Continue => breakpoints.contains(&self.line(step)) && starts_line(step),
        };
        match command {
            Journey::To(step) => step.min(last as u64) as usize,
            Journey::Forward(motion) => {
                (from + 1..=last).find(|&step| is_reached(motion, step, step)).unwrap_or(last)
            }
            Journey::Backward(motion) => {
                (1..from).rfind(|&step| is_reached(motion, step, step + 1)).unwrap_or(0)
            }
        }
    }
}
