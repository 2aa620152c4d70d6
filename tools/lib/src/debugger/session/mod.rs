//! The debugger itself: what it holds, and all that can be asked of it between two commands.

mod execution;

use std::collections::BTreeMap;

use pl0_format::{CodeFile, Opcode, Problem};
use pl0_vm::{Error, InteractiveMachine, Machine, Options, Program, RuntimeError};

use super::command::Lines;
use super::evaluate::{Answer, Evaluator};
use super::location::Location;
use super::loops::{Site, sites_in_loops};
use super::parser::parse;
use super::scope::Scope;
use super::triggers::{Trigger, Triggers};
use crate::Refusal;
use crate::inspect::{Frame, Inspector, Word};

/// A program under the debugger. The crate's own page has an example.
pub struct Debugger {
    machine: InteractiveMachine,
    lines: Lines,
    triggers: Triggers,
    /// The command that is under way.
    phase: Option<execution::Phase>,
    may_run_fast: bool,
    failure: Option<RuntimeError>,
    /// The faults of a broken file, by the offset at which each bars the way.
    barriers: BTreeMap<usize, Problem>,
    /// What has not been taken yet.
    output: Vec<u8>,
    /// The most bytes that the program has printed at any moment so far.
    longest_output: u64,
}

impl Debugger {
    /// A debugger that stands before the first instruction of `program`.
    ///
    /// # Errors
    /// If the memory cannot be reserved, or main's variables do not fit it.
    pub fn new(program: Program, options: &Options) -> Result<Self, Error> {
        Ok(Self {
            lines: Lines::of(program.file()),
            triggers: Triggers::new(program.file()),
            machine: InteractiveMachine::new(program, options)?,
            phase: None,
            may_run_fast: false,
            failure: None,
            barriers: BTreeMap::new(),
            output: Vec::new(),
            longest_output: 0,
        })
    }

    /// The same for a file that may be broken, which runs until it comes to a fault.
    ///
    /// # Errors
    /// As [`new`](Self::new); and if a fault lies in the file's layout.
    pub fn up_to_faults(file: &CodeFile, options: &Options) -> Result<Self, Refusal> {
        let (file, barriers) = file.with_barriers().ok_or_else(|| {
            Refusal::new("The layout of this file is broken, so none of it can run.")
        })?;
        let program = Program::new(file).map_err(|fault| Refusal::new(fault.to_string()))?;
        let debugger =
            Self::new(program, options).map_err(|error| Refusal::new(error.to_string()))?;
        Ok(Self { barriers, ..debugger })
    }

    /// Lets long commands run about ten times as fast, where no breakpoint or watch can stop them.
    /// A program that uses stray pointers may then not do quite the same each time.
    pub fn allow_sprints(&mut self) {
        // A fast run would not stop at a barrier.
        self.may_run_fast = self.barriers.is_empty();
    }

    /// The machine, with its program.
    pub fn machine(&self) -> &Machine<'_> {
        self.machine.machine()
    }

    /// Its frames and values.
    pub fn inspector(&self) -> Inspector<'_> {
        Inspector::new(self.machine())
    }

    /// How many instructions have run. One that has failed counts.
    pub fn time(&self) -> u64 {
        self.machine.time()
    }

    /// The index of the instruction that has run last, or has failed.
    pub fn last_instruction(&self) -> Option<usize> {
        self.machine.last_instruction()
    }

    /// The name of the function that the last instruction has returned from, and its result.
    pub fn returned(&self) -> Option<(String, Word)> {
        let (inspector, last) = (self.inspector(), self.last_instruction()?);
        if inspector.file.instructions()[last].opcode() != Opcode::ReturnValue
            || self.failure.is_some()
        {
            return None;
        }
        let function = inspector.file.procedure_at(last).number;
        let type_index = inspector.declarations(function).and_then(|own| own.result_type);
        let result = inspector.typed_word(self.machine.last_result(), type_index, None);
        Some((inspector.file.procedure_name(function), result))
    }

    /// The run-time error that it stands at.
    pub fn failure(&self) -> Option<&RuntimeError> {
        self.failure.as_ref()
    }

    /// The fault of a broken file that keeps the next instruction from running.
    #[inline]
    pub fn fault_ahead(&self) -> Option<&Problem> {
        let machine = self.machine();
        if self.barriers.is_empty() || self.failure.is_some() || machine.has_ended() {
            return None;
        }
        let next = machine.program().file().instructions()[machine.current().instruction];
        self.barriers.get(&next.offset())
    }

    /// Works out an expression, such as `a[i + 1].next^` or `n > 3`, with the names of `frame`.
    ///
    /// # Errors
    /// If it makes no sense there, or goes through nil or past an array's bounds.
    pub fn evaluate(&self, expression: &str, frame: &Frame) -> Result<Answer, Refusal> {
        let inspector = self.inspector();
        let expression = parse(expression, &Scope::at(inspector.file, frame.instruction))?;
        Evaluator { inspector, depth: frame.depth }.answer(&expression)
    }

    /// Sets a breakpoint, which stops only when its `condition` holds.
    ///
    /// # Errors
    /// If there is no such place, or the condition makes no sense there.
    pub fn add_breakpoint(
        &mut self,
        location: Location<'_>,
        condition: Option<&str>,
    ) -> Result<&Trigger, Refusal> {
        let file = self.machine.machine().program().file();
        let starts = location.instructions(file)?;
        let mut sites: Vec<Site> = starts.iter().copied().map(Site::at).collect();
        if matches!(location, Location::Line(_) | Location::LineOf(..)) {
            for start in starts {
                sites.extend(sites_in_loops(file, start, condition.is_some()));
            }
        }
        self.triggers.add_breakpoint(file, sites, condition)
    }

    /// Watches what `expression` names now, in `frame`.
    ///
    /// # Errors
    /// If it names nothing in memory, or something huge.
    pub fn add_watch(&mut self, expression: &str, frame: &Frame) -> Result<&Trigger, Refusal> {
        let inspector = Inspector::new(self.machine.machine());
        let expression = parse(expression, &Scope::at(inspector.file, frame.instruction))?;
        let value = Evaluator { inspector, depth: frame.depth }.lvalue(&expression)?;
        self.triggers.add_watch(&inspector, value)
    }

    /// The breakpoints and the watches.
    pub fn triggers(&self) -> &[Trigger] {
        &self.triggers.all
    }

    /// Removes a breakpoint or a watch, and tells whether there was one of this number.
    pub fn remove_trigger(&mut self, number: usize) -> bool {
        self.triggers.remove(number)
    }

    /// Removes every breakpoint and watch.
    pub fn remove_all_triggers(&mut self) {
        while let Some(trigger) = self.triggers().last() {
            self.remove_trigger(trigger.number);
        }
    }

    /// Adds to the program's input. It is kept, and is read again after going back.
    pub fn feed(&mut self, bytes: &[u8]) {
        self.machine.feed(bytes);
    }

    /// Says that no more input will come.
    pub fn end_input(&mut self) {
        self.machine.end_input();
    }

    /// The input that has been fed in: what the program has read by now, and the rest.
    pub fn input(&self) -> (&[u8], &[u8]) {
        self.machine.input()
    }

    /// Takes back all but `kept` bytes of the unread input, so that other input can be given.
    pub fn retract_input(&mut self, kept: usize) {
        self.machine.retract_input(kept);
        self.longest_output = self.output_length();
    }

    /// What the program has printed since this was last called. Going forward prints again what
    /// going back has undone. Any other command gives only what has never been printed.
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.output)
    }

    /// How many bytes the program has printed from its start until now.
    pub fn output_length(&self) -> u64 {
        self.machine.output_length()
    }
}
