//! Runs two code files on the same input, and finds the first thing that they do differently.

use std::io;

use pl0_format::{CodeFile, Opcode, escape};
use pl0_vm::{Machine, Options, Program};
use rustc_hash::FxHashMap;

use crate::inspect::Inspector;

/// How two runs compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Agreement {
    /// Both have made this many stores and outputs, all alike, and have ended alike.
    Same(u64),
    /// They agree as far as they were allowed to run.
    Unfinished,
    /// What each does where they first differ, in a store or an output. If that is a store, then also
    /// where their outputs first differ, if they do.
    Differ {
        /// The first difference.
        first: Box<[Deed; 2]>,
        /// The first difference in output, if that comes later.
        output: Option<Box<[Deed; 2]>>,
        /// Whether the outputs are the same after all.
        print_alike: bool,
    },
}

/// Something that a run does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Deed {
    /// Such as "stores 9 in x".
    pub what: String,
    /// The instruction, with its offset.
    pub instruction: String,
    /// The call that it runs in, with the source line if that is known.
    pub place: String,
}

/// A procedure's number and a displacement.
type VariableSlot = (usize, i32);

#[derive(Clone, PartialEq, Eq)]
enum Event {
    Store { address: u64, variable: Option<VariableSlot>, value: i64, is_address: bool },
    Output(String),
    End,
    Error(String),
    OutOfSteps,
}

struct Run<'p> {
    machine: Machine<'p>,
    steps_left: u64,
    /// The index of the instruction that made the last event.
    instruction: usize,
}

/// Compares the runs of two programs, of at most `most_steps` each. Two compilers may lay their
/// variables out differently, so a store may go to another place, as long as it always does.
///
/// # Errors
/// If a machine cannot be made.
pub fn run_side_by_side(
    programs: [&Program; 2],
    input: &[u8],
    most_steps: u64,
) -> Result<Agreement, pl0_vm::Error> {
    let mut options = Options::default();
    options.may_take_less_memory = true;
    let [one, other] = programs.map(|program| Machine::new(program, &options, input, io::sink()));
    let mut runs =
        [one?, other?].map(|machine| Run { machine, steps_left: most_steps, instruction: 0 });
    let (mut partners, mut agreed) = (Partners::default(), 0);
    let mut events = loop {
        match runs.each_mut().map(Run::next_event) {
            [Event::OutOfSteps, Event::OutOfSteps] => return Ok(Agreement::Unfinished),
            events if !partners.agree(&events) => break events,
            [Event::End | Event::Error(_), _] => return Ok(Agreement::Same(agreed)),
            _ => agreed += 1,
        }
    };
    let describe = |runs: &[Run<'_>; 2], events: &[Event; 2]| {
        Box::new([0, 1].map(|side| runs[side].describe(&events[side])))
    };
    let first = describe(&runs, &events);
    if !events.iter().any(|event| matches!(event, Event::Store { .. })) {
        return Ok(Agreement::Differ { first, output: None, print_alike: false });
    }
    loop {
        for (run, event) in runs.iter_mut().zip(&mut events) {
            while matches!(event, Event::Store { .. }) {
                *event = run.next_event();
            }
        }
        let print_alike = partners.agree(&events);
        if !print_alike || !matches!(events[0], Event::Output(_)) {
            let output = (!print_alike).then(|| describe(&runs, &events));
            return Ok(Agreement::Differ { first, output, print_alike });
        }
        events = runs.each_mut().map(Run::next_event);
    }
}

/// For each variable of either run, the one of the other that has been stored to at the same time.
#[derive(Default)]
struct Partners([FxHashMap<Option<VariableSlot>, Option<VariableSlot>>; 2]);

impl Partners {
    fn agree(&mut self, events: &[Event; 2]) -> bool {
        let [
            Event::Store { variable: one, value: a, is_address, .. },
            Event::Store { variable: other, value: b, is_address: too, .. },
        ] = *events
        else {
            return events[0] == events[1];
        };
        (a == b || (is_address && too))
            && *self.0[0].entry(one).or_insert(other) == other
            && *self.0[1].entry(other).or_insert(one) == one
    }
}

impl Run<'_> {
    fn next_event(&mut self) -> Event {
        let file = self.machine.program().file();
        while let Some(rest) = self.steps_left.checked_sub(1) {
            self.steps_left = rest;
            self.instruction = self.machine.current().instruction;
            let instruction = &file.instructions()[self.instruction];
            let depth = instruction.opcode().pops().saturating_sub(1);
            let operand = self.machine.operand_stack().nth_back(depth).unwrap_or(0);
            if let Err(error) = self.machine.step() {
                let message = error.to_string();
                return Event::Error(message.lines().next().unwrap_or_default().to_owned());
            }
            match (instruction.opcode(), file.text(instruction)) {
                _ if self.machine.has_ended() => return Event::End,
                (Opcode::StoreVal | Opcode::GetVal, _) => {
                    return self.store_to(self.machine.address_in(operand));
                }
                (Opcode::PrintByte, _) => {
                    return Event::Output(format!("\"{}\"", escape([operand as u8])));
                }
                (Opcode::PutVal | Opcode::PrintVal | Opcode::PrintWide, _) => {
                    return Event::Output(operand.to_string());
                }
                (_, Some(text)) => return Event::Output(format!("\"{}\"", escape(text))),
                _ => {}
            }
        }
        Event::OutOfSteps
    }

    fn store_to(&self, address: u64) -> Event {
        let variable_at = |address| {
            let (frame, displacement) = Inspector::new(&self.machine).owner_of(address)?;
            Some((frame.procedure, displacement))
        };
        let value = self.machine.word_at(address).unwrap_or(0);
        let pointee = self.machine.address_in(value);
        // With 2-byte words, addresses are numbers like any other.
        let is_address = pointee >= 1 << 16 && variable_at(pointee).is_some();
        Event::Store { address, variable: variable_at(address), value, is_address }
    }

    fn describe(&self, event: &Event) -> Deed {
        let what = match event {
            Event::Store { address, value, .. } => {
                format!("stores {value} in {}", Inspector::new(&self.machine).name_at(*address, 0))
            }
            Event::Output(item) => format!("prints {item}"),
            Event::End => "ends".to_owned(),
            Event::Error(message) => format!("stops with an error: {message}"),
            Event::OutOfSteps => "runs on, past the limit of steps".to_owned(),
        };
        let file = self.machine.program().file();
        let offset = file.instructions()[self.instruction].offset();
        let instruction = format!("{offset:04X}: {}", file.instruction_text(self.instruction));
        Deed { what, instruction, place: position_of(file, self.instruction) }
    }
}

fn position_of(file: &CodeFile, instruction: usize) -> String {
    let procedure = file.procedure_name(file.procedure_at(instruction).number);
    match file.debug().zip(file.instruction_line(instruction)) {
        Some((debug, line)) => format!(
            "in {procedure} at {}:{line}: {}",
            escape(&debug.source_name),
            debug.quote(line)
        ),
        None => format!("in {procedure}"),
    }
}
