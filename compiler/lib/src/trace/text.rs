//! A trace as text: each hook under its source line, with what it has changed beside it.

use std::io::{self, Write};
use std::ops::Range;

use pl0_format::escape;
use pl0_format::module::Placement;

use super::event::{Action, Event, Instruction, Outcome, Step};
use crate::{Source, Span};

#[doc(hidden)]
pub struct Printer<'a> {
    /// The name of the current source. Each other source gets a heading.
    file: String,
    out: &'a mut (dyn Write + Send),
    outcome: io::Result<()>,
    shown_line: usize,
    /// The latest hook, which is printed when all its changes are in.
    hook: Option<&'static str>,
    changes: Vec<(Group, String)>,
}

/// A hook's changes are shown in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Searches,
    Constants,
    Code,
    Names,
}

impl<'a> Printer<'a> {
    pub fn new(source: &Source, out: &'a mut (dyn Write + Send)) -> Self {
        Self {
            file: source.name().to_owned(),
            out,
            outcome: Ok(()),
            shown_line: 0,
            hook: None,
            changes: Vec::new(),
        }
    }

    pub fn show(&mut self, source: &Source, event: Event) {
        if let Action::Link(placement) = event.action {
            self.turn_to("the linker");
            self.print_placement(&placement);
        } else if let Action::Hook(hook) = event.action {
            self.turn_to(source.name());
            self.print_source(source, source.line_of(event.span.start()));
            self.hook = Some(hook.name);
        } else if let Action::Lecture(step) = event.action {
            self.show_step(source, step, event.span);
        } else {
            self.changes.extend(describe(event.action));
        }
    }

    /// Of the arcs, only those are shown that the parser follows or enters.
    fn show_step(&mut self, source: &Source, step: Step, span: Span) {
        match step {
            Step::Arc { graph, label, outcome, .. } if outcome != Outcome::Fails => {
                self.print_hook();
                // The end of the source has no line of its own.
                self.print_source(source, source.line_of(span.end().saturating_sub(1)));
                let verb = if outcome == Outcome::Enters { "enter" } else { "follow" };
                self.print_rows(graph, [format!("{verb:<6} {label}")].into_iter());
            }
            Step::Routine { name, .. } => self.hook = Some(name),
            Step::Search { name, procedure, found, .. } => {
                let result = if found.is_some() { "found" } else { "not there" };
                let row = format!("search {name} in procedure {procedure}: {result}");
                self.changes.push((Group::Searches, row));
            }
            _ => {}
        }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.print_hook();
        self.outcome
    }

    /// Ends the current hook, and starts the trace of another file if this is one.
    fn turn_to(&mut self, file: &str) {
        self.print_hook();
        if self.file != file {
            self.file = file.to_owned();
            self.shown_line = 0;
            self.print(&format!("===== {}", escape(file)));
        }
    }

    fn print_placement(&mut self, placement: &Placement) {
        let Placement { module, procedures, variables, constants, offsets, .. } = placement;
        let name = if module.is_empty() { "the program" } else { module };
        let stretch = |what: &str, range: &Range<usize>| {
            (!range.is_empty())
                .then(|| format!("{what:<10} {:04X} to {:04X}", range.start, range.end - 1))
        };
        let rows = [
            ("procedures", procedures),
            ("variables", variables),
            ("constants", constants),
            ("code", offsets),
        ];
        self.print_rows(
            &escape(name),
            rows.into_iter().filter_map(|(what, range)| stretch(what, range)),
        );
    }

    fn print_source(&mut self, source: &Source, up_to: usize) {
        while self.shown_line < up_to {
            self.shown_line += 1;
            let text = &source.text()[source.line_range(self.shown_line)];
            self.print(&format!("{:>4} | {}", self.shown_line, escape(text.replace('\t', "    "))));
        }
    }

    fn print_hook(&mut self) {
        let Some(hook) = self.hook.take() else { return };
        self.changes.sort_by_key(|&(group, _)| group);
        let changes = std::mem::take(&mut self.changes);
        self.print_rows(hook, changes.into_iter().map(|(_, row)| row));
    }

    fn print_rows(&mut self, title: &str, mut rows: impl Iterator<Item = String>) {
        self.print(&format!("     |   {title:<18} {}", rows.next().unwrap_or_default()));
        for row in rows {
            self.print(&format!("     |   {:<18} {row}", ""));
        }
    }

    fn print(&mut self, text: &str) {
        if self.outcome.is_ok() {
            self.outcome = writeln!(self.out, "{}", text.trim_end());
        }
    }
}

fn describe(action: Action) -> Option<(Group, String)> {
    let code = |verb: &str, instruction: Instruction| {
        let (offset, name) = (instruction.offset, instruction.opcode.name());
        (Group::Code, format!("{verb:<6} +{offset:04X} {name:<17} {}", instruction.operand_text()))
    };
    Some(match action {
        Action::PoolConstant { index, value } => {
            (Group::Constants, format!("const  {index:04X}: {value}"))
        }
        Action::Emit(instruction) => code("emit", instruction),
        Action::Patch(instruction) => code("patch", instruction),
        Action::Flush { procedure, offset, bytes } => {
            let length = bytes.len();
            (Group::Code, format!("flush  procedure {procedure}: {length} bytes at {offset:04X}"))
        }
        Action::Drop { procedure } => {
            (Group::Code, format!("drop   procedure {procedure}: the source has errors"))
        }
        Action::PushName { index, signature, placement, .. } => {
            (Group::Names, format!("names  [{index}] {signature}  ({placement})"))
        }
        Action::CutScope { kept, dropped } if !dropped.is_empty() => {
            (Group::Names, format!("names  cut back to {kept}: drops {}", dropped.join(", ")))
        }
        _ => return None,
    })
}
