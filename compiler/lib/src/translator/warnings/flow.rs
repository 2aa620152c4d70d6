//! Warns of a use of a variable that is wrong only because of what came before it.
//!
//! One pass knows only what is certain at the current position. So a fact that starts inside a
//! branch ends with that branch, and a doubtful use gets no warning.

use pl0_format::Label;

use super::Fact;
use crate::emitter::Jumps;
use crate::names::{EntryId, Meaning};
use crate::operand::{Location, Operand};
use crate::translator::Translator;
use crate::{Diagnostic, Span, Warning};

/// What is known of the way to the open procedure's next instruction.
#[derive(Default)]
pub(super) struct Path {
    /// The facts that have started on it, in order.
    started: Vec<Start>,
    /// Where the function's result was assigned, if every way leads past that.
    pub(super) result_assigned: Option<Label>,
    /// Where the last `if` or `case` began, and where the last call was made.
    pub(super) last_choice: Option<Label>,
    pub(super) last_call: Label,
    /// The counters of the open `for` loops.
    counters: Vec<EntryId>,
}

#[derive(Clone, Copy)]
struct Start {
    variable: EntryId,
    label: Label,
    span: Span,
}

impl Translator<'_> {
    fn start_fact(&mut self, variable: EntryId, fact: Fact, span: Span) {
        self.warnings.usage(variable).fact = Some(fact);
        self.warnings.path.started.push(Start { variable, label: self.emitter.here(), span });
    }

    /// None if its fact started in another procedure.
    fn start_of_fact(&self, variable: EntryId) -> Option<Start> {
        self.warnings.path.started.iter().rfind(|start| start.variable == variable).copied()
    }

    /// An `if` or a `case` chooses among branches here.
    pub(crate) fn note_choice(&mut self) {
        self.warnings.path.last_choice = Some(self.emitter.here());
    }

    /// These jumps lead past all that has been emitted since them.
    pub(crate) fn leave_branch(&mut self, jumps: Jumps) {
        self.warnings.path.result_assigned.take_if(|label| *label > jumps.first());
        while let Some(start) =
            self.warnings.path.started.pop_if(|start| start.label > jumps.first())
        {
            self.end_fact(start.variable);
        }
    }

    /// Another procedure's code follows.
    pub(crate) fn leave_path(&mut self) {
        for start in std::mem::take(&mut self.warnings.path).started {
            self.end_fact(start.variable);
        }
    }

    fn end_fact(&mut self, variable: EntryId) {
        // Its block may have ended.
        if let Some(usage) = self.warnings.usages.get_mut(variable as usize) {
            usage.fact = None;
        }
    }

    pub(crate) fn begin_counting(&mut self, counter: EntryId, span: Span) {
        self.check_store(counter, span);
        self.start_fact(counter, Fact::Counting, span);
        self.warnings.path.counters.push(counter);
        if !self.is_local(counter) {
            self.warnings.outer_counters.entry((self.emitter.procedure(), counter)).or_insert(span);
        }
    }

    /// If a `break` has left the loop, its counter means the same in every course.
    pub(crate) fn end_counting(&mut self, counter: EntryId, span: Span, is_left: bool) {
        self.warnings.path.counters.pop();
        if is_left { self.end_fact(counter) } else { self.start_fact(counter, Fact::Counted, span) }
    }

    /// Whether the variable lives in the frame of the open procedure, and that is not main. MiniJava's
    /// only references are to the copies of its arguments.
    pub(crate) fn is_local(&self, variable: EntryId) -> bool {
        matches!(self.names[variable].meaning, Meaning::Variable { slot, .. }
            if slot.procedure == self.emitter.procedure() && slot.procedure != 0 && (!slot.is_reference || self.rules.has_pointers_of_c))
    }

    /// A variable is read at `span`, and there is a fact about it.
    #[cold]
    pub(super) fn check_read(&mut self, variable: EntryId, span: Span) {
        let name = self.names[variable].name;
        let fact = self.warnings.usage(variable).fact;
        if fact == Some(Fact::Counted) {
            self.end_fact(variable);
            // A call after the loop may have assigned to it.
            if let Some(start) = self.start_of_fact(variable)
                && start.label > self.warnings.path.last_call
            {
                let message =
                    format!("`{}` is read after the `for` that counted with it", name.text);
                let warning = Diagnostic::warning(Warning::CounterAfterLoop, span, message)
                    .note(start.span, "this loop leaves it at its last value")
                    .help("other compilers leave it one further: assign the value that is meant");
                self.report.add(warning);
            }
        } else if fact == Some(Fact::Unassigned) && self.is_local(variable) {
            self.end_fact(variable);
            // An earlier iteration of a loop may have assigned to it, and a branch may know that.
            if self.outermost_loop().is_some_and(|top| self.warnings.path.last_choice >= Some(top))
            {
                return;
            }
            // One warning is enough, even if it is never assigned.
            self.warnings.usage(variable).is_assigned = true;
            let message = format!("`{}` is read before it is assigned", name.text);
            let warning = Diagnostic::warning(Warning::ReadBeforeAssigned, span, message)
                .note(name.span, "it is declared here")
                .help("it is 0 here, but on the course's VM it holds whatever was in memory");
            self.report.add(warning);
        }
    }

    /// A value has been stored in `lvalue`.
    pub(crate) fn note_stored(&mut self, lvalue: &Operand) {
        if let Some(variable) = lvalue.variable
            && self.warnings.usage(variable).fact.is_some()
        {
            self.check_store(variable, lvalue.span);
        }
    }

    fn check_store(&mut self, variable: EntryId, span: Span) {
        if self.warnings.usage(variable).fact == Some(Fact::Counting) {
            let message = format!(
                "`{}` is changed inside the `for` that counts with it",
                self.names[variable].name.text
            );
            let warning = self.counter_assigned(variable, span, message);
            let warning = warning
                .help("the loop goes on from the new value: use another variable, or `while`");
            self.report.add(warning);
        } else {
            self.warnings.usage(variable).fact = None;
        }
    }

    /// The l-value's address is taken, so it may be assigned out of sight.
    pub(crate) fn lose_sight_of(&mut self, lvalue: &Operand) {
        if let Some(variable) = lvalue.variable {
            self.warnings.usage(variable).fact.take_if(|fact| *fact != Fact::Counting);
        }
    }

    /// `target` now holds a pointer into the open procedure's frame.
    #[cold]
    pub(crate) fn note_local_address(&mut self, target: &Operand, address: Span) {
        if let (Some(variable), Location::Variable(_)) = (target.variable, target.location)
            && self.is_local(variable)
        {
            self.start_fact(variable, Fact::HoldsLocalAddress, address);
        }
    }

    /// Where the address was taken, if `pointer` is sure to lead into the open procedure's frame.
    pub(crate) fn local_address_in(&self, pointer: &Operand) -> Option<Span> {
        if pointer.is_local_address {
            return Some(pointer.span);
        }
        let variable = pointer.variable?;
        if self.types.is_aggregate(pointer.type_id) {
            // In MiniJava, an array stands for its address.
            return self.is_local(variable).then_some(pointer.span);
        }
        if self.warnings.usages[variable as usize].fact != Some(Fact::HoldsLocalAddress) {
            return None;
        }
        let start = self.start_of_fact(variable)?;
        (start.label > self.warnings.path.last_call).then_some(start.span)
    }

    /// A call is made. Warns if the callee counts with a variable that an open loop counts with.
    pub(crate) fn note_call(&mut self, number: u32, span: Span) {
        self.warnings.path.last_call = self.emitter.here();
        let callee = &self.procedures[number as usize];
        if callee.result.is_some() && callee.header.parameters.is_empty() {
            // A function that names itself like a variable gets a warning for that.
            return;
        }
        let shared =
            self.warnings.path.counters.iter().find_map(|&counter| {
                self.warnings.outer_counters.get_key_value(&(number, counter))
            });
        if let Some((&(_, counter), &inner)) = shared {
            let (callee, name) = (callee.header.name.text, self.names[counter].name.text);
            let message =
                format!("`{callee}` changes `{name}` inside the `for` that counts with it");
            let warning =
                self.counter_assigned(counter, span, message).note(inner, "so does this one");
            self.report.add(warning.help(format!("declare another `{name}` in `{callee}`")));
        }
    }

    fn counter_assigned(&self, counter: EntryId, span: Span, message: String) -> Diagnostic {
        let start = self.start_of_fact(counter).map(|start| start.span).unwrap_or_default();
        Diagnostic::warning(Warning::CounterAssigned, span, message)
            .note(start, "this loop counts with it")
    }
}
