//! A trace as text: each hook under its source line, with what it has changed beside it.

use std::io::{self, Write};

use pl0_format::escape;

use super::event::{Action, Event, Instruction};
use crate::Source;

pub(crate) struct Printer<'a> {
    source: &'a Source,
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
    Constants,
    Code,
    Names,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(source: &'a Source, out: &'a mut (dyn Write + Send)) -> Self {
        Self { source, out, outcome: Ok(()), shown_line: 0, hook: None, changes: Vec::new() }
    }

    pub(crate) fn show(&mut self, event: Event) {
        if let Action::Hook(hook) = event.action {
            self.print_hook();
            self.print_source(self.source.line_of(event.span.start()));
            self.hook = Some(hook.name);
        } else {
            self.changes.extend(describe(event.action));
        }
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.print_hook();
        self.outcome
    }

    fn print_source(&mut self, up_to: usize) {
        while self.shown_line < up_to {
            self.shown_line += 1;
            let text = &self.source.text()[self.source.line_range(self.shown_line)];
            self.print(&format!("{:>4} | {}", self.shown_line, escape(text.replace('\t', "    "))));
        }
    }

    fn print_hook(&mut self) {
        let Some(hook) = self.hook.take() else { return };
        self.changes.sort_by_key(|&(group, _)| group);
        let mut rows = std::mem::take(&mut self.changes).into_iter().map(|(_, row)| row);
        self.print(&format!("     |   {hook:<18} {}", rows.next().unwrap_or_default()));
        rows.for_each(|row| self.print(&format!("     |   {:<18} {row}", "")));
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
