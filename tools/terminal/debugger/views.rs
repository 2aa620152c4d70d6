//! What the debugger shows: where the program stands, its source or code, and its variables.

use std::io;

use pl0_format::escape;
use pl0_vm::Activation;

use super::{Debugger, Reply};
use crate::values::{Value, Viewer};

/// How many lines `list` shows on either side.
const CONTEXT: usize = 5;
/// Where `print` and `locals` cut off one variable.
const MOST_BYTES_SHOWN: usize = 16 << 10;

impl Debugger<'_> {
    pub(super) fn line_of(&self, instruction: usize) -> Option<u32> {
        self.file.debug()?.line_at(self.file.instructions()[instruction].offset())
    }

    pub(super) fn selected_call(&self) -> Activation {
        self.machine.activations().nth(self.selected).unwrap_or(self.machine.current())
    }

    pub(super) fn select(&mut self, call: Option<usize>) -> Reply {
        self.selected = call
            .filter(|&call| call <= self.machine.depth())
            .ok_or("There is no call further that way.")?;
        Ok(self.show_place(self.selected_call().instruction))
    }

    pub(super) fn describe_place(&self, instruction: usize) -> String {
        let name = self.file.procedure_name(self.file.procedure_at(instruction).number);
        match self.file.debug().zip(self.line_of(instruction)) {
            Some((debug, line)) => format!("in {name} at {}:{line}", escape(&debug.source_name)),
            None => format!(
                "in {name} at offset {:04X}",
                self.file.instructions()[instruction].offset()
            ),
        }
    }

    /// The place with its line or, without debug information, its instruction.
    fn show_place(&self, instruction: usize) -> String {
        let code = match self.file.debug().zip(self.line_of(instruction)) {
            Some((debug, line)) => debug.quote(line),
            None => self.file.instruction_text(instruction),
        };
        format!("{}: {code}", self.describe_place(instruction))
    }

    /// Where the program stands, with what runs next.
    pub(super) fn position(&self) -> String {
        match (self.has_failed, self.machine.has_ended()) {
            (true, _) => String::new(),
            (_, true) => "The program has ended.".into(),
            _ => self.show_place(self.machine.current().instruction),
        }
    }

    /// The same, and the instruction in any case.
    pub(super) fn instruction_position(&self) -> String {
        if self.machine.has_ended() || self.file.debug().is_none() {
            return self.position();
        }
        format!("{}\n{}", self.position(), self.code_row(self.selected_call().instruction))
    }

    fn code_row(&self, index: usize) -> String {
        let arrow = if index == self.selected_call().instruction { "=>" } else { "" };
        let comment = self
            .file
            .instruction_comment(index)
            .map(|comment| format!("  ; {comment}"))
            .unwrap_or_default();
        format!(
            "{arrow:2} {:04X}: {}{comment}\n",
            self.file.instructions()[index].offset(),
            self.file.instruction_text(index)
        )
    }

    pub(super) fn list(&self, place: &str) -> Reply {
        let here = self.selected_call().instruction;
        let centre = if place.is_empty() { here } else { self.instructions_at(place)?[0] };
        let Some((debug, line)) = self.file.debug().zip(self.line_of(centre)) else {
            let code = &self.file.procedure_at(centre).instructions;
            let shown = centre.saturating_sub(CONTEXT).max(code.start)
                ..(centre + CONTEXT + 1).min(code.end);
            return Ok(shown.map(|index| self.code_row(index)).collect());
        };
        let line = place.parse().unwrap_or(line);
        let row = |line: u32| {
            let arrow = if self.line_of(here) == Some(line) { "=>" } else { "" };
            let row = format!(
                "{arrow:2} {line:>4}  {}",
                escape(debug.line_text(line)?.replace('\t', "    "))
            );
            Some(row.trim_end().to_owned() + "\n")
        };
        Ok((line.saturating_sub(CONTEXT as u32)..=line.saturating_add(CONTEXT as u32))
            .filter_map(row)
            .collect())
    }

    pub(super) fn print(&self, name: &str) -> Reply {
        match self.constant_named(name) {
            Some(value) => Ok(format!("{} = {value}", escape(name))),
            None => self.value_named(name).map(|value| self.show(value)),
        }
    }

    pub(super) fn locals(&self) -> String {
        const MOST_VARIABLES: usize = 1000;
        let (viewer, call) = (Viewer::new(&self.machine), self.selected_call());
        let mut variables = viewer.variables(call, self.line_of(call.instruction));
        let shown: String =
            variables.by_ref().take(MOST_VARIABLES).map(|variable| self.show(variable)).collect();
        match variables.next() {
            Some(_) => shown + "... and more",
            None if shown.is_empty() => "This call has no variables.".into(),
            None => shown,
        }
    }

    fn show(&self, value: Value) -> String {
        let mut buffer = io::Cursor::new(vec![0; MOST_BYTES_SHOWN].into_boxed_slice());
        let is_whole = Viewer::new(&self.machine).write(value, &mut buffer).is_ok();
        let text = String::from_utf8_lossy(&buffer.get_ref()[..buffer.position() as usize]);
        match text.rsplit_once('\n') {
            Some((lines, _)) if !is_whole => {
                format!("{lines}\n... and more: name a part to see it\n")
            }
            _ => text.into_owned(),
        }
    }
}
